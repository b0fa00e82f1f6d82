// Package syntax has what the front ends share on the way from text to the IR:
// scanning, C's operators, the search for includes, and unwinding a parser.
//
// Tokens and grammars stay with each language, as they differ in most details.
package syntax

import (
	"strings"

	"bdec/schema"
)

// MaxTokens bounds the memory of a front end that scans before it parses.
const (
	MaxTokens     = 1 << 21
	TooManyTokens = "the schema has more than %d tokens, which is the limit"
)

// IsDigit reports whether c is a decimal digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsLetter reports whether c can start a name in C.
func IsLetter(c byte) bool { return c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z' }

// Word returns the letters and digits that text starts with.
func Word(text string) string {
	n := 0
	for n < len(text) && (IsLetter(text[n]) || IsDigit(text[n])) {
		n++
	}
	return text[:n]
}

// Name returns the name of C that text starts with, or "".
func Name(text string) string {
	if text == "" || !IsLetter(text[0]) {
		return ""
	}
	return Word(text)
}

// IsName reports whether all of text is a name of C.
func IsName(text string) bool { return text != "" && Name(text) == text }

// Mark returns the first of marks that text starts with, or "". Longer marks
// must come before their prefixes.
func Mark(text string, marks []string) string {
	for _, mark := range marks {
		if strings.HasPrefix(text, mark) {
			return mark
		}
	}
	return ""
}

// A Cursor is a scanner's place in a source.
type Cursor struct {
	Source *schema.Source
	At     int
}

// Rest returns the text that is still to be read.
func (c *Cursor) Rest() string { return c.Source.Text[c.At:] }

// Since returns the range from an earlier offset to the cursor.
func (c *Cursor) Since(start int) schema.Pos { return c.Source.Range(start, c.At) }

// Word takes the letters and digits that come next.
func (c *Cursor) Word() string {
	word := Word(c.Rest())
	c.At += len(word)
	return word
}

// SkipTo moves to the next end, or else to that of the text, and reports which.
func (c *Cursor) SkipTo(end string) (found bool) {
	before, _, found := strings.Cut(c.Rest(), end)
	c.At += len(before)
	return found
}
