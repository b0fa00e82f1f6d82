package decode_test

import (
	"bytes"
	"math"
	"math/big"
	"slices"
	"strings"

	"golang.org/x/text/encoding/ianaindex"

	"bdec/internal/codec"
	"bdec/schema"
)

// nullable is numeral for one that may have no value.
func (e *evaluator) nullable(c context, f *schema.Field, raw []byte, b *binding) (text string) {
	if !isBlank(f, raw, c.isBig(f.Int)) {
		if attempt(func() { text = e.numeral(f, raw, c.isBig(f.Int), b) }) == nil {
			return text
		}
		if !c.layoutOnly && !f.Lenient {
			e.verdict.nonconforming = true
			e.invalid = append(e.invalid, jsonString(strings.TrimPrefix(c.path, ".")))
		}
	}
	*b = binding{isNull: true}
	return "null"
}

func isBlank(f *schema.Field, raw []byte, bigEndian bool) bool {
	isAll := func(b byte) bool { return bytes.Count(raw, []byte{b}) == len(raw) }
	switch f.Format.Numeral {
	case schema.DecimalText, schema.OctalText, schema.HexText:
		return isAll(0xff) || strings.Trim(textOf(f, raw, bigEndian), " \t\r\n\x00") == ""
	case schema.BCD, schema.Packed, schema.Zoned:
		return isAll(0) || isAll(0xff) || isAll(0x20) || isAll(0x40)
	}
	return isAll(0) || isAll(0xff)
}

func showQ(v *big.Int, fractionBits uint) string {
	text := new(big.Rat).SetFrac(v, new(big.Int).Lsh(big.NewInt(1), fractionBits)).FloatString(int(fractionBits) + 1)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

// fromIBM returns the bits of a float64.
func fromIBM(word uint64, width uint) uint64 {
	fractionBits := width - 8
	fraction := new(big.Float).SetUint64(word & lowBits(fractionBits))
	f, _ := fraction.SetMantExp(fraction, 4*(int(word>>fractionBits&0x7f)-64)-int(fractionBits)).Float64()
	if word>>(width-1) == 1 {
		f = -f
	}
	return math.Float64bits(f)
}

// fromNamedCharset asks x/text by the name. It has no other source for the EBCDIC pages, which are tested against iconv.
func fromNamedCharset(f *schema.Field, raw []byte) []byte {
	named := f.Codecs[slices.IndexFunc(f.Codecs, func(c schema.Codec) bool { return c.Text != nil })]
	encoding, _ := ianaindex.IANA.Encoding(named.Text.Text)
	if encoding == nil {
		text, _ := codec.OfCharset(f.Format.Charset).Read(nil, raw, false)
		return text
	}
	text, _ := encoding.NewDecoder().Bytes(raw)
	return text
}

func unstuff(stored []byte, how schema.Packing) (data []byte) {
	delimiter := map[schema.Packing]byte{schema.SLIP: 0xc0, schema.HDLC: 0x7e, schema.COBS: 0}[how]
	frames := bytes.Split(stored, []byte{delimiter})
	frames = slices.DeleteFunc(frames, func(frame []byte) bool { return len(frame) == 0 })
	if len(frames) > 1 || len(frames) == 0 && how == schema.COBS {
		panic(&fault{})
	}
	rest := bytes.Join(frames, nil)
	next := func() (b byte) {
		if len(rest) == 0 {
			panic(&fault{})
		}
		b, rest = rest[0], rest[1:]
		return b
	}
	for len(rest) > 0 {
		switch b := next(); {
		case how == schema.COBS:
			for range b - 1 {
				data = append(data, next())
			}
			if b < 0xff && len(rest) > 0 {
				data = append(data, 0)
			}
		case how == schema.HDLC && b == 0x7d:
			data = append(data, next()^0x20)
		case how == schema.SLIP && b == 0xdb:
			meant, ok := map[byte]byte{0xdc: 0xc0, 0xdd: 0xdb}[next()]
			if !ok {
				panic(&fault{})
			}
			data = append(data, meant)
		default:
			data = append(data, b)
		}
	}
	return data
}
