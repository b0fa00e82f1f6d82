package pack

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"bdec/decode"
	"bdec/schema"
)

// An exact is a decimal number of any length.
type exact struct {
	negative bool
	digits   []byte // with no leading zeros
	places   int    // how many of them, or of zeros before them, follow the point
}

const mostDigits = 1 << 16

// parseExact returns a number times 10^shift.
func parseExact(text []byte, shift int) (x exact, ok bool) {
	n, ok := schema.SplitNumber(text)
	if n.Exponent != nil {
		power, err := strconv.Atoi(string(n.Exponent[1:]))
		shift, ok = shift+max(min(power, 2*mostDigits), -2*mostDigits), ok && err == nil
	}
	x = exact{n.Negative, bytes.TrimLeft(append(bytes.Clone(n.Whole), n.Fraction...), "0"), len(n.Fraction) - shift}
	if len(x.digits) == 0 {
		return exact{places: max(min(x.places, len(n.Fraction)), 0)}, ok
	}
	if !ok || len(x.digits)+max(x.places, -x.places) > mostDigits {
		return x, false
	}
	x.digits, x.places = append(x.digits, bytes.Repeat([]byte("0"), max(-x.places, 0))...), max(x.places, 0)
	return x, true
}

func exactOf(v uint64, signed bool) exact {
	x := exact{negative: signed && int64(v) < 0}
	if x.negative {
		v = -v
	}
	if v != 0 {
		x.digits = strconv.AppendUint(nil, v, 10)
	}
	return x
}

// whole drops a fraction of zeros, and reports whether that was all.
func (x *exact) whole() bool {
	for x.places > 0 && (len(x.digits) == 0 || x.digits[len(x.digits)-1] == '0') {
		x.digits, x.places = x.digits[:max(len(x.digits)-1, 0)], x.places-1
	}
	return x.places == 0
}

func (x exact) magnitude() *big.Int {
	z, _ := new(big.Int).SetString("0"+string(x.digits), 10)
	return z
}

// An integer has 64 bits and a sign.
type integer struct {
	magnitude uint64
	negative  bool
}

func integerOf(v uint64, signed bool) integer {
	if signed && int64(v) < 0 {
		return integer{-v, true}
	}
	return integer{v, false}
}

// parseInteger takes only a sign and digits.
func parseInteger(text []byte) (n integer, ok bool) {
	if n.negative = len(text) > 0 && text[0] == '-'; n.negative {
		text = text[1:]
	}
	if len(text) >= len("10000000000000000000") {
		var err error
		n.magnitude, err = strconv.ParseUint(string(text), 10, 64)
		return n, err == nil
	}
	for _, c := range text {
		if n.magnitude = n.magnitude*10 + uint64(c-'0'); c-'0' > 9 {
			return n, false
		}
	}
	return n, len(text) > 0
}

func (x exact) integer() (n integer, ok bool) {
	n, ok = parseInteger(append([]byte("0"), x.digits...))
	return integer{n.magnitude, x.negative}, ok
}

func (n integer) bits() uint64 {
	if n.negative {
		return -n.magnitude
	}
	return n.magnitude
}

func lowBits(width uint) uint64 { return ^uint64(0) >> (64 - width) }

func (n integer) fits(width uint, signed bool) bool {
	if !signed {
		return n.magnitude <= lowBits(width) && (!n.negative || n.magnitude == 0)
	}
	return n.magnitude <= lowBits(width)>>1+schema.Truth(n.negative)
}

func (n integer) String() string {
	return "-"[:schema.Truth(n.negative)] + strconv.FormatUint(n.magnitude, 10)
}

func misfit(what fmt.Stringer, n *decode.Node) error {
	most := lowBits(n.Width) >> schema.Truth(n.Signed)
	least := integer{(most + 1) * schema.Truth(n.Signed), n.Signed}
	scale := ""
	if n.Format.Places != 0 {
		scale = fmt.Sprintf(", in units of 1e%d", -n.Format.Places)
	}
	return fmt.Errorf("%v does not fit: the field holds %v to %d%s", what, least, most, scale)
}

// floatBits rounds to the nearest float of a width, but not to zero or to infinity.
func floatBits(v value, width uint) (uint64, error) {
	text := string(v.text())
	if named := text == "NaN" || text == "Infinity" || text == "-Infinity"; v.kind() != aNumber && (v.kind() != aString || !named) {
		return 0, wrongType(v, `a number, "NaN", "Infinity" or "-Infinity"`)
	}
	f, err := strconv.ParseFloat(text, map[uint]int{16: 64, 32: 32, 64: 64}[width])
	raw, magnitude := math.Float64bits(f), lowBits(width)>>1
	switch {
	case math.IsNaN(f):
		return map[uint]uint64{16: 0x7e00, 32: 0x7fc00000, 64: 0x7ff8 << 48}[width], nil
	case width == 32:
		raw = uint64(math.Float32bits(float32(f)))
	case width == 16:
		if raw = raw>>63<<15 | halfBits(math.Abs(f)); raw&magnitude == halfInfinity && !math.IsInf(f, 0) {
			err = strconv.ErrRange
		}
	}
	if err == nil && raw&magnitude == 0 {
		if x, _ := parseExact(v.text(), 0); len(x.digits) > 0 {
			err = strconv.ErrRange
		}
	}
	if err != nil {
		return 0, fmt.Errorf("%v is beyond the range of a float of %d bits", v, width)
	}
	return raw, nil
}

const halfInfinity = 0x7c00

func halfBits(f float64) uint64 {
	if f >= 65520 {
		return halfInfinity
	}
	// A significand that rounds up to 2048 carries into the exponent.
	_, exponent := math.Frexp(f)
	if exponent < -13 || f == 0 {
		exponent = -13
	}
	return uint64(exponent+13)<<10 + uint64(math.RoundToEven(math.Ldexp(f, 11-exponent)))
}
