package schema

import (
	"bytes"
	"fmt"
)

// This file has the IR of text. A Block may be a Line, whose items are all
// fields of the kind Word. Blanks part the words, and blank lines do not count.
//
// A Word may be an array. An Endless one has the words that are left on its line. One with a
// Count runs on over later lines, and a Line of nothing but empty such arrays takes no line.
// An Endless array of definitions ends with the text, or where its While is false.

// TextRules say what else parts words, and which other lines do not count.
type TextRules struct {
	Separators string   // each of these characters does as a blank does
	Comments   []string // a line that starts with one of these is passed over
	Wanted     []string // unless it starts with one of these
}

// A WordType says what a field of a line may hold.
type WordType struct {
	Syntax Syntax
	Name   string // the front end's, for messages
	// Literal is for the Syntax Verbatim: UTF-8, of one word or more.
	Literal string

	Cut Cut
	// From and To are the first and the last column of a field InColumns, counting characters from 1. With
	// another Cut, To is the last column that the field may reach. It is 0 for no limit.
	From, To int
	Rules    *TextRules // the schema's
}

// A Cut is how a field is cut out of its line.
type Cut uint8

// The cuts. With any but the first, a text may hold blanks or be empty.
const (
	AtBlanks   Cut = iota
	InQuotes       // or else AtBlanks, if it starts with no quote
	RestOfLine     // trimmed
	WholeLine      // trimmed; it is the very next line, even one that does not count
	InColumns      // trimmed
)

// MayBeNull reports whether the field is a number whose columns may be blank.
func (t *WordType) MayBeNull() bool { return t.Cut == InColumns && t.Syntax.IsNumber() }

// ColumnsText returns the field's columns as a schema writes them, or "".
func (t *WordType) ColumnsText() string {
	switch {
	case t.Cut != InColumns:
		return ""
	case t.To == 0:
		return fmt.Sprintf("@%d-", t.From)
	case t.To == t.From:
		return fmt.Sprintf("@%d", t.From)
	}
	return fmt.Sprintf("@%d-%d", t.From, t.To)
}

// Accepts reports whether a field's text, which is not empty, has its Syntax.
func (t *WordType) Accepts(word []byte) bool {
	if t.Cut == InColumns && t.Syntax == FractionWord {
		if _, ok := SplitFloat(word); ok {
			return true // tight columns leave out the letter of a short exponent too
		}
	}
	return t.Syntax.Accepts(word)
}

// Syntax is a way in which a word may be written.
type Syntax uint8

// The syntaxes.
const (
	AnyWord      Syntax = iota
	Verbatim            // the words of a literal
	IntegerWord         // a sign, and digits
	FractionWord        // what SplitFloat or NonFinite takes
	BitWord             // 0 or 1
)

// IsNumber reports whether such words are numbers.
func (s Syntax) IsNumber() bool { return s >= IntegerWord }

// Accepts reports whether a word, which is not empty, is written that way.
func (s Syntax) Accepts(word []byte) bool {
	switch s {
	case BitWord:
		return len(word) == 1 && word[0]|1 == '1'
	case IntegerWord:
		n, ok := SplitNumber(word)
		return ok && !n.Point && n.Exponent == nil
	case FractionWord:
		if n, ok := SplitFloat(word); ok {
			// Fortran leaves the letter out only for three digits, and 1.5-2 is more likely a range.
			return !n.LacksLetter() || len(n.Exponent) == len("+100")
		}
		_, ok := NonFinite(word)
		return ok
	}
	return bytes.IndexByte(word, 0) < 0
}

// A Compare tests two words, as text by their characters or as numbers by their
// values. It is false if either is missing or null.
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

// A NextLine tests whether the next line that counts starts with one of some literals. It does not take that line.
type NextLine struct {
	Pos
	Starts []string
}

// A Count says how many of something there are, and is a fault below 0.
type Count struct {
	Pos
	Name string
	X    Expr // a *Ref, as in a Compare; or a signed number made of Checked, WordValue and Const
}

// IsOneWord reports whether the count is a *Ref.
func (c *Count) IsOneWord() bool {
	_, isRef := c.X.(*Ref)
	return isRef
}

// A WordValue is the value of a word as a signed number of 64 bits.
type WordValue struct {
	Pos
	Name string
	X    Expr // a *Ref, as in a Compare
}
