// Package words reads the lines of a text that is in memory: which of them count, where
// their fields lie, and what those are worth. The careful engine, the tracer and `encode` share it.
package words

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bdec/internal/textenc"
	"bdec/schema"
)

// Blanks include the form feed and the Ctrl-Z that old programs write.
const Blanks = " \t\v\f\x1a"

// Rules are a schema's TextRules, ready for use. They are only read, so threads share them.
type Rules struct {
	schema.TextRules
	// HasWholeLines is set if a field can take a line that does not count. Such lines
	// must then stay where they are until a field has had its turn.
	HasWholeLines bool

	hasColumns bool
	gap        [256]bool // a blank, or a separator in ASCII
	wide       []rune    // the other separators
	suspect    [256]bool // as the first byte after the gaps, it may be that of a line that does not count
	table      classTable
}

// RulesOf returns those of a schema whose input is text.
func RulesOf(s *schema.Schema) *Rules {
	r := &Rules{}
	if s.Rules != nil {
		r.TextRules = *s.Rules
	}
	for _, c := range Blanks + r.Separators {
		if c < utf8.RuneSelf {
			r.gap[c] = true
		} else {
			r.wide = append(r.wide, c)
		}
	}
	for c := range r.suspect {
		r.suspect[c] = c == '\n' || c == '\r' || c == int(textenc.Mark[0]) || c >= utf8.RuneSelf && r.wide != nil
	}
	for _, mark := range r.Comments {
		r.noteComment(mark)
	}
	for _, d := range s.Defs {
		for _, f := range d.Fields {
			r.HasWholeLines = r.HasWholeLines || f.Word.Cut == schema.WholeLine
			r.hasColumns = r.hasColumns || f.Word.Cut == schema.InColumns
		}
	}
	r.table = newClassTable(&r.gap)
	return r
}

func (r *Rules) noteComment(mark string) {
	for c := range r.suspect {
		isOtherCharset := mark[0] >= utf8.RuneSelf && c >= utf8.RuneSelf
		// A mark that is a separator too is passed over on the way to a line's first word.
		if byte(c) == mark[0] || isOtherCharset || r.gap[mark[0]] {
			r.suspect[c] = true
		}
	}
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == 0x1a }

// Counts reports whether a line is neither blank nor a comment.
func (r *Rules) Counts(text []byte) bool {
	line := r.Line(text)
	return !line.IsSpent() && !r.IsComment(text)
}

// SurelyCounts is a quick test of a line by the start of its first word. It errs towards false.
func (r *Rules) SurelyCounts(first byte) bool { return !r.suspect[first] }

// IsComment reports whether a line is one.
func (r *Rules) IsComment(text []byte) bool {
	if len(r.Comments) == 0 {
		return false
	}
	for len(text) > 0 && isBlank(text[0]) {
		text = text[1:]
	}
	if len(text) == 0 || !r.suspect[text[0]] {
		return false
	}
	start := asUTF8(text)
	hasMark := slices.ContainsFunc(r.Comments, func(mark string) bool { return startsWithMark(start, mark) })
	return hasMark && !r.StartsWith(text, r.Wanted)
}

// startsWithMark lets any blank, or the line's end, stand for the blanks that a mark ends in.
func startsWithMark(text []byte, mark string) bool {
	bare := strings.TrimRight(mark, Blanks)
	if len(text) < len(bare) || string(text[:len(bare)]) != bare {
		return false
	}
	return bare == mark || len(text) == len(bare) || isBlank(text[len(bare)])
}

// asUTF8 reads a text that is not UTF-8 as Windows-1252.
func asUTF8(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	return textenc.AppendWindows(nil, text)
}

// StartsWith reports whether a line starts with the words of one of some literals. The last of
// them may be the start of a longer field, but not of a longer name or number.
func (r *Rules) StartsWith(text []byte, literals []string) bool {
	if len(literals) == 0 {
		return false
	}
	line := r.Line(asUTF8(text))
	for _, literal := range literals {
		if line.startsWith(literal) {
			return true
		}
	}
	return false
}

func (l Line) startsWith(literal string) bool {
	wanted := l.rules.Line([]byte(literal))
	for {
		want, got := wanted.Next().Of(wanted.Text), l.Next().Of(l.Text)
		if wanted.IsSpent() {
			rest, isPrefix := bytes.CutPrefix(got, want)
			return isPrefix && !goesOn(want, rest)
		}
		if !bytes.Equal(got, want) {
			return false
		}
	}
}

// goesOn reports whether rest continues the name or the number that start ends in.
func goesOn(start, rest []byte) bool {
	last, _ := utf8.DecodeLastRune(start)
	next, _ := utf8.DecodeRune(rest)
	isInName := func(c rune) bool { return unicode.IsLetter(c) || unicode.IsMark(c) || c == '_' }
	switch {
	case isInName(last):
		return isInName(next)
	case unicode.IsDigit(last):
		return isInName(next) || unicode.IsDigit(next) || next == '.'
	}
	return false
}

// MayStart returns the first bytes of a line's first word with which the line may start with one
// of some literals, or may not count.
func (r *Rules) MayStart(literals []string) *[256]bool {
	may := r.suspect
	for _, literal := range literals {
		first := r.Split([]byte(literal))[0][0]
		may[first] = true
		for c := utf8.RuneSelf; c < len(may) && first >= utf8.RuneSelf; c++ {
			may[c] = true // the text may be in another character set
		}
	}
	return &may
}

// Split returns the words of a text.
func (r *Rules) Split(text []byte) (all [][]byte) {
	for line := r.Line(text); !line.IsSpent(); {
		all = append(all, line.Next().Of(text))
	}
	return all
}
