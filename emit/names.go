package emit

import (
	"slices"
	"strconv"

	"bdec/schema"
)

// A namer turns numbers of one width into a map's names.
type namer struct {
	entries []schema.MapEntry
	all     uint64           // the bits of the width
	exact   map[uint64][]int // the entries with no mask, by value
	masked  []int
	matches []int
}

func newNamer(m *schema.Map, width uint) *namer {
	n := &namer{entries: m.Entries, all: ^uint64(0) >> (64 - width), exact: map[uint64][]int{}}
	for i, e := range m.Entries {
		// A negative value is cut to the width; any other that is too wide never matches.
		fits := e.Value <= n.all || ^e.Value <= n.all>>1
		switch {
		case e.Suppress || !fits || e.Mask&n.all == 0 && e.Mask != 0:
		case e.Mask&n.all == n.all:
			n.exact[e.Value&n.all] = append(n.exact[e.Value&n.all], i)
		default:
			n.masked = append(n.masked, i)
		}
	}
	return n
}

// appendNames appends every name that matches v, then the unexplained bits.
func (n *namer) appendNames(dst []byte, v uint64) []byte {
	v &= n.all
	n.matches = append(n.matches[:0], n.exact[v]...)
	for _, i := range n.masked {
		if e := &n.entries[i]; v&e.Mask == e.Value&n.all {
			n.matches = append(n.matches, i)
		}
	}
	slices.Sort(n.matches)
	for _, i := range n.matches {
		dst = append(append(dst, schema.UTF8Name(n.entries[i].Name)...), '|')
		v &^= n.entries[i].Mask
	}
	if v == 0 && len(n.matches) > 0 {
		return dst[:len(dst)-1]
	}
	return appendHexNumber(dst, v)
}

func appendHexNumber(dst []byte, v uint64) []byte {
	return strconv.AppendUint(append(dst, "0x"...), v, 16)
}

func (o *Options) appendSymbol(dst []byte, addr uint64) []byte {
	sym, ok := o.Symbols.Nearest(addr)
	if !ok || addr-sym.Addr > o.SymbolReach {
		return appendHexNumber(dst, addr)
	}
	if dst = append(dst, schema.UTF8Name(sym.Name)...); addr == sym.Addr {
		return dst
	}
	return appendHexNumber(append(dst, '+'), addr-sym.Addr)
}
