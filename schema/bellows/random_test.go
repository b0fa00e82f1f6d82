package bellows_test

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// This file makes random programs, and writes files for them together with the
// output that they must give.

type field struct{ name, kind string } // a literal's kind is "", and its name its text

// A statement is a line of fields, an `if` or an `each`.
type statement struct {
	fields []field
	test   [3]string
	record string
	body   []statement
}

type maker struct {
	*rand.Rand
	names int
}

func (m *maker) pick(choices ...string) string { return choices[m.IntN(len(choices))] }

func (m *maker) name() string {
	m.names++
	return fmt.Sprint(m.pick("f", "é_", "Z"), m.names)
}

func (m *maker) line() (s statement) {
	for range 1 + m.IntN(4) {
		f := field{m.name(), m.pick("String", "String", "Integer", "Float", "NumBool")}
		if m.IntN(12) == 0 {
			f = field{m.pick("v2", "Prix  café", "a<b & c"), ""}
		}
		s.fields = append(s.fields, f)
	}
	return s
}

// block takes the fields that are in scope.
func (m *maker) block(depth int, known []field) (body []statement) {
	for range 1 + m.IntN(3) {
		switch n := m.IntN(5); {
		case n == 0 && depth > 0 && len(known) > 0:
			s := statement{test: m.test(known), body: m.block(depth-1, known)}
			for _, inner := range s.body {
				known = append(slices.Clip(known), named(inner.fields)...)
			}
			body = append(body, s)
		case n == 1 && depth > 0:
			s := statement{record: m.name()}
			count := m.line()
			count.fields = append(count.fields, field{"#" + s.record, "Integer"})
			known = append(slices.Clip(known), named(count.fields)...)
			if body = append(body, count); m.IntN(3) == 0 {
				body = append(body, m.line())
			}
			s.body = m.block(depth-1, known)
			body = append(body, s)
		default:
			body = append(body, m.line())
			known = append(slices.Clip(known), named(body[len(body)-1].fields)...)
		}
	}
	return body
}

func named(fields []field) []field {
	return slices.DeleteFunc(slices.Clone(fields), func(f field) bool { return f.kind == "" })
}

func (m *maker) test(known []field) [3]string {
	f, other := known[m.IntN(len(known))], known[m.IntN(len(known))]
	operand := m.pick("0", "1", "1.0", "-3", "0.5", "18446744073709551616")
	if f.kind == "String" {
		operand = m.pick("'a'", "'b'", "'café'", "''")
	}
	if (f.kind == "String") == (other.kind == "String") && m.IntN(3) == 0 {
		operand = other.name
	}
	if op := m.pick("==", "!=", "<", "<=", ">", ">="); m.IntN(4) > 0 {
		return [3]string{f.name, op, operand}
	}
	return [3]string{operand, m.pick("==", "<", ">="), f.name}
}

func source(body []statement) (text string) {
	for _, s := range body {
		for _, f := range s.fields {
			if f.kind == "" {
				text += "'" + f.name + "' "
			} else {
				text += f.name + "::" + f.kind + " "
			}
		}
		switch {
		case s.record != "":
			text += "each " + s.record + "\n" + source(s.body) + "chae"
		case s.body != nil:
			text += "if " + strings.Join(s.test[:], " ") + "\n" + source(s.body) + "fi"
		}
		text += "\n"
	}
	return text
}

// A file is being written, with what it must decode to.
type file struct {
	*maker
	lines  [][]string
	xml    strings.Builder
	values map[string]string // of the names in scope
	isText map[string]bool
}

func (w *file) word(f field) string {
	switch {
	case f.name[0] == '#':
		return w.pick("0", "1", "2", "+2", "03", "-0", "1", "2", "1", "2", "1", "19")
	case f.kind == "String":
		return w.pick("a", "b", "ab", "café", "€5", `"q\`, "<&>", "=1", "eightchr", "9:30", "a-word-of-more-than-sixteen-bytes")
	case f.kind == "NumBool":
		return w.pick("0", "1")
	case f.kind == "Integer" || w.IntN(3) == 0:
		return w.pick("0", "1", "-3", "+1", "007", "-0", "1234567", "12345678", "18446744073709551616", "18446744073709551617")
	}
	return w.pick("0.5", ".5", "1.", "1.000", "-3.0", "-.25", "5e-1", "1E+0", "1.e2", "00.50", "0.0", "18446744073709551616.0001")
}

var spareCharacters = regexp.MustCompile(`^\+?(-?)0*(\d*)(?:(\.\d+)|\.?)(.*)$`)

func jsonNumber(word string) json.Number {
	m := spareCharacters.FindStringSubmatch(word)
	if m[2] == "" {
		m[2] = "0"
	}
	return json.Number(strings.Join(m[1:], ""))
}

func (w *file) holds(test [3]string) bool {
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
	order := strings.Compare(operands[0], operands[1])
	if !isText {
		x, _ := new(big.Rat).SetString(string(jsonNumber(operands[0])))
		y, _ := new(big.Rat).SetString(string(jsonNumber(operands[1])))
		order = x.Cmp(y)
	}
	return map[string]bool{"==": order == 0, "!=": order != 0, "<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0}[test[1]]
}

func (w *file) write(body []statement, object map[string]any) {
	for _, s := range body {
		switch {
		case s.record != "":
			w.each(s, object)
		case s.body == nil:
			w.writeLine(s.fields, object)
		case w.holds(s.test):
			w.write(s.body, object)
		}
	}
}

func (w *file) each(s statement, object map[string]any) {
	count, _ := jsonNumber(w.values["#"+s.record]).Int64()
	records := []any{}
	fmt.Fprintf(&w.xml, "<%ss>", s.record)
	for range count {
		outer, record := w.values, map[string]any{}
		w.values = maps.Clone(outer)
		fmt.Fprintf(&w.xml, "<%s>", s.record)
		w.write(s.body, record)
		fmt.Fprintf(&w.xml, "</%s>", s.record)
		w.values, records = outer, append(records, record)
	}
	fmt.Fprintf(&w.xml, "</%ss>", s.record)
	object[s.record+"s"] = records
}

func (w *file) writeLine(fields []field, object map[string]any) {
	var words []string
	for _, f := range fields {
		key, tag, word := f.name, f.name, w.word(f)
		if f.kind == "" {
			key, tag, word = "literal", "literal", f.name
			for n := 2; object[key] != nil; n++ {
				key = fmt.Sprint("literal_", n)
			}
		}
		words, w.values[f.name], w.isText[f.name] = append(words, strings.Fields(word)...), word, f.kind == "String"
		if f.name[0] == '#' {
			continue
		}
		if object[key] = word; f.kind != "" && f.kind != "String" {
			object[key] = jsonNumber(word)
		}
		fmt.Fprintf(&w.xml, "<%s>", tag)
		_ = xml.EscapeText(&w.xml, []byte(word))
		fmt.Fprintf(&w.xml, "</%s>", tag)
	}
	w.lines = append(w.lines, words)
}
