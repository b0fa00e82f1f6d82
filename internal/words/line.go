package words

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"bdec/internal/textenc"
	"bdec/schema"
)

// A Line is the text of one line, without its end, and how far that has been read.
type Line struct {
	Text []byte
	At   int

	rules *Rules
	// isMultibyte is set if columns or separators must be found by decoding UTF-8.
	isMultibyte bool
}

// A Span is a stretch of a Line's Text.
type Span struct{ From, To int }

// IsEmpty reports whether it has no bytes.
func (s Span) IsEmpty() bool { return s.From == s.To }

// Of returns the stretch of a text.
func (s Span) Of(text []byte) []byte { return text[s.From:s.To] }

// Line starts to read one.
func (r *Rules) Line(text []byte) Line {
	l := Line{Text: text, rules: r}
	if r.hasColumns || r.wide != nil {
		l.isMultibyte = utf8.RuneCount(text) < len(text) && utf8.Valid(text)
	}
	return l
}

// gapAt returns the size of the blank or the separator at an index, or 0.
func (l *Line) gapAt(i int) int {
	if l.rules.gap[l.Text[i]] {
		return 1
	}
	if l.rules.wide == nil {
		return 0
	}
	return l.wideGapAt(i)
}

func (l *Line) wideGapAt(i int) int {
	c, size := utf8.DecodeRune(l.Text[i:])
	if !l.isMultibyte {
		c, _ = utf8.DecodeRune(textenc.AppendWindows(make([]byte, 0, utf8.UTFMax), l.Text[i:i+1]))
		size = 1
	}
	if slices.Contains(l.rules.wide, c) {
		return size
	}
	return 0
}

// pastGaps returns where the first word from an index on starts, or else end.
func (l *Line) pastGaps(i, end int) int {
	for i < end {
		size := l.gapAt(i)
		if size == 0 {
			break
		}
		i += size
	}
	return i
}

// wordIn returns the first word in a stretch, which is empty if there is none.
func (l *Line) wordIn(s Span) Span {
	from := l.pastGaps(s.From, s.To)
	to := from
	for to < s.To && l.gapAt(to) == 0 {
		to++
	}
	return Span{from, to}
}

// IsSpent reports whether no word is left.
func (l *Line) IsSpent() bool { return l.pastGaps(l.At, len(l.Text)) == len(l.Text) }

// Next moves past a word, and returns it. It is empty if there is none.
func (l *Line) Next() Span {
	word := l.wordIn(Span{l.At, len(l.Text)})
	l.At = word.To
	return word
}

// trim takes the blanks off both ends of a stretch.
func (l *Line) trim(s Span) Span {
	for s.From < s.To && isBlank(l.Text[s.From]) {
		s.From++
	}
	for s.From < s.To && isBlank(l.Text[s.To-1]) {
		s.To--
	}
	return s
}

// after returns the index after so many columns, or the line's length if it has fewer.
func (l *Line) after(columns int) int {
	i := 0
	for i < len(l.Text) && l.Text[i] == '\f' { // a printer's new page takes no column
		i++
	}
	if !l.isMultibyte {
		return min(i+columns, len(l.Text))
	}
	for ; columns > 0 && i < len(l.Text); columns-- {
		_, size := utf8.DecodeRune(l.Text[i:])
		i += size
	}
	return i
}

// A Field is a schema's WordType, ready for use.
type Field struct {
	*schema.WordType
	Words [][]byte // of a literal
}

// Field prepares one.
func (r *Rules) Field(t *schema.WordType) *Field {
	return &Field{WordType: t, Words: r.Split([]byte(t.Literal))}
}

// An Outcome says what Take has found.
type Outcome uint8

// The outcomes. After any but the first two, the Span is where the fault lies.
const (
	Taken        Outcome = iota
	TakenDoubled         // it has quotes that Undouble must make single
	Unfit                // it is not written as its type says; or it is missing, and its Span is empty
	Unclosed             // its quote is not closed
	TextAfterQuote
	AfterTab // so its columns cannot be counted
)

// IsTaken reports whether the field is there, and fits its type.
func (o Outcome) IsTaken() bool { return o <= TakenDoubled }

// Take returns where a field's value lies, and moves past the field if that fits its type.
func (l *Line) Take(f *Field) (Span, Outcome) {
	room := Span{l.At, len(l.Text)}
	if f.To > 0 {
		room.To = l.after(f.To)
	}
	if f.Cut == schema.InColumns {
		room.From = l.after(f.From - 1)
	}
	room.From = min(room.From, room.To)
	if f.To > 0 || f.From > 0 {
		if tab := l.tabBefore(max(l.after(f.To), l.after(f.From-1))); tab >= 0 {
			return Span{tab, tab + 1}, AfterTab
		}
	}
	value, end, o := l.cut(f, room)
	if o.IsTaken() {
		l.At = end
	}
	return value, o
}

// tabBefore returns the index of a tab before end that has text after it, or -1.
func (l *Line) tabBefore(end int) int {
	tab := bytes.IndexByte(l.Text[:max(end, 0)], '\t')
	if tab < 0 || l.trim(Span{tab, len(l.Text)}).IsEmpty() {
		return -1
	}
	return tab
}

// cut finds a field's value in the room that it has, and where the field ends.
func (l *Line) cut(f *Field, room Span) (value Span, end int, o Outcome) {
	switch {
	case f.Syntax == schema.Verbatim:
		return l.literal(f, room)
	case f.Cut == schema.AtBlanks || f.Cut == schema.InQuotes:
		value = l.wordIn(room)
		if value.IsEmpty() {
			return value, 0, Unfit
		}
		if first := l.Text[value.From]; f.Cut == schema.InQuotes && (first == '"' || first == '\'') {
			return l.quoted(Span{value.From, room.To})
		}
		end = value.To
	case f.Cut == schema.RestOfLine && room.From > 0:
		value, end = l.trim(Span{l.pastGaps(room.From, room.To), room.To}), room.To
	default:
		value, end = l.trim(room), room.To
	}
	if !value.IsEmpty() && !f.Accepts(value.Of(l.Text)) {
		return value, 0, Unfit
	}
	return value, end, Taken
}

// literal returns as many words as the literal has, or in columns all that are there.
func (l *Line) literal(f *Field, room Span) (found Span, end int, o Outcome) {
	found.From = l.pastGaps(room.From, room.To)
	found.To = found.From
	for _, want := range f.Words {
		word := l.wordIn(Span{found.To, room.To})
		if !bytes.Equal(asUTF8(word.Of(l.Text)), want) {
			o = Unfit
		}
		if !word.IsEmpty() {
			found.To = word.To
		}
	}
	switch {
	case f.Cut != schema.InColumns:
		return found, found.To, o
	case l.pastGaps(found.To, room.To) < room.To:
		return l.trim(room), 0, Unfit
	}
	return found, room.To, o
}

// quoted takes a room that starts with a quote.
func (l *Line) quoted(room Span) (value Span, end int, o Outcome) {
	text, quote := l.Text[:room.To], l.Text[room.From]
	for end = room.From + 1; ; end++ {
		n := bytes.IndexByte(text[end:], quote)
		if n < 0 {
			return l.trim(room), 0, Unclosed
		}
		end += n + 1
		if end == len(text) || text[end] != quote {
			break
		}
		o = TakenDoubled
	}
	value = Span{room.From + 1, end - 1}
	switch {
	case end < len(text) && l.gapAt(end) == 0:
		return Span{room.From, l.wordIn(Span{end, room.To}).To}, 0, TextAfterQuote
	case !schema.AnyWord.Accepts(value.Of(text)):
		return value, 0, Unfit
	}
	return value, end, o
}

// Undouble appends a value that was TakenDoubled, with each pair of its quotes made one.
func (l *Line) Undouble(dst []byte, value Span) []byte {
	quote := l.Text[value.From-1]
	for i := value.From; i < value.To; i++ {
		dst = append(dst, l.Text[i])
		if l.Text[i] == quote {
			i++
		}
	}
	return dst
}
