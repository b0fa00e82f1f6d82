package codec

import (
	"bytes"
	"math/bits"
	"strings"

	"bdec/schema"
)

// A Decimal is an exact number: a 128-bit magnitude over a power of ten.
type Decimal struct {
	High, Low uint64
	Negative  bool
	Places    int
}

// Int returns d as an expression sees it, if it is a 64-bit whole number.
func (d Decimal) Int() (uint64, bool) {
	if d.Negative {
		return -d.Low, d.High == 0 && d.Places == 0 && d.Low <= 1<<63
	}
	return d.Low, d.High == 0 && d.Places == 0
}

// push appends a digit, and reports whether the magnitude still fits.
func (d *Decimal) push(radix, digit uint64) bool {
	carry, low := bits.Mul64(d.Low, radix)
	over, high := bits.Mul64(d.High, radix)
	low, c := bits.Add64(low, digit, 0)
	high, c = bits.Add64(high, carry, c)
	d.High, d.Low = high, low
	return over == 0 && c == 0
}

// A Fault says why bytes are no numeral. It is put into words only if it is shown, so
// Format takes the byte at fault and its index. Format is empty if the numeral is good.
type Fault struct {
	Format      string
	Byte, Index uint64
}

func badByte(format string, data []byte, i int) Fault {
	return Fault{format, uint64(data[i]), uint64(i)}
}

const tooLong = "the number is too large: it passes 128 bits at byte %[2]d (%#02[1]x)"

// ParseNumeral reads data, which for the text numerals is ASCII.
func ParseNumeral(f *schema.Field, big bool, data []byte) (d Decimal, bad Fault) {
	switch f.Format.Numeral {
	case schema.DecimalText:
		d, bad = parseText(data, 10, "byte %[2]d (%[1]q) does not belong in a decimal number")
	case schema.OctalText:
		d, bad = parseText(data, 8, "byte %[2]d (%[1]q) does not belong in an octal number")
	case schema.HexText:
		d, bad = parseText(data, 16, "byte %[2]d (%[1]q) does not belong in a hexadecimal number")
	case schema.BCD:
		d, bad = parsePacked(data, false)
	case schema.Packed:
		d, bad = parsePacked(data, true)
	case schema.Zoned:
		d, bad = parseZoned(data, f.Format.Charset == schema.CP037)
	case schema.WideBinary:
		d, bad = parseBinary(data, big, f.Int.Signed)
	default:
		d, bad = parseVarint(data, f.Format.Numeral)
	}
	d.Negative = d.Negative && d.High|d.Low != 0
	return d, bad
}

var digitValues = func() (t [256]uint8) {
	for i := range t {
		t[i] = 0xff
	}
	for i, c := range []byte("0123456789abcdef") {
		t[c], t["0123456789ABCDEF"[i]] = uint8(i), uint8(i)
	}
	return t
}()

func isPadding(c byte) bool { return c == ' ' || c == 0 || c == '\t' || c == '\r' || c == '\n' }

// parseText reads digits between padding. Nothing but padding is zero. A
// decimal number may have a point, and a sign at either end.
func parseText(data []byte, radix uint64, stray string) (d Decimal, bad Fault) {
	from, to := 0, len(data)
	trim := func() {
		for from < to && isPadding(data[from]) {
			from++
		}
		for from < to && isPadding(data[to-1]) {
			to--
		}
	}
	trim()
	if radix == 10 && to-from > 1 {
		if c := data[from]; c == '-' || c == '+' {
			d.Negative, from = c == '-', from+1
		} else if c := data[to-1]; c == '-' || c == '+' {
			d.Negative, to = c == '-', to-1
		}
		trim()
	}
	if radix == 16 && to-from > 2 && data[from] == '0' && data[from+1]|0x20 == 'x' {
		from += 2
	}
	point := false
	for i := from; i < to; i++ {
		switch digit := uint64(digitValues[data[i]]); {
		case data[i] == '.' && radix == 10 && !point && to-from > 1:
			point, d.Places = true, to-i-1
		case digit >= radix:
			return d, badByte(stray, data, i)
		case !d.push(radix, digit):
			return d, badByte(tooLong, data, i)
		}
	}
	return d, bad
}

// negativeSign reads a sign nibble, from A to F.
func negativeSign(nibble byte) bool { return nibble == 0xb || nibble == 0xd }

func parsePacked(data []byte, signed bool) (d Decimal, bad Fault) {
	const badDigit = "bad digit in byte %[2]d (%#02[1]x) of a packed number"
	for i, b := range data {
		if b>>4 > 9 {
			return d, badByte(badDigit, data, i)
		}
		fits := d.push(10, uint64(b>>4))
		switch low := b & 15; {
		case signed && i == len(data)-1 && low <= 9:
			return d, badByte("bad sign in byte %[2]d (%#02[1]x) of a packed number", data, i)
		case signed && i == len(data)-1:
			d.Negative = negativeSign(low)
		case low > 9:
			return d, badByte(badDigit, data, i)
		default:
			fits = fits && d.push(10, uint64(low))
		}
		if !fits {
			return d, badByte(tooLong, data, i)
		}
	}
	return d, bad
}

// parseZoned reads a digit a byte, in EBCDIC or ASCII, after any blanks. One
// sign may stand at either end, in a digit's zone or in a byte of its own.
func parseZoned(data []byte, ebcdic bool) (d Decimal, bad Fault) {
	for _, b := range data {
		ebcdic = ebcdic || b >= 0x80
	}
	read, blank := asciiZone, " "
	if ebcdic {
		read, blank = ebcdicZone, "\x40"
	}
	first := len(data) - len(bytes.TrimLeft(data[:max(len(data)-1, 0)], blank)) - min(len(data), 1)
	signed := false
	for i := first; i < len(data); i++ {
		digit, sign := read(data[i])
		atEnd := i == first || i == len(data)-1
		if digit == noDigit && (sign == 0 || first == len(data)-1) || sign != 0 && (signed || !atEnd) {
			return d, badByte("bad digit in byte %[2]d (%#02[1]x) of a zoned number", data, i)
		}
		if sign != 0 {
			signed, d.Negative = true, sign < 0
		}
		if digit != noDigit && !d.push(10, uint64(digit)) {
			return d, badByte(tooLong, data, i)
		}
	}
	return d, bad
}

const noDigit = -1

func ebcdicZone(b byte) (digit, sign int) {
	switch zone := b >> 4; {
	case b == 0x4e:
		return noDigit, 1
	case b == 0x60:
		return noDigit, -1
	case b&15 > 9 || zone < 0xa:
		return noDigit, 0
	case zone == 0xf:
		return int(b & 15), 0
	case negativeSign(zone):
		return int(b & 15), -1
	}
	return int(b & 15), 1
}

func asciiZone(b byte) (digit, sign int) {
	const forms = "0123456789" + "{ABCDEFGHI" + "}JKLMNOPQR" + "pqrstuvwxy"
	switch i := strings.IndexByte(forms, b); {
	case b == '+':
		return noDigit, 1
	case b == '-':
		return noDigit, -1
	case i >= 0:
		return i % 10, [...]int{0, 1, -1, -1}[i/10]
	}
	return noDigit, 0
}

func parseBinary(data []byte, big, signed bool) (d Decimal, bad Fault) {
	if len(data) > 16 {
		return d, badByte(tooLong, data, 16)
	}
	for i := range data {
		if !big {
			i = len(data) - 1 - i
		}
		b := data[i]
		if signed {
			d.Negative, signed = b >= 0x80, false
		}
		if d.Negative {
			b = ^b
		}
		d.push(256, uint64(b))
	}
	if d.Negative {
		d.push(1, 1)
	}
	return d, bad
}

// MaxVarint is the length of the longest varint, which holds 64 bits.
const MaxVarint = 10

// VarintLength returns the length of the varint that data starts with, or 0
// if it does not end.
func VarintLength(data []byte) int {
	for i, b := range data[:min(len(data), MaxVarint)] {
		if b < 0x80 {
			return i + 1
		}
	}
	return 0
}

func parseVarint(data []byte, kind schema.Numeral) (d Decimal, bad Fault) {
	n := VarintLength(data)
	if n == 0 {
		if len(data) == 0 {
			data = []byte{0}
		}
		return d, badByte("the varint has not ended at byte %[2]d (%#02[1]x)", data, min(len(data), MaxVarint)-1)
	}
	d.Negative = kind == schema.SLEB128 && data[n-1]&0x40 != 0
	for i := range n {
		if kind != schema.VLQ {
			i = n - 1 - i
		}
		b := data[i]
		if d.Negative {
			b = ^b
		}
		d.push(128, uint64(b&0x7f))
	}
	if d.High != 0 || kind == schema.SLEB128 && int64(d.Low) < 0 {
		return d, badByte("the varint passes 64 bits at byte %[2]d (%#02[1]x)", data, n-1)
	}
	if d.Negative {
		d.Low++
	}
	return d, bad
}

// NumeralRange returns an upper bound of the bits in a numeral's magnitude, and
// whether it can be negative. The size is negative if the data decides it.
func NumeralRange(f *schema.Field, size int) (width int, signed bool) {
	if size < 0 || size > 64 {
		size = 64
	}
	digits := func(n int) int { return (n*3322 + 999) / 1000 }
	switch f.Format.Numeral {
	case schema.OctalText:
		return 3 * size, false
	case schema.HexText:
		return 4 * size, false
	case schema.BCD:
		return digits(2 * size), false
	case schema.Packed:
		return digits(2*size - 1), true
	case schema.WideBinary:
		if f.Int.Signed {
			return 8*size - 1, true
		}
		return 8 * size, false
	case schema.SLEB128:
		return min(7*size, 63), true
	case schema.LEB128, schema.VLQ:
		return min(7*size, 64), false
	}
	return digits(size), true
}
