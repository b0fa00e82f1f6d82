package record

import "bdec/internal/codec"

// In returns the leaf that a node is in one run: itself, or its Blank. The key is always the node's own.
func (n *Node) In(values []uint64) *Node {
	if n.Blank != nil && values[n.BlankAt] != 0 {
		return n.Blank
	}
	return n
}

// Present returns a leaf for the runs in which it is not Blank.
func (n *Node) Present() *Node {
	present := *n
	present.Blank = nil
	return &present
}

// NullNumeral returns the leaf that stands in the place of a nullable numeral's, when that has no value.
func NullNumeral(numeral *Node) Node {
	n := Null()
	n.Keyed, n.Key = numeral.Keyed, numeral.Key
	n.Field = numeral.Field
	n.Offset, n.Base = numeral.Offset, numeral.Base
	n.Size, n.Length = numeral.Size, numeral.Length
	n.Big = numeral.Big
	return n
}

// IsNullNumeral reports whether NullNumeral made the node.
func (n *Node) IsNullNumeral() bool { return n.IsNull() && n.Field != nil && n.Field.Nullable }

// StoredBytes is Bytes, except that a null numeral gives those that it has in the input.
func (n *Node) StoredBytes(data []byte, values []uint64) []byte {
	if !n.IsNullNumeral() {
		return n.Bytes(data, values)
	}
	stored := *n
	stored.Constant = nil
	return stored.Bytes(data, values)
}

// IsBlankNumeral reports whether a numeral's bytes are those that `nullable` takes for no value.
func IsBlankNumeral(n *Node, raw []byte, scratch *[]byte) bool {
	row := codec.OfNumeral(n.Format.Numeral)
	if !row.IsText {
		return row.IsNull(raw)
	}
	characters := raw
	if n.Zterm || !n.Format.Charset.KeepsASCII() {
		characters, _ = n.Text(raw, scratch)
	}
	return codec.IsNullText(raw, characters) && !n.Format.Picture.IsBlankZero(characters)
}
