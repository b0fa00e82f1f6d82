package lines

import (
	"bytes"
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"
	"unicode/utf8"

	"bdec/internal/textenc"
	"bdec/schema"
)

// Compare gives 1 if a comparison holds, and else 0. It takes nil for a word that is missing.
func Compare(c *schema.Compare, x, y []byte) uint64 {
	var order int
	switch {
	case x == nil || y == nil:
		return 0
	case c.Numeric:
		order = compareNumbers(x, y)
	case utf8.Valid(x) && utf8.Valid(y):
		order = bytes.Compare(x, y)
	default:
		order = cmp.Compare(textenc.UTF8(string(x)), textenc.UTF8(string(y)))
	}
	v, _ := c.Op.Apply(uint64(order+1), 1)
	return v
}

// compareNumbers is exact at any length.
func compareNumbers(x, y []byte) int {
	a, _ := schema.SplitNumber(x)
	b, _ := schema.SplitNumber(y)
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
		power.SetString(string(n.Exponent[1:]), 10)
	}
	return bytes.TrimRight(digits, "0"), power.Add(power, big.NewInt(int64(len(digits)-len(n.Fraction))))
}

// ParseCount takes an Integer, and reports whether it can be a count.
func ParseCount(word []byte) (count uint64, ok bool) {
	n, _ := schema.SplitNumber(word)
	for _, c := range n.Whole {
		count = schema.AddSizes(schema.MulSizes(count, 10), uint64(c-'0'))
	}
	return count, word != nil && count <= math.MaxInt64 && (!n.Negative || count == 0)
}

// Excerpt quotes the start of a word.
func Excerpt(word []byte) string {
	text := textenc.UTF8(string(word))
	if runes := []rune(text[:min(len(text), 200)]); len(runes) > 40 {
		return strconv.Quote(string(runes[:40])) + "…"
	}
	return strconv.Quote(text)
}
