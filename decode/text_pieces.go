package decode

import (
	"bytes"
	"iter"
	"unicode/utf8"

	"bdec/schema"
)

// textPieceSize is how many stored bytes of a long text are converted at once.
const textPieceSize = 32 << 10

// TextPieces yields what Text returns, a few whole characters at a time, so that a long
// text is never held twice. Each piece comes with whether it is valid, and lasts until the next.
func (n *Node) TextPieces(raw []byte, scratch *[]byte) iter.Seq2[[]byte, bool] {
	charset := n.Format.Charset
	if n.Zterm {
		if i := IndexNUL(raw, charset.Unit()); i >= 0 {
			raw = raw[:i]
		}
	}
	// Whether it is UTF-8 is decided for the whole.
	isUTF8 := charset <= schema.UTF8 && utf8.Valid(raw)
	convert := func(piece []byte) (text []byte, valid bool) {
		if isUTF8 || charset == schema.UTF8 && utf8.Valid(piece) {
			return piece, true
		}
		*scratch, valid = appendUTF8((*scratch)[:0], piece, charset, n.Big)
		return *scratch, valid
	}
	return func(yield func([]byte, bool) bool) {
		pieces := n.cutText(raw)
		for n.Format.Trim && len(pieces) > 0 {
			if last, _ := convert(pieces[len(pieces)-1]); len(trimText(last)) > 0 {
				break
			}
			pieces = pieces[:len(pieces)-1]
		}
		for i, piece := range pieces {
			text, valid := convert(piece)
			if n.Format.Trim && i == len(pieces)-1 {
				text = trimText(text)
			}
			if !yield(text, valid) {
				return
			}
		}
	}
}

func trimText(text []byte) []byte { return bytes.TrimRight(text, " \x00") }

// cutText parts stored text between its characters.
func (n *Node) cutText(raw []byte) (pieces [][]byte) {
	for len(raw) > textPieceSize {
		at := n.characterStart(raw, textPieceSize)
		pieces = append(pieces, raw[:at])
		raw = raw[at:]
	}
	return append(pieces, raw)
}

// characterStart moves an even offset back to the start of the character that it is in.
func (n *Node) characterStart(raw []byte, at int) int {
	if n.Format.Charset == schema.UTF16 {
		const surrogateBits, highSurrogate = 0xfc00, 0xd800
		if loadInt(raw[at-2:at], n.Big)&surrogateBits == highSurrogate {
			return at - 2
		}
		return at
	}
	for back := range utf8.UTFMax {
		if utf8.RuneStart(raw[at-back]) {
			return at - back
		}
	}
	return at
}

// isValidText is Text's verdict alone.
func (n *Node) isValidText(raw []byte, scratch *[]byte) bool {
	if len(raw) <= textPieceSize {
		_, valid := n.Text(raw, scratch)
		return valid
	}
	for _, valid := range n.TextPieces(raw, scratch) {
		if !valid {
			return false
		}
	}
	return true
}
