package script

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"bdec/internal/atomicfile"
	"bdec/internal/bitlayout"
	"bdec/schema"
)

const (
	chunkBits = 8 << 16 // the most that is asked of the input at once
	// furthest is the highest position, in bits.
	furthest = 1 << 62
	// rereads is how often the input can be gone over, and still count as progress.
	rereads = 256
)

// A source is bytes in memory, or the part of the input that is.
type source struct {
	data     []byte
	base     uint64 // the offset of data in the input
	bits     uint64 // its size, unless it is the input
	isInput  bool
	external bool   // it comes from outside the program, so reading it is progress
	read     uint64 // how many bytes have been read, each as often as it was
	extent   uint64 // how many bytes it is known to have
}

// A file is a position in a source.
type file struct {
	*source
	bound
	pos     uint64 // in bits
	big     bool
	readers int // the readings of it that are under way
}

// A bound is the innermost fieldsize around a file's position.
type bound struct {
	limit uint64 // where it ends, or all
	cut   bool   // a field has met the limit
}

// memoryFile returns a little-endian one.
func memoryFile(data []byte, bits uint64) *file {
	return &file{source: &source{data: data, bits: bits}, bound: bound{limit: all}}
}

func emptyFile() *file { return memoryFile(nil, 0) }

// withOrder sets a new file's byte order.
func (r *file) withOrder(big bool) *file {
	r.big = big
	return r
}

// isBig returns the byte order of v in r.
func (r *file) isBig(v *variable) bool {
	return v.Int.Order == schema.BigEndian || v.Int.Order == schema.GroupOrder && r.big
}

func (r *file) room() uint64 { return r.limit - min(r.pos, r.limit) }

// quick reads from 1 to 57 bits, if nothing needs care.
func (r *file) quick(n uint64) (v uint64, ok bool) {
	i := r.pos/8 - r.base
	if i >= uint64(len(r.data)) || uint64(len(r.data))-i <= 8 || n-1 > 56 || r.pos+n > r.limit {
		return 0, false
	}
	v = binary.BigEndian.Uint64(r.data[i:]) << (r.pos % 8) >> ((64 - n) & 63)
	r.pos += n
	return v, true
}

// available returns how many bits are in memory from the position on: at least
// n, unless the file ends first. It takes no notice of the limit.
func (m *Machine) available(r *file, n uint64) uint64 {
	if !r.isInput {
		return r.bits - min(r.pos, r.bits)
	}
	end := 8 * (r.base + uint64(len(r.data)))
	if r.pos/8 < r.base || r.pos+n > end {
		data, ok := m.host.Input(r.pos/8, bitlayout.Bytes(r.pos%8+n))
		must(ok)
		r.data, r.base = data, r.pos/8
		end = 8 * (r.base + uint64(len(data)))
		if len(data) > 0 && end/8 > r.extent {
			r.extent, m.idle = end/8, 0
		}
	}
	return end - min(r.pos, end)
}

// take reads up to 64 bits.
func (m *Machine) take(v *variable, f *frame, r *file, n uint64) uint64 {
	if n == 0 {
		return 0
	}
	if left := m.available(r, n); left < n {
		m.failShort(v, f, n, left)
	}
	r.pos += n
	return bitlayout.Get(r.data, r.pos-n-8*r.base, n)
}

func counted(n uint64, unit string) string {
	if n != 1 {
		unit += "s"
	}
	return fmt.Sprintf("%d %s", n, unit)
}

func inBits(bits uint64) string { return counted(bits, "bit") }

// inBytes is inBits for what may be whole bytes.
func inBytes(bits uint64) string {
	if bits%8 != 0 {
		return inBits(bits)
	}
	return counted(bits/8, "byte")
}

// failShort is for a file that has fewer bits left than a variable needs.
func (m *Machine) failShort(v *variable, f *frame, need, left uint64) {
	m.at, m.in = v, f
	text := fmt.Sprintf("need %s, %d left", inBits(need), left)
	if need%8 == 0 && left%8 == 0 {
		text = fmt.Sprintf("need %s, %d left", inBytes(need), left/8)
	}
	fault := m.fault(Bad, &v.Pos, text)
	fault.Short = true
	stop(Ending{Fault: fault})
}

// pass moves over up to n bits, and returns how many there were. It gives them
// to use, if that is not nil, a stretch of whole units at a time.
func (m *Machine) pass(r *file, n, unit uint64, use func(data []byte, start, bits uint64)) (passed, left uint64) {
	for passed < n {
		left = m.available(r, min(n-passed, unit))
		bits := min(left, n-passed, chunkBits) / unit * unit
		if bits == 0 {
			return passed, left
		}
		if use != nil {
			use(r.data, r.pos-8*r.base, bits)
		}
		r.pos += bits
		passed += bits
	}
	return passed, 0
}

// advanced notes that a file has been read from start to its position.
func (m *Machine) advanced(r *file, start uint64) {
	if r.pos > start && r.external {
		r.read += (r.pos - start + 7) / 8
		if r.read/rereads <= r.extent {
			m.idle = 0
		}
	}
}

func (m *Machine) sizeOf(r *file) (bits uint64) {
	if !r.isInput {
		return r.bits
	}
	size, ok := m.host.InputSize()
	must(ok)
	return 8 * size
}

// makeRoom sees that a file in memory has n bits from its position on.
func (m *Machine) makeRoom(w *file, n uint64, pos *schema.Pos) {
	end := schema.AddSizes(w.pos, n)
	w.data = m.extend(w.data, bitlayout.Bytes(end), pos)
	w.bits = max(w.bits, end)
}

// put writes a number, and as much of its padding as the limit allows.
func (m *Machine) put(w *file, place bitlayout.Slot, v uint64, pos *schema.Pos) {
	m.makeRoom(w, place.Bits, pos)
	place.Put(w.data, w.pos, v)
	w.pos += place.Bits
	m.pad(w, place.Padding, pos)
}

// pad writes zeros, up to the limit.
func (m *Machine) pad(w *file, n uint64, pos *schema.Pos) {
	n = min(n, w.room())
	m.makeRoom(w, n, pos)
	for n > 0 {
		bits := min(n, 64)
		bitlayout.Put(w.data, w.pos, bits, 0)
		w.pos += bits
		n -= bits
	}
}

func (m *Machine) putAll(w *file, data []byte, start, n uint64, pos *schema.Pos) {
	m.makeRoom(w, n, pos)
	bitlayout.Copy(w.data, w.pos, data, start, n)
	w.pos += n
	m.work(n/bitsPerStep, pos)
}

// bitsPerStep is about as much as can be copied in the time of one round of a loop.
const bitsPerStep = 8 << 10

// copyFile writes the rest of r to w.
func (m *Machine) copyFile(w, r *file, pos *schema.Pos) {
	m.pass(r, all, 1, func(data []byte, start, bits uint64) { m.putAll(w, data, start, bits, pos) })
}

// makeWritable moves a file into memory, where it can be changed.
func (m *Machine) makeWritable(w *file, pos *schema.Pos) {
	if w.isInput {
		copied := emptyFile()
		m.copyFile(copied, &file{source: w.source}, pos)
		w.source = copied.source
	}
}

func (m *Machine) failOn(path string, err error, pos *schema.Pos) {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	stop(Ending{Fault: m.fault(Unreadable, pos, fmt.Sprintf("%s: %v", path, err))})
}

func (m *Machine) load(l *schema.Load) *source {
	if l.Input {
		return &m.input
	}
	f, err := os.Open(l.Path)
	if err != nil {
		m.failOn(l.Path, err, &l.Pos)
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.LimitReader(f, int64(min(m.opts.MaxRecord, furthest))+1))
	if err != nil {
		m.failOn(l.Path, err, &l.Pos)
	}
	size := uint64(len(data))
	if size > m.opts.MaxRecord {
		m.fail(&l.Pos, "%s is held in memory, and passes the limit of %d bytes (--max-record)", l.Path, m.opts.MaxRecord)
	}
	m.charge(size, &l.Pos)
	m.work(size*8/bitsPerStep+callSteps, &l.Pos)
	return &source{data: data, bits: 8 * size, external: true, extent: size}
}

// callSteps is what opening a file counts as.
const callSteps = 1000

// save writes a regular file whole or not at all, since it may be the input.
func (m *Machine) save(path string, r *file, pos *schema.Pos) {
	m.work(callSteps, pos)
	f, err := atomicfile.Create(path)
	if err != nil {
		m.failOn(path, err, pos)
	}
	defer f.Discard()
	m.eachChunk(r, func(chunk []byte) {
		if _, err := f.Write(chunk); err != nil {
			m.failOn(path, err, pos)
		}
	})
	if err := f.Commit(); err != nil {
		m.failOn(path, err, pos)
	}
}

// eachChunk gives all of a file's bytes, of which the last is filled up with zeros.
func (m *Machine) eachChunk(r *file, use func([]byte)) {
	if !r.isInput {
		use(r.data)
		return
	}
	m.pass(&file{source: r.source}, all, 8, func(data []byte, start, bits uint64) { use(data[start/8:][:bits/8]) })
}
