package decode

import (
	"errors"
	"io"
	"runtime"
	"runtime/debug"

	"bdec/decode/input"
	"bdec/schema"
)

const (
	// readSize keeps a chunk and its output in the second-level cache.
	readSize = 64 << 10
	// A buffer above largeBuffer was for an unusual record, and is not worth keeping.
	largeBuffer = 16 * readSize
	// A buffer above hugeBuffer is handed back to the system as soon as it is let go.
	hugeBuffer = 8 << 20
	// jumpSize is the first read after a jump; it doubles while reading goes on.
	jumpSize = 256
)

// A window is the part of the input that is in memory. Any load may move it,
// which spoils the slices taken from it before. But a buffer above largeBuffer is
// never overwritten, so that a tape need not copy a large value out of it.
type window struct {
	buf    []byte // always has slack bytes of spare capacity
	base   uint64 // the address of buf[0]
	atEOF  bool   // no data follows buf
	sealed bool   // buf is the whole address space
	stride int    // the size of the next read in random access
}

func (w *window) top() uint64 { return w.base + uint64(len(w.buf)) }

// buffered returns what is in memory from addr on.
func (w *window) buffered(addr uint64) []byte {
	if off := addr - w.base; off <= uint64(len(w.buf)) {
		return w.buf[off:]
	}
	return nil
}

// load makes the n bytes at addr available, and returns all that is in memory
// from addr on. The result is short if the data ends first, or if m.failed.
func (m *machine) load(addr, n uint64) []byte {
	if b := m.buffered(addr); uint64(len(b)) >= n {
		return b
	}
	return m.refill(addr, n)
}

func (m *machine) refill(addr, n uint64) []byte {
	if m.sealed || m.atEOF && !m.random {
		return m.buffered(addr)
	}
	if m.noWait {
		m.fail(starved, nil, "")
		return nil
	}
	// A length that the input cannot meet is not worth reading towards.
	if end, known := m.in.KnownEnd(addr); known && n > readSize && n > end-addr {
		n = min(end-addr, 1)
	}
	if !m.beforeRead() {
		return nil
	}
	m.slide(addr)
	for uint64(len(m.buffered(addr))) < n {
		if !m.read() {
			break
		}
	}
	return m.buffered(addr)
}

// beforeRead gets the output out of the way of a read that may block, and the
// tape out of the way of a move.
func (m *machine) beforeRead() bool {
	if m.rec.streaming && !m.drain() {
		return false
	}
	m.tape.detach()
	m.considerHandover()
	// A jump reads too little to be worth a write, if it cannot block.
	if _, ended := m.in.KnownEnd(m.top()); ended && m.random || m.encoder == nil {
		return true
	}
	return m.flush()
}

// floor returns the lowest address that sequential decoding can still read.
func (m *machine) floor() uint64 {
	from := min(m.hold, m.pos)
	return from - min(from, m.plan.behind)
}

// slide lets go of the bytes that are no longer needed to read at addr.
func (m *machine) slide(addr uint64) {
	keep := addr
	if !m.random {
		keep = max(min(m.floor(), addr), m.base)
	}
	if keep < m.base || keep > m.top() {
		m.vacate()
		m.window.empty(keep)
		m.stride = 0
		return
	}
	// A long tail is moved only once there is as much to gain.
	if tail := m.buffered(keep); len(tail) <= readSize || keep-m.base >= uint64(len(tail)) {
		m.vacate()
		m.keepOnly(tail, keep)
	}
}

// vacate makes it safe to overwrite the buffer. The old one keeps its bytes until the next call.
func (m *machine) vacate() {
	if cap(m.buf) > largeBuffer {
		m.settle()
	} else if m.handover != nil {
		m.buf = m.handover.exchange(m.buf)
	}
}

// keepOnly makes tail, which lies at addr, all of the window.
func (w *window) keepOnly(tail []byte, addr uint64) {
	if len(tail)+slack > cap(w.buf) || cap(w.buf) > largeBuffer {
		w.replace(tail, len(tail)+2*readSize)
	} else {
		w.buf = append(w.buf[:0], tail...)
	}
	w.base = addr
}

// empty has the window start afresh at addr.
func (w *window) empty(addr uint64) {
	if cap(w.buf) > largeBuffer {
		w.replace(nil, 0)
	}
	w.buf, w.base, w.atEOF = w.buf[:0], addr, false
}

// replace gives the window a new buffer with room for size bytes. Left to the
// collector's pace, the old ones would take several times as much as a large record.
func (w *window) replace(contents []byte, size int) {
	old := cap(w.buf)
	w.buf = append(make([]byte, 0, size+slack), contents...)
	collect(old)
}

// collect follows the loss of the last reference to so many bytes.
func collect(size int) {
	switch {
	case size > hugeBuffer:
		debug.FreeOSMemory()
	case size > 2*largeBuffer:
		runtime.GC()
	}
}

// read appends to the window. The buffer grows only as bytes arrive.
func (m *machine) read() bool {
	if m.job.Count != nil {
		m.job.Count.Store(m.counted())
	}
	size := readSize + m.extraRead
	if m.random {
		m.stride = min(max(2*m.stride, jumpSize), readSize)
		size = m.stride
	}
	have := len(m.buf)
	if cap(m.buf)-have < size+slack {
		m.replace(m.buf, have+max(have, 2*size))
	}
	n, err := m.in.ReadAt(m.buf[have:have+size], m.top())
	if m.buf = m.buf[:have+n]; m.job.Reviser != nil && n > 0 {
		m.job.Reviser.Overlay(m.buf[have:], m.base+uint64(have))
	}
	switch {
	case n > 0:
		if t := &m.text; m.plan.Schema.Text && len(t.head) < headSize && m.top()-uint64(n)-m.job.At == uint64(len(t.head)) {
			t.head = append(t.head, m.buf[have:][:min(n, headSize)]...)
		}
		return true
	case errors.Is(err, io.EOF):
		m.atEOF = true
		return false
	}
	return m.failRead(err)
}

func (m *machine) failRead(err error) bool {
	if errors.Is(err, input.ErrSpoolLimit) {
		return m.failWith(refused, err)
	}
	return m.failWith(readFailed, err)
}

// left returns how many bytes there are from addr on, after a short load.
func (m *machine) left(addr uint64) uint64 {
	if end, known := m.knownEnd(addr); known {
		return end - addr
	}
	return uint64(len(m.buffered(addr)))
}

// knownEnd returns where the data from addr on ends, if that takes no reading.
func (m *machine) knownEnd(addr uint64) (end uint64, known bool) {
	if m.sealed || m.noWait {
		return 0, false
	}
	return m.in.KnownEnd(addr)
}

// room returns the distance from the current address to the window's end.
func (m *machine) room() uint64 { return m.limit - min(m.pos, m.limit) }

// fits checks that n more bytes lie inside the innermost window.
func (m *machine) fits(n uint64, pos *schema.Pos) bool {
	switch {
	case int64(n) < 0:
		return m.fail(badData, pos, "the size went below zero (it is -%d); arithmetic is unsigned, so that is huge", -n)
	case n <= m.room():
		return true
	case m.limit == Nowhere:
		return m.failShort(cutShort, pos, n, 0)
	}
	return m.failShort(badData, pos, n, m.room())
}

// affords checks that the record can hold n more bytes.
func (m *machine) affords(n uint64, pos *schema.Pos) bool {
	total := m.holds()
	if m.hold < m.pos && !m.random && !m.sealed {
		total = max(total, m.pos-m.hold)
	}
	if total = schema.AddSizes(total, n); total > m.plan.opts.MaxRecord {
		if n > m.plan.opts.MaxRecord {
			total = n // what else is held depends on how the record was decoded
		}
		return m.fail(badData, pos, "the record needs %d bytes, over the limit of %d (--max-record)", total, m.plan.opts.MaxRecord)
	}
	return true
}

// need returns the next n bytes, without moving past them.
func (m *machine) need(n uint64, pos *schema.Pos) ([]byte, bool) {
	if !m.fits(n, pos) || !m.affords(n, pos) {
		return nil, false
	}
	if b := m.load(m.pos, n); uint64(len(b)) >= n {
		return b[:n], true
	}
	return nil, m.failShort(cutShort, pos, n, m.left(m.pos))
}

// skip moves past n bytes, which must exist but need not be held.
func (m *machine) skip(n uint64, pos *schema.Pos) bool {
	if !m.fits(n, pos) {
		return false
	}
	if n > 0 && m.hold != Nowhere && !m.random && !m.affords(n, pos) {
		return false
	}
	from := m.pos
	if m.pos += n; n == 0 || m.reached() {
		return true
	}
	m.pos = from
	return m.failShort(cutShort, pos, n, m.left(from))
}

// reached reports whether the data goes as far as the current address.
func (m *machine) reached() bool {
	if m.pos-m.base-1 < uint64(len(m.buf)) {
		return true
	}
	if end, known := m.knownEnd(m.pos - 1); known {
		return end >= m.pos
	}
	return len(m.load(m.pos-1, 1)) > 0
}

// whole checks that a value which began at start is all there, padding too.
func (m *machine) whole(start uint64, pos *schema.Pos) bool {
	// A read that found nothing leaves an empty buffer at any address.
	if m.pos <= start || m.pos-m.base <= uint64(len(m.buf)) && len(m.buf) > 0 {
		return true
	}
	if m.hold != Nowhere && !m.affords(0, pos) {
		return false
	}
	if m.reached() {
		return true
	}
	n := m.pos - start
	m.pos = start
	return m.failShort(cutShort, pos, n, m.left(start))
}

// atEnd reports whether the window, or else the input, ends here. It is also
// true after a fault.
func (m *machine) atEnd() bool {
	if m.limit != Nowhere {
		return m.pos >= m.limit
	}
	return len(m.load(m.pos, 1)) == 0
}
