package buffers

import "slices"

// Costly is the size from which it matters how a buffer grows, and how often it is copied.
const Costly = 4 << 20

// Reserve makes room for n more bytes. If that moves a Costly buffer, it calls onLarge, which may be nil.
func Reserve(b []byte, n int, onLarge func()) []byte {
	if cap(b)-len(b) >= n || len(b)+n < Costly {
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
