package input

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"sort"
)

// ErrOverlap is wrapped by the error for two parts of an address space that
// claim one address.
var ErrOverlap = errors.New("addresses overlap")

// A Piece is a file placed in an address space.
type Piece struct {
	addr, end uint64
	name      string
	f         *os.File // nil for a part of another piece or of an input
	data      *Input   // at address 0
	offset    uint64   // of addr in data
}

// OpenPiece places a file at addr. A FIFO or a compressed file is spooled at
// once, since overlaps cannot be judged without its size. Of o, only
// Decompress and MaxSpool count.
func OpenPiece(path string, addr uint64, o Options) (*Piece, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := Open(f, Options{Decompress: o.Decompress, MaxSpool: o.MaxSpool})
	if err != nil {
		_ = f.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	size, err := data.End()
	p := &Piece{addr: addr, end: addr + size, name: f.Name(), f: f, data: data}
	if err == nil && p.end < addr {
		err = fmt.Errorf("%d bytes placed at %#x run past the highest 64-bit address", size, addr)
	}
	if err != nil {
		_ = p.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

// Close frees the piece's file and spool.
func (p *Piece) Close() error {
	return errors.Join(p.data.Close(), p.f.Close())
}

func (p *Piece) describe() string { return describe(p.name, p.addr, p.end) }

func describe(name string, addr, end uint64) string {
	return fmt.Sprintf("%s (%#x to %#x)", name, addr, end-1)
}

// pieces are in order of address, and neither overlap nor are empty.
type pieces []*Piece

func sortPieces(list []*Piece) (pieces, error) {
	list = slices.DeleteFunc(slices.Clone(list), func(p *Piece) bool { return p.addr == p.end })
	slices.SortStableFunc(list, func(a, b *Piece) int { return cmp.Compare(a.addr, b.addr) })
	for i := 1; i < len(list); i++ {
		if a, b := list[i-1], list[i]; b.addr < a.end {
			return nil, fmt.Errorf("%w: %s and %s", ErrOverlap, a.describe(), b.describe())
		}
	}
	return list, nil
}

// from returns the first piece with a byte at or above addr, or nil.
func (ps pieces) from(addr uint64) *Piece {
	i := sort.Search(len(ps), func(i int) bool { return ps[i].end > addr })
	if i == len(ps) {
		return nil
	}
	return ps[i]
}

// at returns the piece that holds addr, or nil.
func (ps pieces) at(addr uint64) *Piece {
	if p := ps.from(addr); p != nil && p.addr <= addr {
		return p
	}
	return nil
}
