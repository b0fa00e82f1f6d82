package compression

// The readers of zstd, lz4 and bzip2 go on to the next stream by themselves, and
// fail if they find zeros for its magic number. These wrappers turn that failure
// into an end, so that Members can pass over the rest of the padding.

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// frames is a row of zstd or lz4 frames.
type frames struct {
	source  frameSource
	decoder io.Reader
}

// A frameSource notes what a decoder last took. A magic number is taken in one
// read by lz4, and in reads of one and three bytes by zstd.
type frameSource struct {
	packed    io.Reader
	taken     uint64
	zeros     int  // how many of the latest bytes are zeros from such short reads
	completed bool // the input ended where a magic number may be, and zeros stood in for the rest
}

const frameMagicSize = 4

func (s *frameSource) Read(p []byte) (n int, err error) {
	if len(p) > frameMagicSize {
		n, err = s.packed.Read(p)
		s.zeros = 0
	} else {
		n, err = s.readShort(p)
	}
	s.taken += uint64(n)
	return n, err
}

func (s *frameSource) readShort(p []byte) (int, error) {
	n, err := io.ReadFull(s.packed, p)
	begun := errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) && len(p) == frameMagicSize-1
	if begun && !s.completed {
		clear(p[n:])
		s.completed = true
		n, err = len(p), nil
	}
	for _, b := range p[:n] {
		s.zeros++
		if b != 0 {
			s.zeros = 0
		}
	}
	return n, err
}

func (f *frames) Read(p []byte) (int, error) {
	n, err := f.decoder.Read(p)
	noMagic := errors.Is(err, zstd.ErrMagicMismatch) || errors.Is(err, lz4.ErrInvalidFrame)
	switch {
	case noMagic && f.source.zeros >= frameMagicSize && f.source.taken > frameMagicSize:
		return n, io.EOF
	case f.source.completed:
		return 0, ErrCutShort
	case noMagic:
		return n, errNoStream
	}
	return n, err
}

// Zstd reads a row of zstd frames.
type Zstd struct {
	frames frames
	z      *zstd.Decoder
}

// Start begins a stream at the next byte of r.
func (m *Zstd) Start(r Packed) (io.Reader, error) {
	if m.z == nil {
		// Goroutines would read ahead, and Close would wait for them on an idle pipe.
		z, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		if err != nil {
			return nil, err
		}
		m.z = z
	}
	m.frames = frames{source: frameSource{packed: r}, decoder: m.z}
	return &m.frames, m.z.Reset(&m.frames.source)
}

// Close frees the decoder.
func (m *Zstd) Close() {
	if m.z != nil {
		m.z.Close()
	}
}

// LZ4 reads a row of lz4 frames.
type LZ4 struct {
	frames frames
	z      *lz4Reader
}

// Start begins a stream at the next byte of r.
func (m *LZ4) Start(r Packed) (io.Reader, error) {
	m.Close()
	m.z = newLZ4(&m.frames.source)
	m.frames = frames{source: frameSource{packed: r}, decoder: m.z}
	return &m.frames, nil
}

// Close frees the decoder.
func (m *LZ4) Close() {
	if m.z != nil {
		m.z.stop()
	}
}

// errBzip2Magic is how the library says that a stream ended well, and no other follows.
const errBzip2Magic = bzip2.StructuralError("bad magic value in continuation file")

// NewBzip2 returns a Member that reads from packed alone.
func NewBzip2(packed *bufio.Reader) Member {
	return &bzip2Member{source: bzip2Source{packed: packed}}
}

type bzip2Member struct {
	source bzip2Source
	z      io.Reader
}

// Start takes its bytes from m.source, which reads the same stream.
func (m *bzip2Member) Start(Packed) (io.Reader, error) {
	m.z = bzip2.NewReader(&m.source)
	return m, nil
}

func (m *bzip2Member) Read(p []byte) (int, error) {
	n, err := m.z.Read(p)
	if err != nil {
		m.source.giveBack()
	}
	noMagic := errors.Is(err, errBzip2Magic)
	switch {
	case noMagic && m.source.lastTwo == 0:
		return 0, io.EOF
	case m.source.added > 0:
		return 0, ErrCutShort // n counts what it made of a block that is not whole
	case noMagic:
		return 0, errNoStream
	case err != nil:
		return 0, err
	}
	return n, nil
}

// A bzip2Source adds two zeros to the input, so that every whole stream ends in
// the same way. The decoder takes one byte at a time, so it reads in packed's own buffer.
type bzip2Source struct {
	packed  *bufio.Reader
	window  []byte
	used    int
	lastTwo uint16
	added   int
}

func (s *bzip2Source) ReadByte() (byte, error) {
	if s.used >= len(s.window) {
		return s.refill()
	}
	b := s.window[s.used]
	s.used++
	s.lastTwo = s.lastTwo<<8 | uint16(b)
	return b, nil
}

// Read makes it an io.Reader, as the decoder asks.
func (s *bzip2Source) Read(p []byte) (int, error) {
	s.giveBack()
	return s.packed.Read(p)
}

func (s *bzip2Source) refill() (byte, error) {
	s.giveBack()
	b, err := s.packed.ReadByte()
	if errors.Is(err, io.EOF) && s.added < 2 {
		s.added++
		err = nil
	}
	s.lastTwo = s.lastTwo<<8 | uint16(b)
	s.window, _ = s.packed.Peek(s.packed.Buffered()) // cannot fail
	return b, err
}

// giveBack leaves packed at the first byte that the decoder has not taken.
func (s *bzip2Source) giveBack() {
	_, _ = s.packed.Discard(s.used) // cannot fail, as they are in its buffer
	s.window, s.used = nil, 0
}
