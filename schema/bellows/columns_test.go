package bellows_test

import (
	"encoding/json"
	"slices"
	"strings"
	"unicode/utf8"
)

// This file has the random lines that are in columns.

func (m *maker) lineInColumns() (s statement) {
	end := 0
	add := func(f field, width int) {
		f.from, f.to = end+1, end+width
		end = f.to
		s.fields = append(s.fields, f)
	}
	for range 1 + m.IntN(4) {
		if m.oneIn(5) {
			add(field{name: m.name(), kind: m.pick("String", "Quoted", "Integer", "Float")}, 8+m.IntN(20))
		} else if m.oneIn(4) {
			end += m.IntN(4)
		}
		if m.oneIn(10) {
			add(field{name: "Ré f", inColumns: true}, 4+m.IntN(3))
		} else {
			add(field{name: m.name(), kind: m.pick("String", "Integer", "Float", "NumBool"), inColumns: true}, 1+m.IntN(24))
		}
	}
	const wide = 200
	switch m.IntN(8) {
	case 0:
		from := 1 + m.IntN(end)
		s.fields = append(s.fields, field{name: m.name(), kind: "String", from: from, to: from + m.IntN(end-from+1), inColumns: true, overlaps: true})
	case 1:
		add(field{name: m.name(), kind: m.pick("String", "Float"), inColumns: true, isOpenEnded: true}, wide)
	case 2, 3:
		add(field{name: m.name(), kind: m.pick("Rest", "Rest", "Quoted", "Float")}, wide)
	}
	return s
}

// cell returns a value that fits a field's columns, and its text there.
func (w *file) cell(f field) (value, text string) {
	room := f.to - f.from + 1
	if !f.inColumns {
		room-- // `encode` puts a blank before it
	}
	for {
		value = w.value(f)
		switch {
		case f.inColumns && f.kind == "Float" && w.oneIn(10):
			value = w.pick("1.5-2", "-2.+10")
		case f.inColumns && f.kind != "" && w.oneIn(8):
			value = ""
		}
		text = strings.Join(w.spelling(f, value), " ")
		if utf8.RuneCountInString(text) <= room && !strings.Contains(text, "\t") {
			break
		}
	}
	spare := room - utf8.RuneCountInString(text)
	before := oneOf(w.maker, []int{0, spare, w.IntN(spare + 1)})
	if widthWhenEncoded(f, value) > room {
		w.cannotBeEncoded = true
	}
	return value, strings.Repeat(" ", before) + text
}

// widthWhenEncoded may err on the high side.
func widthWhenEncoded(f field, value string) int {
	switch v := jsonValue(f, value).(type) {
	case json.Number:
		return len(v)
	case string:
		if f.kind == "Quoted" {
			v = `"` + strings.ReplaceAll(v, `"`, `""`) + `"`
		}
		return utf8.RuneCountInString(v)
	}
	return 0
}

// tryColumns is tryWords for a line that has columns.
func (w *file) tryColumns(s statement) (all []values, lines []line, ok bool) {
	var text []rune
	pad := func(width int, c rune) { text = append(text, slices.Repeat([]rune{c}, width-len(text))...) }
	for _, f := range s.fields {
		if f.overlaps {
			w.cannotBeEncoded = true
			all = append(all, values{strings.Trim(string(text[f.from-1:f.to]), " ")})
			continue
		}
		ignored := ' '
		if w.counts(string(text)) {
			ignored = oneOf(w.maker, []rune(" 7ñ"))
		}
		pad(f.from-1, ignored)
		value, cell := w.cell(f)
		all = append(all, values{value})
		text = append(text, []rune(cell)...)
		pad(f.to, ' ')
	}
	trimmed := strings.TrimRight(string(text), " ")
	return all, []line{{words: []string{trimmed}, isVerbatim: true, hasColumns: true}}, w.counts(trimmed)
}
