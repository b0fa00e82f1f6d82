package value

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"bdec/internal/codec"
)

func digitsOf(d codec.Decimal) *big.Int {
	n := new(big.Int).Lsh(new(big.Int).SetUint64(d.High), 64)
	n.Or(n, new(big.Int).SetUint64(d.Low))
	if d.Negative {
		n.Neg(n)
	}
	return n
}

func TestDivisionAgreesWithBigIntegers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	number := func() codec.Decimal {
		return codec.Decimal{High: random.Uint64() >> random.IntN(80), Low: random.Uint64() | 1, Negative: random.IntN(2) == 0}
	}
	for range 10_000 {
		a, b := number(), number()
		quotient, remainder, ok := divided(a, b)
		wantQuotient, wantRemainder := new(big.Int).QuoRem(digitsOf(a), digitsOf(b), new(big.Int))
		if !ok || digitsOf(quotient).Cmp(wantQuotient) != 0 || digitsOf(remainder).Cmp(wantRemainder) != 0 {
			t.Fatalf("%v over %v gives %v and %v", digitsOf(a), digitsOf(b), digitsOf(quotient), digitsOf(remainder))
		}
	}
}
