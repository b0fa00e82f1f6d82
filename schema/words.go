package schema

import (
	"bytes"
)

// This file has the IR of text. A Block may be a Line, whose items are all
// fields of the kind Word. Blanks part the words, and blank lines do not count.

// A WordType says what a field of a line may hold.
type WordType struct {
	Syntax Syntax
	Name   string // the front end's, for messages
	// Literal is for the Syntax Verbatim: UTF-8, of one word or more.
	Literal string
}

// Syntax is a way in which a word may be written.
type Syntax uint8

// The syntaxes.
const (
	AnyWord      Syntax = iota
	Verbatim            // the words of a literal
	IntegerWord         // a sign, and digits
	FractionWord        // also a point and an exponent
	BitWord             // 0 or 1
)

// IsNumber reports whether such words are numbers.
func (s Syntax) IsNumber() bool { return s >= IntegerWord }

// Accepts reports whether a word, which is not empty, is written that way.
func (s Syntax) Accepts(word []byte) bool {
	switch s {
	case BitWord:
		return len(word) == 1 && word[0]|1 == '1'
	case IntegerWord, FractionWord:
		n, ok := SplitNumber(word)
		return ok && (s == FractionWord || !n.Point && n.Exponent == nil)
	}
	return bytes.IndexByte(word, 0) < 0
}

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

// A Compare tests two words, as text by their characters or as numbers by their
// values. It is false if either is missing.
type Compare struct {
	Pos
	Op      Op // from Greater to NotEqual
	Numeric bool
	X, Y    Expr // a *Text, or a *Ref to words whose last Else is the constant 0
}

// A Text is a constant operand of a Compare.
type Text struct {
	Pos
	Text string
}

// A Count is the value of a word that counts something.
type Count struct {
	Pos
	Name string
	X    Expr // a *Ref, as in a Compare
}
