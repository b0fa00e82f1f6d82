package pack

import (
	"math"

	"bdec/schema"
)

// going reports whether the pass has neither stopped nor paused.
func (w *writer) going() bool { return !w.stopped && w.paused == nil }

// definition writes an object. It leaves its scope for the caller to release.
func (w *writer) definition(c *context, d *def, v value, id uint64) *scope {
	if v.present() && v.kind() != anObject {
		w.mistyped(v, anObject)
		v = value{}
	}
	inner, outerPlace := *c, w.place
	s := w.push(d, c.scope, v, id)
	inner.scope = s
	if w.depth++; w.depth > schema.MaxNesting {
		w.stopf("definitions nest more than %d deep, which is the limit", schema.MaxNesting)
	} else if w.packed {
		w.packedFields(&inner)
	} else {
		w.block(&inner, d.Body)
	}
	if w.depth--; w.going() {
		for _, b := range s.waiting {
			w.test(b)
		}
		for _, claim := range s.claims {
			w.checkComputed(claim.binding, claim.value)
		}
	}
	if !w.stopped {
		w.checkMembers(s, w.paused == nil)
	}
	w.place = outerPlace
	return s
}

func (w *writer) block(c *context, b *schema.Block) {
	if b.Within == nil {
		w.blockItems(c, b)
	} else {
		w.within(c, b.Within, func(c *context) { w.blockItems(c, b) })
	}
}

func (w *writer) blockItems(c *context, b *schema.Block) {
	if b.BigIf != nil {
		inner := *c
		big, _ := w.value(c, b.BigIf)
		c, inner.big = &inner, big != 0
	}
	outer, start := w.high, w.pos
	w.high = w.pos
	w.items(c, b.Items, b.Union)
	if w.pos, w.high = max(w.pos, w.high), outer; !w.going() {
		return
	}
	if b.Line && w.pos > start {
		w.data[len(w.data)-1] = '\n'
	}
	if b.PadTo > 1 {
		w.align(c, b.PadTo)
	}
}

func (w *writer) items(c *context, items []schema.Item, union bool) {
	for _, item := range items {
		start, overlaid := w.pos, union
		switch item := item.(type) {
		case *schema.Field:
			w.field(c, &c.scope.def.fields[item.Index])
		case *schema.Block:
			w.block(c, item)
		case *schema.Choice:
			w.items(c, w.choose(c, item), union)
			overlaid = false
		case *schema.Seek:
			w.seek(c, item)
			overlaid = false
		case *schema.Align:
			if n, known := w.value(c, item.To); known && n == 0 {
				w.failf("cannot align to a multiple of 0")
			} else if known {
				w.align(c, n)
			}
			overlaid = false
		}
		if !w.going() {
			return
		}
		if w.high = max(w.high, w.pos); overlaid {
			w.pos = start
		}
	}
}

func (w *writer) seek(c *context, s *schema.Seek) {
	offset := w.high - c.scope.start
	if !w.solve(c, s.Offset, offset, goal{by: s.Offset}) {
		if given, known := w.value(c, s.Offset); known {
			offset = given
		}
	}
	w.pos = c.scope.start + offset
	w.reach(w.pos)
}

func (w *writer) align(c *context, n uint64) {
	to := schema.AddSizes(c.scope.start, schema.RoundUp(w.pos-c.scope.start, n))
	if c.window.firm {
		to = min(to, c.window.end)
	}
	w.pos = max(w.pos, to)
}

// choose returns the items of the first arm whose condition holds. Where that is not
// known, the record's members decide.
func (w *writer) choose(c *context, choice *schema.Choice) []schema.Item {
	for _, arm := range choice.Arms {
		if arm.Cond == nil {
			return arm.Items
		}
		if w.open && w.isOffered(c.scope, arm.Items) {
			w.assume(c, arm.Cond, true)
		}
		if holds, known := w.value(c, arm.Cond); known && holds != 0 || !known && w.isOffered(c.scope, arm.Items) {
			return arm.Items
		}
	}
	return nil
}

func (w *writer) isOffered(s *scope, items []schema.Item) (found bool) {
	schema.WalkItems(items, func(item schema.Item) {
		if f, ok := item.(*schema.Field); ok && !found {
			_, v := s.offered(&s.def.fields[f.Index])
			found = v.present() && w.suits(&s.def.fields[f.Index], v)
		}
	})
	return found
}

// suits tells alternatives of one name apart by the values that they can hold.
func (w *writer) suits(f *field, v value) bool {
	size, fixed := f.Length.(*schema.Const)
	switch {
	case !f.hasNamesakes:
	case f.array || f.Kind == schema.Nested:
		return v.kind() == anObject-jsonKind(schema.Truth(f.array))
	case f.Kind == schema.Number:
		_, err := w.converter.number(f.leaves[0], v)
		return err == nil
	case f.Kind == schema.Buffer && fixed && size.Value <= history:
		b, err := w.buffer(nil, f.leaves[0], v, room{size: int(size.Value), fixed: true})
		return err == nil && uint64(len(b)) == size.Value
	}
	return true
}

// A window is a size that the schema gives for some items. The outermost stands for the input.
type window struct {
	end   uint64
	known bool // the end, if only from the pass before
	firm  bool // the contents have no say in it
	soft  bool // it, or one around it, waits for its contents
	// filled is where the earliest value ends that a reader takes to run to the window's end.
	filled uint64
	by     place
}

const nowhere = math.MaxUint64

// fill notes that a reader goes on with the current value to the end of the window.
func (w *writer) fill(c *context) {
	if w.pos < c.window.filled {
		c.window.filled, c.window.by = w.pos, w.place
		if w.place.in != nil {
			c.window.by.key, c.window.by.in, c.window.by.index = w.place.String(), nil, 0
		}
	}
}

func (w *writer) unit() string {
	if w.packed {
		return "bit"
	}
	return "byte"
}

func (w *writer) within(c *context, size schema.Expr, contents func(*context)) {
	start, high, at, repacked := w.pos, w.high, w.place, w.repacked
	n, known := w.value(c, size)
	open := w.isOpen(c, size)
	inner := *c
	inner.window = &window{end: schema.AddSizes(start, n), known: known, firm: known && !open, soft: c.window.soft || open, filled: nowhere}
	if contents(&inner); !w.going() {
		return
	}
	used := w.pos - start
	if at.field == nil || at.field.Within != size && at.field.Room != size {
		at = c.scope.trail.place
	}
	if w.place = at; !inner.window.firm {
		w.pos = start
		w.solve(c, size, used, goal{by: size})
		if n, known = w.value(c, size); !known {
			n = used
		}
		w.pos = start + used
	}
	switch filled := inner.window.filled; {
	case used > n || filled != nowhere && filled == w.pos && used < n:
		if w.repacked == repacked || !w.dropSize(c, size) {
			w.disagree(c, size, n, used, w.unit())
		}
		n = used
	case filled < w.pos:
		w.misshapenf(inner.window.by, "this runs to the end of its window, so nothing can follow it there")
	}
	w.pos, w.high = start+n, high
	w.reach(w.bytePos())
}

// bytePos returns the address past the byte that the position is in.
func (w *writer) bytePos() uint64 {
	if w.packed {
		return w.pos/8 + min(w.pos%8, 1)
	}
	return w.pos
}
