package emit

import "math/bits"

// The powers of ten wrap from 10^20 on, where they are only multiplied by zero.
var powersOf5, powersOf10 = func() (fives [28]uint64, tens [28]uint64) {
	fives[0], tens[0] = 1, 1
	for i := 1; i < len(fives); i++ {
		fives[i], tens[i] = 5*fives[i-1], 10*tens[i-1]
	}
	return fives, tens
}()

// appendUsualFloat is appendFloat for 32 and 64 bits, from 2^-19 up to where floats
// have no fraction. It takes a third of strconv's time.
//
// The method is Giulietti's Schubfach. In this range its powers of ten are exact in
// 64 bits, so it needs no large table.
func appendUsualFloat(dst []byte, v uint64, width uint) (_ []byte, ok bool) {
	fractionBits, bias := uint(52), 1023
	if width == 32 {
		fractionBits, bias = 23, 127
	}
	exponent := int(v&(1<<(width-1)-1)>>fractionBits) - bias
	if exponent < -19 || exponent >= int(fractionBits) || width == 16 {
		return dst, false
	}
	// The magnitude is c / 2^q. Below a power of two, floats lie twice as close.
	c, q := v&(1<<fractionBits-1)|1<<fractionBits, int(fractionBits)-exponent
	below, log := uint64(2), -q*1262611
	if c == 1<<fractionBits {
		below, log = 1, log-524031
	}
	places := -(log >> 22)
	five, shift := powersOf5[places], uint(q-places)
	low := quarters(4*c-below, five, shift) + c&1
	mid := quarters(4*c, five, shift)
	high := quarters(4*c+2, five, shift) - c&1

	digits := mid / 4
	if tens := digits / 10 * 10; low <= 4*tens {
		digits = tens
	} else if 4*tens+40 <= high {
		digits = tens + 10
	} else if low > 4*digits || 4*digits+4 <= high && mid&3+digits&1 > 2 {
		digits++
	}

	dst = appendWord(dst, '-', int(v>>(width-1)&1))
	whole := c >> q
	return appendFraction(appendUint(dst, whole), digits-whole*powersOf10[places], places), true
}

// quarters returns x*five >> shift, made odd if that drops anything.
func quarters(x, five uint64, shift uint) uint64 {
	high, low := bits.Mul64(x, five)
	v := high<<1<<(63-shift&63) | low>>(shift&63)
	if low&(1<<(shift&63)-1) != 0 {
		v |= 1
	}
	return v
}

// appendFraction appends a point and so many digits, without the zeros at their end.
func appendFraction(dst []byte, v uint64, places int) []byte {
	if v == 0 {
		return dst
	}
	dst = append(dst, '.')
	if places > 16 && v%1e16 == 0 {
		v, places = v/1e16, places-16
	} else if places > 16 {
		dst = appendPadded(dst, v/1e16, places-16)
		v, places = v%1e16, 16
	}
	v *= powersOf10[16-places]
	word := eightDigits(v / 1e8)
	v %= 1e8
	if v != 0 {
		dst, word = appendWord(dst, word, 8), eightDigits(v)
	}
	return appendWord(dst, word, 8-bits.LeadingZeros64(word&0x0f0f0f0f0f0f0f0f)>>3)
}
