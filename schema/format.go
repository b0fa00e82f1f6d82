package schema

import (
	"cmp"

	"golang.org/x/text/encoding/charmap"
)

// A Format is the outcome of a field's codecs and display. Its steps apply in
// the order of the fields.
type Format struct {
	Unpack  []Packing
	PadTo   int
	Charset Charset // of text, and of a numeral written as text
	Trim    bool
	Numeral Numeral
	Zigzag  bool
	Show    Show
	Places  int // of ShowFixed; below zero, zeros are appended
}

// Packing is a way to make data shorter.
type Packing uint8

// The packings.
const (
	Zlib Packing = iota
	Deflate
	Gzip
	Zstd
	Padded // zeros that were left off the end, up to Format.PadTo
)

func (p Packing) String() string { return [...]string{"zlib", "deflate", "gzip", "zstd", "padded"}[p] }

// Charset is an encoding of text.
type Charset uint8

// The encodings.
const (
	UTF8OrLatin1 Charset = iota // UTF-8 if the whole text is valid as such
	UTF8OrCP1252
	UTF8
	Latin1
	CP1252
	UTF16
	CP437
	CP037
	CP1047
	CP1140
)

// Unit returns the size of the charset's code unit.
func (c Charset) Unit() int { return 1 + int(Truth(c == UTF16)) }

var pages = [...]*charmap.Charmap{
	CP1252: charmap.Windows1252, CP437: charmap.CodePage437, CP037: charmap.CodePage037, CP1047: charmap.CodePage1047, CP1140: charmap.CodePage1140,
}

// Page returns the table of a charset of single bytes, and Latin-1 for any other.
func (c Charset) Page() *charmap.Charmap { return cmp.Or(pages[c], charmap.ISO8859_1) }

// Numeral is a way to write a number in a buffer.
type Numeral uint8

// The numerals. Those from LEB128 on end themselves.
const (
	NoNumeral Numeral = iota
	DecimalText
	OctalText
	HexText
	BCD
	Packed
	Zoned
	WideBinary
	LEB128
	SLEB128
	VLQ
)

// EndsItself reports whether the numeral's own bytes say where it ends.
func (n Numeral) EndsItself() bool { return n >= LEB128 }

// Show is the form in which a value is printed.
type Show uint8

// The forms.
const (
	ShowInteger Show = iota
	ShowFixed
	ShowFloat
	ShowBool
	ShowMap
	ShowSymbol
	ShowSeconds
	ShowMillis
	ShowMicros
	ShowNanos
	ShowFiletime
	ShowText
	ShowBytes
	ShowIPv4
	ShowIPv6
	ShowMAC
	ShowUUID
	ShowGUID
	ShowWritten // a number that is decimal text already
	ShowObject
)

// IsTime reports whether the form is a date and time.
func (s Show) IsTime() bool { return ShowSeconds <= s && s <= ShowFiletime }

// TimeUnit returns the decimal places of a time's unit, and its zero in seconds since 1970.
func (s Show) TimeUnit() (places int, epoch int64) {
	if s == ShowFiletime {
		return 7, -11644473600 // 1601
	}
	return 3 * int(s-ShowSeconds), 0
}

// FixedSize returns the number of bytes that an address form needs, or 0.
func (s Show) FixedSize() int {
	switch s {
	case ShowIPv4:
		return 4
	case ShowMAC:
		return 6
	case ShowIPv6, ShowUUID, ShowGUID:
		return 16
	}
	return 0
}
