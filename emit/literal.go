package emit

import (
	"bdec/decode"
	"bdec/schema"
)

// A query's results are tapes too. Their leaves may be constants, and a run
// that is used only once has the ID Transient.

// Transient is the ID of a run whose template is not worth keeping.
const Transient = -1

// Text returns a leaf that is a string. The text must be UTF-8.
func Text(text []byte) decode.Node { return constant(text, schema.ShowText) }

// Literal returns a leaf that is printed as it stands: a number or a truth value.
func Literal(text []byte) decode.Node { return constant(text, schema.ShowInteger) }

// Null returns a leaf that has no value.
func Null() decode.Node { return constant(nullText, schema.ShowBool) }

var nullText = []byte("null")

// IsNull reports whether Null made the node.
func IsNull(n *decode.Node) bool { return n.Constant != nil && n.Format.Show == schema.ShowBool }

func constant(text []byte, show schema.Show) decode.Node {
	if text == nil {
		text = []byte{}
	}
	return decode.Node{Kind: decode.Bytes, Constant: text, Format: schema.Format{Show: show}}
}

// IsContainer reports whether a node is an object or an array.
func IsContainer(n *decode.Node) bool { return n.Kind == decode.Object || n.Kind == decode.Array }
