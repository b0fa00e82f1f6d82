package decode_test

import (
	"bytes"
	"encoding/hex"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"bdec/schema"
)

// numeral converts a buffer to a number, binds it if it fits, and returns its text.
func (e *evaluator) numeral(f *schema.Field, raw []byte, bigEndian bool, b *binding) string {
	v, places := parseNumeral(f, raw, bigEndian)
	fits := places == 0 && (v.IsUint64() || v.IsInt64())
	if fits && f.Format.Zigzag {
		v = integerOf(unzigzag(wrapped(v)), true)
	}
	if fits {
		*b = *bound(wrapped(v))
	}
	b.exact = &held{number: v, places: places}
	show := f.Format.Show
	switch exact := show == schema.ShowInteger || show == schema.ShowFixed || e.Numeric && show != schema.ShowBool && show != schema.ShowQ; {
	case exact && !f.Format.Zigzag:
		return showScaled(v, places+f.Format.Places)
	case !fits:
		panic(&fault{})
	}
	return e.showNumber(f, v, 64)
}

var (
	// Each has the digits as its second group, between two that may hold a sign.
	decimalForm = regexp.MustCompile(`^([-+]?)[ \t\r\n\x00]*(\d+\.?\d*|\.\d+)[ \t\r\n\x00]*([-+]?)$`)
	octalForm   = regexp.MustCompile(`^()([0-7]+)()$`)
	hexForm     = regexp.MustCompile(`^()(?:0[xX])?([[:xdigit:]]+)()$`)
	bcdForm     = regexp.MustCompile(`^()(\d*)()$`)
	packedForm  = regexp.MustCompile(`^()(\d*)([a-f])$`)
)

func parseNumeral(f *schema.Field, raw []byte, bigEndian bool) (v *big.Int, places int) {
	text := strings.Trim(textOf(f, raw, bigEndian), " \t\r\n\x00")
	if text == "" {
		text = "0"
	}
	switch f.Format.Numeral {
	case schema.DecimalText:
		return parseDigits(decimalForm, text, 10)
	case schema.OctalText:
		return parseDigits(octalForm, text, 8)
	case schema.HexText:
		return parseDigits(hexForm, text, 16)
	case schema.BCD:
		return parseDigits(bcdForm, hex.EncodeToString(raw), 10)
	case schema.Packed:
		return parseDigits(packedForm, hex.EncodeToString(raw), 10)
	case schema.Zoned:
		return parseDigits(decimalForm, zonedAsText(raw, f.Format.Charset == schema.CP037), 10)
	case schema.WideBinary:
		return twosComplement(magnitude(raw, bigEndian), 8*len(raw), f.Int.Signed), 0
	}
	return parseVarint(raw, f.Format.Numeral), 0
}

func parseDigits(form *regexp.Regexp, text string, radix int) (v *big.Int, places int) {
	groups := form.FindStringSubmatch(text)
	if groups == nil || groups[1] != "" && groups[3] != "" {
		panic(&fault{})
	}
	whole, fraction, _ := strings.Cut(groups[2], ".")
	if v, _ = new(big.Int).SetString("0"+whole+fraction, radix); v.BitLen() > 128 {
		panic(&fault{})
	}
	if strings.ContainsAny(groups[1]+groups[3], "-bd") {
		v.Neg(v)
	}
	return v, len(fraction)
}

// zonedAsText spells a zoned number with ordinary digits and signs.
func zonedAsText(raw []byte, ebcdic bool) string {
	spelling := map[byte]string{' ': " ", '+': "+", '-': "-"}
	if ebcdic = ebcdic || slices.Max(raw) >= 0x80; ebcdic {
		spelling = map[byte]string{0x40: " ", 0x4e: "+", 0x60: "-"}
	}
	for d := range byte(10) {
		digit := string('0' + d)
		if ebcdic {
			for zone, sign := range map[byte]string{0xa0: "+", 0xb0: "-", 0xc0: "+", 0xd0: "-", 0xe0: "+", 0xf0: ""} {
				spelling[zone|d] = digit + sign
			}
			continue
		}
		spelling['0'+d], spelling["{ABCDEFGHI"[d]], spelling["}JKLMNOPQR"[d]], spelling['p'+d] = digit, digit+"+", digit+"-", digit+"-"
	}
	var signs, digits string
	for i, b := range raw {
		text, known := spelling[b]
		digit := strings.TrimRight(text, "+-")
		if text == " " && signs+digits == "" && i < len(raw)-1 {
			continue
		}
		if atEnd := signs+digits == "" || i == len(raw)-1; !known || text == " " || digit != text && !atEnd {
			panic(&fault{})
		}
		signs, digits = signs+text[len(digit):], digits+digit
	}
	return signs + digits
}

func twosComplement(v *big.Int, width int, signed bool) *big.Int {
	if signed && width > 0 && v.Bit(width-1) == 1 {
		v.Sub(v, new(big.Int).Lsh(big.NewInt(1), uint(width)))
	}
	return v
}

func parseVarint(raw []byte, kind schema.Numeral) *big.Int {
	last := slices.IndexFunc(raw, func(b byte) bool { return b < 0x80 })
	if last < 0 || last >= 10 {
		panic(&fault{})
	}
	groups, v := bytes.Clone(raw[:last+1]), new(big.Int)
	if kind != schema.VLQ {
		slices.Reverse(groups)
	}
	for _, b := range groups {
		v.Lsh(v, 7).Add(v, big.NewInt(int64(b&0x7f)))
	}
	signed := kind == schema.SLEB128
	if twosComplement(v, 7*len(groups), signed); signed && !v.IsInt64() || !signed && !v.IsUint64() {
		panic(&fault{})
	}
	return v
}
