package pack

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"bdec/decode"
	"bdec/schema"
)

// numeralValue returns what a numeral is to hold.
func (c *converter) numeralValue(n *decode.Node, v value) (exact, error) {
	if n.Format.Show > schema.ShowFixed || n.Format.Zigzag {
		number, err := c.number(n, v)
		return numeralOf(n, number), err
	}
	x, err := decimal(n, v)
	// Text keeps the places that it is given.
	if err == nil && n.Format.Numeral != schema.DecimalText && !x.whole() {
		err = fmt.Errorf("%v %w", v, errFraction)
	}
	return x, err
}

func numeralOf(n *decode.Node, number uint64) exact {
	if n.Format.Zigzag {
		return exactOf(stored(n, number), false)
	}
	return exactOf(number, n.Signed)
}

var errNumeralRange = errors.New("the number is beyond what this kind of numeral holds")

// appendNumeral writes as many digits as there is room for, or else as few as it can.
func appendNumeral(dst []byte, n *decode.Node, x exact, r room) ([]byte, error) {
	kind, z := n.Format.Numeral, x.magnitude()
	signed := kind == schema.DecimalText || kind == schema.Packed || kind == schema.Zoned || kind == schema.SLEB128 || kind == schema.WideBinary && n.Field.Int.Signed
	if x.negative && !signed || z.BitLen() > 128 {
		return dst, errNumeralRange
	}
	widened := func(digits []byte, size int) []byte {
		return append(bytes.Repeat([]byte("0"), max(size-len(digits), 0)), digits...)
	}
	switch kind {
	case schema.DecimalText, schema.OctalText, schema.HexText:
		size, text := r.size/n.Format.Charset.Unit(), z.Append(nil, radixes[kind])
		if x.places > 0 {
			text = widened(text, x.places+int(schema.Truth(!r.known() || size > x.places+1+int(schema.Truth(x.negative)))))
			text = slices.Insert(text, len(text)-x.places, '.')
		}
		// Octal fields are those of archives, whose readers expect a NUL.
		if text = widened(text, size-int(schema.Truth(x.negative || kind == schema.OctalText))); x.negative {
			text = slices.Insert(text, 0, '-')
		}
		if z.Sign() == 0 && r.known() && size == 0 {
			text = nil
		}
		return appendText(dst, n, text, room{size: r.size, fixed: r.known()})
	case schema.BCD, schema.Packed:
		digits := bytes.Clone(x.digits)
		if kind == schema.Packed {
			digits = append(digits, "cd"[schema.Truth(x.negative)])
		}
		size := max(2*r.size, len(digits)+len(digits)%2, 2*int(schema.Truth(!r.known())))
		return hex.AppendDecode(dst, widened(digits, size))
	case schema.Zoned:
		digits := widened(x.digits, max(r.size, int(schema.Truth(!r.known()))))
		if last := len(digits) - 1; x.negative {
			digits[last] = punchedMinus[digits[last]-'0']
		}
		if n.Format.Charset == schema.CP037 {
			return appendIn(dst, digits, schema.CP037, false)
		}
		return append(dst, digits...), nil
	case schema.WideBinary:
		return appendBinary(dst, z, x.negative, signed, n.Big, r), nil
	}
	i, ok := x.integer()
	if !ok || !i.fits(64, signed) {
		return dst, errNumeralRange
	}
	start := len(dst)
	return padded(appendVarint(dst, i.bits(), kind), start+r.size), nil
}

func appendBinary(dst []byte, z *big.Int, negative, signed, bigEndian bool, r room) []byte {
	if negative {
		z.Sub(z, big.NewInt(1))
	}
	needed := (z.BitLen() + int(schema.Truth(signed && (negative || z.Sign() != 0))) + 7) / 8
	b := z.FillBytes(make([]byte, max(needed, r.size, int(schema.Truth(!r.known())))))
	for i := range b {
		b[i] ^= -byte(schema.Truth(negative))
	}
	if !bigEndian {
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
