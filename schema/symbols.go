package schema

import (
	"cmp"
	"slices"
	"sort"
)

// A Symbol is a name for an address.
type Symbol struct {
	Name string
	Addr uint64
}

// Symbols is a symbol table. A nil table is empty.
type Symbols struct {
	byName map[string]uint64
	byAddr []Symbol
}

// NewSymbols builds a table, and keeps the slice. Where names or addresses
// repeat, the first wins.
func NewSymbols(list []Symbol) *Symbols {
	t := &Symbols{byName: make(map[string]uint64, len(list))}
	for _, s := range slices.Backward(list) {
		t.byName[s.Name] = s.Addr
	}
	slices.SortStableFunc(list, func(a, b Symbol) int { return cmp.Compare(a.Addr, b.Addr) })
	t.byAddr = slices.CompactFunc(list, func(a, b Symbol) bool { return a.Addr == b.Addr })
	return t
}

// Lookup returns the address of a name.
func (t *Symbols) Lookup(name string) (addr uint64, ok bool) {
	if t != nil {
		addr, ok = t.byName[name]
	}
	return addr, ok
}

// Nearest returns the symbol at or most closely below addr.
func (t *Symbols) Nearest(addr uint64) (Symbol, bool) {
	if t == nil {
		return Symbol{}, false
	}
	i := sort.Search(len(t.byAddr), func(i int) bool { return t.byAddr[i].Addr > addr })
	if i == 0 {
		return Symbol{}, false
	}
	return t.byAddr[i-1], true
}
