package bitlayout

import (
	"math"

	"bdec/schema"
)

// NoFieldsize stands for the fieldsize of a field that has none.
const NoFieldsize = math.MaxUint64

// IsOneNumber reports whether all of a field is one number of up to 64 bits. A short array of bits is.
func IsOneNumber(f *schema.Field) bool {
	return f.Type().IsNumber() || shortArrayBits(f) > 0
}

// shortArrayBits returns the length of an array of up to 64 bits, and 0 for any other field.
func shortArrayBits(f *schema.Field) uint64 {
	count, fixed := f.Length.(*schema.Const)
	if f.Kind != schema.BitString || !fixed || count.Value > 64 {
		return 0
	}
	return count.Value
}

// A Number says how a field holds one number, or each of an array of them.
type Number struct {
	Bits       uint64 // that its type has
	isBitArray bool
	isExact    bool // its fieldsize is no mere upper limit
}

// NumberOf takes a field of numbers, or a short array of bits.
func NumberOf(f *schema.Field) Number {
	if bits := shortArrayBits(f); bits > 0 {
		return Number{Bits: bits, isBitArray: true, isExact: f.Exact}
	}
	return Number{Bits: uint64(f.Type().Bits), isExact: f.Exact}
}

// A Slot is the place of one number in a file.
type Slot struct {
	Bits    uint64
	Padding uint64 // the bits after them that the fieldsize passes over
	Big     bool   // the most significant byte comes first
}

// Slot returns the number's place under a fieldsize, where numbers have that byte
// order. It reports whether a number can have the fieldsize.
func (n Number) Slot(fieldsize uint64, big bool) (s Slot, ok bool) {
	s = Slot{Bits: n.Bits, Big: big || n.isBitArray}
	switch {
	case fieldsize == NoFieldsize, fieldsize > n.Bits && !n.isExact:
	case fieldsize > n.Bits && n.isBitArray:
		s.Padding = fieldsize - n.Bits
	default:
		s.Bits = fieldsize
	}
	return s, s.Bits <= 64
}

// Put stores as much of the low end of v as the slot holds, from bit `at` on. It leaves the padding alone.
func (s Slot) Put(data []byte, at, v uint64) {
	if !s.Big {
		v = LittleEndian(v, s.Bits)
	}
	Put(data, at, s.Bits, v)
}
