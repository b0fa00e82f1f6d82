// Package bigbuf grows byte slices that may come to hold a record of many megabytes.
package bigbuf

import "slices"

// Large is the size from which it matters how a buffer grows, and how often it is copied.
const Large = 4 << 20

// Grow makes room for n more bytes. If that moves a large buffer, it calls onLarge, which may be nil.
func Grow(b []byte, n int, onLarge func()) []byte {
	if cap(b)-len(b) >= n || len(b)+n < Large {
		return slices.Grow(b, n)
	}
	// Room that is never written to takes no memory.
	b = append(make([]byte, 0, 2*len(b)+n), b...)
	if onLarge != nil {
		onLarge()
	}
	return b
}

// Pad adds zeros until b has at least that length.
func Pad(b []byte, length int) []byte {
	return append(b, make([]byte, max(length-len(b), 0))...)
}
