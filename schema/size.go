package schema

import (
	"math"
	"math/bits"
)

// AddSizes returns a+b, or the largest number if that overflows.
func AddSizes(a, b uint64) uint64 {
	if a+b < a {
		return math.MaxUint64
	}
	return a + b
}

// MulSizes returns a*b, or the largest number if that overflows.
func MulSizes(a, b uint64) uint64 {
	if hi, lo := bits.Mul64(a, b); hi == 0 {
		return lo
	}
	return math.MaxUint64
}

// RoundUp returns the next multiple of to, or the largest number if that
// overflows.
func RoundUp(n, to uint64) uint64 {
	if to <= 1 || n%to == 0 {
		return n
	}
	return AddSizes(n, to-n%to)
}
