package codec

import (
	"slices"

	"bdec/decode/input"
	"bdec/internal/buffers"
	"bdec/schema"
)

// ErrTooLarge is what Unpack gives for passing its limit.
var ErrTooLarge = input.ErrTooLarge

// An Unpacker undoes the compression of fields, for one thread. The zero value is ready.
type Unpacker struct{ inner input.Unpacker }

// Unpack applies a format's packings in turn. The result lies in one of spare, and has buffers.Slack after it.
func (u *Unpacker) Unpack(spare *[2][]byte, data []byte, f *schema.Format, limit uint64) ([]byte, error) {
	for i, how := range f.Unpack {
		out := buffers.Emptied(spare[i%2])
		if how == schema.Padded {
			out = append(out, data...)
			out = append(out, make([]byte, max(f.PadTo-len(data), 0))...)
		} else {
			var err error
			out, err = u.inner.Unpack(out, data, how, limit)
			if err != nil {
				return nil, err
			}
		}
		data = slices.Grow(out, buffers.Slack)
		spare[i%2] = data
	}
	return data, nil
}
