package codec

import (
	"math/big"
	"slices"
)

const maxBinary = 16

// binaryRow is two's complement, for numbers that may be too wide for a numeric field.
var binaryRow = NumeralRow{
	Name:       "binary",
	NeverFails: true,
	sign:       signedAsDeclared,
	maxSize:    maxBinary,
	bits:       binaryBits,
	Parse:      parseBinary,
	write:      appendBinary,
}

func binaryBits(size int, signed bool) int {
	if signed {
		return 8*size - 1
	}
	return 8 * size
}

func parseBinary(data []byte, f Field) (d Decimal, bad Fault) {
	if len(data) > maxBinary {
		return d, badByte(tooLong, data, maxBinary)
	}
	signed := f.Signed
	for i := range data {
		if !f.Big {
			i = len(data) - 1 - i
		}
		b := data[i]
		if signed {
			d.Negative, signed = b >= 0x80, false
		}
		if d.Negative {
			b = ^b
		}
		d.push(256, uint64(b))
	}
	if d.Negative {
		d.push(1, 1)
	}
	return d, bad
}

func appendBinary(dst []byte, x Exact, f Field, r Room) ([]byte, error) {
	z := x.Magnitude()
	if x.Negative {
		z.Sub(z, big.NewInt(1))
	}
	bits := z.BitLen()
	if f.Signed && (x.Negative || z.Sign() != 0) {
		bits++
	}
	b := z.FillBytes(make([]byte, max((bits+7)/8, r.leastBytes())))
	if x.Negative {
		for i := range b {
			b[i] = ^b[i]
		}
	}
	if !f.Big {
		slices.Reverse(b)
	}
	return append(dst, b...), nil
}
