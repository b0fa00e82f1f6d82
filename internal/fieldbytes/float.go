package fieldbytes

import (
	"fmt"
	"math"
	"strconv"

	"bdec/internal/jsonscan"
)

// floatBits rounds to the nearest float of a width, but not to zero or to infinity.
func floatBits(v jsonscan.Value, width uint) (uint64, error) {
	text := string(v.Text())
	isNamed := v.Kind() == jsonscan.String && (text == "NaN" || text == "Infinity" || text == "-Infinity")
	if v.Kind() != jsonscan.Number && !isNamed {
		return 0, WrongType(v, `a number, "NaN", "Infinity" or "-Infinity"`)
	}
	raw, inRange := parseFloat(text, width)
	if isZero := raw&(lowBits(width)>>1) == 0; inRange && isZero {
		x, _ := parseExact(v.Text(), 0)
		inRange = len(x.digits) == 0
	}
	if !inRange {
		return 0, fmt.Errorf("%v is beyond the range of a float of %d bits", v, width)
	}
	return raw, nil
}

// The quiet NaNs, and the infinity of 16 bits.
const (
	nan16      = 0x7e00
	nan32      = 0x7fc00000
	nan64      = 0x7ff8 << 48
	infinity16 = 0x7c00
)

// parseFloat reports whether a finite number has stayed so.
func parseFloat(text string, width uint) (raw uint64, inRange bool) {
	if width == 32 {
		f, err := strconv.ParseFloat(text, 32)
		if math.IsNaN(f) {
			return nan32, true
		}
		return uint64(math.Float32bits(float32(f))), err == nil
	}
	f, err := strconv.ParseFloat(text, 64)
	switch {
	case width == 16 && math.IsNaN(f):
		return nan16, true
	case width == 16:
		sign, magnitude := math.Float64bits(f)>>63, halfBits(math.Abs(f))
		return sign<<15 | magnitude, err == nil && (magnitude != infinity16 || math.IsInf(f, 0))
	case math.IsNaN(f):
		return nan64, true
	}
	return math.Float64bits(f), err == nil
}

func halfBits(f float64) uint64 {
	if f >= 65520 {
		return infinity16
	}
	// A significand that rounds up to 2048 carries into the exponent.
	_, exponent := math.Frexp(f)
	if exponent < -13 || f == 0 {
		exponent = -13
	}
	return uint64(exponent+13)<<10 + uint64(math.RoundToEven(math.Ldexp(f, 11-exponent)))
}
