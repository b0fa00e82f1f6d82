package reads

import (
	"encoding/binary"
	"math/bits"

	"bdec/decode/internal/reader"
	"bdec/schema"
)

// total adds or xors count numbers, which lie step apart.
func (r *Read) total(in *reader.Reader, addr, count, step uint64) (total uint64) {
	size := uint64(r.Int.Size)
	for count > 0 {
		b := r.view(in, addr, size)
		switch {
		case b == nil:
			return 0
		case step == 0 && r.Func == schema.Sum:
			return r.number(b) * count
		case step == 0:
			return r.number(b) * (count % 2)
		}
		n := uint64(1) // how many of them are in b
		if over, span := bits.Mul64(count-1, step); over == 0 && span <= uint64(len(b))-size {
			n = count // the usual case, with no division
		} else if int64(step) > 0 {
			n = min(count, (uint64(len(b))-size)/step+1)
		}
		total = r.Accumulate(total, b, n, step)
		addr += n * step
		count -= n
	}
	return total
}

// Accumulate takes n numbers, which are all in b, into a total.
func (r *Read) Accumulate(total uint64, b []byte, n, step uint64) uint64 {
	plain := r.Func == schema.Sum && !r.Int.Signed && uint64(r.Width) == 8*step && step == uint64(r.Int.Size)
	switch {
	case plain && step == 1:
		for _, v := range b[:n] {
			total += uint64(v)
		}
	case plain && step == 2 && r.Big:
		const evenPairs = 0xffff<<32 | 0xffff
		for b = b[:2*n]; len(b) >= 8; b = b[8:] {
			w := binary.BigEndian.Uint64(b)
			w = w&evenPairs + w>>16&evenPairs
			total += w>>32 + w&0xffffffff
		}
		for ; len(b) >= 2; b = b[2:] {
			total += uint64(binary.BigEndian.Uint16(b))
		}
	case r.Func == schema.Sum:
		for i := range n {
			total += r.number(b[i*step:])
		}
	default:
		for i := range n {
			total ^= r.number(b[i*step:])
		}
	}
	return total
}
