package schema

import (
	"bytes"
	"math"
)

// A WrittenNumber is the parts of a decimal number.
type WrittenNumber struct {
	Negative, Point bool
	// Whole has no leading zeros, so it may be empty. Exponent has its letter.
	Whole, Fraction, Exponent []byte
}

func cutDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && text[n]-'0' <= 9 {
		n++
	}
	return text[:n], text[n:]
}

func cutSign(text []byte) (negative bool, rest []byte) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		return text[0] == '-', text[1:]
	}
	return false, text
}

// SplitNumber reads a number of any length. One side of its point may be empty.
func SplitNumber(text []byte) (n WrittenNumber, ok bool) {
	n.Negative, text = cutSign(text)
	n.Whole, text = cutDigits(text)
	n.Point = len(text) > 0 && text[0] == '.'
	if n.Point {
		n.Fraction, text = cutDigits(text[1:])
	}
	ok = len(n.Whole)+len(n.Fraction) > 0
	for len(n.Whole) > 0 && n.Whole[0] == '0' {
		n.Whole = n.Whole[1:]
	}
	if len(text) == 0 {
		return n, ok
	}
	_, power := cutSign(text[1:])
	digits, rest := cutDigits(power)
	n.Exponent = text
	return n, ok && text[0]|0x20 == 'e' && len(digits) > 0 && len(rest) == 0
}

// SplitFloat is SplitNumber, but also takes Fortran's exponents: one with the letter D,
// and after a point one with a sign and no letter.
func SplitFloat(text []byte) (n WrittenNumber, ok bool) {
	n, ok = SplitNumber(text)
	if ok || len(n.Exponent) == 0 {
		return n, ok
	}
	hasLetter := n.Exponent[0]|0x20 == 'd'
	isBare := n.Point && n.LacksLetter()
	if !hasLetter && !isBare {
		return n, false
	}
	_, mantissaIsGood := SplitNumber(text[:len(text)-len(n.Exponent)])
	_, power := cutSign(n.Power())
	digits, rest := cutDigits(power)
	return n, mantissaIsGood && len(digits) > 0 && len(rest) == 0
}

// LacksLetter reports whether the number has an exponent that starts with its sign.
func (n *WrittenNumber) LacksLetter() bool {
	return len(n.Exponent) > 0 && (n.Exponent[0] == '+' || n.Exponent[0] == '-')
}

// Power returns the exponent without its letter.
func (n *WrittenNumber) Power() []byte {
	if len(n.Exponent) == 0 || n.LacksLetter() {
		return n.Exponent
	}
	return n.Exponent[1:]
}

// NonFinite returns what a word such as NaN, -inf or Infinity stands for. It is false for any other.
func NonFinite(word []byte) (value float64, ok bool) {
	negative, name := cutSign(word)
	switch {
	case len(name) == 0 || name[0] <= '9':
		return 0, false
	case bytes.EqualFold(name, []byte("nan")):
		return math.NaN(), true
	case !bytes.EqualFold(name, []byte("inf")) && !bytes.EqualFold(name, []byte("infinity")):
		return 0, false
	case negative:
		return math.Inf(-1), true
	}
	return math.Inf(1), true
}
