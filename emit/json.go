package emit

import (
	"io"

	"bdec/decode"
)

// Every value is followed by a comma, which the end of its container or record
// then replaces. So no template needs to know whether it comes first.

var jsonDialect = dialect{
	quote: `"`, special: specials('"', '\\', 0x7f), appendText: appendJSONText,
}

// appendJSONText escapes UTF-8 as jq does, and also the C1 controls, which a
// terminal would act on.
func appendJSONText(d *dialect, dst, text []byte) []byte {
	dst = append(dst, '"')
	for len(text) > 0 {
		n := 1
		switch c := text[0]; {
		case c == 0xc2 && len(text) > 1 && text[1] < 0xa0:
			dst, n = appendJSONEscape(dst, text[1]), 2
		case c >= 0x80:
			dst = append(dst, c)
		case d.odd(uint64(c))&0x80 != 0:
			dst = appendJSONEscape(dst, c)
		default:
			n = d.plainPrefix(text)
			dst = append(dst, text[:n]...)
		}
		text = text[n:]
	}
	return append(dst, '"')
}

func appendJSONEscape(dst []byte, c byte) []byte {
	const short = "btn.fr"
	switch {
	case c == '"' || c == '\\':
		return append(dst, '\\', c)
	case '\b' <= c && c <= '\r' && c != '\v':
		return append(dst, '\\', short[c-'\b'])
	}
	return append(dst, '\\', 'u', '0', '0', hexDigits[c>>4], hexDigits[c&15])
}

// AppendJSONString appends UTF-8 text as a JSON string.
func AppendJSONString(dst, text []byte) []byte {
	return appendJSONText(&jsonDialect, dst, text)
}

// NDJSON prints a line of JSON for each record.
type NDJSON struct{ Options }

// NewEncoder returns an encoder for one thread.
func (o NDJSON) NewEncoder(w io.Writer, _ func(decode.Note)) decode.Encoder {
	return newJSONEncoder(&sink{w: w}, o.Options)
}

type jsonEncoder struct {
	formatter
	// By node: a run's template as members, and as a record.
	members, records table[template]
	openers          table[string]
}

func newJSONEncoder(s *sink, o Options) *jsonEncoder {
	return &jsonEncoder{formatter: formatter{sink: s, Speller: Speller{Options: o}, dialect: &jsonDialect}}
}

// A table holds what has been compiled for each node.
type table[T template | string] []*T

func (t *table[T]) at(n *decode.Node) **T {
	for len(*t) <= n.ID {
		*t = append(*t, nil)
	}
	return &(*t)[n.ID]
}

func (j *jsonEncoder) Encode(t *decode.Tape) error {
	for i := range t.Entries {
		switch e := &t.Entries[i]; e.Kind {
		case decode.Begin:
		case decode.Fields:
			j.run(j.template(&j.members, e.Node, ","), e.Data, t.Values[e.Values:], int(e.Count))
		case decode.Records:
			j.run(j.template(&j.records, e.Node, "\n"), e.Data, t.Values[e.Values:], int(e.Count))
		default:
			j.settle()
			j.punctuate(e)
		}
	}
	j.settle()
	j.relieve()
	return j.err
}

func (j *jsonEncoder) punctuate(e *decode.Entry) {
	switch e.Kind {
	case decode.Open, decode.Key:
		j.out = append(j.out, j.opener(e.Node)...)
	case decode.Close:
		j.dropComma()
		j.out = append(j.out, brackets(e.Node)[1], ',')
	case decode.End:
		j.dropComma()
		j.out = append(j.out, '\n')
	case decode.Piece:
		if e.Count == decode.FirstPiece {
			j.out = append(append(j.out, j.opener(e.Node.Members[0])...), '"')
		}
		if j.bytes(e.Data); e.Count == decode.LastPiece {
			j.out = append(j.out, `",`...)
		}
	}
}

func (j *jsonEncoder) dropComma() {
	if j.endsWith(',') {
		j.out = j.out[:len(j.out)-1]
	}
}

func brackets(n *decode.Node) string {
	switch n.Kind {
	case decode.Object:
		return "{}"
	case decode.Array:
		return "[]"
	}
	return ""
}

// opener returns what precedes a node's content: its key and its bracket.
func (j *jsonEncoder) opener(n *decode.Node) string {
	known := j.openers.at(n)
	if *known == nil {
		*known = new(jsonOpener(n))
	}
	return **known
}

func jsonOpener(n *decode.Node) string {
	var text []byte
	if n.Keyed {
		text = append(AppendJSONString(text, []byte(n.Key)), ':')
	}
	if pair := brackets(n); pair != "" {
		text = append(text, pair[0])
	}
	return string(text)
}

func (j *jsonEncoder) template(in *table[template], run *decode.Node, end string) *template {
	known := in.at(run)
	if *known == nil {
		b := &builder{formatter: &j.formatter}
		b.jsonMembers(run)
		b.literal(end)
		*known = b.finish(run)
	}
	return *known
}

func (b *builder) jsonMembers(parent *decode.Node) {
	for i, n := range parent.Members {
		if i > 0 {
			b.literal(",")
		}
		b.literal(jsonOpener(n))
		if pair := brackets(n); pair != "" {
			b.jsonMembers(n)
			b.literal(pair[1:])
		} else {
			b.value(n)
		}
	}
}
