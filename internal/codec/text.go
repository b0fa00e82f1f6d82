// Package codec converts between the bytes of a field and its value: numerals,
// character sets and compressions.
package codec

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"bdec/internal/textenc"
	"bdec/schema"
)

// IndexNUL finds the first aligned unit of zero bytes, or returns -1.
func IndexNUL(b []byte, unit int) int {
	if unit == 1 {
		return bytes.IndexByte(b, 0)
	}
	for i := 0; i+1 < len(b); i += 2 {
		if b[i]|b[i+1] == 0 {
			return i
		}
	}
	return -1
}

// MayBeBadText reports whether f is text in a charset that some bytes do not fit.
func MayBeBadText(f *schema.Field) bool {
	c := f.Format.Charset
	return f.Format.Show == schema.ShowText && (c == schema.UTF8 || c == schema.UTF16 || c == schema.CP1252)
}

// AppendUTF8 converts text that is not UTF-8 as it stands. Invalid bytes become U+FFFD, and valid is then false.
func AppendUTF8(dst, raw []byte, charset schema.Charset, big bool) (out []byte, valid bool) {
	switch charset {
	case schema.UTF8:
		// Ranging over a string gives U+FFFD for each bad byte.
		for _, r := range string(raw) {
			dst = utf8.AppendRune(dst, r)
		}
		return dst, false
	case schema.UTF8OrCP1252:
		return textenc.AppendWindows(dst, raw), true
	case schema.UTF16:
		return appendUTF16(dst, raw, big)
	}
	page := charset.Page()
	valid = true
	for _, b := range raw {
		r := page.DecodeByte(b)
		dst, valid = utf8.AppendRune(dst, r), valid && r != utf8.RuneError
	}
	return dst, valid
}

func appendUTF16(dst, raw []byte, big bool) (out []byte, valid bool) {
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
