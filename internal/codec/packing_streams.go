package codec

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"

	"bdec/internal/buffers"
	"bdec/internal/compression"
)

var (
	zlibRow    = streamFormat{name: "zlib", endsItself: true, newMember: func() compression.Member { return new(compression.Zlib) }}.row()
	deflateRow = streamFormat{name: "deflate", endsItself: true, newMember: func() compression.Member { return new(compression.Deflate) }}.row()
	gzipRow    = streamFormat{name: "gzip", newMember: func() compression.Member { return new(compression.Gzip) }}.row()
	zstdRow    = streamFormat{name: "zstd", statedSize: zstdSize, newMember: func() compression.Member { return new(compression.Zstd) }}.row()
)

// A streamFormat is one that internal/compression reads and writes.
type streamFormat struct {
	name       string
	endsItself bool // otherwise more streams, or zeros, may follow the first
	newMember  func() compression.Member
	statedSize func(src []byte) uint64 // nil if no header gives it
}

func zstdSize(src []byte) uint64 {
	var h zstd.Header
	if h.Decode(src) != nil || !h.HasFCS {
		return 0
	}
	return h.FrameContentSize
}

func (s streamFormat) row() PackingRow {
	newUnpack := func() unpackFunc {
		u := &streamUnpacker{streamFormat: s, member: s.newMember()}
		return u.unpack
	}
	return PackingRow{Name: s.name, EndsItself: s.endsItself, Compresses: true, newUnpack: newUnpack, pack: s.pack}
}

func (s streamFormat) pack(data []byte, _ *Format) []byte {
	var b bytes.Buffer
	w := compression.NewWriter(s.name, &b)
	_, _ = w.Write(data) // a bytes.Buffer cannot fail
	_ = w.Close()
	return b.Bytes()
}

type streamUnpacker struct {
	streamFormat
	member  compression.Member
	members compression.Members
	src     bytes.Reader
	probe   [1]byte
}

func (u *streamUnpacker) unpack(dst, src []byte, b Bounds) ([]byte, error) {
	r, err := u.start(src, b.Limit)
	if err == nil {
		dst, err = u.readAll(dst, r, b.Limit)
	}
	u.src.Reset(nil)
	switch {
	case err == nil || errors.Is(err, ErrTooLarge):
		return dst, err
	case compression.UnmetNeed(err) != "":
		return dst, fmt.Errorf("%s data needs %s", u.name, compression.UnmetNeed(err))
	}
	return dst, fmt.Errorf("damaged %s data: %w", u.name, compression.PlainCause(err))
}

func (u *streamUnpacker) start(src []byte, limit uint64) (io.Reader, error) {
	if len(src) == 0 {
		return nil, compression.ErrCutShort
	}
	if u.statedSize != nil && u.statedSize(src) > limit {
		return nil, ErrTooLarge
	}
	u.src.Reset(src)
	if u.endsItself {
		return u.member.Start(&u.src)
	}
	u.members = compression.Concatenated(&u.src, u.member)
	return &u.members, nil
}

func (u *streamUnpacker) readAll(dst []byte, r io.Reader, limit uint64) ([]byte, error) {
	const leastGrowth = 4 << 10
	most := uint64(len(dst)) + min(limit, math.MaxInt)
	for {
		left := most - uint64(len(dst))
		buf := dst[len(dst):min(uint64(cap(dst)), most)]
		full := len(buf) == 0
		if full { // grow only if there is more
			buf = u.probe[:]
		}
		n, err := r.Read(buf)
		switch {
		case !full:
			dst = dst[:len(dst)+n]
		case n > 0 && left == 0:
			return dst, ErrTooLarge
		case n > 0:
			dst = append(buffers.Grow(dst, int(min(left, leastGrowth)), most), buf[0])
		}
		if errors.Is(err, io.EOF) {
			return dst, nil
		}
		if err != nil {
			return dst, err
		}
	}
}
