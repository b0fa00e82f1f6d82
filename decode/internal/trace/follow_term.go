package trace

import "bdec/schema"

// lengthToTerm returns how many bytes come before a field's terminator.
func (w *follower) lengthToTerm(f *schema.Field) term {
	from, to := w.pos, w.limit
	least := 0
	if f.Resync {
		least = 1 // the careful engine passes over empty frames
	}
	return w.compute(func(_ *Tracer, r *registers, data []byte) (uint64, bool) {
		n := f.IndexTerm(data[from.in(r):to.in(r)])
		return uint64(n), n >= least
	})
}
