package fieldbytes

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"bdec/internal/jsonscan"
)

// inStepsOfQ returns a number of binary fixed point in its field's units. It takes what
// a reader with floats has made of a printed value too, as long as that names only one.
func inStepsOfQ(n leaf, v jsonscan.Value) (integer, error) {
	fractionBits := int(n.Format.FractionBits)
	if v.Kind() == jsonscan.Number {
		f, _ := strconv.ParseFloat(string(v.Text()), 64) // infinite if it is out of range
		steps := math.Ldexp(math.Abs(f), fractionBits)
		if 0 < steps && steps < 1<<53 && steps == math.Trunc(steps) {
			return integer{magnitude: uint64(steps), negative: f < 0}, nil
		}
	}
	x, err := decimal(n, v)
	if err != nil {
		return integer{}, err
	}
	steps := new(big.Int).Lsh(x.Magnitude(), uint(fractionBits))
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(x.Places)), nil)
	steps, rest := steps.QuoRem(steps, unit, new(big.Int))
	if !steps.IsUint64() {
		return integer{}, misfit(v, n)
	}
	if rest.Sign() != 0 {
		nearer := spellSteps(steps, x.Negative, fractionBits)
		farther := spellSteps(steps.Add(steps, big.NewInt(1)), x.Negative, fractionBits)
		return integer{}, fmt.Errorf("%v is no multiple of 2^-%d: it lies between %s and %s", v, fractionBits, nearer, farther)
	}
	return integer{magnitude: steps.Uint64(), negative: x.Negative}, nil
}

func spellSteps(steps *big.Int, negative bool, fractionBits int) string {
	r := new(big.Rat).SetFrac(steps, new(big.Int).Lsh(big.NewInt(1), uint(fractionBits)))
	if negative {
		r.Neg(r)
	}
	return strings.TrimSuffix(strings.TrimRight(r.FloatString(fractionBits+1), "0"), ".")
}
