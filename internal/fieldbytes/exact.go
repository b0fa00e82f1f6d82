package fieldbytes

import (
	"bytes"
	"fmt"
	"math/big"
	"strconv"

	"bdec/internal/jsonscan"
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
		shift += max(min(power, 2*mostDigits), -2*mostDigits)
		ok = ok && err == nil
	}
	x.negative = n.Negative
	x.digits = bytes.TrimLeft(append(bytes.Clone(n.Whole), n.Fraction...), "0")
	x.places = len(n.Fraction) - shift
	if len(x.digits) == 0 {
		return exact{places: max(min(x.places, len(n.Fraction)), 0)}, ok
	}
	if !ok || len(x.digits)+max(x.places, -x.places) > mostDigits {
		return x, false
	}
	if x.places < 0 {
		x.digits = append(x.digits, bytes.Repeat([]byte("0"), -x.places)...)
		x.places = 0
	}
	return x, true
}

// decimal reads a number in its field's units. It takes a string too, as --safe-ints prints.
func decimal(n leaf, v jsonscan.Value) (x exact, err error) {
	isNumber := v.Kind() == jsonscan.Number
	ok := isNumber || v.Kind() == jsonscan.String && n.Wide
	if ok {
		x, ok = parseExact(v.Text(), n.Format.Places)
	}
	switch {
	case ok:
		return x, nil
	case isNumber:
		return x, fmt.Errorf("%v has more than %d digits, which is the limit", v, mostDigits)
	}
	return x, WrongType(v, jsonscan.Number.String())
}

func (i integer) exact() exact {
	x := exact{negative: i.negative}
	if i.magnitude != 0 {
		x.digits = strconv.AppendUint(nil, i.magnitude, 10)
	}
	return x
}

// makeWhole drops a fraction of zeros, and reports whether that was all of it.
func (x *exact) makeWhole() bool {
	for x.places > 0 && (len(x.digits) == 0 || x.digits[len(x.digits)-1] == '0') {
		x.digits = x.digits[:max(len(x.digits)-1, 0)]
		x.places--
	}
	return x.places == 0
}

// magnitude returns the digits as one number, without the sign and the point.
func (x exact) magnitude() *big.Int {
	z, _ := new(big.Int).SetString("0"+string(x.digits), 10)
	return z
}

func (x exact) integer() (i integer, ok bool) {
	i, ok = parseInteger(append([]byte("0"), x.digits...))
	i.negative = x.negative
	return i, ok
}
