package lines

import (
	"fmt"
	"strconv"
	"unicode/utf8"

	"bdec/decode/internal/fault"
	"bdec/decode/internal/reader"
	"bdec/internal/textenc"
	"bdec/internal/words"
	"bdec/schema"
)

// surplusWord stands for a field's index where the line should have ended.
const surplusWord = -1

// A mismatch is a line that does not hold what it must.
type mismatch struct {
	rules *words.Rules
	spec  *Spec
	line  []byte
	index int          // of the field that was due, or surplusWord
	field *words.Field // that field, or nil
	found []byte       // what stands in its place
	from  int          // where in the line
	// surplus is how many words the line has too many. It is 0 if any number might do.
	surplus int
	atEnd   bool
	isEmpty bool // the input has no line that counts
	isCured bool // likelyCure has found how this very line could match
}

// mismatch fails at a stretch of the line, where the field with that index was due.
func (m *Matcher) mismatch(in *reader.Reader, index int, at words.Span, outcome words.Outcome) bool {
	line := m.line.Text
	if at.IsEmpty() {
		pastLastWord := int(in.Pos - m.start)
		at = words.Span{From: pastLastWord, To: pastLastWord}
	}
	x := mismatch{rules: m.Rules, spec: m.spec, line: line, index: index, found: at.Of(line), from: at.From, atEnd: m.atEnd}
	x.isEmpty = m.atEnd && m.before == 0
	pos := &m.spec.Block.Pos
	if index != surplusWord {
		x.field, pos = m.spec.Fields[index], &m.spec.field(index).Pos
	}
	due, isFixed := m.spec.wordsDue()
	if isFixed {
		x.surplus = len(m.Rules.Split(line)) - due
	}

	in.Fail(fault.BadData, pos, fault.Literal(x.complaint(outcome)))
	in.Fault.Addr = m.start + uint64(at.From)
	t := &in.Fault.Text
	t.WrongCount = x.surplus != 0 || !isFixed && (at.IsEmpty() || index == surplusWord || at.From == m.firstWord().From)
	switch outcome {
	case words.Unfit:
		t.Slips = x.likelySlip()
		t.AddCure(x.likelyCure())
	case words.TextAfterQuote:
		t.AddCure(x.withSeparators())
	default:
	}
	m.isCured = x.isCured
	if c := m.counted; c.Name != "" && t.WrongCount && (c.End == m.before || c.End == in.Pos && index == surplusWord) {
		t.AddSlip("this follows the " + c.things() + " that " + c.Name + " promised, so a count may be too small")
		t.AddCure(c.cure())
	}
	if len(m.spec.Fields) == 0 && t.Cure == "" && schema.FractionWord.Accepts(x.found) {
		t.AddCure(`"each x until end" takes lines to the end of the file, and an array with a count runs on over lines`)
	}
	if !m.atEnd {
		m.point(&in.Fault, at)
	}
	return false
}

func (m *Matcher) firstWord() words.Span {
	line := m.Rules.Line(m.line.Text)
	return line.Next()
}

// wordsDue returns how many words a line must have, if that is fixed.
func (s *Spec) wordsDue() (n int, isFixed bool) {
	for i, f := range s.Fields {
		if f.Cut != schema.AtBlanks || s.field(i).IsArray() {
			return 0, false
		}
		n += max(len(f.Words), 1)
	}
	return n, true
}

func (x *mismatch) complaint(outcome words.Outcome) string {
	what := Excerpt(x.found)
	switch {
	case x.atEnd:
		what = "end of input"
	case len(x.found) == 0 && x.field.To > 0:
		what = "only blanks"
	case len(x.found) == 0:
		what = "end of line"
	}
	switch {
	case outcome == words.AfterTab:
		return "a tab has no fixed width, so the columns after it cannot be counted; make blanks of it, as expand does"
	case outcome == words.Unclosed:
		return "the quote that starts " + what + " is not closed on its line"
	case outcome == words.TextAfterQuote:
		return "text follows the closing quote in " + what + "; a quote inside quotes must be doubled"
	case x.field != nil:
		return "expected " + x.field.Name + x.field.ColumnsText() + ", found " + what
	case len(x.spec.Fields) == 0:
		return "expected the end of the input, found " + what
	}
	return "unexpected field " + what
}

// Counted is an array whose count the schema or the text gave.
type Counted struct {
	Name    string // of what gave it; "" for any other array
	Count   uint64
	End     uint64 // the address after its last element
	OfWords bool   // and not of records
}

func (c Counted) things() string {
	noun := "record"
	if c.OfWords {
		noun = "field"
	}
	if c.Count != 1 {
		noun += "s"
	}
	return fmt.Sprint(c.Count, " ", noun)
}

func (c Counted) cure() string {
	if c.OfWords {
		return "[] takes all the fields that are left on a line"
	}
	return `"until" takes records without a count`
}

// SetCounted notes the array that has just ended, which a mismatch right after it may be blamed on.
func (m *Matcher) SetCounted(c Counted) { m.counted = c }

// TakeCounted is SetCounted for an array whose end another thread has met.
func (m *Matcher) TakeCounted(other *Matcher) { m.counted = other.counted }

// ForgetCounted undoes SetCounted.
func (m *Matcher) ForgetCounted() { m.counted.Name = "" }

// BlameCount adds to a fault how many elements came, if one more was due at c.End but the
// input has none that looks like it.
func (m *Matcher) BlameCount(t *fault.InText, c Counted, came uint64) {
	// A batch of words may have opened the line, past any blank ones, and taken nothing.
	startsLine := m.before == c.End || c.OfWords && m.start == c.End
	looksLikeNone := m.atEnd || startsLine && t.Slips == ""
	if c.OfWords && !m.atEnd && !isHeading(m.firstWord().Of(m.line.Text)) {
		looksLikeNone = false // it is there, but badly written
	}
	if t.NamesCount || !t.WrongCount || !looksLikeNone {
		return
	}
	promise := fmt.Sprintf("%s promised %s, and %d came", c.Name, c.things(), came)
	if !m.atEnd {
		promise += " before this line"
	}
	t.AddSlip(promise)
	if !c.OfWords && !m.atEnd { // a file that is cut short wants no cure
		t.AddCure(c.cure())
	}
	t.NamesCount = true
}

// BlameEnd adds a cure to a fault in a record that began at start, if its first line looks like a heading.
func (m *Matcher) BlameEnd(t *fault.InText, start uint64) {
	first := m.firstWord().Of(m.line.Text)
	isFirstLine := m.before == start && !m.atEnd && t.Column > 0
	wantsOtherWord := m.isFresh || len(m.Rules.Split(m.line.Text)) == 1
	if isFirstLine && wantsOtherWord && isHeading(first) && !m.isCured {
		t.Cure = "until " + asLiteral(first) + " would end the records at this line"
	}
}

// FailUntaken is for a record that has taken no line, though one is left.
func (m *Matcher) FailUntaken(in *reader.Reader, pos *schema.Pos) {
	text, _, ok := m.next(in, pos)
	if !ok {
		return
	}
	line := m.Rules.Line(text)
	first := line.Next()
	x := mismatch{rules: m.Rules, line: text, found: first.Of(text)}
	in.Fail(fault.BadData, pos, fault.Literal("no line of the record takes the one that starts with "+Excerpt(x.found)))
	m.line, m.start, m.before = line, in.Pos, in.Pos
	m.atEnd = false
	m.point(&in.Fault, first)
	in.Fault.Text.AddCure(x.asComment())
	if isHeading(x.found) {
		in.Fault.Text.AddCure("if next " + asLiteral(x.found) + " would take it, and until " + asLiteral(x.found) + " would stop there")
	}
	m.isCured = true
}

// point gives a fault its place in the line.
func (m *Matcher) point(f *fault.Fault, at words.Span) {
	line := m.line.Text
	before := textenc.UTF8(string(line[:at.From]))
	after := textenc.UTF8(string(line[at.To:]))
	f.Addr = m.start + uint64(at.From)
	f.Text.Column = uint64(utf8.RuneCountInString(before)) + 1
	f.Text.Quote = schema.QuoteLine(f.Text.Line, before, textenc.UTF8(string(at.Of(line))), after)
}

// Excerpt quotes the start of a word.
func Excerpt(word []byte) string {
	text := textenc.UTF8(string(word))
	if runes := []rune(text[:min(len(text), 200)]); len(runes) > 40 {
		return strconv.Quote(string(runes[:40])) + "…"
	}
	return strconv.Quote(text)
}
