package fieldbytes

import (
	"bytes"
	"slices"
	"strings"

	"bdec/internal/bigbuf"
	"bdec/schema"
)

// Many byte strings give one number. Other programs that read a file take only
// their own, so an edit writes a number in the form of the bytes that it replaces.

// numeralLike returns x in the form of old. The caller checks the size.
func numeralLike(n leaf, x exact, old []byte) ([]byte, error) {
	r := Room{Size: len(old), Fixed: true}
	if n.Format.Numeral.EndsItself() {
		r = Room{}
	}
	plain, err := appendNumeral(nil, n, x, r)
	if err != nil || len(old) == 0 {
		return plain, err
	}
	switch n.Format.Numeral {
	case schema.DecimalText, schema.OctalText, schema.HexText:
		if text, ok := textNumeralLike(n, x, old); ok {
			return text, nil
		}
	case schema.Packed:
		last := len(plain) - 1
		plain[last] = plain[last]&0xf0 | signNibble(old[len(old)-1]&0x0f, x.negative)
	case schema.Zoned:
		return zonedFormOf(old, n.Format.Charset).spell(x), nil
	case schema.LEB128, schema.SLEB128, schema.VLQ:
		return varintLike(n, plain, old), nil
	}
	return plain, nil
}

// signNibble returns the old sign of a packed or zoned number if that still holds, and else the usual one.
func signNibble(old byte, negative bool) byte {
	wasNegative := old == 0xb || old == 0xd
	switch {
	case negative == wasNegative:
		return old
	case negative:
		return 0xd
	}
	return 0xc
}

// A zonedForm is how a number with a digit in each byte is written.
type zonedForm struct {
	size     int
	ebcdic   bool
	blanks   bool // and not zeros, in front
	leading  bool // the sign is at the start
	separate bool // the sign has a byte of its own
	signByte byte // with its digit, if it has one
}

// The digits of ASCII that carry a sign.
const (
	punchedPlus  = "{ABCDEFGHI"
	punchedMinus = "}JKLMNOPQR"
	lowerMinus   = "pqrstuvwxy"
)

func zonedFormOf(old []byte, charset schema.Charset) zonedForm {
	f := zonedForm{size: len(old), ebcdic: charset == schema.CP037 || !isASCII(old)}
	digits := old
	for len(digits) > 1 && digits[0] == f.character(' ') {
		digits = digits[1:]
		f.blanks = true
	}
	f.signByte = digits[len(digits)-1]
	if first := digits[0]; len(digits) > 1 && (first < f.character('0') || first > f.character('9')) {
		f.leading = true
		f.signByte = first
	}
	f.separate = f.signByte == f.character('+') || f.signByte == f.character('-')
	return f
}

func (f zonedForm) character(ascii byte) byte {
	if !f.ebcdic {
		return ascii
	}
	b, _ := schema.CP037.Page().EncodeRune(rune(ascii))
	return b
}

func (f zonedForm) spell(x exact) []byte {
	width := f.size
	if f.separate {
		width--
	}
	if f.blanks {
		width = 1
	}
	text := filledLeft(x.digits, '0', max(width, 1))
	at := len(text) - 1
	if f.leading {
		at = 0
	}
	digit := text[at] - '0'
	switch {
	case f.separate && f.leading:
		text = slices.Insert(text, 0, signOf(x))
	case f.separate:
		text = append(text, signOf(x))
	}
	for i, c := range text {
		text[i] = f.character(c)
	}
	if !f.separate {
		text[at] = f.withSign(digit, x)
	}
	return filledLeft(text, f.character(' '), f.size)
}

// withSign returns the byte for the digit that carries the sign.
func (f zonedForm) withSign(digit byte, x exact) byte {
	switch {
	case f.ebcdic:
		return signNibble(f.signByte>>4, x.negative)<<4 | digit
	case x.negative && strings.IndexByte(lowerMinus, f.signByte) >= 0:
		return lowerMinus[digit]
	case x.negative:
		return punchedMinus[digit]
	case strings.IndexByte(punchedPlus+punchedMinus, f.signByte) >= 0:
		return punchedPlus[digit]
	}
	return '0' + digit
}

func signOf(x exact) byte {
	if x.negative {
		return '-'
	}
	return '+'
}

// filledLeft returns a copy of b that has at least so many bytes.
func filledLeft(b []byte, fill byte, size int) []byte {
	return append(bytes.Repeat([]byte{fill}, max(size-len(b), 0)), b...)
}

// varintLike gives the shortest varint the length of an old one that was longer than it had to be.
// In a field of a given size, the bytes after both stay.
func varintLike(n leaf, now, old []byte) []byte {
	kind := n.Format.Numeral
	oldSize := 1 + slices.IndexFunc(old, func(b byte) bool { return b < 0x80 })
	if isOverlong(old[:oldSize], kind) {
		for len(now) < oldSize {
			now = lengthened(now, kind)
		}
	}
	if n.Field.Length == nil || len(now) > len(old) {
		return now
	}
	now = bigbuf.Pad(now, oldSize)
	return append(now, old[len(now):]...)
}

func isOverlong(varint []byte, kind schema.Numeral) bool {
	last := len(varint) - 1
	switch {
	case last < 1:
		return false
	case kind == schema.VLQ:
		return varint[0] == 0x80
	}
	return varint[last] == emptyGroup(varint[last-1], kind)
}

// lengthened adds a group that changes nothing.
func lengthened(varint []byte, kind schema.Numeral) []byte {
	if kind == schema.VLQ {
		return slices.Insert(varint, 0, 0x80)
	}
	last := len(varint) - 1
	varint[last] |= 0x80
	return append(varint, emptyGroup(varint[last], kind))
}

// emptyGroup returns the group of a LEB128 that only extends the one before.
func emptyGroup(before byte, kind schema.Numeral) byte {
	if kind == schema.SLEB128 && before&0x40 != 0 {
		return 0x7f
	}
	return 0
}
