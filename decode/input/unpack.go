package input

import (
	"bdec/internal/codec"
	"bdec/schema"
)

// ErrTooLarge says that a compressed field unpacks to more than its limit.
var ErrTooLarge = codec.ErrTooLarge

// An Unpacker decompresses fields, and allocates nothing once warm. The zero
// value is ready to use, and needs no closing.
type Unpacker struct{ inner codec.Unpacker }

// Unpack appends the unpacked bytes of src to dst. More than limit bytes give
// ErrTooLarge. With an error, the result holds what was unpacked before it.
// Bytes after the end of a zlib or deflate stream are ignored, and so
// are zeros after gzip and zstd.
func (u *Unpacker) Unpack(dst, src []byte, how schema.Packing, limit uint64) ([]byte, error) {
	return u.inner.Step(dst, src, how, codec.Bounds{Limit: limit})
}
