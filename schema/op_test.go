package schema

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestCheckedIsExactOrAFault(t *testing.T) {
	const root = 3037000499 // of the largest number, rounded down
	operands := []int64{math.MinInt64}
	for _, v := range []int64{0, 1, 2, 3, 7, 1 << 31, 1 << 32, root, root + 1, 1<<62 - 1, 1 << 62, math.MaxInt64 - 1, math.MaxInt64} {
		operands = append(operands, v, -v)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for shift := range 64 {
		operands = append(operands, int64(random.Uint64())>>shift)
	}
	exact := map[Op]func(z, x, y *big.Int) *big.Int{Add: (*big.Int).Add, Sub: (*big.Int).Sub, Mul: (*big.Int).Mul, Div: (*big.Int).Quo}
	for op, apply := range exact {
		for _, x := range operands {
			for _, y := range operands {
				got, fault := (&Checked{Op: op}).Apply(uint64(x), uint64(y))
				if op == Div && y == 0 {
					if fault != "division by zero" {
						t.Errorf("%d / 0 gives %d, %q", x, got, fault)
					}
					continue
				}
				want := apply(new(big.Int), big.NewInt(x), big.NewInt(y))
				if want.IsInt64() != (fault == "") || fault == "" && int64(got) != want.Int64() {
					t.Errorf("%d %v %d gives %d, %q; it is %v", x, op, y, int64(got), fault, want)
				}
			}
		}
	}
}
