// Package buffers has the sizes that the stages agree on, and grows and lets go of large buffers.
package buffers

import (
	"runtime"
	"runtime/debug"
)

const (
	// ReadSize keeps a chunk of input and its output in the second-level cache.
	ReadSize = 64 << 10
	// Large is the size above which a buffer was for an unusual record, and is never filled a second time.
	// So a value of that size can be pointed at for as long as it is needed, with no copy.
	Large = 16 * ReadSize
	// Huge is the size above which a buffer goes back to the system as soon as it is let go.
	Huge = 8 << 20
	// Slack is the spare capacity after a value's bytes, so that whole words can be loaded at its end.
	Slack = 32
)

// Emptied returns a buffer for reuse, or nil for one that is Large.
func Emptied(b []byte) []byte {
	if cap(b) > Large {
		return nil
	}
	return b[:0]
}

// Collect follows the loss of the last reference to so many bytes. At the collector's
// own pace, what a large record has outgrown would take several times as much as the record.
func Collect(size int) {
	switch {
	case size > Huge:
		debug.FreeOSMemory()
	case size > 2*Large:
		runtime.GC()
	}
}

// Grow makes room for n more bytes in b. It doubles, which leaves far less
// garbage than append does, but not beyond a capacity of most.
func Grow(b []byte, n int, most uint64) []byte {
	if cap(b)-len(b) >= n {
		return b
	}
	size := max(uint64(len(b)+n), min(2*uint64(cap(b)), most))
	return append(make([]byte, 0, size), b...)
}
