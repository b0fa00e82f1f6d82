package decode

import (
	"bytes"
	"cmp"
	"math"
	"math/big"
	"strconv"
	"unicode/utf8"

	"bdec/schema"
)

// A word's slot holds its number in scope.words, from 1; so 0 is a missing one.

// A keptWord is a copy of a word that an expression reads.
type keptWord struct {
	text []byte
	line uint64
}

func (s *scope) keepWord(text []byte, line uint64) uint64 {
	n := len(s.words)
	if n == cap(s.words) {
		s.words = append(s.words, keptWord{})
	}
	s.words = s.words[:n+1]
	s.words[n] = keptWord{append(s.words[n].text[:0], text...), line}
	return uint64(n + 1)
}

// wordText returns nil for a missing word.
func (s *scope) wordText(number uint64) []byte {
	if number == 0 {
		return nil
	}
	return s.words[number-1].text
}

func (p *planner) operand(x schema.Expr, e env) func(*machine) []byte {
	if c, ok := x.(*schema.Text); ok {
		text := append([]byte{}, c.Text...)
		return func(*machine) []byte { return text }
	}
	number := p.expr(x, e)
	return func(m *machine) []byte { return m.wordText(number(m)) }
}

func (p *planner) compare(c *schema.Compare, e env) expr {
	x, y := p.operand(c.X, e), p.operand(c.Y, e)
	return func(m *machine) uint64 { return CompareWords(c, x(m), y(m)) }
}

// CompareWords takes nil for a word that is missing.
func CompareWords(c *schema.Compare, x, y []byte) uint64 {
	var order int
	switch {
	case x == nil || y == nil:
		return 0
	case c.Numeric:
		order = compareNumbers(x, y)
	case utf8.Valid(x) && utf8.Valid(y):
		order = bytes.Compare(x, y)
	default:
		order = cmp.Compare(schema.FromWindows(string(x)), schema.FromWindows(string(y)))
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
		return signA * cmp.Or(cmp.Compare(len(a.Whole), len(b.Whole)), bytes.Compare(a.Whole, b.Whole), bytes.Compare(a.Fraction, b.Fraction))
	}
	digitsA, powerA := scientific(&a)
	digitsB, powerB := scientific(&b)
	return signA * cmp.Or(powerA.Cmp(powerB), bytes.Compare(digitsA, digitsB))
}

func sign(n *schema.WrittenNumber) int {
	if len(n.Whole)+len(n.Fraction) == 0 {
		return 0
	}
	return 1 - 2*int(schema.Truth(n.Negative))
}

// scientific returns a number that is not 0 as 0.digits × 10^power.
func scientific(n *schema.WrittenNumber) (digits []byte, power *big.Int) {
	digits, power = bytes.TrimLeft(append(bytes.Clone(n.Whole), n.Fraction...), "0"), new(big.Int)
	if n.Exponent != nil {
		power.SetString(string(n.Exponent[1:]), 10)
	}
	return bytes.TrimRight(digits, "0"), power.Add(power, big.NewInt(int64(len(digits)-len(n.Fraction))))
}

// parseCount takes an Integer.
func parseCount(word []byte) (count uint64, ok bool) {
	n, _ := schema.SplitNumber(word)
	for _, c := range n.Whole {
		count = schema.AddSizes(schema.MulSizes(count, 10), uint64(c-'0'))
	}
	return count, word != nil && count <= math.MaxInt64 && (!n.Negative || count == 0)
}

func (p *planner) count(c *schema.Count, e env) expr {
	number := p.expr(c.X, e)
	return func(m *machine) uint64 {
		word := number(m)
		text := m.wordText(word)
		count, ok := parseCount(text)
		switch {
		case ok:
			return count
		case text == nil:
			m.fail(badData, &c.Pos, literal("there is no count: the line with "+c.Name+" was skipped"))
			return 0
		case text[0] == '-':
			m.fail(badData, &c.Pos, literal(c.Name+" is "+excerpt(text)+", and a count cannot be negative"))
		default:
			m.fail(badData, &c.Pos, literal(c.Name+" is "+excerpt(text)+", and promises more records than any file holds"))
		}
		m.fault.line = m.words[word-1].line
		return 0
	}
}

// excerpt quotes the start of a word.
func excerpt(word []byte) string {
	text := schema.FromWindows(string(word))
	if runes := []rune(text[:min(len(text), 200)]); len(runes) > 40 {
		return strconv.Quote(string(runes[:40])) + "…"
	}
	return strconv.Quote(text)
}
