package codec

import "bytes"

// The bytes that fill a numeral which has no value, besides NUL.
const (
	asciiBlank  = 0x20
	ebcdicBlank = 0x40
	highValue   = 0xff
)

// IsNullText is IsNull for a numeral that is text, whose characters are given as UTF-8. Its blanks and NULs may be mixed.
func IsNullText(stored, characters []byte) bool {
	for _, c := range characters {
		if !isPadding(c) {
			return stored[0] == highValue && isAllAlike(stored)
		}
	}
	return true
}

// IsNull reports whether the bytes of a numeral that is no text are all blanks, all NULs or all 0xff.
func (row *NumeralRow) IsNull(stored []byte) bool {
	if len(stored) == 0 {
		return true
	}
	switch stored[0] {
	case 0, highValue:
		return isAllAlike(stored)
	case asciiBlank, ebcdicBlank:
		return row.mayBeBlank && isAllAlike(stored)
	}
	return false
}

func isAllAlike(b []byte) bool {
	for i := len(b) - 1; i > 0; i-- {
		if b[i] != b[0] {
			return false
		}
	}
	return true
}

// AppendNull fills a room with what IsNull takes: blanks where digits are characters, and otherwise NULs.
func (row *NumeralRow) AppendNull(dst []byte, f Field, r Room) ([]byte, error) {
	fill := byte(0)
	switch {
	case f.Picture.isBlankForZero():
	case row.IsText:
		blanks := Text{Charset: f.Charset, Big: f.Big, Trim: true}
		return blanks.Append(dst, nil, r)
	case row == &zonedRow && f.Charset == CP037:
		fill = ebcdicBlank
	case row == &zonedRow:
		fill = asciiBlank
	}
	return append(dst, bytes.Repeat([]byte{fill}, r.leastBytes())...), nil
}

// InCharsetOf returns the field of a zoned numeral as EBCDIC, if old is EBCDIC's blanks or has its digits.
func (row *NumeralRow) InCharsetOf(old []byte, f Field) Field {
	hasDigit := bytes.ContainsFunc(old, func(r rune) bool { return r >= 0x80 }) && bytes.Count(old, []byte{highValue}) < len(old)
	isBlank := len(old) > 0 && old[0] == ebcdicBlank
	if row == &zonedRow && (hasDigit || isBlank) {
		f.Charset = CP037
	}
	return f
}
