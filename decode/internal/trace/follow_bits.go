package trace

import "bdec/internal/record"

// bitField is storedNumber for a field that may start in a byte that is begun, and may lie in nine.
func (w *follower) bitField(v valueSite, s *slot) *record.Node {
	n := w.Leaf(v.field, v.key, v.Env)
	n.PlaceBits(v.field.Int.Element(v.bitIndex))
	at := w.take(constant(uint64(n.Added())))
	switch {
	case !n.Begun:
	case at.k == 0:
		w.refuse() // a node's offset cannot be negative
	default:
		at.k--
	}
	if !n.SpansNine() {
		return w.numberAt(n, at, s)
	}
	locate(n, at)
	s.later = func() term {
		return w.compute(func(_ *Tracer, r *registers, data []byte) (uint64, bool) {
			return n.NumberIn(data[at.in(r):]), true
		})
	}
	return w.withValue(n, s)
}
