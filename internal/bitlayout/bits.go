// Package bitlayout places the values of a layout whose positions count in bits: how
// many bits a number takes under a fieldsize, in which order they lie, and how they get
// there. A program that writes a file, encode and edit all place their bits through it.
//
// Bit 0 of a byte slice is the most significant bit of its first byte.
package bitlayout

import "math/bits"

// Bytes returns how many bytes so many bits take.
func Bytes(bits uint64) uint64 { return bits/8 + min(bits%8, 1) }

// Get returns the n bits from bit `at` on, of which the first is the most significant.
func Get(data []byte, at, n uint64) (v uint64) {
	for n > 0 {
		used := at % 8
		k := min(8-used, n)
		v = v<<k | uint64(data[at/8]<<used>>(8-k))
		at += k
		n -= k
	}
	return v
}

// Put stores the low n bits of v where Get finds them. All other bits stay.
func Put(data []byte, at, n, v uint64) {
	for n > 0 {
		used := at % 8
		k := min(8-used, n)
		mask := byte(0xff) << (8 - k) >> used
		data[at/8] = data[at/8]&^mask | byte(v>>(n-k))<<(8-k)>>used
		at += k
		n -= k
	}
}

// Copy stores, from bit `at` on, the n bits that another slice has from start on.
func Copy(to []byte, at uint64, from []byte, start, n uint64) {
	if at%8 == 0 && start%8 == 0 {
		whole := n / 8
		copy(to[at/8:], from[start/8:][:whole])
		at += 8 * whole
		start += 8 * whole
		n %= 8
	}
	for n > 0 {
		k := min(n, 64)
		Put(to, at, k, Get(from, start, k))
		at += k
		start += k
		n -= k
	}
}

// LittleEndian turns n bits as they lie in a little-endian file into a number, or
// back. Only whole bytes have an order.
func LittleEndian(v, n uint64) uint64 {
	if n%8 != 0 {
		return v
	}
	return bits.ReverseBytes64(v) >> (64 - n)
}

// HasBitsAfter reports whether the last byte of some data has a bit set after the first n of all.
func HasBitsAfter(data []byte, n uint64) bool {
	return n%8 != 0 && data[n/8]<<(n%8) != 0
}
