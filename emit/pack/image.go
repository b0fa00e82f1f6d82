package pack

import (
	"bytes"
	"slices"
)

// largeBuffer is the size from which it matters how a buffer grows, and how often it is copied.
const largeBuffer = 4 << 20

// grown makes room for n more bytes. If that moves a large buffer, it calls onLarge, which may be nil.
func grown(b []byte, n int, onLarge func()) []byte {
	if cap(b)-len(b) >= n || len(b)+n < largeBuffer {
		return slices.Grow(b, n)
	}
	// Room that is never written to takes no memory.
	b = append(make([]byte, 0, 2*len(b)+n), b...)
	if onLarge != nil {
		onLarge()
	}
	return b
}

// An image is the bytes from an address on, as one pass has written them.
type image struct {
	base uint64
	data []byte
	// firm has the bits that a value has settled, if fields can overlap.
	firm []byte
}

func (m *image) end() uint64 { return m.base + uint64(len(m.data)) }

// from returns what there is from an address on.
func (m *image) from(addr uint64) []byte {
	if off := addr - m.base; off <= uint64(len(m.data)) {
		return m.data[off:]
	}
	return nil
}

// A space is where a record is written, or the unpacked bytes of a field.
type space struct {
	image
	before image // as the pass before left it
	pos    uint64
	high   uint64 // the highest position that the current block has left behind
	whole  bool   // nothing lies around it
	shared []sharing
}

// reach adds zeros up to an address, and reports whether that is within the limit.
func (w *writer) reach(end uint64) bool {
	if end <= w.end() && end >= w.base {
		return true
	}
	if end < w.base {
		w.stopf("this lies before the record, which is written already")
		return false
	}
	if end-w.base > w.limit {
		w.stopf("the record needs more than the limit of %d bytes (--max-record)", w.limit)
		return false
	}
	w.data = padded(grown(w.data, int(end-w.end()), w.onLarge), int(end-w.base))
	return true
}

// at returns the next n bytes for writing, and moves past them; or nil.
func (w *writer) at(n uint64) []byte {
	start := w.pos
	if start < w.base || n > w.limit {
		w.reach(max(start, w.base+w.limit+1) * min(n, 1))
		return nil
	}
	if w.pos += n; !w.reach(w.pos) {
		return nil
	}
	return w.data[start-w.base:][:n]
}

// put writes the next bytes. Where fields overlap, only the bits of the mask count,
// which may be nil for all, and a loose value gives way to the others.
func (w *writer) put(b, mask []byte, loose bool) {
	start := w.pos
	if !w.overlaps && start == w.end() && uint64(len(w.data)+len(b)) <= w.limit {
		if cap(w.data)-len(w.data) < len(b) {
			w.data = grown(w.data, len(b), w.onLarge)
		}
		w.data, w.pos = append(w.data, b...), start+uint64(len(b))
		return
	}
	to := w.at(uint64(len(b)))
	if !w.overlaps || to == nil {
		copy(to, b)
		return
	}
	w.firm = padded(w.firm, len(w.data))
	firm := w.firm[start-w.base:]
	for i, c := range b {
		bits := byte(0xff)
		if mask != nil {
			bits = mask[i]
		}
		if loose {
			bits &^= firm[i]
		} else {
			firm[i] |= bits
		}
		to[i] = to[i]&^bits | c&bits
	}
}

// A sharing is a value whose bytes another field may write too.
type sharing struct {
	place
	leaf         leaf
	addr         uint64
	own          []byte
	mask         []byte // or nil
	isAbsent     bool   // it has no value, and so needs another's
	isSuppressed bool   // then zeros will do
}

// checkShared sees that every value is what a reader will find.
func (w *writer) checkShared() {
	covered := slices.Clone(padded(w.firm, len(w.data)))
	each := func(s *sharing, visit func(i uint64, bits byte)) {
		for i := range s.own {
			bits := byte(0xff)
			if s.mask != nil {
				bits = s.mask[i]
			}
			visit(s.addr-w.base+uint64(i), bits)
		}
	}
	for i := range w.shared {
		s := &w.shared[i]
		if s.isAbsent {
			continue
		}
		each(s, func(i uint64, bits byte) { covered[i] |= bits })
		if found := w.from(s.addr)[:len(s.own)]; !bytes.Equal(found, s.own) && w.spell(s.leaf, found) != w.spell(s.leaf, s.own) {
			w.failAt(s.place, "another member has the same bytes, and makes this %.60s; change both, or leave one out", w.spell(s.leaf, found))
		}
	}
	for i := range w.shared {
		if s := &w.shared[i]; s.isAbsent {
			each(s, func(i uint64, bits byte) {
				switch {
				case bits&^covered[i] == 0:
				case s.isSuppressed:
					w.lose(s.place, asZeros)
				default:
					w.missingAt(s.place)
				}
			})
		}
	}
	w.shared = w.shared[:0]
}

func (w *writer) spell(n leaf, data []byte) string {
	data, values, _, ok := n.Read(data)
	if !ok {
		return "unreadable"
	}
	return string(w.Text(n, data, values))
}
