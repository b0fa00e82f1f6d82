package words

import (
	"bytes"
	"cmp"
	"math"
	"math/big"
	"slices"
	"unicode/utf8"

	"bdec/internal/textenc"
	"bdec/schema"
)

// Compare gives 1 if a comparison holds, and else 0. It takes nil for a word that is missing, and an empty number for null.
func Compare(c *schema.Compare, x, y []byte) uint64 {
	var order int
	switch {
	case x == nil || y == nil, c.Numeric && (len(x) == 0 || len(y) == 0):
		return 0
	case c.Numeric:
		a, b := beyondFinite(x), beyondFinite(y)
		switch {
		case math.IsNaN(a) || math.IsNaN(b):
			return schema.Truth(c.Op == schema.NotEqual)
		case a != 0 || b != 0:
			order = cmp.Compare(a, b)
		default:
			order = compareNumbers(x, y)
		}
	case utf8.Valid(x) && utf8.Valid(y):
		order = bytes.Compare(x, y)
	default:
		order = cmp.Compare(textenc.UTF8(string(x)), textenc.UTF8(string(y)))
	}
	v, _ := c.Op.Apply(uint64(order+1), 1)
	return v
}

// beyondFinite returns NaN or an infinity, or 0 for any other number.
func beyondFinite(word []byte) float64 {
	value, _ := schema.NonFinite(word)
	return value
}

// compareNumbers is exact at any length.
func compareNumbers(x, y []byte) int {
	a, _ := schema.SplitFloat(x)
	b, _ := schema.SplitFloat(y)
	a.Fraction, b.Fraction = bytes.TrimRight(a.Fraction, "0"), bytes.TrimRight(b.Fraction, "0")
	signA, signB := sign(&a), sign(&b)
	switch {
	case signA != signB || signA == 0:
		return cmp.Compare(signA, signB)
	case a.Exponent == nil && b.Exponent == nil:
		byLength := cmp.Compare(len(a.Whole), len(b.Whole))
		return signA * cmp.Or(byLength, bytes.Compare(a.Whole, b.Whole), bytes.Compare(a.Fraction, b.Fraction))
	}
	digitsA, powerA := scientific(&a)
	digitsB, powerB := scientific(&b)
	return signA * cmp.Or(powerA.Cmp(powerB), bytes.Compare(digitsA, digitsB))
}

func sign(n *schema.WrittenNumber) int {
	switch {
	case len(n.Whole)+len(n.Fraction) == 0:
		return 0
	case n.Negative:
		return -1
	}
	return 1
}

// scientific returns a number that is not 0 as 0.digits × 10^power.
func scientific(n *schema.WrittenNumber) (digits []byte, power *big.Int) {
	digits = bytes.TrimLeft(slices.Concat(n.Whole, n.Fraction), "0")
	power = new(big.Int)
	if n.Exponent != nil {
		power.SetString(string(n.Power()), 10)
	}
	return bytes.TrimRight(digits, "0"), power.Add(power, big.NewInt(int64(len(digits)-len(n.Fraction))))
}

// ParseInteger takes an Integer, and reports whether there is one that fits a signed number of 64 bits.
func ParseInteger(word []byte) (value int64, ok bool) {
	const mostSafe = 18 // digits
	if len(word) > 0 && len(word) <= mostSafe && word[0] >= '0' {
		for _, c := range word {
			value = 10*value + int64(c-'0')
		}
		return value, true
	}
	n, _ := schema.SplitNumber(word)
	var size uint64
	for _, c := range n.Whole {
		size = schema.AddSizes(schema.MulSizes(size, 10), uint64(c-'0'))
	}
	value = int64(size)
	if n.Negative {
		value = -value
	}
	return value, len(word) > 0 && size <= math.MaxInt64
}
