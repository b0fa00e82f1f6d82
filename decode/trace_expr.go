package decode

import (
	"slices"

	"bdec/schema"
)

func (t *tracer) expr(x schema.Expr, e env) term {
	if t.stopped {
		return term{}
	}
	here := t.pos
	if e.onField {
		here = t.here
	}
	switch x := x.(type) {
	case *schema.Const:
		return constant(x.Value)
	case *schema.Address:
		return t.address(here)
	case *schema.Offset:
		if t.frame != nil {
			return t.binary(schema.Sub, here, t.frame.start)
		}
	case *schema.Unary:
		return t.binary(x.Op, t.expr(x.X, e), term{})
	case *schema.Binary:
		return t.operator(x, e)
	case *schema.Typed:
		a, b := t.expr(x.X, e), t.expr(x.Y, e)
		return t.compute(func(_ *machine, r *registers, _ []byte) (uint64, bool) { return x.Type.Apply(x.Op, a.in(r), b.in(r)) })
	case *schema.Convert:
		a := t.expr(x.X, e)
		return t.compute(func(_ *machine, r *registers, _ []byte) (uint64, bool) { return x.To.Convert(x.From, a.in(r)), true })
	case *schema.Cond:
		return t.cond(x, e)
	case *schema.Ref:
		return t.ref(x, e)
	case *schema.Compare:
		return t.compare(x, e)
	case *schema.Count:
		return t.count(x, e)
	case *schema.Read:
		if x.Func == schema.EndAddr && t.windowed {
			return t.address(t.limit)
		}
		if x.Near && x.Func != schema.EndAddr {
			return t.read(x, e)
		}
	}
	return t.refuse()
}

func (t *tracer) holds(x schema.Expr, e env) bool {
	if b, ok := x.(*schema.Binary); ok && (b.Op == schema.Equal || b.Op == schema.And) {
		return !t.nonZero(t.miss(x, e))
	}
	return t.nonZero(t.expr(x, e))
}

// miss returns what is zero if x holds. For the usual conditions that takes
// fewer instructions than their value.
func (t *tracer) miss(x schema.Expr, e env) term {
	b, _ := x.(*schema.Binary)
	switch {
	case b != nil && b.Op == schema.Equal:
		return t.binary(schema.Sub, t.expr(b.X, e), t.expr(b.Y, e))
	case b != nil && b.Op == schema.And && t.cannotFail(b.Y):
		return t.binary(schema.BitOr, t.miss(b.X, e), t.miss(b.Y, e))
	}
	return t.binary(schema.Equal, t.expr(x, e), term{})
}

// operator forks only if it must, since each fork can double the shapes.
func (t *tracer) operator(b *schema.Binary, e env) term {
	x := t.expr(b.X, e)
	if (b.Op == schema.And || b.Op == schema.Or) && !t.cannotFail(b.Y) {
		holds := t.nonZero(x)
		if x = constant(schema.Truth(holds)); holds == (b.Op == schema.Or) {
			return x
		}
	}
	return t.binary(b.Op, x, t.expr(b.Y, e))
}

func (t *tracer) cond(c *schema.Cond, e env) term {
	test := t.expr(c.If, e)
	if !test.isConstant() && t.cannotFail(c.Then) && t.cannotFail(c.Else) {
		then, otherwise := t.expr(c.Then, e), t.expr(c.Else, e)
		change := t.binary(schema.Mul, t.binary(schema.Equal, test, term{}), t.binary(schema.Sub, otherwise, then))
		return t.binary(schema.Add, then, change)
	}
	if t.nonZero(test) {
		return t.expr(c.Then, e)
	}
	return t.expr(c.Else, e)
}

// cannotFail reports whether x may as well be evaluated when it is not needed.
func (t *tracer) cannotFail(x schema.Expr) bool {
	return !contains(x, func(part schema.Expr) bool {
		switch part := part.(type) {
		case *schema.Const, *schema.Unary, *schema.Cond, *schema.Convert:
			return false
		case *schema.Typed:
			return !part.Op.IsComparison()
		case *schema.Binary:
			_, byConstant := part.Y.(*schema.Const)
			return (part.Op == schema.Div || part.Op == schema.Mod) && !byConstant
		case *schema.Ref:
			if len(part.Steps) > 0 || len(part.Fields) == 0 || part.Fields[0].IsArray() {
				return true
			}
			if s, _, outside := t.find(part); s != nil || !outside {
				return s == nil || s.risky
			}
			return part.Fields[0].Conditional
		}
		return true
	})
}

// find looks for a reference's first name in the element. If it is not there,
// it may be in the frames outside.
func (t *tracer) find(r *schema.Ref) (s *traceSlot, f *schema.Field, outside bool) {
	switch {
	case r.Scope == schema.Element:
		return t.element, r.Fields[0], false
	case r.Scope == schema.ElementPart:
		s, f = t.element.frame.first(r.Fields, r.Steps)
		return s, f, false
	case t.frame == nil:
		return nil, nil, len(r.Fields) > 0
	case r.Scope == schema.Own:
		s, f = t.frame.first(r.Fields, r.Steps)
		return s, f, false
	}
	for frame := t.frame.caller; frame != nil && s == nil; frame = frame.caller {
		s, f = frame.first(r.Fields, r.Steps)
	}
	return s, f, len(r.Fields) > 0
}

// first returns the first of the fields that was decoded in the frame.
func (frame *traceFrame) first(fields []*schema.Field, steps []schema.Step) (*traceSlot, *schema.Field) {
	for _, f := range fields {
		if frame != nil && f.Owner == frame.def.def && f.Fits(steps) && frame.slots[f.Index] != nil {
			return frame.slots[f.Index], f
		}
	}
	return nil, nil
}

func (t *tracer) ref(r *schema.Ref, e env) term {
	s, f, outside := t.find(r)
	switch {
	case s != nil && r.Scope == schema.Element:
		return t.member(s, f, dropSubscript(r.Steps), e)
	case s != nil:
		return t.access(s, f, r.Steps, e)
	case !outside && r.Kept == nil && r.Else != nil:
		return t.expr(r.Else, e)
	}
	for _, k := range slices.Backward(t.kept) {
		if r.Kept != nil && k.slot == t.p.keptSlot(r.Kept[0]) {
			if outside || len(r.Steps) > 0 {
				return t.refuse()
			}
			return k.value
		}
	}
	switch {
	case !isSelfReliant(r) || !outside && r.Kept == nil:
		return t.refuse()
	case !outside:
		return t.input(t.p.fallback(r, e))
	}
	value := t.p.ref(r, e)
	if t.frame != nil {
		value = inlined(value)
	}
	if r.Kept != nil || t.tree.varies {
		return t.input(value)
	}
	return t.assume(r, value)
}

// isSelfReliant reports whether r needs nothing but the fields that it names.
func isSelfReliant(r *schema.Ref) bool {
	varies := func(x schema.Expr) bool {
		_, isConstant := x.(*schema.Const)
		return x != nil && !isConstant
	}
	return !varies(r.Else) && !slices.ContainsFunc(r.Steps, func(s schema.Step) bool { return s.Arrow || varies(s.Index) })
}

// noDef stands for an inlined definition, where only its place matters.
var noDef defInfo

// inlined evaluates a reference to outer frames from an inlined definition.
func inlined(value expr) expr {
	return func(m *machine) uint64 {
		mark, caller := m.mark(), m.push(&noDef, m.pos)
		v := value(m)
		m.enter(caller)
		m.release(mark)
		return v
	}
}

// input has the careful engine evaluate what lies outside the element, once in
// each epoch.
func (t *tracer) input(value expr) term {
	var v, epoch uint64
	return t.compute(func(m *machine, _ *registers, _ []byte) (uint64, bool) {
		if epoch != m.traces.epoch {
			if v = value(m); m.failed {
				return 0, false
			}
			epoch = m.traces.epoch
		}
		return v, true
	})
}

// assume takes an input as a constant.
func (t *tracer) assume(r *schema.Ref, input expr) term {
	a := assumption{r, input, input(t.m)}
	if t.m.failed {
		*t.tree, t.stopped = tree{varies: true}, true
		t.at = &branch{}
	} else if !slices.ContainsFunc(t.tree.assumed, func(b assumption) bool { return b.ref == r }) {
		t.tree.assumed = append(t.tree.assumed, a)
	}
	return constant(a.value)
}

func (t *tracer) access(s *traceSlot, f *schema.Field, steps []schema.Step, e env) term {
	list, index := []*traceSlot{s}, term{}
	if f.IsArray() {
		list = s.list
	}
	if len(steps) > 0 && steps[0].Index != nil {
		index = t.expr(steps[0].Index, e)
	}
	i := t.fork(index, len(list))
	if i == len(list) {
		return t.refuse()
	}
	return t.member(list[i], f, dropSubscript(steps), e)
}

func (t *tracer) member(s *traceSlot, f *schema.Field, steps []schema.Step, e env) term {
	if len(steps) == 0 {
		return s.number()
	}
	if s, f = s.frame.first(f.Inner().Lookup(steps[0].Member), steps[1:]); s == nil {
		return t.refuse()
	}
	return t.access(s, f, steps[1:], e)
}

func (t *tracer) read(x *schema.Read, e env) term {
	var args []term
	for _, a := range x.Args {
		args = append(args, t.expr(a, e))
	}
	rd, floor := newReader(x, e), t.pos
	if t.hold != nil {
		floor = *t.hold
	}
	if x.Func == schema.Fetch {
		at := t.place(args[0], t.limit)
		t.within(floor, at.plus(min(t.p.behind, traceSpan)))
		t.within(at.plus(uint64(x.Int.Size)), t.limit)
		return t.load(at, x.Int.Size, rd.big, x.Int.Signed, rd.low, rd.width)
	}
	limit, windowed := t.limit, t.windowed
	adds := (x.Func == schema.Sum || x.Func == schema.Xor) && args[2] == constant(uint64(x.Int.Size))
	return t.compute(func(m *machine, r *registers, data []byte) (uint64, bool) {
		if adds { // the usual checksum, with no need of a view
			from, count, size := args[0].in(r)-m.pos, args[1].in(r), args[2].k
			if max(from, count) <= traceSpan && floor.in(r) <= from && from+count*size <= limit.in(r) {
				return rd.accumulate(0, data[from:], count, size), true
			}
		}
		var values readArgs
		for i, a := range args {
			values[i] = a.in(r)
		}
		start, outer := m.pos, m.limit
		if m.pos += floor.in(r); windowed {
			m.limit = start + limit.in(r)
		}
		v := rd.apply(m, &values)
		m.pos, m.limit = start, outer
		return v, !m.failed
	})
}
