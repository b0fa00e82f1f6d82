package script

import (
	"encoding/binary"
	"math/big"
	"slices"

	"bdec/internal/bitlayout"
	"bdec/schema"
)

// swap reverses each group of that many bytes.
func swap(data []byte, size int) {
	for group := range slices.Chunk(data, size) {
		slices.Reverse(group)
	}
}

// A sequence is the value of an array of numbers, laid out as a list's data is.
type sequence struct {
	data []byte
	bits uint64
	unit uint64 // the bits of an element
	big  bool
}

// sequenceOf returns a number of that many bits. Its last byte may be a partial one.
func sequenceOf(v, width uint64) sequence {
	data := binary.LittleEndian.AppendUint64(nil, v<<(64-width)>>(64-width))
	return sequence{data: data[:bitlayout.Bytes(width)], bits: width, unit: 8}
}

func (q sequence) count() uint64 { return q.bits / q.unit }

func (q sequence) element(i uint64) uint64 {
	if q.unit == 8 {
		return uint64(q.data[i])
	}
	return bitlayout.LittleEndian(bitlayout.Get(q.data, i*q.unit, q.unit), q.unit)
}

func (q sequence) set(i, v uint64) { bitlayout.Slot{Bits: q.unit}.Put(q.data, i*q.unit, v) }

// low returns the least significant 64 bits.
func (q sequence) low() (v uint64) {
	switch n := min(len(q.data), 8); {
	case q.unit == 1:
		return bitlayout.Get(q.data, q.bits-min(q.bits, 64), min(q.bits, 64))
	case q.big:
		return bitlayout.Get(q.data[len(q.data)-n:], 0, uint64(8*n))
	default:
		for i, b := range q.data[:n] {
			v |= uint64(b) << (8 * i)
		}
		return v
	}
}

func (q sequence) integer() *big.Int {
	if q.unit == 1 {
		z := new(big.Int).SetBytes(q.data)
		return z.Rsh(z, uint(8*uint64(len(q.data))-q.bits))
	}
	data := slices.Clone(q.data)
	if !q.big {
		slices.Reverse(data)
	}
	return new(big.Int).SetBytes(data)
}

// setInteger stores as much of the least significant end of z as fits. It uses up z.
func (q sequence) setInteger(z *big.Int) {
	one := big.NewInt(1)
	z.And(z, new(big.Int).Sub(new(big.Int).Lsh(one, uint(q.bits)), one))
	if q.unit == 1 {
		z.Lsh(z, uint(8*uint64(len(q.data))-q.bits))
	}
	z.FillBytes(q.data)
	if q.unit > 1 && !q.big {
		slices.Reverse(q.data)
	}
}

// assign stores another's number, cut or extended with zeros. The two may overlap.
func (q sequence) assign(from sequence) {
	switch n := min(len(q.data), len(from.data)); {
	case q.unit == 1 && q.bits <= 64:
		bitlayout.Put(q.data, 0, q.bits, from.low())
	case q.unit == 1 || from.unit == 1 || q.big != from.big:
		q.setInteger(from.integer())
	case q.big:
		copy(q.data[len(q.data)-n:], from.data[len(from.data)-n:])
		clear(q.data[:len(q.data)-n])
	default:
		copy(q.data, from.data)
		clear(q.data[n:])
	}
}

// shifted returns a new sequence, with a shift or Complement applied in its width.
func (q sequence) shifted(op schema.Op, by uint64) sequence {
	z, width := q.integer(), uint(q.bits)
	n := uint(min(by, q.bits))
	switch {
	case width == 0:
	case op == schema.Complement:
		z.Not(z)
	case op == schema.ShiftLeft:
		z.Lsh(z, n)
	case op == schema.ShiftRight:
		z.Rsh(z, n)
	case op == schema.ShiftRightSigned:
		z.Sub(z, new(big.Int).Lsh(big.NewInt(int64(z.Bit(int(width-1)))), width)).Rsh(z, n)
	default:
		n = uint(by % q.bits)
		if op == schema.RotateRight {
			n = width - n
		}
		z.Or(new(big.Int).Lsh(z, n), new(big.Int).Rsh(z, width-n))
	}
	q.data = make([]byte, len(q.data))
	q.setInteger(z)
	return q
}
