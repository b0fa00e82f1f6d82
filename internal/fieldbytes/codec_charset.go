package fieldbytes

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"bdec/internal/bigbuf"
	"bdec/schema"
)

func isASCII(text []byte) bool {
	return !slices.ContainsFunc(text, func(c byte) bool { return c >= utf8.RuneSelf })
}

// appendIn appends UTF-8 text in a charset. Only UTF-16 has a byte order.
func appendIn(dst, text []byte, charset schema.Charset, big bool) ([]byte, error) {
	switch {
	case charset <= schema.UTF8, charset <= schema.CP1252 && isASCII(text):
		return append(dst, text...), nil
	case charset == schema.UTF16 && big:
		return appendUTF16(dst, text, binary.BigEndian), nil
	case charset == schema.UTF16:
		return appendUTF16(dst, text, binary.LittleEndian), nil
	}
	page := charset.Page()
	for _, r := range string(text) {
		b, ok := page.EncodeRune(r)
		if !ok {
			return dst, fmt.Errorf("%v has no %q", page, r)
		}
		dst = append(dst, b)
	}
	return dst, nil
}

func appendUTF16(dst, text []byte, order binary.AppendByteOrder) []byte {
	for _, r := range string(text) {
		for _, unit := range utf16.AppendRune(nil, r) {
			dst = order.AppendUint16(dst, unit)
		}
	}
	return dst
}

// appendText appends a text in its field's charset, with the padding that a reader will take off.
func appendText(dst []byte, n leaf, text []byte, r Room) ([]byte, error) {
	start, charset := len(dst), n.Format.Charset
	if n.Zterm && bytes.IndexByte(text, 0) >= 0 {
		return dst, errNUL
	}
	dst, err := appendIn(dst, text, charset, n.Big)
	// What was read as Latin-1 is longer as UTF-8.
	if charset == schema.UTF8OrLatin1 && r.Known() && len(dst)-start > r.Size {
		if narrow, err := appendIn(nil, text, schema.Latin1, n.Big); err == nil && !utf8.Valid(narrow) {
			dst = append(dst[:start], narrow...)
		}
	}
	isPadded := r.Fixed || r.Given && (n.Zterm || n.Format.Trim)
	if !isPadded {
		return dst, err
	}
	if n.Format.Trim && !n.Zterm {
		blank, _ := appendIn(nil, []byte(" "), charset, n.Big) // every charset has it
		for len(dst)-start+len(blank) <= r.Size {
			dst = append(dst, blank...)
		}
	}
	return bigbuf.Pad(dst, start+r.Size), err
}
