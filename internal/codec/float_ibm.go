package codec

import (
	"math"
	"strconv"
)

// An IBM float is a sign, seven bits of a power of 16, and a fraction with no hidden bit. It has no NaN and no infinity.
var ibmRow = FloatRow{Name: "ibm_float", noun: "an IBM float", widths: []int{32, 64}, Value: ibmValue, Parse: parseIBM}

const (
	ibmBias         = 64
	ibmMostExponent = 127
)

func ibmValue(v uint64, width uint) float64 { return math.Float64frombits(IBMAsIEEE(v, width)) }

// IBMAsIEEE returns the bits of the float64 that is nearest to an IBM float.
func IBMAsIEEE(v uint64, width uint) uint64 {
	const (
		fractionBits = 56
		ieeeBias     = 1023
	)
	v <<= (64 - width) & 63
	exponent := v >> fractionBits & ibmMostExponent
	fraction := int64(v & (1<<fractionBits - 1))
	scale := math.Float64frombits((4*exponent + ieeeBias - 4*ibmBias - fractionBits) << 52)
	return math.Float64bits(float64(fraction)*scale) | v&(1<<63)
}

// parseIBM gives the normal form, whose first hex digit is not 0, unless the number is too small for that.
func parseIBM(text string, width uint) (v uint64, inRange bool) {
	f, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(f) || math.IsInf(f, 0) {
		return 0, false
	}
	sign := math.Float64bits(f) >> 63 << (width - 1)
	if f == 0 {
		return sign, true
	}
	largest := uint64(1)<<(width-1) - 1
	if math.Abs(f) == ibmValue(largest, width) {
		return sign | largest, true // of 64 bits, it is printed rounded up
	}
	fractionBits := int(width) - 8
	_, power := math.Frexp(f)
	exponent := max((power+3)>>2+ibmBias, 0)
	fraction := uint64(math.RoundToEven(math.Ldexp(math.Abs(f), fractionBits-4*(exponent-ibmBias))))
	if fraction == 1<<fractionBits {
		fraction >>= 4
		exponent++
	}
	return sign | uint64(exponent)<<fractionBits | fraction, exponent <= ibmMostExponent
}
