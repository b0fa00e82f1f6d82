package decode_test

import "bdec/schema"

// bitField reads a bit field bit by bit. The address is past the byte that is begun, if one is.
func (c context) bitField(f *schema.Field, at uint64) (word, end uint64) {
	width := uint64(f.Int.Width)
	first := (uint64(f.Int.Skip) + c.bitIndex*width) % 8
	if first > 0 {
		at--
	}
	data := c.bytes(at, (first+width+7)/8)
	for i := range width {
		holder, place := uint64(data[(first+i)/8]), (first+i)%8
		if c.isBig(f.Int) {
			word = word<<1 | holder>>(7-place)&1
		} else {
			word |= holder >> place & 1 << i
		}
	}
	return word, at + uint64(len(data))
}
