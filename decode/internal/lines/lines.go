// Package lines takes a thread through the lines of a text, matches their words, and says why a line does not match.
package lines

import (
	"bytes"

	"bdec/decode/internal/fault"
	"bdec/decode/internal/reader"
	"bdec/internal/record"
	"bdec/internal/textenc"
	"bdec/internal/words"
	"bdec/schema"
)

// A Spec is what a line must hold.
type Spec struct {
	Block  *schema.Block
	Fields []*words.Field // by item; with none, the text must end
}

// NewSpec takes a Block that is a Line.
func NewSpec(rules *words.Rules, b *schema.Block) *Spec {
	s := &Spec{Block: b}
	for _, item := range b.Items {
		s.Fields = append(s.Fields, rules.Field(&item.(*schema.Field).Word))
	}
	return s
}

func (s *Spec) field(i int) *schema.Field { return s.Block.Items[i].(*schema.Field) }

// A Matcher is one thread's place among the lines. While a line is open, the reader's Limit is
// its end, and nothing is read.
type Matcher struct {
	Rules *words.Rules
	// KeepsPassedLines is what MayTakePassedLines says.
	KeepsPassedLines bool
	Place

	counted Counted // the latest such array to end
	passed  stretch // the latest lines that Peek has looked past
	isCured bool    // the latest mismatch has a cure that is better than ending the records there
}

// A Place is the line that was opened last.
type Place struct {
	spec    *Spec
	line    words.Line
	start   uint64 // its address
	before  uint64 // the address of the blank lines before it
	endSize uint64 // of its line end
	atEnd   bool   // of the input, so that there is no such line
	isFresh bool   // no field has been taken since Begin
}

type stretch struct{ from, to uint64 }

// Return goes back to a place, in a text that may have been changed.
func (m *Matcher) Return(p Place) {
	m.Place = p
	m.passed = stretch{}
}

// readLine returns the line that starts so far ahead, and the size of its end: 0 at the
// end of the input, 1 for LF or CR, or 2 for both.
func readLine(in *reader.Reader, ahead int, pos *schema.Pos) (line []byte, endSize uint64, ok bool) {
	data, n := in.In.From(in.Pos), ahead
	for ended := false; ; {
		if n < len(data) {
			n += textenc.LineEnd(data[n:])
		}
		// A CR at the end of the buffer may yet be followed by LF.
		endIsWhole := n+1 < len(data) || n < len(data) && data[n] == '\n'
		switch limit := in.Options.MaxRecord; {
		case uint64(n-ahead) > limit:
			return nil, 0, in.Fail(fault.BadData, pos, "the line is longer than the limit of %d bytes (--max-record)", limit)
		case uint64(ahead) > limit:
			const text = "the blank lines and comments before the next line are more than the limit of %d bytes (--max-record)"
			return nil, 0, in.Fail(fault.BadData, pos, text, limit)
		case endIsWhole && bytes.HasPrefix(data[n:], []byte("\r\n")):
			return data[ahead:n], 2, true
		case ended || endIsWhole:
			return data[ahead:n], uint64(min(len(data)-n, 1)), true
		}
		have := max(len(data), n)
		data = in.Load(in.Pos, uint64(have)+1)
		if in.Failed {
			return nil, 0, false
		}
		ended = len(data) <= have
	}
}

// withoutMark drops a byte order mark. Files that are joined together have one at the start of each.
func withoutMark(line []byte) []byte { return bytes.TrimPrefix(line, []byte(textenc.Mark)) }

// veryNext moves to the text of the line that starts here, and returns it. At the end of the input it is nil.
func veryNext(in *reader.Reader, pos *schema.Pos) (text []byte, endSize uint64, ok bool) {
	line, endSize, ok := readLine(in, 0, pos)
	text = withoutMark(line)
	in.Pos += uint64(len(line) - len(text))
	if endSize == 0 && len(bytes.TrimRight(text, "\x1a")) == 0 {
		in.Pos += uint64(len(text))
		return nil, 0, ok
	}
	return text, endSize, ok
}

// next is veryNext for a line that counts.
func (m *Matcher) next(in *reader.Reader, pos *schema.Pos) (text []byte, endSize uint64, ok bool) {
	for {
		text, endSize, ok = veryNext(in, pos)
		if text == nil || m.Rules.Counts(text) {
			return text, endSize, ok
		}
		in.Pos += uint64(len(text)) + endSize
		in.Line += min(endSize, 1)
	}
}

// mostPassed is how many bytes of blank lines and comments Peek holds, if no field could take them.
const mostPassed = 1 << 20

// Peek returns the next line that counts, without taking it. At the end of the input, or after a fault, it is nil.
func (m *Matcher) Peek(in *reader.Reader, pos *schema.Pos) []byte {
	// Each of many blank lines may be a record, and must not look past all the others again.
	if in.Pos < m.passed.from || in.Pos > m.passed.to {
		m.passed = stretch{in.Pos, in.Pos}
	}
	for {
		line, endSize, _ := readLine(in, int(m.passed.to-in.Pos), pos)
		if text := withoutMark(line); m.Rules.Counts(text) {
			return text
		}
		if endSize == 0 {
			return nil
		}
		m.passed.to += uint64(len(line)) + endSize
		if m.passed.to-in.Pos > mostPassed && !m.KeepsPassedLines {
			text, _, _ := m.next(in, pos)
			return text
		}
	}
}

// AtEndOfText reports whether no line that counts is left. It passes those that no field could take.
func (m *Matcher) AtEndOfText(in *reader.Reader, pos *schema.Pos) bool {
	if m.Rules.HasWholeLines && m.Peek(in, pos) != nil {
		return false
	}
	text, _, _ := m.next(in, pos)
	return text == nil
}

// Begin starts on a line of the schema. If it succeeds, End must follow.
func (m *Matcher) Begin(in *reader.Reader, spec *Spec) bool {
	m.spec = spec
	m.isFresh = true
	// Arrays that prove empty take no line.
	startsWithCount := len(spec.Fields) > 0 && spec.field(0).Count != nil
	return startsWithCount || m.Open(in)
}

func isOpen(in *reader.Reader) bool { return in.Limit != record.Nowhere }

// Open makes the next line a window, unless one is. It reports whether there was no fault.
// It may read, and so deliver the tape.
func (m *Matcher) Open(in *reader.Reader) bool {
	if isOpen(in) {
		m.line.At = int(in.Pos - m.start)
		return true
	}
	before, pos := in.Pos, &m.spec.Block.Pos
	var text []byte
	var ok bool
	if len(m.spec.Fields) == 1 && m.spec.Fields[0].Cut == schema.WholeLine {
		text, m.endSize, ok = veryNext(in, pos)
	} else {
		text, m.endSize, ok = m.next(in, pos)
	}
	if !ok || !in.Affords(uint64(len(text)), pos) {
		return false
	}
	m.line = m.Rules.Line(text)
	m.start, m.before = in.Pos, before
	m.atEnd = text == nil
	in.Limit = in.Pos + uint64(len(text))
	return true
}

func (m *Matcher) close(in *reader.Reader) {
	in.Pos = in.Limit + m.endSize
	in.Line += min(m.endSize, 1)
	in.Limit = record.Nowhere
}

// End moves past the line if its words have matched and none is left over, and reports whether so.
func (m *Matcher) End(in *reader.Reader, matched bool) bool {
	fields := m.spec.Fields
	if matched && isOpen(in) {
		m.line.At = int(in.Pos - m.start)
		// What lies outside the columns does not matter.
		mayGoOn := len(fields) > 0 && fields[len(fields)-1].Cut == schema.InColumns
		if !mayGoOn && !m.line.IsSpent() {
			matched = m.mismatch(in, surplusWord, m.line.Next(), words.Unfit)
		}
		if matched {
			m.close(in)
		}
	}
	in.Limit = record.Nowhere
	return matched
}

// ExpectedEnd reports whether the latest line to be matched was the end of the text.
func (m *Matcher) ExpectedEnd() bool { return m.spec != nil && len(m.spec.Fields) == 0 }

// IsSpent reports whether the line has no word left. It is also true after a fault.
func (m *Matcher) IsSpent(in *reader.Reader) bool {
	return !m.Open(in) || !m.atEnd && m.line.IsSpent()
}

// RunOn has the next word come from a later line, if this one has none left.
func (m *Matcher) RunOn(in *reader.Reader) {
	if isOpen(in) && m.IsSpent(in) {
		m.close(in)
	}
}

// A Word is a field's value.
type Word struct {
	Text   []byte
	Addr   uint64
	IsCopy bool // Text is not the input's, and lies in the scratch
}

// Take moves past the field with that index in the line's Spec, or one element of it.
func (m *Matcher) Take(in *reader.Reader, index int, scratch *[]byte) (Word, bool) {
	if !m.Open(in) {
		return Word{}, false
	}
	value, outcome := m.line.Take(m.spec.Fields[index])
	if m.atEnd {
		outcome = words.Unfit
	}
	if !outcome.IsTaken() {
		return Word{}, m.mismatch(in, index, value, outcome)
	}
	in.Pos = m.start + uint64(m.line.At)
	m.isFresh = false
	word := Word{Text: value.Of(m.line.Text), Addr: m.start + uint64(value.From)}
	if outcome == words.TakenDoubled {
		*scratch = m.line.Undouble((*scratch)[:0], value)
		word.Text, word.IsCopy = *scratch, true
	}
	return word, true
}

// TakeAlike is Take, on a line that is open, for as many words as words.Rules.Alike finds. It returns
// their number, and the text that their places count in.
func (m *Matcher) TakeAlike(in *reader.Reader, syntaxes []schema.Syntax, places []uint64) (n int, text []byte) {
	// With what follows the line, its last words need not be copied to be looked at.
	text = in.In.From(in.Pos)
	n = m.Rules.Alike(text, syntaxes, places)
	if n == 0 {
		return 0, nil
	}
	size := places[2*n-2] + places[2*n-1]
	in.Pos += size
	m.isFresh = false
	return n, text[:size]
}
