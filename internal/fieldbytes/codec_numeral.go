package fieldbytes

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"bdec/internal/bigbuf"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

// numeralValue returns what a numeral is to hold.
func (c *Converter) numeralValue(n leaf, v jsonscan.Value) (exact, error) {
	if n.Format.Show > schema.ShowFixed || n.Format.Zigzag {
		number, err := c.Number(n, v)
		return numeralOf(n, number), err
	}
	x, err := decimal(n, v)
	// Text keeps the places that it is given.
	if err == nil && n.Format.Numeral != schema.DecimalText && !x.makeWhole() {
		err = fmt.Errorf("%v %w", v, errFraction)
	}
	return x, err
}

func numeralOf(n leaf, number uint64) exact {
	if n.Format.Zigzag {
		return integer{magnitude: stored(n, number)}.exact()
	}
	return integerOf(number, n.Signed).exact()
}

var errNumeralRange = errors.New("the number is beyond what this kind of numeral holds")

func hasSign(n leaf) bool {
	switch n.Format.Numeral {
	case schema.DecimalText, schema.Packed, schema.Zoned, schema.SLEB128:
		return true
	case schema.WideBinary:
		return n.Field.Int.Signed
	}
	return false
}

// leastBytes returns how many a numeral takes at least: its room, or else one.
func (r Room) leastBytes() int {
	if r.Known() {
		return r.Size
	}
	return max(r.Size, 1)
}

// appendNumeral writes as many digits as there is room for, or else as few as it can.
func appendNumeral(dst []byte, n leaf, x exact, r Room) ([]byte, error) {
	z := x.magnitude()
	if x.negative && !hasSign(n) || z.BitLen() > 128 {
		return dst, errNumeralRange
	}
	switch n.Format.Numeral {
	case schema.DecimalText, schema.OctalText, schema.HexText:
		return appendText(dst, n, digitsText(n, x, z, r), Room{Size: r.Size, Fixed: r.Known()})
	case schema.BCD:
		return appendNibbles(dst, x.digits, r)
	case schema.Packed:
		sign := byte('c')
		if x.negative {
			sign = 'd'
		}
		return appendNibbles(dst, append(bytes.Clone(x.digits), sign), r)
	case schema.Zoned:
		return appendZoned(dst, n, x, r)
	case schema.WideBinary:
		return appendBinary(dst, n, x, z, r), nil
	}
	i, ok := x.integer()
	if !ok || !i.fits(64, hasSign(n)) {
		return dst, errNumeralRange
	}
	start := len(dst)
	return bigbuf.Pad(appendVarint(dst, i.bits(), n.Format.Numeral), start+r.Size), nil
}

// digitsText spells x, whose magnitude is z, with zeros in front to fill the room.
func digitsText(n leaf, x exact, z *big.Int, r Room) []byte {
	width := r.Size / n.Format.Charset.Unit()
	if z.Sign() == 0 && r.Known() && width == 0 {
		return nil
	}
	// Octal fields are those of archives, whose readers expect a NUL.
	if x.negative || n.Format.Numeral == schema.OctalText {
		width--
	}
	text := z.Append(nil, radixes[n.Format.Numeral])
	if x.places > 0 {
		digits := x.places
		if hasRoomForZero := !r.Known() || width > x.places+1; hasRoomForZero {
			digits++
		}
		text = filledLeft(text, '0', digits)
		text = slices.Insert(text, len(text)-x.places, '.')
	}
	text = filledLeft(text, '0', width)
	if x.negative {
		text = slices.Insert(text, 0, '-')
	}
	return text
}

// appendNibbles takes them as hex digits.
func appendNibbles(dst, nibbles []byte, r Room) ([]byte, error) {
	size := max(r.leastBytes(), (len(nibbles)+1)/2)
	return hex.AppendDecode(dst, filledLeft(nibbles, '0', 2*size))
}

func appendZoned(dst []byte, n leaf, x exact, r Room) ([]byte, error) {
	digits := filledLeft(x.digits, '0', r.leastBytes())
	if last := len(digits) - 1; x.negative {
		digits[last] = punchedMinus[digits[last]-'0']
	}
	if n.Format.Charset == schema.CP037 {
		return appendIn(dst, digits, schema.CP037, n.Big)
	}
	return append(dst, digits...), nil
}

// appendBinary writes x in two's complement. It uses up z, which is x's magnitude.
func appendBinary(dst []byte, n leaf, x exact, z *big.Int, r Room) []byte {
	if x.negative {
		z.Sub(z, big.NewInt(1))
	}
	bits := z.BitLen()
	if hasSign(n) && (x.negative || z.Sign() != 0) {
		bits++
	}
	b := z.FillBytes(make([]byte, max((bits+7)/8, r.leastBytes())))
	if x.negative {
		for i := range b {
			b[i] = ^b[i]
		}
	}
	if !n.Big {
		slices.Reverse(b)
	}
	return append(dst, b...)
}

func appendVarint(dst []byte, v uint64, kind schema.Numeral) []byte {
	start := len(dst)
	for done := false; !done; {
		group := byte(v & 0x7f)
		if kind == schema.SLEB128 {
			v = uint64(int64(v) >> 7)
			done = v == -uint64(group>>6)
		} else {
			v >>= 7
			done = v == 0
		}
		dst = append(dst, group|0x80)
	}
	if kind == schema.VLQ {
		slices.Reverse(dst[start:])
	}
	dst[len(dst)-1] &^= 0x80
	return dst
}
