package codec

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"
)

var utf16Row = CharsetRow{Name: "utf16", Unit: 2, MayBeInvalid: true, Read: readUTF16, write: writeUTF16, Start: utf16Start}

func readUTF16(dst, raw []byte, big bool) (out []byte, valid bool) {
	next := func(i int) rune {
		if big {
			return rune(binary.BigEndian.Uint16(raw[i:]))
		}
		return rune(binary.LittleEndian.Uint16(raw[i:]))
	}
	valid = len(raw)%2 == 0
	for i := 0; i+1 < len(raw); i += 2 {
		r := next(i)
		if utf16.IsSurrogate(r) {
			second := rune(0)
			if i+3 < len(raw) {
				second = next(i + 2)
			}
			if r = utf16.DecodeRune(r, second); r == utf8.RuneError {
				valid = false
			} else {
				i += 2
			}
		}
		dst = utf8.AppendRune(dst, r)
	}
	if len(raw)%2 == 1 {
		dst = utf8.AppendRune(dst, utf8.RuneError)
	}
	return dst, valid
}

func writeUTF16(dst, text []byte, big bool) ([]byte, error) {
	var order binary.AppendByteOrder = binary.LittleEndian
	if big {
		order = binary.BigEndian
	}
	for _, r := range string(text) {
		for _, unit := range utf16.AppendRune(nil, r) {
			dst = order.AppendUint16(dst, unit)
		}
	}
	return dst, nil
}

func utf16Start(raw []byte, at int, big bool) int {
	const surrogateBits, highSurrogate = 0xfc, 0xd8
	upper := raw[at-1]
	if big {
		upper = raw[at-2]
	}
	if upper&surrogateBits == highSurrogate {
		return at - 2
	}
	return at
}
