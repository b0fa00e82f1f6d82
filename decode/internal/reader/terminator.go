package reader

import (
	"bdec/decode/internal/fault"
	"bdec/internal/codec"
	"bdec/schema"
)

// searched has the latest stretches that are known to hold no terminator, which keeps resync linear.
type searched struct {
	bytes stretch
	pairs [2]stretch // at even and at odd addresses
	terms []termSearch
}

type stretch struct{ from, to uint64 }

// ForgetSearches is for when bytes that have been read change.
func (r *Reader) ForgetSearches() { r.withoutNUL = searched{} }

// ThroughTerminator returns the next bytes up to and with a unit of zeros, without moving past them.
func (r *Reader) ThroughTerminator(unit int, pos *schema.Pos) ([]byte, bool) {
	size := uint64(unit)
	known := &r.withoutNUL.bytes
	switch {
	case unit == 2:
		known = &r.withoutNUL.pairs[r.Pos%2]
	case unit > 2:
		known = new(stretch) // what holds no wide NUL may hold a narrow one
	}
	if r.Pos < known.from || r.Pos > known.to {
		*known = stretch{r.Pos, r.Pos}
	}
	for {
		done := min(known.to-r.Pos, r.Room()/size*size)
		if !r.Affords(done+size, pos) {
			return nil, false
		}
		data := r.Load(r.Pos, min(done+size, r.Room()))
		data = data[:min(uint64(len(data)), r.Room())]
		if uint64(len(data)) < done+size {
			kind := fault.CutShort
			if done+size > r.Room() {
				kind = fault.BadData
			}
			if kind == fault.CutShort && len(data) == 0 && r.hasJumped() {
				return nil, r.FailShort(pos, size, 0)
			}
			return nil, r.Fail(kind, pos, "no terminator in the %d bytes that are left", uint64(len(data)))
		}
		if i := codec.IndexNUL(data[done:], unit); i >= 0 {
			n := done + uint64(i)
			known.to = r.Pos + n
			return data[:n+size], r.Affords(n, pos)
		}
		known.to = r.Pos + uint64(len(data))/size*size
	}
}
