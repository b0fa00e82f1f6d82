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

// fullLine follows a line that needs no blanks added, and so can be read where it lies.
func (w *follower) fullLine(f *schema.Field, selfContained bool, body func()) {
	from, to := w.pos, w.limit
	ending := w.compute(func(_ *Tracer, r *registers, data []byte) (uint64, bool) {
		rest := data[from.in(r):to.in(r)]
		n := f.IndexTerm(rest)
		return uint64(n + len(f.Term) - f.Format.PadTo), n > 0 && f.Format.IsFullLine(rest[:n])
	})
	outer := w.inUnpacked
	w.inUnpacked = true
	w.window(constant(uint64(f.Format.PadTo)), selfContained, body)
	w.inUnpacked = outer
	w.take(ending)
}
