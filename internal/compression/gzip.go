package compression

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/gzip"
)

// The flags of a gzip header (RFC 1952).
const (
	gzipHeaderCRC = 1 << 1
	gzipExtra     = 1 << 2
	gzipName      = 1 << 3
	gzipComment   = 1 << 4
	gzipReserved  = 7 << 5
)

// A Gzip reads the header and the trailer around a deflate stream. The
// libraries' own readers refuse a name or a comment of 512 bytes or more.
type Gzip struct {
	packed  Packed
	deflate Deflate
	body    io.Reader
	crc     uint32 // of the header so far, and then of the data
	size    uint32
	scratch [256]byte
}

// Start begins a stream at the next byte of r.
func (m *Gzip) Start(r Packed) (io.Reader, error) {
	m.packed = r
	m.crc = 0
	err := m.skipHeader()
	if err != nil {
		return nil, err
	}
	m.crc, m.size = 0, 0
	m.body, err = m.deflate.Start(r)
	return m, err
}

func (m *Gzip) skipHeader() error {
	const magic = "\x1f\x8b\x08"
	head, err := m.take(10)
	if known := min(len(head), len(magic)); string(head[:known]) != magic[:known] {
		return errNoStream
	}
	if err != nil {
		return err
	}
	flags := head[3]
	if flags&gzipReserved != 0 {
		return gzip.ErrHeader
	}
	if flags&gzipExtra != 0 {
		err = m.skipExtra()
	}
	if err == nil && flags&gzipName != 0 {
		err = m.skipText()
	}
	if err == nil && flags&gzipComment != 0 {
		err = m.skipText()
	}
	if err == nil && flags&gzipHeaderCRC != 0 {
		err = m.checkHeader()
	}
	return err
}

// take reads n bytes of the header, or with an error fewer.
func (m *Gzip) take(n int) ([]byte, error) {
	n, err := io.ReadFull(m.packed, m.scratch[:n])
	m.crc = crc32.Update(m.crc, crc32.IEEETable, m.scratch[:n])
	return m.scratch[:n], err
}

func (m *Gzip) skipExtra() error {
	size, err := m.take(2)
	if err != nil {
		return err
	}
	for left := int(binary.LittleEndian.Uint16(size)); left > 0 && err == nil; left -= len(m.scratch) {
		_, err = m.take(min(left, len(m.scratch)))
	}
	return err
}

func (m *Gzip) skipText() error {
	for {
		c, err := m.take(1)
		if err != nil || c[0] == 0 {
			return err
		}
	}
}

func (m *Gzip) checkHeader() error {
	want := uint16(m.crc)
	stated, err := m.take(2)
	if err == nil && binary.LittleEndian.Uint16(stated) != want {
		return gzip.ErrHeader
	}
	return err
}

func (m *Gzip) Read(p []byte) (int, error) {
	n, err := m.body.Read(p)
	m.crc = crc32.Update(m.crc, crc32.IEEETable, p[:n])
	m.size += uint32(n)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	trailer := m.scratch[:8]
	if _, err := io.ReadFull(m.packed, trailer); err != nil {
		return n, PlainCause(err)
	}
	if binary.LittleEndian.Uint32(trailer) != m.crc || binary.LittleEndian.Uint32(trailer[4:]) != m.size {
		return n, gzip.ErrChecksum
	}
	return n, io.EOF
}
