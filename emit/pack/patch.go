package pack

import (
	"errors"
	"io"
	"math/bits"

	"bdec/decode/input"
)

const (
	wordSize  = 64 // the bytes that one word of bits stands for
	blockSize = 8 * wordSize
	// lookBack is how much of a stream stays readable behind what has been copied.
	lookBack = 256 << 10
)

type block struct {
	data [blockSize]byte
	has  [blockSize / wordSize]uint64 // a bit for each byte
}

// A patcher copies an input, with some bytes changed.
type patcher struct {
	in      *input.Input
	out     io.Writer
	blocks  map[uint64]*block
	copied  uint64 // the address up to which it has
	chunk   []byte
	changed bool
	// The errors of reading and of writing.
	readErr, writeErr error
}

func (p *patcher) Overlay(b []byte, addr uint64) {
	if len(b) == 0 {
		return
	}
	first, last := addr/blockSize, (addr+uint64(len(b))-1)/blockSize
	apply := func(n uint64, patch *block) {
		for word, has := range patch.has {
			for ; has != 0; has &= has - 1 {
				i := uint64(word*wordSize + bits.TrailingZeros64(has))
				if off := n*blockSize + i - addr; off < uint64(len(b)) {
					b[off] = patch.data[i]
				}
			}
		}
	}
	if uint64(len(p.blocks)) <= last-first {
		for n, patch := range p.blocks {
			if first <= n && n <= last {
				apply(n, patch)
			}
		}
		return
	}
	for n := first; n <= last; n++ {
		if patch, ok := p.blocks[n]; ok {
			apply(n, patch)
		}
	}
}

func (p *patcher) write(b []byte, addr uint64) {
	for len(b) > 0 {
		patch, off := p.blocks[addr/blockSize], addr%blockSize
		if patch == nil {
			patch = new(block)
			p.blocks[addr/blockSize] = patch
		}
		n := copy(patch.data[off:off-off%wordSize+wordSize], b)
		patch.has[off/wordSize] |= lowBits(uint(n)) << (off % wordSize)
		b, addr = b[n:], addr+uint64(n)
	}
}

// isPatched reports whether any byte of a range has been written.
func (p *patcher) isPatched(addr, size uint64) bool {
	for at := addr; at < addr+size; at++ {
		if patch := p.blocks[at/blockSize]; patch != nil && patch.has[at%blockSize/wordSize]>>(at%wordSize)&1 != 0 {
			return true
		}
	}
	return false
}

// read returns the bytes as they are now, or nil if they are not all in the input itself.
func (p *patcher) read(addr, size uint64) []byte {
	b := make([]byte, size)
	for done := 0; done < len(b); {
		n, err := p.in.ReadOwnAt(b[done:], addr+uint64(done))
		if done += n; err != nil {
			return nil
		}
	}
	p.Overlay(b, addr)
	return b
}

// copyTo writes the bytes before an address, or to the end of the input.
func (p *patcher) copyTo(end uint64) {
	if p.chunk == nil {
		p.chunk = make([]byte, readSize)
	}
	for p.copied < end && p.readErr == nil && p.writeErr == nil {
		n, err := p.in.ReadOwnAt(p.chunk[:min(readSize, end-p.copied)], p.copied)
		if err != nil {
			if !errors.Is(err, io.EOF) {
				p.readErr = err
			}
			return
		}
		p.Overlay(p.chunk[:n], p.copied)
		_, p.writeErr = p.out.Write(p.chunk[:n])
		for i := p.copied / blockSize; i < (p.copied+uint64(n))/blockSize && len(p.blocks) > 0; i++ {
			delete(p.blocks, i)
		}
		p.copied += uint64(n)
		p.in.Forget(p.copied - min(p.copied, lookBack))
	}
}
