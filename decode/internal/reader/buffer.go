package reader

import "bdec/internal/buffers"

// A Buffer is the part of the input that is in memory. Any load may move it, and so
// overwrite the slices taken from it before, unless it is buffers.Large.
type Buffer struct {
	Bytes  []byte // always has buffers.Slack of spare capacity
	Base   uint64 // the address of Bytes[0]
	AtEOF  bool   // no data follows Bytes
	Sealed bool   // Bytes is the whole address space
	stride int    // the size of the latest read in random access
}

// Top returns the address after the bytes.
func (b *Buffer) Top() uint64 { return b.Base + uint64(len(b.Bytes)) }

// From returns what is in memory from addr on.
func (b *Buffer) From(addr uint64) []byte {
	if offset := addr - b.Base; offset <= uint64(len(b.Bytes)) {
		return b.Bytes[offset:]
	}
	return nil
}

// KeepFrom returns where to start a tail that has all from addr on. That is up to a cache line earlier, since
// the system copies far faster to the same place in a line as the bytes have in the file.
func (b *Buffer) KeepFrom(addr uint64) uint64 {
	const cacheLine = 64
	if addr > b.Top() {
		return addr
	}
	return max(addr-addr%cacheLine, b.Base)
}

// KeepOnly makes tail, which lies at addr, all of the buffer.
func (b *Buffer) KeepOnly(tail []byte, addr uint64) {
	if len(tail)+buffers.Slack > cap(b.Bytes) || cap(b.Bytes) > buffers.Large {
		b.replace(tail, len(tail)+2*buffers.ReadSize)
	} else {
		b.Bytes = append(b.Bytes[:0], tail...)
	}
	b.Base = addr
}

// Restart empties the buffer, to go on at addr.
func (b *Buffer) Restart(addr uint64) {
	if cap(b.Bytes) > buffers.Large {
		b.replace(nil, 0)
	}
	b.Bytes = b.Bytes[:0]
	b.Base = addr
	b.AtEOF = false
}

// roomFor returns the next n bytes after the buffer's own, for a read to fill.
func (b *Buffer) roomFor(n int) []byte {
	have := len(b.Bytes)
	if cap(b.Bytes)-have < n+buffers.Slack {
		b.replace(b.Bytes, have+max(have, 2*n))
	}
	return b.Bytes[have : have+n]
}

func (b *Buffer) replace(contents []byte, size int) {
	old := cap(b.Bytes)
	b.Bytes = append(make([]byte, 0, size+buffers.Slack), contents...)
	buffers.Collect(old)
}
