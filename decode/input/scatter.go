package input

import (
	"fmt"
	"slices"
)

// A Segment is some bytes of a file, and the address where they belong.
type Segment struct {
	Offset, Size uint64
	Addr         uint64
}

// within cuts a segment to what a file of some size has of it.
func (s Segment) within(size uint64) Segment {
	s.Size = min(s.Size, size-min(s.Offset, size))
	return s
}

// Scatter makes the input's own bytes lie where the segments say, and nowhere else, as those of a core file do.
// Offsets count from its first byte. It reads a stream to its end.
func (in *Input) Scatter(segments []Segment) error {
	end, err := in.End()
	if err != nil {
		return err
	}
	own := new(*in)
	own.base = 0
	own.pieces = nil
	all := slices.Clone(in.pieces)
	for _, s := range segments {
		s = s.within(end - in.base)
		if s.Addr+s.Size < s.Addr {
			return fmt.Errorf("%d bytes placed at %#x run past the highest 64-bit address", s.Size, s.Addr)
		}
		all = append(all, &Piece{addr: s.Addr, end: s.Addr + s.Size, name: in.name, data: own, offset: s.Offset})
	}
	sorted, err := sortPieces(all)
	if err != nil {
		return err
	}
	in.pieces = sorted
	in.above = nil
	in.scattered = own
	in.file = &file{}
	in.stream = nil
	return nil
}

// Fill adds segments of a piece's file, at those of their addresses that the input has no byte for. It reads a stream to its end.
func (in *Input) Fill(from *Piece, segments []Segment) error {
	end, err := in.End()
	if err != nil {
		return err
	}
	own := &Piece{addr: in.base, end: end}
	for _, s := range segments {
		s = s.within(from.end - from.addr)
		taken, err := sortPieces(append(slices.Clone(in.pieces), own))
		if err != nil {
			return err
		}
		all := slices.Clone(in.pieces)
		for _, gap := range taken.gaps(s.Addr, s.Addr+s.Size) {
			gap.name = from.name
			gap.data = from.data
			gap.offset = s.Offset + gap.addr - s.Addr
			all = append(all, gap)
		}
		in.pieces, err = sortPieces(all)
		if err != nil {
			return err
		}
	}
	return nil
}

// gaps returns the stretches between two addresses that no piece has.
func (ps pieces) gaps(from, to uint64) (gaps []*Piece) {
	for from < to {
		next := ps.from(from)
		if next == nil || next.addr >= to {
			return append(gaps, &Piece{addr: from, end: to})
		}
		if next.addr > from {
			gaps = append(gaps, &Piece{addr: from, end: next.addr})
		}
		from = next.end
	}
	return gaps
}

// PieceAddresses returns where each part of the address space starts, apart from the input's own bytes at its base.
func (in *Input) PieceAddresses() (all []uint64) {
	for _, p := range in.pieces {
		all = append(all, p.addr)
	}
	return all
}

// Own returns the input as it was before any Scatter.
func (in *Input) Own() *Input {
	if in.scattered != nil {
		return in.scattered
	}
	return in
}
