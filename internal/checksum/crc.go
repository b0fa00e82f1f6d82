package checksum

import "math/bits"

// A Polynomial is what decides a CRC's table.
type Polynomial struct {
	Width     uint64 // from 1 to 64
	Terms     uint64
	Reflected bool
}

// A crc is a CRC in the catalogues' usual terms. The state sits in the low bits
// if it is reflected, and else in the high bits.
type crc struct {
	Polynomial
	init, xorOut uint64
	table        [256]uint64
}

// Tables keeps the few CRC tables that one thread has used. The zero value is ready.
type Tables struct{ byPolynomial map[Polynomial]*crc }

// CRC returns a sum that lasts until the next call.
func (t *Tables) CRC(p Polynomial, init, xorOut uint64) Sum {
	const most = 16
	c := t.byPolynomial[p]
	if c == nil {
		if t.byPolynomial == nil || len(t.byPolynomial) == most {
			t.byPolynomial = map[Polynomial]*crc{}
		}
		c = newCRC(p)
		t.byPolynomial[p] = c
	}
	c.init, c.xorOut = init, xorOut
	return c
}

func newCRC(p Polynomial) *crc {
	c := &crc{Polynomial: p}
	poly := c.place(p.Terms)
	for i := range c.table {
		v := uint64(i)
		if c.Reflected {
			for range 8 {
				v = v>>1 ^ poly&-(v&1)
			}
		} else {
			v <<= 56
			for range 8 {
				v = v<<1 ^ poly&-(v>>63)
			}
		}
		c.table[i] = v
	}
	return c
}

func (c *crc) place(v uint64) uint64 {
	v <<= 64 - c.Width
	if c.Reflected {
		return bits.Reverse64(v)
	}
	return v
}

func (c *crc) Start() uint64 { return c.place(c.init) }

func (c *crc) Update(s uint64, data []byte) uint64 {
	if c.Reflected {
		for _, v := range data {
			s = s>>8 ^ c.table[byte(s)^v]
		}
		return s
	}
	for _, v := range data {
		s = s<<8 ^ c.table[byte(s>>56)^v]
	}
	return s
}

func (c *crc) Finish(s uint64) uint64 {
	if !c.Reflected {
		s >>= 64 - c.Width
	}
	mask := ^uint64(0) >> (64 - c.Width)
	return (s ^ c.xorOut) & mask
}
