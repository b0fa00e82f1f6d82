package emit

import (
	"bytes"
	"iter"

	"bdec/internal/record"
	"bdec/schema"
)

// A value's text can be many times as long as its bytes: a NUL takes six in JSON. So a long
// one is spelt, escaped and written a piece at a time.

// longValue is the size above which a buffer is long.
const longValue = 128 << 10

// IsLong reports whether a leaf is better taken in Pieces than as one Text.
func IsLong(n *record.Node, data []byte, values []uint64) bool {
	show := n.Format.Show
	canBeCut := n.Kind == record.Bytes && (show == schema.ShowText || show == schema.ShowBytes)
	return canBeCut && len(n.Bytes(data, values)) > longValue
}

// Pieces yields the Text of a leaf that IsLong. Each piece has whole characters, and lasts until the next.
func (s *Speller) Pieces(n *record.Node, data []byte, values []uint64) iter.Seq[[]byte] {
	const size = 3 << 14 // base64 can be cut only at a multiple of 3
	raw := n.Bytes(data, values)
	return func(yield func([]byte) bool) {
		if n.Format.Show == schema.ShowText {
			for text := range n.TextPieces(raw, &s.scratch) {
				if !yield(text) {
					return
				}
			}
			return
		}
		for from := 0; from < len(raw); from += size {
			s.scratch = s.appendBytes(s.scratch[:0], raw[from:min(from+size, len(raw))])
			if !yield(s.scratch) {
				return
			}
		}
	}
}

// A wrapping is how a dialect writes one long text.
type wrapping struct {
	head, tail string
	escape     func(dst, piece []byte) []byte
}

// writeLong is appendValue for a leaf that IsLong, with the quotes of a Plain one.
func (f *formatter) writeLong(d *dialect, n *record.Node, data []byte, values []uint64) {
	pieces := f.Pieces(n, data, values)
	w := wrapping{head: d.lead + d.quote, tail: d.quote, escape: appendAsItIs}
	if f.classIn(d, n) == AnyText {
		w = d.wrap(d, pieces)
	}
	f.out = append(f.out, w.head...)
	for piece := range pieces {
		f.out = w.escape(f.out, piece)
		f.relieve()
	}
	f.out = append(f.out, w.tail...)
}

func appendAsItIs(dst, piece []byte) []byte { return append(dst, piece...) }

func wrapJSON(d *dialect, _ iter.Seq[[]byte]) wrapping {
	return wrapping{head: `"`, tail: `"`, escape: d.appendJSONEscaped}
}

// wrapDoubling is doubling for a long text.
func wrapDoubling(c byte) func(*dialect, iter.Seq[[]byte]) wrapping {
	return func(d *dialect, _ iter.Seq[[]byte]) wrapping {
		return wrapping{head: d.quote, tail: d.quote, escape: func(dst, piece []byte) []byte {
			return double(jsonDialect.appendJSONEscaped(dst, piece), len(dst), c)
		}}
	}
}

func (o Options) wrapRaw(*dialect, iter.Seq[[]byte]) wrapping { return wrapping{escape: o.AppendRaw} }

func wrapXML(_ *dialect, pieces iter.Seq[[]byte]) wrapping {
	for piece := range pieces {
		if !fitsXML(piece) {
			return wrapping{head: hexTextLead, escape: appendHex}
		}
	}
	return wrapping{head: ">", escape: func(dst, piece []byte) []byte { return appendXMLEscaped(dst, piece, inElement) }}
}

func (o Options) wrapCSV(d *dialect, pieces iter.Seq[[]byte]) wrapping {
	empty, special := true, false
	for piece := range pieces {
		empty = empty && len(piece) == 0
		special = special || bytes.ContainsAny(piece, csvSpecials)
	}
	if d.quote == "" && !empty && !special {
		return wrapping{head: d.disarmLong(pieces), escape: o.AppendRaw}
	}
	return wrapping{head: `"` + d.disarmLong(pieces), tail: `"`, escape: o.appendCSVEscaped}
}

func (o Options) wrapTSV(d *dialect, pieces iter.Seq[[]byte]) wrapping {
	return wrapping{head: d.disarmLong(pieces), escape: o.appendTSVEscaped}
}

// disarmLong is disarm. Only a text of one piece can be a number.
func (d *dialect) disarmLong(pieces iter.Seq[[]byte]) string {
	var start []byte
	for piece := range pieces {
		if start != nil {
			return string(d.disarm(nil, start[:1]))
		}
		start = bytes.Clone(piece)
	}
	return string(d.disarm(nil, start))
}
