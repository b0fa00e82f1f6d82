package bellows_test

import (
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// This file writes files for random programs, together with the output that they must give.

// A line is one of a file, before it is saved.
type line struct {
	words []string
	// isVerbatim says that it is one text, in which separators count. In columns the blanks at its start do too.
	isVerbatim, hasColumns bool
	isVeryNext             bool // no blank line or comment may come before it
	endsInRest             bool
	isFull                 bool // a word more would be a mismatch
}

// A file is being written, with what it must decode to.
type file struct {
	*maker
	streamLength int
	lines        []line
	size         int
	xml          strings.Builder
	values       map[string]string // of the names in scope that are not null
	isText       map[string]bool
	// cannotBeEncoded is set if JSON's spelling of a number is too wide for its columns, or if columns overlap.
	cannotBeEncoded bool
}

// values has the text of a field, or of each element of an array.
type values []string

func (w *file) value(f field) string {
	switch {
	case f.kind == "":
		return f.name
	case f.starts != "":
		return f.starts + w.pick("", " "+w.phrase())
	case f.isLength && !f.isArray:
		return strconv.Itoa(w.streamLength)
	case f.name[0] == '#':
		return w.pick("0", "1", "2", "+2", "03", "-0", "1", "2", "1", "2", "1", "2", "1", "2", "1", "19")
	case f.kind == "NumBool":
		return w.pick("0", "1")
	case f.isSmall:
		return w.pick("0", "1", "2", "3", "4", "5", "+2", "03")
	case f.kind == "Integer":
		return w.integer()
	case f.kind == "Float":
		return w.float()
	case f.kind == "Quoted":
		return w.pick(w.word(), w.word(), w.phrase(), w.pick("", " a\tb ", `"`, "'", `""`, ",", "# no"))
	case f.kind == "Rest" || f.inColumns:
		return w.pick(w.phrase(), w.phrase(), "")
	}
	return w.word()
}

// spelling returns a value's words as the file has them.
func (w *file) spelling(f field, value string) []string {
	switch {
	case f.kind == "":
		return strings.Fields(value)
	case f.kind == "Quoted":
		needsQuotes := value == "" || strings.ContainsAny(value, " \t"+w.separators) || strings.ContainsAny(value[:1], `"'`)
		if needsQuotes || w.oneIn(3) {
			quote := w.pick(`"`, "'")
			value = quote + strings.ReplaceAll(value, quote, quote+quote) + quote
		}
	case value == "":
		return nil
	}
	return []string{value}
}

func (w *file) whole(name string) int {
	n, _ := strconv.Atoi(w.values[name])
	return n
}

func (w *file) evaluate(c *count) int { return c.value(w.whole(c.n), w.whole(c.m)) }

func (w *file) length(f field) int {
	switch {
	case !f.isArray:
		return 1
	case f.count != nil:
		return w.evaluate(f.count)
	case f.isLength:
		return w.streamLength
	case w.oneIn(12):
		return oneOf(w.maker, []int{15, 16, 17, 63, 64, 65, 129, 513})
	}
	return w.IntN(6)
}

// counts reports whether a line that starts so is neither blank nor like a comment.
func (w *file) counts(start string) bool {
	start = strings.TrimSpace(start) + " "
	isComment := slices.ContainsFunc(w.comments, func(mark string) bool { return strings.HasPrefix(start, mark) })
	return !isComment && strings.Trim(start, " "+w.separators) != ""
}

// tryWords returns false if its values would make a line that does not count.
func (w *file) tryWords(s statement) (all []values, lines []line, ok bool) {
	var current line
	width := oneOf(w.maker, []int{1, 3, 10, 1000})
	for _, f := range s.fields {
		var texts values
		for range w.length(f) {
			text := w.value(f)
			texts = append(texts, text)
			w.values[f.name] = text
			words := w.spelling(f, text)
			if f.count != nil && len(current.words) >= width && w.counts(words[0]) {
				lines = append(lines, current)
				current = line{}
			}
			current.words = append(current.words, words...)
		}
		all = append(all, texts)
	}
	last := s.fields[len(s.fields)-1]
	current.endsInRest = last.kind == "Rest"
	current.isFull = !current.endsInRest && (!last.isArray || last.count != nil)
	current.isVerbatim = s.isWholeLine()
	current.isVeryNext = s.isWholeLine() && !s.isFound
	lines = append(lines, current)
	switch first := lines[0].words; {
	case s.isFound, current.isVeryNext && !s.mustCount:
		return all, lines, true
	case len(first) == 0:
		return all, nil, !slices.ContainsFunc(s.fields, func(f field) bool { return f.count == nil })
	default:
		return all, lines, w.counts(first[0])
	}
}

func (w *file) writeLine(s statement, object map[string]any) {
	try := w.tryWords
	if s.hasColumns() {
		try = w.tryColumns
	}
	all, lines, ok := try(s)
	for !ok {
		all, lines, ok = try(s)
	}
	for _, l := range lines {
		w.lines = append(w.lines, l)
		w.size += len(strings.Join(l.words, " ")) + 1
	}
	for i, f := range s.fields {
		w.expect(f, all[i], object)
	}
}

func jsonValue(f field, text string) any {
	switch {
	case f.kind == "" || f.isText():
		return text
	case text == "":
		return nil
	}
	return jsonNumber(text)
}

func (w *file) element(tag, text string) {
	fmt.Fprintf(&w.xml, "<%s>", tag)
	_ = xml.EscapeText(&w.xml, []byte(text))
	fmt.Fprintf(&w.xml, "</%s>", tag)
}

// expect adds a field to the outputs.
func (w *file) expect(f field, texts values, object map[string]any) {
	switch {
	case f.kind == "":
		key := "literal"
		for n := 2; object[key] != nil; n++ {
			key = fmt.Sprint("literal_", n)
		}
		object[key] = f.name
		w.element("literal", f.name)
	case f.isArray:
		elements := []any{}
		fmt.Fprintf(&w.xml, "<%s>", f.name)
		for _, text := range texts {
			elements = append(elements, jsonValue(f, text))
			w.element("item", text)
		}
		fmt.Fprintf(&w.xml, "</%s>", f.name)
		object[f.name] = elements
	default:
		value := jsonValue(f, texts[0])
		w.values[f.name], w.isText[f.name] = texts[0], f.isText()
		if value == nil {
			delete(w.values, f.name)
		}
		if f.name[0] != '#' {
			object[f.name] = value
			w.element(f.name, texts[0])
		}
	}
}

func (w *file) holds(test []string) bool {
	var operands []string
	isText := false
	for _, x := range []string{test[0], test[2]} {
		value, known := w.values[x]
		switch {
		case x[0] == '\'':
			value, isText = strings.Trim(x, "'"), true
		case strings.ContainsAny(x[:1], "-0123456789"):
			value = x
		case !known:
			return false
		}
		operands, isText = append(operands, value), isText || w.isText[x]
	}
	if isText {
		return meets(strings.Compare(operands[0], operands[1]), test[1])
	}
	return numbersMeet(operands[0], test[1], operands[1])
}

func (w *file) write(body []statement, object map[string]any) {
	for _, s := range body {
		switch {
		case s.record != "":
			w.each(s, object)
		case s.body == nil:
			w.writeLine(s, object)
		case s.next != nil && w.oneIn(2), s.test != nil && w.holds(s.test):
			w.write(s.body, object)
		}
	}
}

func (w *file) recordsOf(s statement) int {
	switch {
	case s.isStream:
		return w.streamLength
	case s.times != nil:
		return w.evaluate(s.times)
	case s.next != nil:
		return oneOf(w.maker, []int{0, 1, 2, 0, 1, 2, 3, 1, 2, 3, 18})
	}
	return w.whole("#" + s.record)
}

func (w *file) each(s statement, object map[string]any) {
	records := []any{}
	fmt.Fprintf(&w.xml, "<%s>", s.arrayName())
	for range w.recordsOf(s) {
		outer, record := w.values, map[string]any{}
		w.values = maps.Clone(outer)
		fmt.Fprintf(&w.xml, "<%s>", s.record)
		w.write(s.body, record)
		fmt.Fprintf(&w.xml, "</%s>", s.record)
		w.values, records = outer, append(records, record)
	}
	fmt.Fprintf(&w.xml, "</%s>", s.arrayName())
	object[s.arrayName()] = records
}

// writeDocument returns the record that it must give.
func (w *file) writeDocument(body []statement) map[string]any {
	object := map[string]any{}
	w.values = map[string]string{}
	w.xml.WriteString("<doc>")
	w.write(body, object)
	w.xml.WriteString("</doc>")
	return object
}
