package fieldbytes

import (
	"bytes"
	"fmt"
	"strconv"

	"bdec/internal/codec"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

const mostDigits = 1 << 16

// parseExact returns a number times 10^shift.
func parseExact(text []byte, shift int) (x codec.Exact, ok bool) {
	n, ok := schema.SplitNumber(text)
	if n.Exponent != nil {
		power, err := strconv.Atoi(string(n.Exponent[1:]))
		shift += max(min(power, 2*mostDigits), -2*mostDigits)
		ok = ok && err == nil
	}
	x.Negative = n.Negative
	x.Digits = bytes.TrimLeft(append(bytes.Clone(n.Whole), n.Fraction...), "0")
	x.Places = len(n.Fraction) - shift
	if len(x.Digits) == 0 {
		return codec.Exact{Places: max(min(x.Places, len(n.Fraction)), 0)}, ok
	}
	if !ok || len(x.Digits)+max(x.Places, -x.Places) > mostDigits {
		return x, false
	}
	if x.Places < 0 {
		x.Digits = append(x.Digits, bytes.Repeat([]byte("0"), -x.Places)...)
		x.Places = 0
	}
	return x, true
}

// decimal reads a number in its field's units. It takes a string too, as --safe-ints prints.
func decimal(n leaf, v jsonscan.Value) (x codec.Exact, err error) {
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

func (i integer) exact() codec.Exact {
	x := codec.Exact{Negative: i.negative}
	if i.magnitude != 0 {
		x.Digits = strconv.AppendUint(nil, i.magnitude, 10)
	}
	return x
}

func wholeOf(x codec.Exact) (i integer, ok bool) {
	i, ok = parseInteger(append([]byte("0"), x.Digits...))
	i.negative = x.Negative
	return i, ok
}
