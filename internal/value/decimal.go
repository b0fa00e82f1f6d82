package value

import (
	"cmp"
	"math"
	"math/bits"
	"strconv"

	"bdec/internal/codec"
)

// MaxPlaces is the most digits after a decimal's point.
const MaxPlaces = 1000

func decimalOf(x uint64, signed bool, places int) codec.Decimal {
	if signed && int64(x) < 0 {
		return codec.Decimal{Low: -x, Negative: true, Places: places}
	}
	return codec.Decimal{Low: x, Places: places}
}

func isZero(d codec.Decimal) bool { return d.High|d.Low == 0 }

// times multiplies a magnitude, and reports whether that still fits.
func times(d codec.Decimal, factor uint64) (_ codec.Decimal, ok bool) {
	carry, low := bits.Mul64(d.Low, factor)
	lost, high := bits.Mul64(d.High, factor)
	high, carried := bits.Add64(high, carry, 0)
	d.High, d.Low = high, low
	return d, lost|carried == 0
}

// withPlaces returns the same number with at least as many places.
func withPlaces(d codec.Decimal, places int) (_ codec.Decimal, ok bool) {
	for ok = true; ok && d.Places < places; d.Places++ {
		d, ok = times(d, 10)
	}
	return d, ok
}

func compareMagnitudes(a, b codec.Decimal) int {
	return cmp.Or(cmp.Compare(a.High, b.High), cmp.Compare(a.Low, b.Low))
}

func sign(d codec.Decimal) int {
	switch {
	case isZero(d):
		return 0
	case d.Negative:
		return -1
	}
	return 1
}

func compare(a, b codec.Decimal) int {
	side := sign(a)
	if side != sign(b) || side == 0 {
		return cmp.Compare(side, sign(b))
	}
	// One that does not fit with the other's places is the larger.
	a, fits := withPlaces(a, b.Places)
	if !fits {
		return side
	}
	b, fits = withPlaces(b, a.Places)
	if !fits {
		return -side
	}
	return side * compareMagnitudes(a, b)
}

func sum(a, b codec.Decimal) (_ codec.Decimal, ok bool) {
	a, fitsA := withPlaces(a, b.Places)
	b, fitsB := withPlaces(b, a.Places)
	var carry uint64
	if a.Negative == b.Negative {
		a.Low, carry = bits.Add64(a.Low, b.Low, 0)
		a.High, carry = bits.Add64(a.High, b.High, carry)
	} else {
		if compareMagnitudes(a, b) < 0 {
			a, b = b, a
		}
		a.Low, carry = bits.Sub64(a.Low, b.Low, 0)
		a.High, carry = bits.Sub64(a.High, b.High, carry)
	}
	a.Negative = a.Negative && !isZero(a)
	return a, fitsA && fitsB && carry == 0
}

func product(a, b codec.Decimal) (_ codec.Decimal, ok bool) {
	if b.High != 0 {
		a, b = b, a
	}
	result, ok := times(a, b.Low)
	result.Negative = a.Negative != b.Negative && !isZero(result)
	result.Places = a.Places + b.Places
	return result, ok && b.High == 0 && result.Places <= MaxPlaces
}

// over divides a magnitude, and returns the remainder too.
func over(d codec.Decimal, divisor uint64) (quotient codec.Decimal, remainder uint64) {
	d.High, remainder = d.High/divisor, d.High%divisor
	d.Low, remainder = bits.Div64(remainder, d.Low, divisor)
	return d, remainder
}

// divided returns a whole quotient, rounded towards 0, and a remainder with the sign of a. The divisor is not 0.
func divided(a, b codec.Decimal) (quotient, remainder codec.Decimal, ok bool) {
	a, fitsA := withPlaces(a, b.Places)
	b, fitsB := withPlaces(b, a.Places)
	if !fitsA || !fitsB {
		return quotient, remainder, false
	}
	if b.High == 0 {
		quotient, remainder.Low = over(a, b.Low)
	} else {
		quotient.Low, remainder = overLong(a, b)
	}
	quotient.Places = 0
	quotient.Negative = a.Negative != b.Negative && !isZero(quotient)
	remainder.Places = a.Places
	remainder.Negative = a.Negative && !isZero(remainder)
	return quotient, remainder, true
}

// overLong is over for a divisor of more than 64 bits. It finds the quotient a bit at a time.
func overLong(d, divisor codec.Decimal) (quotient uint64, remainder codec.Decimal) {
	for shift := bits.LeadingZeros64(divisor.High); shift >= 0; shift-- {
		multiple, _ := times(divisor, 1<<shift) // its top bits are 0
		if compareMagnitudes(d, multiple) >= 0 {
			var borrow uint64
			d.Low, borrow = bits.Sub64(d.Low, multiple.Low, 0)
			d.High -= multiple.High + borrow
			quotient |= 1 << shift
		}
	}
	return quotient, d
}

func wholeOf(d codec.Decimal, signed bool) (whole uint64, fault string) {
	for ; d.Places > 0; d.Places-- {
		var digit uint64
		d, digit = over(d, 10)
		if digit != 0 {
			return 0, NotWhole
		}
	}
	if d.High != 0 {
		return 0, TooLarge
	}
	return Narrow(d.Low, d.Negative, signed)
}

// Narrow returns the integer with a magnitude and a sign, if a signed or else an unsigned one holds that.
func Narrow(magnitude uint64, negative, signed bool) (integer uint64, fault string) {
	switch {
	case negative && magnitude > 0 && (!signed || magnitude > 1<<63):
		return 0, TooLarge
	case negative:
		return -magnitude, ""
	case signed && magnitude > math.MaxInt64:
		return 0, TooLarge
	}
	return magnitude, ""
}

// floatOf returns the nearest float.
func floatOf(d codec.Decimal) float64 {
	const exactPlaces, exactBits = 22, 53
	var f float64
	switch {
	case d.High == 0 && d.Places == 0:
		f = float64(d.Low)
	case d.High == 0 && d.Low < 1<<exactBits && d.Places <= exactPlaces:
		f = float64(d.Low) / math.Pow10(d.Places)
	default:
		f = parsedFloatOf(d)
	}
	if d.Negative {
		return -f
	}
	return f
}

// parsedFloatOf is floatOf for any magnitude.
func parsedFloatOf(d codec.Decimal) float64 {
	const mostDigits = 39
	var room [mostDigits + len("e-1000")]byte
	for i := mostDigits - 1; i >= 0; i-- {
		var digit uint64
		d, digit = over(d, 10)
		room[i] = '0' + byte(digit)
	}
	text := strconv.AppendInt(append(room[:mostDigits], 'e'), int64(-d.Places), 10)
	f, _ := strconv.ParseFloat(string(text), 64) // it is well formed, and in range or 0
	return f
}
