// Package emit formats the engine's tapes.
//
// Each run of fixed layout is compiled, the first time it is met, to a
// template: literal text with places for values. A template formats straight
// from the input's bytes, whatever the output format.
package emit

import (
	"bytes"
	"io"

	"bdec/schema"
)

// Options says how values are printed.
type Options struct {
	SafeInts bool // quote numbers that can need more than 53 bits
	Base64   bool // for buffers, instead of hex
	// Raw leaves a record that is one string unquoted, and formulas in tables as they are.
	Raw bool
	// Terminal has control characters escaped where the format would not.
	Terminal bool

	Symbols     *schema.Symbols
	SymbolReach uint64
}

// A Framed output has text around the records of all inputs together.
type Framed interface {
	Frame(empty bool) (head, foot string)
}

// flushSize is the most output that waits for a Flush, give or take a record.
// It is well above a chunk's usual output, so that threads seldom wait to write.
const flushSize = 1 << 20

// maxOpenLine is the longest start of a line that a full buffer keeps back.
const maxOpenLine = 64 << 10

// A sink is an encoder's output buffer.
type sink struct {
	w   io.Writer
	out []byte
	err error
}

// write sends all but the last keep bytes.
func (s *sink) write(keep int) {
	n := len(s.out) - keep
	if n <= 0 {
		return
	}
	if s.err == nil {
		_, s.err = s.w.Write(s.out[:n])
	}
	rest := s.out[n:]
	if cap(s.out) > 4*flushSize {
		s.out = nil
	}
	s.out = append(s.out[:0], rest...)
}

// grow makes room for n more bytes. Unlike slices.Grow, it leaves pages untouched until they are written.
func (s *sink) grow(n int) {
	if cap(s.out)-len(s.out) < n {
		s.out = append(make([]byte, 0, max(len(s.out)+n, 2*cap(s.out))), s.out...)
	}
}

// endsWith reports whether c is the last byte that is still in the buffer.
func (s *sink) endsWith(c byte) bool { return len(s.out) > 0 && s.out[len(s.out)-1] == c }

// relieve flushes a long buffer.
func (s *sink) relieve() {
	if len(s.out) >= flushSize {
		s.flushLines()
	}
}

// flushLines stops at a line's end if one is near. The rest of a line that is
// half written would wait for the next full buffer, and a signal may not wait so long.
func (s *sink) flushLines() {
	// IndexByte is vectorised and LastIndexByte is not, so a very long line costs little.
	tail := s.out[max(len(s.out)-maxOpenLine, 0):]
	if bytes.IndexByte(tail, '\n') < 0 {
		s.flush()
		return
	}
	s.write(len(tail) - 1 - bytes.LastIndexByte(tail, '\n'))
}

// flush holds back a last byte in mid-line, which a format may yet want to change.
func (s *sink) flush() {
	if s.endsWith('\n') {
		s.write(0)
	} else {
		s.write(1)
	}
}

// Flush writes what has been encoded.
func (s *sink) Flush() error {
	s.flush()
	return s.err
}
