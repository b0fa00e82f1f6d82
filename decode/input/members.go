package input

import (
	"errors"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"
)

// packedBytes lets a decompressor take no more than is its own.
type packedBytes interface {
	io.Reader
	io.ByteScanner
}

var (
	errNoStream = errors.New("it does not start with the magic number")
	errTrailing = errors.New("what follows its end is neither zeros nor another stream")
)

// A member is a reusable decompressor.
type member interface {
	// start begins a stream at the next byte of r.
	start(r packedBytes) (io.Reader, error)
}

type zlibMember struct{ z io.Reader }

func (m *zlibMember) start(r packedBytes) (io.Reader, error) {
	if z, ok := m.z.(zlib.Resetter); ok {
		return m.z, z.Reset(r, nil)
	}
	z, err := zlib.NewReader(r)
	if err == nil {
		m.z = z
	}
	return z, err
}

type deflateMember struct{ z io.Reader }

func (m *deflateMember) start(r packedBytes) (io.Reader, error) {
	if z, ok := m.z.(flate.Resetter); ok {
		return m.z, z.Reset(r, nil)
	}
	m.z = flate.NewReader(r)
	return m.z, nil
}

// members reads concatenated streams as one. Zero bytes after a stream are
// padding, as tapes and disk blocks leave it.
type members struct {
	packed  packedBytes
	member  member
	current io.Reader // nil between streams
	begun   bool
	gave    bool // some bytes, or a whole stream
}

func (m *members) Read(p []byte) (int, error) {
	n, err := m.read(p)
	m.gave = m.gave || n > 0
	if m.gave && errors.Is(err, errNoStream) {
		return n, errTrailing
	}
	return n, err
}

func (m *members) read(p []byte) (int, error) {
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

func (m *members) next() error {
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
	r, err := m.member.start(m.packed)
	if err != nil {
		return plainCause(err)
	}
	m.current = r
	return nil
}
