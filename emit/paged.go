package emit

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"bdec/internal/codec"
	"bdec/internal/record"
)

// A page writes the usual text of a charset of single bytes, such as EBCDIC, in one pass.
type page struct {
	plain     [256]byte // the ASCII of each byte, or 0 if it needs care
	isPadding [256]bool // at a text's end
	padding   uint64    // a word of the most usual padding
}

type pageKey struct {
	codec.Text
	dialect *dialect
}

// canBePaged reports whether a leaf's characters that are ASCII are each one byte, whatever comes before them.
func canBePaged(n *record.Node) bool {
	row := codec.OfCharset(n.Format.Charset)
	return row.Unit == 1 && !row.IsIndivisible
}

func (f *formatter) pageFor(d *dialect, n *record.Node) *page {
	k := pageKey{record.CodecText(n), d}
	if f.pages[k] == nil {
		if f.pages == nil {
			f.pages = map[pageKey]*page{}
		}
		f.pages[k] = newPage(k.Text, d)
	}
	return f.pages[k]
}

func newPage(how codec.Text, d *dialect) *page {
	p := new(page)
	var char []byte
	for b := range len(p.plain) {
		char = codec.Text{Charset: how.Charset}.AppendPrinted(char[:0], []byte{byte(b)})
		if len(char) != 1 || char[0] >= utf8.RuneSelf {
			continue
		}
		if d.plainPrefix(char) == 1 {
			p.plain[b] = char[0]
		}
		p.isPadding[b] = char[0] == 0 && (how.Trim || how.Zterm) || char[0] == ' ' && how.Trim
		if char[0] == ' ' && how.Trim {
			p.padding = lowBits * uint64(b)
		}
	}
	return p
}

// appendText appends stored text and the dialect's closing quote, unless it needs care.
func (p *page) appendText(dst, stored []byte, d *dialect) (_ []byte, ok bool) {
	stored = p.withoutPadding(stored)
	if len(stored) == 0 || d.wary[p.plain[stored[0]]] {
		return dst, false
	}
	dst = slices.Grow(dst, len(stored))
	text := dst[len(dst):][:len(stored)]
	var missing byte
	for i, b := range stored {
		c := p.plain[b]
		text[i] = c
		missing |= c - 1 // only 0 sets the top bit
	}
	if missing >= utf8.RuneSelf {
		return dst, false
	}
	return append(dst[:len(dst)+len(text)], d.quote...), true
}

func (p *page) withoutPadding(stored []byte) []byte {
	const wordSize = 8
	n := len(stored)
	for p.isPadding[0] && n >= wordSize && binary.LittleEndian.Uint64(stored[n-wordSize:]) == p.padding {
		n -= wordSize
	}
	for n > 0 && p.isPadding[stored[n-1]] {
		n--
	}
	return stored[:n]
}
