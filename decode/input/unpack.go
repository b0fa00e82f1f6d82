package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"

	"bdec/schema"
)

// ErrTooLarge says that a compressed field unpacks to more than its limit.
var ErrTooLarge = errors.New("unpacks to more than the limit")

// An Unpacker decompresses fields, and allocates nothing once warm. The zero
// value is ready to use, and needs no closing.
type Unpacker struct {
	src     bytes.Reader
	zlib    zlibMember
	deflate deflateMember
	gzip    *gzipMember
	members members
	zstd    zstdMember
	probe   [1]byte
}

// Unpack appends the unpacked bytes of src to dst. More than limit bytes give
// ErrTooLarge. With an error, the result holds what was unpacked before it.
// Bytes after the end of a zlib or deflate stream are ignored, and so
// are zeros after gzip and zstd.
func (u *Unpacker) Unpack(dst, src []byte, how schema.Packing, limit uint64) ([]byte, error) {
	r, err := u.start(src, how, limit)
	if err == nil {
		dst, err = u.readAll(dst, r, limit)
	}
	u.src.Reset(nil)
	switch {
	case err == nil || errors.Is(err, ErrTooLarge):
		return dst, err
	case unmetNeed(err) != "":
		return dst, fmt.Errorf("%s data needs %s", how, unmetNeed(err))
	}
	return dst, fmt.Errorf("damaged %s data: %w", how, plainCause(err))
}

func (u *Unpacker) start(src []byte, how schema.Packing, limit uint64) (io.Reader, error) {
	if len(src) == 0 {
		return nil, errCutShort
	}
	u.src.Reset(src)
	switch how {
	case schema.Zlib:
		return u.zlib.start(&u.src)
	case schema.Deflate:
		return u.deflate.start(&u.src)
	case schema.Gzip:
		if u.gzip == nil {
			u.gzip = new(gzipMember)
		}
		u.members = members{packed: &u.src, member: u.gzip}
		return &u.members, nil
	}
	var h zstd.Header
	if h.Decode(src) == nil && h.HasFCS && h.FrameContentSize > limit {
		return nil, ErrTooLarge
	}
	u.members = members{packed: &u.src, member: &u.zstd}
	return &u.members, nil
}

func (u *Unpacker) readAll(dst []byte, r io.Reader, limit uint64) ([]byte, error) {
	most := uint64(len(dst)) + min(limit, math.MaxInt)
	for {
		left := most - uint64(len(dst))
		buf := clip(dst[len(dst):cap(dst)], left)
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
			dst = append(grow(dst, int(min(left, pageSize)), most), buf[0])
		}
		if errors.Is(err, io.EOF) {
			return dst, nil
		}
		if err != nil {
			return dst, err
		}
	}
}
