// Package diag says where in a schema's text something is, and what is wrong with it.
// It reads source files, holds positions in them, collects errors and warnings, suggests
// near spellings, and makes text safe to show on a terminal. It knows nothing of the IR.
package diag

import (
	"fmt"
	"sort"
	"strings"
	"sync"
	"unicode/utf8"

	"bdec/internal/textenc"
)

// A Source is the text of one schema file. Its lines end in "\n".
type Source struct {
	Name string
	Text string
	// Origins, in a text that was translated, has the place that each line came from.
	Origins []Origin

	index      sync.Once
	lineStarts []int
}

// An Origin is a line of an imported file. With a Line of 0 it is all of that file, or a flag.
type Origin struct {
	File string // or "", for the Source's own name
	Line int
}

// A Pos is a range of bytes in a Source. The zero Pos is nowhere.
type Pos struct {
	Source     *Source
	Start, End int32
	Call       *Pos // the macro call that put the text here, or nil
}

// Range returns the position of the bytes from start up to end.
func (s *Source) Range(start, end int) Pos {
	return Pos{Source: s, Start: int32(start), End: int32(end)}
}

// FromWindows returns the source in UTF-8, reading it as Windows-1252 if it is not that already.
func (s *Source) FromWindows() *Source { return &Source{Name: s.Name, Text: textenc.UTF8(s.Text)} }

// Position returns p, so that whatever embeds a Pos can say where it is.
func (p Pos) Position() Pos { return p }

// line returns the number of p's line, from 1, and the offset of its start.
func (p Pos) line() (number, start int) {
	s := p.Source
	s.index.Do(func() {
		s.lineStarts = []int{0}
		for i := range len(s.Text) {
			if s.Text[i] == '\n' {
				s.lineStarts = append(s.lineStarts, i+1)
			}
		}
	})
	number = sort.SearchInts(s.lineStarts, int(p.Start)+1)
	return number, s.lineStarts[number-1]
}

// FileLine returns "file:line", or "" for nowhere.
func (p Pos) FileLine() string {
	if p.Source == nil {
		return ""
	}
	o := p.origin()
	if o.Line == 0 {
		return Printable(o.File)
	}
	return fmt.Sprintf("%s:%d", Printable(o.File), o.Line)
}

// origin returns the line that a person wrote.
func (p Pos) origin() Origin {
	number, _ := p.line()
	origins := p.Source.Origins
	switch {
	case origins == nil:
		return Origin{p.Source.Name, number}
	case number > len(origins) || origins[number-1].File == "":
		return Origin{File: p.Source.Name}
	}
	return origins[number-1]
}

// Excerpt returns the text of the range, on one line and cut if it is long.
func (p Pos) Excerpt() string {
	if p.Source == nil {
		return ""
	}
	text := strings.Join(strings.Fields(p.Source.Text[p.Start:p.End]), " ")
	return Printable(clipEnd(text, 60))
}

func (p Pos) column() int {
	_, start := p.line()
	return utf8.RuneCountInString(p.Source.Text[start:p.Start]) + 1
}

// quote returns "file:line:column: message", then the line with a caret.
func (p Pos) quote(message string) string {
	number, start := p.line()
	before := p.Source.Text[start:p.Start]
	rest, _, _ := strings.Cut(p.Source.Text[p.Start:], "\n")
	rest = strings.TrimSuffix(rest, "\r")
	marked := min(len(rest), int(p.End-p.Start))
	heading := fmt.Sprintf("%s:%d: %s\n", p.FileLine(), p.column(), message)
	if p.Source.Origins != nil {
		heading = fmt.Sprintf("%s: %s\nnote: in its translation to BE\n", p.FileLine(), message)
	}
	return heading + QuoteLine(uint64(number), before, rest[:marked], rest[marked:])
}

// QuoteLine shows a numbered line, and carets under its marked part.
func QuoteLine(number uint64, before, marked, after string) string {
	const context = 80 // characters shown on either side
	show := func(s string) string { return Printable(strings.ReplaceAll(s, "\t", "    ")) }
	before = show(clipStart(before, context))
	carets := strings.Repeat("^", max(1, Columns(show(clipEnd(marked, context)))))
	return fmt.Sprintf("%5d | %s%s\n", number, before, show(clipEnd(marked+after, context))) +
		fmt.Sprintf("%*s | %*s%s\n", max(5, len(fmt.Sprint(number))), "", Columns(before), "", carets)
}
