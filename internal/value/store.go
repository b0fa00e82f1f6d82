// Package value computes with what is no plain integer: floats, exact decimals of up to 128 bits, texts and bytes.
// The folder, the careful engine, the tracer and `encode` share it.
//
// Every value travels as a uint64. A float is its IEEE bits, and any other is a handle, which means something in one Store.
package value

import (
	"slices"

	"bdec/internal/codec"
)

// A Store holds one thread's values. It is a stack, and reuses its memory.
type Store struct {
	// MaxLength is the most bytes that a joined text may have, or 0 for any number.
	MaxLength uint64

	items   []item
	data    []byte
	scratch []byte
}

// An item is a decimal, or else the bytes from its start to the next one's.
type item struct {
	decimal codec.Decimal
	start   int
}

// Mark is for a later Release.
func (s *Store) Mark() int { return len(s.items) }

// Release lets go of the values made since a mark.
func (s *Store) Release(mark int) {
	if mark < len(s.items) {
		s.data = s.data[:s.items[mark].start]
		s.items = s.items[:mark]
	}
}

// Size returns about how many bytes it holds.
func (s *Store) Size() int {
	const itemSize = 40
	return len(s.data) + itemSize*len(s.items)
}

// Clone returns a store with the same values, for another thread.
func (s *Store) Clone() Store {
	return Store{MaxLength: s.MaxLength, items: slices.Clone(s.items), data: slices.Clone(s.data)}
}

// PutBytes returns the handle of a copy.
func (s *Store) PutBytes(b []byte) uint64 {
	handle := s.PutDecimal(codec.Decimal{})
	s.data = append(s.data, b...)
	return handle
}

// Bytes lasts until its handle is released.
func (s *Store) Bytes(handle uint64) []byte {
	if next := handle + 1; next < uint64(len(s.items)) {
		return s.data[s.items[handle].start:s.items[next].start]
	}
	return s.data[s.items[handle].start:]
}

// PutDecimal returns a handle.
func (s *Store) PutDecimal(d codec.Decimal) uint64 {
	s.items = append(s.items, item{d, len(s.data)})
	return uint64(len(s.items) - 1)
}

// Decimal returns what PutDecimal was given.
func (s *Store) Decimal(handle uint64) codec.Decimal { return s.items[handle].decimal }

// A Copy is a value that outlives its Store.
type Copy struct {
	Decimal codec.Decimal
	Bytes   []byte
}

// Copy returns the value of any handle.
func (s *Store) Copy(handle uint64) (c Copy) {
	s.CopyTo(&c, handle)
	return c
}

// CopyTo is Copy, into the memory that c has.
func (s *Store) CopyTo(c *Copy, handle uint64) {
	c.Decimal = s.Decimal(handle)
	c.Bytes = append(c.Bytes[:0], s.Bytes(handle)...)
}

// Put returns a new handle for a value.
func (s *Store) Put(c *Copy) uint64 {
	handle := s.PutDecimal(c.Decimal)
	s.data = append(s.data, c.Bytes...)
	return handle
}
