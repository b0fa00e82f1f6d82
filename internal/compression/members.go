package compression

import (
	"errors"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"
)

// Packed lets a decompressor take no more than is its own.
type Packed interface {
	io.Reader
	io.ByteScanner
}

var (
	errNoStream = errors.New("it does not start with the magic number")
	errTrailing = errors.New("what follows its end is neither zeros nor another stream")
)

// A Member is a reusable decompressor.
type Member interface {
	// Start begins a stream at the next byte of r.
	Start(r Packed) (io.Reader, error)
}

// Zlib reads a zlib stream.
type Zlib struct{ z io.Reader }

// Start begins a stream at the next byte of r.
func (m *Zlib) Start(r Packed) (io.Reader, error) {
	if z, ok := m.z.(zlib.Resetter); ok {
		return m.z, z.Reset(r, nil)
	}
	z, err := zlib.NewReader(r)
	if err == nil {
		m.z = z
	}
	return z, err
}

// Deflate reads a bare deflate stream.
type Deflate struct{ z io.Reader }

// Start begins a stream at the next byte of r.
func (m *Deflate) Start(r Packed) (io.Reader, error) {
	if z, ok := m.z.(flate.Resetter); ok {
		return m.z, z.Reset(r, nil)
	}
	m.z = flate.NewReader(r)
	return m.z, nil
}

// Members reads concatenated streams as one. Zero bytes after a stream are
// padding, as tapes and disk blocks leave it.
type Members struct {
	packed  Packed
	member  Member
	current io.Reader // nil between streams
	begun   bool
	gave    bool // some bytes, or a whole stream
}

// Concatenated returns a reader of all the streams in packed.
func Concatenated(packed Packed, member Member) Members {
	return Members{packed: packed, member: member}
}

func (m *Members) Read(p []byte) (int, error) {
	n, err := m.read(p)
	m.gave = m.gave || n > 0
	if m.gave && errors.Is(err, errNoStream) {
		return n, errTrailing
	}
	return n, err
}

func (m *Members) read(p []byte) (int, error) {
	for {
		if m.current == nil {
			if err := m.next(); err != nil {
				return 0, err
			}
		}
		n, err := m.current.Read(p)
		if !errors.Is(err, io.EOF) {
			return n, err
		}
		m.current = nil
		m.gave = true
		if n > 0 {
			return n, nil
		}
	}
}

func (m *Members) next() error {
	for m.begun {
		b, err := m.packed.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			_ = m.packed.UnreadByte() // cannot fail after ReadByte
			break
		}
	}
	m.begun = true
	r, err := m.member.Start(m.packed)
	if err != nil {
		return PlainCause(err)
	}
	m.current = r
	return nil
}
