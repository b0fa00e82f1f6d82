package lines

import (
	"fmt"
	"unicode/utf8"

	"bdec/decode/internal/fault"
	"bdec/decode/internal/reader"
	"bdec/internal/textenc"
	"bdec/schema"
)

// Counted is an array of records whose count was a word of the text.
type Counted struct {
	Name  string // of that word; "" for any other array
	Count uint64
	End   uint64 // the address after its last record
}

// SetCounted notes the array that has just ended, which a mismatch right after it may be blamed on.
func (m *Matcher) SetCounted(c Counted) { m.counted = c }

// ForgetCounted undoes SetCounted.
func (m *Matcher) ForgetCounted() { m.counted.Name = "" }

// mismatch fails at a stretch of the rest of the line, where f was due. With no
// f, the line should have ended.
func (m *Matcher) mismatch(in *reader.Reader, f *schema.Field, from, to int) bool {
	if from == to {
		from, to = 0, 0 // just past the last word
	}
	line := in.In.From(m.start)[:in.Limit-m.start]
	offset := int(in.Pos - m.start)
	found := line[offset+from : offset+to]
	surplus := len(Split(line)) - wordsDue(m.spec)

	pos := &m.spec.Pos
	if f != nil {
		pos = &f.Pos
	}
	in.Fail(fault.BadData, pos, fault.Literal(m.complaint(f, found)))
	in.Fault.Addr = in.Pos + uint64(from)
	t := &in.Fault.Text
	t.WrongCount = surplus != 0
	t.Slips = m.likelySlip(f, found, line, surplus)
	if c := m.counted; c.Name != "" && c.End == m.before && t.WrongCount {
		t.AddSlip(fmt.Sprintf("this follows the %s that %s promised, so a count may be too small", records(c.Count), c.Name))
	}
	if !m.atEnd {
		before := textenc.UTF8(string(line[:offset+from]))
		after := textenc.UTF8(string(line[offset+to:]))
		t.Column = uint64(utf8.RuneCountInString(before)) + 1
		t.Quote = schema.QuoteLine(t.Line, before, textenc.UTF8(string(found)), after)
	}
	return false
}

func (m *Matcher) complaint(f *schema.Field, found []byte) string {
	what := Excerpt(found)
	switch {
	case m.atEnd:
		what = "end of input"
	case len(found) == 0:
		what = "end of line"
	}
	switch {
	case f != nil:
		return "expected " + f.Word.Name + ", found " + what
	case wordsDue(m.spec) == 0:
		return "expected the end of the input, found " + what
	}
	return "unexpected field " + what
}

// BlameCount adds to a fault how many records came, if one more was due at c.End but the
// input has none that looks like it.
func (m *Matcher) BlameCount(t *fault.InText, c Counted, came uint64) {
	looksLikeNone := m.atEnd || m.before == c.End && t.Slips == ""
	if t.NamesCount || !t.WrongCount || !looksLikeNone {
		return
	}
	promise := fmt.Sprintf("%s promised %s, and %d came", c.Name, records(c.Count), came)
	if !m.atEnd {
		promise += " before this line"
	}
	t.AddSlip(promise)
	t.NamesCount = true
}

func records(n uint64) string {
	if n == 1 {
		return "1 record"
	}
	return fmt.Sprintf("%d records", n)
}

func wordsDue(spec *schema.Block) (n int) {
	for _, item := range spec.Items {
		n += max(len(Split([]byte(item.(*schema.Field).Word.Literal))), 1)
	}
	return n
}
