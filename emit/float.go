package emit

import (
	"math"
	"strconv"
)

// floatOf returns the value of a float's bits.
func floatOf(v uint64, width uint) float64 {
	switch width {
	case 64:
		return math.Float64frombits(v)
	case 32:
		return float64(math.Float32frombits(uint32(v)))
	}
	f := halfMagnitude(uint16(v) & 0x7fff)
	if v&0x7c00 == 0x7c00 {
		f = math.Inf(1)
		if v&0x3ff != 0 {
			f = math.NaN()
		}
	}
	return math.Copysign(f, 0.5-float64(v>>15&1))
}

// halfMagnitude treats the highest exponent like any other.
func halfMagnitude(bits uint16) float64 {
	exponent, fraction := int(bits>>10), float64(bits&0x3ff)
	if exponent == 0 {
		return math.Ldexp(fraction, -24)
	}
	return math.Ldexp(1024+fraction, exponent-25)
}

// nonFinite returns the name of NaN or an infinity, or else "".
func nonFinite(f float64) string {
	switch {
	case f-f == 0: // false for just these values
		return ""
	case f > 0:
		return "Infinity"
	case f < 0:
		return "-Infinity"
	}
	return "NaN"
}

// appendFloat appends the shortest text that reads back as v at that width. It
// has an exponent where JavaScript's would.
func appendFloat(dst []byte, v uint64, width uint) []byte {
	if dst, ok := appendUsualFloat(dst, v, width); ok {
		return dst
	}
	f := floatOf(v, width)
	if name := nonFinite(f); name != "" {
		return append(dst, name...)
	}
	if width == 16 {
		f, width = math.Copysign(shortestHalf(uint16(v)&0x7fff), f), 64
	}
	small, large := 1e-6, 1e21
	if width == 32 {
		small, large = float64(float32(small)), float64(float32(large))
	}
	if abs := math.Abs(f); abs == 0 || small <= abs && abs < large {
		return strconv.AppendFloat(dst, f, 'f', -1, int(width))
	}
	dst = strconv.AppendFloat(dst, f, 'e', -1, int(width))
	if n := len(dst); dst[n-2] == '0' && dst[n-3] == '-' {
		dst = append(dst[:n-2], dst[n-1])
	}
	return dst
}

// shortestHalf returns the number with the fewest digits that rounds to these
// bits of a positive 16-bit float.
func shortestHalf(bits uint16) float64 {
	if bits == 0 {
		return 0
	}
	f := halfMagnitude(bits)
	low, high := (halfMagnitude(bits-1)+f)/2, (halfMagnitude(bits+1)+f)/2
	for exponent := 4; ; exponent-- {
		up, down := math.Pow10(max(-exponent, 0)), math.Pow10(max(exponent, 0))
		scaled := f * up / down
		nearest := math.RoundToEven(scaled)
		// At a power of two, the interval reaches further up than down.
		for _, digits := range [...]float64{nearest, math.Ceil(scaled)} {
			if c := digits * down / up; low < c && c < high || bits&1 == 0 && (c == low || c == high) {
				return c
			}
		}
	}
}
