package encode

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"bdec/internal/fieldbytes"
	"bdec/internal/jsonscan"
	"bdec/internal/textenc"
	"bdec/internal/words"
	"bdec/schema"
)

// A textWriter lays out the lines of a text, and sees that a reader will take them as they are meant.
type textWriter struct {
	rules    *words.Rules
	canvas   *canvas
	problems *problems

	// expected is what a reader will ask of the next line that counts.
	expected []expectation
	// columns has the current line from its start, once a field of it has been in columns.
	columns []rune
	isFixed []bool // for each of those: a field has it
}

// An expectation is a test of the next line, and how it must come out.
type expectation struct {
	test  *schema.NextLine // nil for the end of the text, which always ends an array
	wants want
	place *schema.Pos
}

type want uint8

const (
	wantsMatchOrEnd want = iota
	wantsOtherOrEnd
	wantsOther // and a line
)

// line writes a block of words.
func (w *writer) line(c *context, b *schema.Block) {
	inner := *c
	inner.lineStart = w.canvas.pos
	w.text.columns, w.text.isFixed = w.text.columns[:0], w.text.isFixed[:0]
	w.items(&inner, b.Items, false)
	if w.going() {
		w.text.endLine(inner.lineStart, b)
	}
}

func (w *writer) word(c *context, f *field, v jsonscan.Value, b *binding) {
	text, err := fieldbytes.Word(f.Field, v)
	if err != nil {
		w.problems.fail(err)
		text = []byte("0")
	}
	w.text.put(c, f, text)
	if !f.isRead {
		return
	}
	b.data = text
	if text == nil {
		b.data = []byte{} // it is empty, and not missing
	}
	value, ok := words.ParseInteger(text)
	b.value = uint64(value)
	if !ok || !f.Word.Syntax.IsNumber() {
		b.state = notNumber
	}
}

// put adds a field's text to the line.
func (t *textWriter) put(c *context, f *field, text []byte) {
	v, word := t.canvas, &f.Word
	if word.Cut == schema.InQuotes {
		text = t.quoted(text)
	}
	if word.From > 0 || word.To > 0 || len(t.columns) > 0 {
		t.putInColumns(c, word, []rune(string(text)))
		return
	}
	switch {
	case v.pos == c.lineStart, len(text) == 0:
	case c.isRecord && f.Count != nil && t.rules.Counts(text):
		v.put([]byte{'\n'}) // or a stream of any length would be one line
	default:
		v.put([]byte{' '})
	}
	v.put(text)
}

// quoted puts a text in quotes if it needs them.
func (t *textWriter) quoted(text []byte) []byte {
	isBare := len(text) > 0 && !bytes.ContainsAny(text, words.Blanks+t.rules.Separators+`"'`+textenc.Mark)
	if isBare && !t.rules.IsComment(text) {
		return text
	}
	quote := []byte{'"'}
	return slices.Concat(quote, bytes.ReplaceAll(text, quote, []byte(`""`)), quote)
}

// putInColumns is put for a line that has columns. Numbers stand to the right in theirs, and all else to the left.
func (t *textWriter) putInColumns(c *context, word *schema.WordType, text []rune) {
	if len(t.columns) == 0 {
		t.takeBack(c.lineStart)
	}
	from := word.From - 1
	if word.Cut != schema.InColumns {
		from = len(t.columns)
		if from > 0 {
			from++
		}
	}
	to := max(word.To, from+len(text))
	switch {
	case word.To > 0 && to > word.To:
		t.problems.failf("%q has %d characters, and there is room for %d", string(text), len(text), max(word.To-from, 0))
		return
	case word.Cut != schema.InColumns:
		to = from + len(text)
	case word.To == 0:
		to = max(to, len(t.columns))
	}
	cell := slices.Repeat([]rune{' '}, to-from)
	if word.Cut == schema.InColumns && word.Syntax.IsNumber() {
		copy(cell[len(cell)-len(text):], text)
	} else {
		copy(cell, text)
	}
	t.fill(from, cell)
}

// takeBack moves what the line has so far from the canvas to the columns.
func (t *textWriter) takeBack(lineStart uint64) {
	v := t.canvas
	written := v.from(lineStart)
	t.fill(0, []rune(string(written)))
	v.data = v.data[:len(v.data)-len(written)]
	v.pos, v.high = lineStart, lineStart
}

func (t *textWriter) fill(from int, cell []rune) {
	for len(t.columns) < from+len(cell) {
		t.columns = append(t.columns, ' ')
		t.isFixed = append(t.isFixed, false)
	}
	for i, c := range cell {
		if t.isFixed[from+i] && t.columns[from+i] != c {
			t.problems.failf("an earlier field has column %d too, and gives it another character", from+i+1)
			return
		}
		t.columns[from+i], t.isFixed[from+i] = c, true
	}
}

// endLine follows the last field of a line.
func (t *textWriter) endLine(start uint64, b *schema.Block) {
	v := t.canvas
	for _, c := range strings.TrimRight(string(t.columns), " ") {
		v.put(utf8.AppendRune(nil, c))
	}
	t.columns, t.isFixed = t.columns[:0], t.isFixed[:0]
	isWholeLine := b.Items[0].(*schema.Field).Word.Cut == schema.WholeLine
	mayBeAbsent := !slices.ContainsFunc(b.Items, func(item schema.Item) bool { return item.(*schema.Field).Count == nil })
	if v.pos == start && mayBeAbsent {
		return
	}
	// If it began before a stream, its start has been checked with the first record.
	if start >= v.base {
		t.checkLine(v.from(start), isWholeLine)
	}
	v.put([]byte{'\n'})
}

// checkLine takes a line, or as much of its start as has been written.
func (t *textWriter) checkLine(line []byte, mayNotCount bool) {
	switch {
	case t.rules.Counts(line):
		t.meet(line)
	case mayNotCount:
	case t.rules.IsComment(line):
		t.problems.failf("this line would start as a comment does, so a reader would pass over it")
	default:
		t.problems.failf("this line would be blank, so a reader would pass over it")
	}
}

// expect notes how a reader's test of the next line must come out.
func (t *textWriter) expect(test *schema.NextLine, wants want, place *schema.Pos) {
	if e := (expectation{test, wants, place}); !slices.Contains(t.expected, e) {
		t.expected = append(t.expected, e)
	}
}

func (t *textWriter) meet(line []byte) {
	for _, e := range t.expected {
		matches := e.test != nil && t.rules.StartsWith(line, e.test.Starts)
		switch {
		case matches == (e.wants == wantsMatchOrEnd):
		case e.test == nil:
			t.problems.failf("the records of %s run to the end of the file, so no line can follow them", e.place.FileLine())
		case matches:
			t.problems.failf("this line meets the test %s (%s), so a reader would take it for something else",
				e.test.Excerpt(), e.test.FileLine())
		default:
			t.problems.failf("this line does not meet the test %s (%s), so a reader would take it for something else",
				e.test.Excerpt(), e.test.FileLine())
		}
	}
	t.expected = t.expected[:0]
}

const lacksLine = "the last records are only blank lines or comments, so a reader would not find them"

// lacksLine reports whether a reader would miss something if the text ended here.
func (t *textWriter) lacksLine() bool {
	return slices.ContainsFunc(t.expected, func(e expectation) bool { return e.wants == wantsOther })
}

// endingTest returns the test that ends an endless array of a text, or nil.
func endingTest(f *field) *schema.NextLine {
	not, ok := f.While.(*schema.Unary)
	if !ok {
		return nil
	}
	return not.X.(*schema.NextLine)
}

// takesArm decides an arm that tests the next line, by the members that the record has.
func (w *writer) takesArm(s *scope, test *schema.NextLine, items []schema.Item) bool {
	takes := w.isOffered(s, items) && !w.startsOtherwise(s, test, items)
	if takes {
		w.text.expect(test, wantsMatchOrEnd, &test.Pos)
	} else {
		w.text.expect(test, wantsOtherOrEnd, &test.Pos)
	}
	return takes
}

// startsOtherwise reports whether the member for an arm's first field shows that it is meant for another.
func (w *writer) startsOtherwise(s *scope, test *schema.NextLine, items []schema.Item) bool {
	line, isLine := items[0].(*schema.Block)
	if !isLine {
		return false
	}
	f := &s.def.fields[line.Items[0].(*schema.Field).Index]
	_, v := s.offered(f)
	if !v.Present() {
		mayBeLeftOut := f.Suppress || f.Word.Syntax == schema.Verbatim
		return !mayBeLeftOut && !s.hasMemberOnlyFor(items)
	}
	if f.isArray || f.Word.From > 1 {
		return false
	}
	text, err := fieldbytes.Word(f.Field, v)
	if err != nil {
		return f.hasNamesakes
	}
	// The field may have only the first of a literal's words, or only a part of that.
	mayStart := func(literal string) bool { return bytes.HasPrefix([]byte(strings.TrimSpace(literal)), text) }
	return f.hasNamesakes && !w.text.rules.StartsWith(text, test.Starts) && !slices.ContainsFunc(test.Starts, mayStart)
}

// hasMemberOnlyFor reports whether the record has a member that no field but one among some items could take.
func (s *scope) hasMemberOnlyFor(items []schema.Item) (found bool) {
	schema.WalkItems(items, func(item schema.Item) {
		if source, ok := item.(*schema.Field); ok {
			f := &s.def.fields[source.Index]
			_, v := s.offered(f)
			found = found || v.Present() && !f.hasNamesakes
		}
	})
	return found
}
