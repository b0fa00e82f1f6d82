package decode

import (
	"hash/crc32"
	"math/bits"

	"bdec/schema"
)

// A checksum keeps its state in a number, so that threads can share it.
type checksum interface {
	start() uint64
	update(state uint64, data []byte) uint64
	finish(state uint64) uint64
}

// newChecksum returns nil for a general CRC, whose parameters are expressions,
// and for what is no checksum.
func newChecksum(r *schema.Read) checksum {
	switch r.Func {
	case schema.CRC32:
		return tableCRC32{crc32.IEEETable}
	case schema.CRC32C:
		return tableCRC32{crc32.MakeTable(crc32.Castagnoli)}
	case schema.Adler32:
		return adler32{}
	case schema.Fletcher8:
		return fletcher8{}
	}
	return nil
}

type tableCRC32 struct{ table *crc32.Table }

func (tableCRC32) start() uint64          { return 0 }
func (tableCRC32) finish(s uint64) uint64 { return s }
func (c tableCRC32) update(s uint64, data []byte) uint64 {
	return uint64(crc32.Update(uint32(s), c.table, data))
}

// adler32 is written out because hash/adler32 cannot resume from a number.
type adler32 struct{}

func (adler32) start() uint64          { return 1 }
func (adler32) finish(s uint64) uint64 { return s }
func (adler32) update(s uint64, data []byte) uint64 {
	const modulus, block = 65521, 1 << 20 // a block cannot overflow 64 bits
	a, b := s&0xffff, s>>16
	for len(data) > 0 {
		n := min(len(data), block)
		for _, v := range data[:n] {
			a += uint64(v)
			b += a
		}
		a, b, data = a%modulus, b%modulus, data[n:]
	}
	return b<<16 | a
}

type fletcher8 struct{}

func (fletcher8) start() uint64          { return 0 }
func (fletcher8) finish(s uint64) uint64 { return s }
func (fletcher8) update(s uint64, data []byte) uint64 {
	a, b := uint8(s), uint8(s>>8)
	for _, v := range data {
		a += v
		b += a
	}
	return uint64(b)<<8 | uint64(a)
}

// A crcModel is a CRC of up to 64 bits, in the catalogues' usual terms. The
// state sits in the low bits if it is reflected, and else in the high bits.
type crcModel struct {
	crcTableKey
	init, xorOut uint64
	table        [256]uint64
}

type crcTableKey struct {
	width, poly uint64
	reflected   bool
}

// crcFor returns the model for a CRC's arguments, or nil after a fault. Each
// machine keeps the few tables that it has used.
func (m *machine) crcFor(a *readArgs, pos *schema.Pos) checksum {
	const maxTables = 16
	key := crcTableKey{a[2], a[3], a[5] != 0}
	if key.width < 1 || key.width > 64 {
		m.fail(badData, pos, "a CRC has from 1 to 64 bits, not %d", key.width)
		return nil
	}
	c := m.crcs[key]
	if c == nil {
		if m.crcs == nil || len(m.crcs) == maxTables {
			m.crcs = map[crcTableKey]*crcModel{}
		}
		c = newCRCModel(key)
		m.crcs[key] = c
	}
	c.init, c.xorOut = a[4], a[6]
	return c
}

func newCRCModel(key crcTableKey) *crcModel {
	c := &crcModel{crcTableKey: key}
	poly := c.place(key.poly)
	for i := range c.table {
		v := uint64(i)
		if c.reflected {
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

func (c *crcModel) place(v uint64) uint64 {
	if v <<= 64 - c.width; c.reflected {
		return bits.Reverse64(v)
	}
	return v
}

func (c *crcModel) start() uint64 { return c.place(c.init) }

func (c *crcModel) update(s uint64, data []byte) uint64 {
	if c.reflected {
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

func (c *crcModel) finish(s uint64) uint64 {
	if !c.reflected {
		s >>= 64 - c.width
	}
	return selectBits(s^c.xorOut, 0, uint(c.width), false)
}
