package emit

import (
	"bytes"
)

// A tableStyle is what tells CSV from TSV.
type tableStyle struct {
	separator, lineEnd string
	// cell is for a leaf in a cell of its own, and json for one in a container's
	// JSON, which stands between two of wrap.
	cell, json dialect
	wrap       string
}

// newTableStyle quotes all strings if a row has only one cell, since readers
// skip an empty line.
func newTableStyle(o Options, tabs, oneCell bool) *tableStyle {
	s := &tableStyle{separator: ",", lineEnd: "\r\n", wrap: `"`}
	s.cell = dialect{special: specials(',', '"', 0x7f), appendText: o.appendCSVText, wrap: o.wrapCSV}
	s.json = dialect{quote: `""`, special: jsonDialect.special, appendText: doubling('"'), wrap: wrapDoubling('"')}
	if oneCell {
		s.cell.quote = `"`
	}
	if tabs {
		s = &tableStyle{separator: "\t", lineEnd: "\n"}
		s.cell = dialect{special: specials('\\', 0x7f, 0x7f), appendText: o.appendTSVText, wrap: o.wrapTSV}
		s.json = dialect{quote: `"`, special: jsonDialect.special, appendText: doubling('\\'), wrap: wrapDoubling('\\')}
	}
	if !o.Raw {
		for _, c := range []byte("=+-@\t\r") {
			s.cell.formula[c] = true
		}
	}
	s.cell.wary = s.cell.formula
	s.cell.wary[0] = true // an empty text
	return s
}

// doubling writes a JSON string, with each c in it twice.
func doubling(c byte) func(*dialect, []byte, []byte) []byte {
	return func(_ *dialect, dst, text []byte) []byte { return double(AppendJSONString(dst, text), len(dst), c) }
}

// double repeats each c in b from an index on.
func double(b []byte, from int, c byte) []byte {
	i := len(b) - 1
	b = append(b, make([]byte, bytes.Count(b[from:], []byte{c}))...)
	for to := len(b) - 1; to > i; i, to = i-1, to-1 {
		b[to] = b[i]
		if b[i] == c {
			to--
			b[to] = c
		}
	}
	return b
}

// csvSpecials are the characters for which a cell needs quotes.
const csvSpecials = ",\"\r\n"

// appendCSVText quotes an empty text too, which tells it from an absent one.
func (o Options) appendCSVText(d *dialect, dst, text []byte) []byte {
	if d.quote == "" && len(text) > 0 && !bytes.ContainsAny(text, csvSpecials) {
		return o.AppendRaw(d.disarm(dst, text), text)
	}
	dst = d.disarm(append(dst, '"'), text)
	return append(o.appendCSVEscaped(dst, text), '"')
}

func (o Options) appendCSVEscaped(dst, text []byte) []byte {
	return double(o.AppendRaw(dst, text), len(dst), '"')
}

func (o Options) appendTSVText(d *dialect, dst, text []byte) []byte {
	return o.appendTSVEscaped(d.disarm(dst, text), text)
}

func (o Options) appendTSVEscaped(dst, text []byte) []byte {
	for {
		i := bytes.IndexAny(text, "\\\t\n\r")
		if i < 0 {
			return o.AppendRaw(dst, text)
		}
		dst, text = appendJSONEscape(o.AppendRaw(dst, text[:i]), text[i]), text[i+1:]
	}
}
