package emit

import (
	"bdec/internal/record"
	"bdec/schema"
)

// A query's results are tapes too, whose leaves may be constants.

// Text returns a leaf that is a string. The text must be UTF-8.
func Text(text []byte) record.Node { return constant(text, schema.ShowText) }

// Literal returns a leaf that is printed as it stands: a number or a truth value.
func Literal(text []byte) record.Node { return constant(text, schema.ShowInteger) }

func constant(text []byte, show schema.Show) record.Node {
	if text == nil {
		text = []byte{}
	}
	return record.Node{Kind: record.Bytes, Constant: text, Format: schema.Format{Show: show}}
}
