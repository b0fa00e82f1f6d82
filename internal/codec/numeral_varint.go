package codec

import (
	"slices"

	"bdec/internal/buffers"
)

// These have seven bits in each byte, and the top bit set in all but the last.
var (
	leb128Row  = varint{}.row("leb128")
	sleb128Row = varint{signed: true}.row("sleb128")
	vlqRow     = varint{highFirst: true}.row("vlq")
)

type varint struct {
	signed    bool
	highFirst bool
}

// maxVarint is the length of the longest varint, which holds 64 bits.
const maxVarint = 10

func (v varint) row(name string) NumeralRow {
	row := NumeralRow{
		Name:      name,
		bits:      varintBits,
		Parse:     v.parse,
		write:     v.write,
		like:      v.like,
		Length:    varintLength,
		MaxLength: maxVarint,
	}
	if v.signed {
		row.sign = alwaysSigned
	}
	return row
}

func varintBits(size int, signed bool) int {
	if signed {
		return min(7*size, 63)
	}
	return min(7*size, 64)
}

func varintLength(data []byte) int {
	for i, b := range data[:min(len(data), maxVarint)] {
		if b < 0x80 {
			return i + 1
		}
	}
	return 0
}

func (v varint) parse(data []byte, _ Field) (Decimal, Fault) {
	n := varintLength(data)
	if n == 0 {
		if len(data) == 0 {
			data = []byte{0}
		}
		return Decimal{}, badByte("the varint has not ended at byte %[2]d (%#02[1]x)", data, min(len(data), maxVarint)-1)
	}
	negative := v.signed && data[n-1]&0x40 != 0
	var magnitude, lost uint64
	for i := range n {
		if !v.highFirst {
			i = n - 1 - i
		}
		b := data[i]
		if negative {
			b = ^b
		}
		lost |= magnitude >> (64 - 7)
		magnitude = magnitude<<7 | uint64(b&0x7f)
	}
	if lost != 0 || v.signed && int64(magnitude) < 0 {
		return Decimal{}, badByte("the varint passes 64 bits at byte %[2]d (%#02[1]x)", data, n-1)
	}
	if negative {
		magnitude++
	}
	return Decimal{Low: magnitude, Negative: negative}, Fault{}
}

func (v varint) write(dst []byte, x Exact, _ Field, r Room) ([]byte, error) {
	z := x.Magnitude()
	if x.Negative {
		z.Neg(z)
	}
	end := len(dst) + r.Size
	switch {
	case v.signed && z.IsInt64():
		return buffers.Pad(v.appendGroups(dst, uint64(z.Int64())), end), nil
	case !v.signed && z.IsUint64():
		return buffers.Pad(v.appendGroups(dst, z.Uint64()), end), nil
	}
	return dst, errNumeralRange
}

func (v varint) appendGroups(dst []byte, rest uint64) []byte {
	start := len(dst)
	for done := false; !done; {
		group := byte(rest & 0x7f)
		if v.signed {
			rest = uint64(int64(rest) >> 7)
			done = rest == -uint64(group>>6)
		} else {
			rest >>= 7
			done = rest == 0
		}
		dst = append(dst, group|0x80)
	}
	if v.highFirst {
		slices.Reverse(dst[start:])
	}
	dst[len(dst)-1] &^= 0x80
	return dst
}

// like gives the shortest varint the length of an old one that was longer than it had to be.
// In a field of a given size, the bytes after both stay.
func (v varint) like(now, old []byte, _ Exact, f Field) []byte {
	oldSize := 1 + slices.IndexFunc(old, func(b byte) bool { return b < 0x80 })
	if v.isOverlong(old[:oldSize]) {
		for len(now) < oldSize {
			now = v.lengthened(now)
		}
	}
	if !f.Sized || len(now) > len(old) {
		return now
	}
	now = buffers.Pad(now, oldSize)
	return append(now, old[len(now):]...)
}

func (v varint) isOverlong(groups []byte) bool {
	last := len(groups) - 1
	switch {
	case last < 1:
		return false
	case v.highFirst:
		return groups[0] == 0x80
	}
	return groups[last] == v.emptyGroup(groups[last-1])
}

// lengthened adds a group that changes nothing.
func (v varint) lengthened(groups []byte) []byte {
	if v.highFirst {
		return slices.Insert(groups, 0, 0x80)
	}
	last := len(groups) - 1
	groups[last] |= 0x80
	return append(groups, v.emptyGroup(groups[last]))
}

// emptyGroup returns the group of a LEB128 that only extends the one before.
func (v varint) emptyGroup(before byte) byte {
	if v.signed && before&0x40 != 0 {
		return 0x7f
	}
	return 0
}
