package encode

import (
	"math"

	"bdec/internal/bitlayout"
	"bdec/internal/buffers"
	"bdec/schema"
)

// nowhere is an address past all others.
const nowhere = math.MaxUint64

// An image is the bytes from an address on.
type image struct {
	base uint64
	data []byte
}

func (m *image) end() uint64 { return m.base + uint64(len(m.data)) }

// from returns what there is from an address on.
func (m *image) from(addr uint64) []byte {
	if offset := addr - m.base; offset <= uint64(len(m.data)) {
		return m.data[offset:]
	}
	return nil
}

// A space is a range of addresses that is being written: a record, or the contents of a compressed field.
type space struct {
	image
	before  image  // as the pass before left it
	pos     uint64 // where the next value goes, in bytes or in bits
	high    uint64 // the highest position that the current block has left behind
	isWhole bool   // nothing lies around it
	blank   byte   // of a line, for the bytes that nothing writes

	// If fields can overlap:
	settled []byte        // a mask of the bits in data that a value needs to be as they are
	shared  []sharedValue // to be checked once all are written
}

// A canvas holds the bytes of the current pass.
type canvas struct {
	space
	problems *problems
	losses   *losses
	speller  speller
	limit    uint64 // on the bytes of a space
	onLarge  func() // or nil; see Options
	inBits   bool
	overlaps bool

	steps  uint64
	copies []byte // see copyOf

	word, wordMask [8]byte // scratch for a number
}

// beginPass starts afresh from the bytes of start, at a position in or after them.
func (v *canvas) beginPass(start image, pos uint64) {
	v.image, v.before = v.before, v.image
	v.base = start.base
	v.data = append(v.data[:0], start.data...)
	v.pos, v.high = pos, pos
	v.settled = v.settled[:0]
	v.shared = v.shared[:0]
	v.copies = v.copies[:0]
	v.steps = 0
}

// maxSteps bounds the elements and the tries at solving in one pass that take no bytes.
const maxSteps = 1 << 22

// step counts some work that may write nothing, and reports whether the pass can go on.
func (v *canvas) step() bool {
	v.steps++
	if v.steps > maxSteps+256*uint64(len(v.data)) {
		v.problems.stopf("encoding makes no progress: there are more than %d steps that write nothing", maxSteps)
	}
	return !v.problems.stopped
}

// unit names what positions count in.
func (v *canvas) unit() string {
	if v.inBits {
		return "bit"
	}
	return "byte"
}

// bytePos returns the address past the byte that the position is in.
func (v *canvas) bytePos() uint64 {
	if v.inBits {
		return bitlayout.Bytes(v.pos)
	}
	return v.pos
}

// extend adds zeros up to an address, and reports whether that is within the limit.
func (v *canvas) extend(end uint64) bool {
	switch {
	case end < v.base:
		v.problems.stopf("this lies before the record, which is written already")
		return false
	case end <= v.end():
		return true
	case end-v.base > v.limit:
		v.stopAtLimit()
		return false
	}
	start := len(v.data)
	v.data = buffers.Pad(buffers.Reserve(v.data, int(end-v.end()), v.onLarge), int(end-v.base))
	for i := start; v.blank != 0 && i < len(v.data); i++ {
		v.data[i] = v.blank
	}
	return true
}

// extendToPos is extend for the current position.
func (v *canvas) extendToPos() bool { return v.extend(v.bytePos()) }

func (v *canvas) stopAtLimit() {
	v.problems.stopf("the record needs more than the limit of %d bytes (--max-record)", v.limit)
}

// advance moves past the next n bytes, which are zeros if nothing has written them. It returns them, or nil after a failure.
func (v *canvas) advance(n uint64) []byte {
	start := v.pos
	if start < v.base && n == 0 {
		v.extend(start)
		return nil
	}
	if start < v.base || n > v.limit {
		v.stopAtLimit()
		return nil
	}
	v.pos = schema.AddSizes(start, n)
	if !v.extend(v.pos) {
		return nil
	}
	return v.data[start-v.base:][:n]
}

// put writes the next bytes.
func (v *canvas) put(b []byte) {
	if v.overlaps {
		v.merge(b, nil, fixedForm)
		return
	}
	if v.pos != v.end() || uint64(len(v.data)+len(b)) > v.limit {
		copy(v.advance(uint64(len(b))), b)
		return
	}
	if cap(v.data)-len(v.data) < len(b) {
		v.data = buffers.Reserve(v.data, len(b), v.onLarge)
	}
	v.data = append(v.data, b...)
	v.pos += uint64(len(b))
}

// spare returns room for n bytes at the very place where put will want them, or nil if there is no such place.
func (v *canvas) spare(n int) []byte {
	if v.overlaps || v.pos != v.end() {
		return nil
	}
	v.data = buffers.Reserve(v.data, n, v.onLarge)
	return v.data[len(v.data):]
}

// advanceBits moves past the next n bits, and returns where they start in data. It reports whether they are there.
func (v *canvas) advanceBits(n uint64) (at uint64, ok bool) {
	at = v.pos - 8*v.base
	v.pos = schema.AddSizes(v.pos, n)
	return at, v.extendToPos()
}

// putSlot writes a number of a bit layout.
func (v *canvas) putSlot(slot bitlayout.Slot, number uint64) {
	if at, ok := v.advanceBits(slot.Bits); ok {
		slot.Put(v.data, at, number)
	}
	v.pos = schema.AddSizes(v.pos, slot.Padding)
}

// putBits writes the first n bits of some bytes.
func (v *canvas) putBits(b []byte, n uint64) {
	if at, ok := v.advanceBits(n); ok {
		bitlayout.Copy(v.data, at, b, 0, n)
	}
}
