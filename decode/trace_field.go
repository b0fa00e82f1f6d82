package decode

import (
	"bdec/schema"
)

// A traceSlot holds a field for the expressions that read it.
type traceSlot struct {
	value term
	// later gives the value, if nothing has read it yet. It fails only if risky.
	later func() term
	risky bool
	frame *traceFrame
	list  []*traceSlot
	word  tracedWord
}

func (s *traceSlot) number() term {
	if s.later != nil {
		s.value, s.later, s.risky = s.later(), nil, false
	}
	return s.value
}

// field is planner.field and planner.tested.
func (t *tracer) field(f *schema.Field, e env) {
	if f.BySymbol {
		t.refuse()
	}
	frame, place := t.frame, len(t.frame.members)
	frame.members = append(frame.members, nil)
	gated := t.p.isGate(f)
	if f.ValueReach != schema.Later && (!gated || f.ValidReach != schema.Later) {
		n := t.tested(f, e, gated, f.Needs > f.Index)
		frame.members[place] = n
		return
	}
	if e.def.keys[f.Index].rivals != nil {
		t.refuse() // its key would be taken out of turn
	}
	state := t.traceState
	t.value(f, e, inert, true)
	if t.voice != inert {
		frame.deferred = append(frame.deferred, traceDeferral{f.Needs, func() {
			now, high := t.traceState, t.high
			t.traceState = state
			frame.members[place] = t.tested(f, e, gated, false)
			t.traceState, t.high = now, high
		}})
	}
}

func (t *tracer) tested(f *schema.Field, e env, gated, testsWait bool) *Node {
	start := t.pos
	if gated && t.voice != inert {
		if f.Checks {
			t.refuse()
		}
		if f.ValidReach == schema.Itself {
			t.value(f, e, inert, false)
		}
		if t.pos, t.here = start, start; !t.holds(f.Valid, e.forField()) {
			return t.value(f, e, inert, false)
		}
	}
	n := t.value(f, e, loud, false)
	state := t.traceState
	tests := func() {
		now := t.traceState
		t.traceState = state
		t.pos, t.here = now.pos, start
		if !gated {
			t.test(f.Valid, e)
		}
		t.test(f.Assert, e)
		t.traceState = now
	}
	switch {
	case t.voice == inert:
	case testsWait:
		t.frame.deferred = append(t.frame.deferred, traceDeferral{f.Needs, tests})
	default:
		tests()
	}
	return n
}

// test gives up unless x holds. A skim must see that reads find their bytes.
func (t *tracer) test(x schema.Expr, e env) {
	if x != nil && (!t.skim || readsData(x)) {
		t.require(t.miss(x, e.forField()), term{})
	}
}

// value returns the field's node if it is printed, in a voice no louder than v.
func (t *tracer) value(f *schema.Field, e env, v voice, lazy bool) (n *Node) {
	was, k := t.voice, e.def.keys[f.Index]
	if t.voice = max(was, v); !t.p.shows(f) {
		t.voice = max(t.voice, hidden)
	}
	if k.rivals != nil && t.voice == loud {
		t.frame.keys[k.rivals]++
		k = named(k.rivals.keys[t.frame.keys[k.rivals]-1].Key)
	}
	var s *traceSlot
	switch {
	case f.IsArray() && lazy && f.Kind == schema.Computed:
		t.refuse()
	case f.IsArray():
		n, s = t.array(f, k, e)
	case lazy && f.Kind == schema.Computed && f.Within == nil:
		s = t.pending(f, e)
	default:
		n, s = t.single(f, k, e, len(f.Readers) > 0 || f.Keep)
	}
	if t.frame.slots[f.Index] = s; f.Keep && t.voice != inert && s != nil {
		t.kept = append(t.kept, keptTerm{t.p.keptSlot(f), s.number()})
	}
	t.voice = was
	return n
}

// shown returns n if it is printed.
func (t *tracer) shown(n *Node) *Node {
	if t.voice != loud {
		return nil
	}
	return n
}

func (t *tracer) array(f *schema.Field, k key, e env) (*Node, *traceSlot) {
	n, s := t.p.node(k.on(Node{Kind: Array, Field: f})), &traceSlot{}
	wanted, count := len(f.Readers) > 0 || f.Until != nil, maxTracedCount+1
	if !f.Endless {
		x := t.expr(f.Count, e)
		if t.voice != loud && !wanted && f.Kind == schema.Number && f.Pointer == nil && f.Within == nil {
			t.require(x, constant(traceSpan))
			t.take(t.binary(schema.Mul, x, constant(f.ElemSize.Bytes)))
			return nil, s
		}
		if x.isConstant() {
			count = int(min(x.k, maxRunNodes+1))
		} else if count = t.fork(x, count); count > maxTracedCount {
			t.refuse()
		}
	}
	for len(s.list) < count && !t.stopped && (!f.Endless || t.goesOn(f, e)) {
		start := t.pos
		member, element := t.single(f, key{}, e, wanted)
		if s.list = append(s.list, element); member != nil {
			n.Members = append(n.Members, member)
		}
		if t.element = element; f.Until != nil && t.holds(f.Until, e) {
			break
		}
		if f.Endless {
			if t.within(start.plus(1), t.pos); len(s.list) > maxTracedCount {
				t.refuse()
			}
		}
	}
	return t.shown(n), s
}

// goesOn reports whether an array that runs to an end has another element.
func (t *tracer) goesOn(f *schema.Field, e env) bool {
	if !t.windowed {
		t.within(t.pos.plus(1), t.limit)
	} else if !t.nonZero(t.binary(schema.Sub, t.limit, t.pos)) {
		return false
	}
	return f.While == nil || t.holds(f.While, e)
}

// single is planner.element.
func (t *tracer) single(f *schema.Field, k key, e env, wanted bool) (n *Node, s *traceSlot) {
	if t.nodes++; t.nodes > maxRunNodes || f.Pointer != nil || f.Format.Unpack != nil || f.Kind == schema.Message {
		t.refuse()
	}
	s = &traceSlot{}
	t.window(f.Within, e, !wanted && !t.p.keeps(f), func() {
		switch f.Kind {
		case schema.Nested:
			s.frame = t.call(f.Def)
			n = t.p.node(k.on(Node{Kind: Object, Field: f, Members: s.frame.members}))
		case schema.Computed:
			n = t.computed(f, k, e, wanted, s)
		case schema.Word:
			n = t.wordLeaf(f, k, s)
		case schema.Buffer:
			n = t.buffer(f, k, e, wanted, s)
		default:
			n = t.stored(f, k, e, s)
		}
	})
	return t.shown(n), s
}

// locate places a leaf in the element's bytes.
func locate(n *Node, at term) {
	if n.Offset = int(at.k); !at.isConstant() {
		n.Base = int(at.reg) + 1
	}
}

func (t *tracer) stored(f *schema.Field, k key, e env, s *traceSlot) *Node {
	n, at := t.p.leafNode(f, k, e, 0, f.Int.Size), t.take(constant(uint64(f.Int.Size)))
	locate(n, at)
	s.later = func() term {
		if n.Format.Zigzag {
			return t.number(n, t.load(at, n.Size, n.Big, false, 0, 8*uint(n.Size)))
		}
		return t.load(at, n.Size, n.Big, n.Signed, n.Low, n.Width)
	}
	if n.Kind == Computed && t.voice == loud {
		n.Value = int(t.register(s.number()))
	}
	return n
}

// pending returns a computed field's slot, as machine.force would fill it.
func (t *tracer) pending(f *schema.Field, e env) *traceSlot {
	n, then := t.p.leafNode(f, key{}, e, 0, 0), t.traceState
	return &traceSlot{risky: true, later: func() (v term) {
		now := t.traceState
		if t.frame, t.here, t.limit, t.windowed = then.frame, then.pos, then.limit, then.windowed; t.enter() {
			v = t.number(n, t.expr(f.Value, e.forField()))
		}
		t.traceState = now
		t.depth--
		return v
	}}
}

func (t *tracer) computed(f *schema.Field, k key, e env, wanted bool, s *traceSlot) *Node {
	n, printed := t.p.leafNode(f, k, e, 0, 0), t.p.showsAt(f, e) && t.voice != inert
	if wanted || printed && (!t.skim || readsData(f.Value)) {
		s.value = t.pending(f, e).number()
	}
	if t.voice == loud {
		n.Value = int(t.register(s.value))
	}
	return n
}

func (t *tracer) buffer(f *schema.Field, k key, e env, wanted bool, s *traceSlot) *Node {
	n := t.p.leafNode(f, k, e, 0, declaredSize(f))
	at := t.pos
	length := t.passBuffer(f, e)
	locate(n, at)
	if n.Size = int(length.k); !length.isConstant() && (t.voice == loud || n.Kind != Bytes) {
		n.Size, n.Length = Variable, int(t.register(length))+1
	}
	if size := constant(uint64(f.Format.Show.FixedSize())); n.Kind == Bytes && size.k > 0 {
		t.require(size, length)
		t.require(length, size)
	}
	switch {
	case n.Kind != Bytes && (wanted || t.voice != inert && !t.skim):
		s.value = t.numeral(n, wanted)
	case t.voice == loud && mayBeBadText(f):
		t.write(instr{op: opCall, call: func(m *machine, r *registers, data []byte) bool {
			_, valid := n.Text(n.Bytes(data, r[:]), &m.scratch)
			return valid
		}})
	}
	return n
}

// passBuffer moves past a buffer, and returns its length without any terminator.
func (t *tracer) passBuffer(f *schema.Field, e env) (length term) {
	from, to, size := t.pos, t.limit, f.Format.Charset.Unit()
	switch {
	case f.Length != nil:
		length = t.expr(f.Length, e)
	case f.Format.Numeral.EndsItself():
		length = t.compute(func(_ *machine, r *registers, data []byte) (uint64, bool) {
			n := varintLength(data[from.in(r):to.in(r)])
			return uint64(n), n > 0
		})
	case f.IsTerminated():
		length = t.compute(func(_ *machine, r *registers, data []byte) (uint64, bool) {
			n := IndexNUL(data[from.in(r):to.in(r)], size)
			return uint64(n), n >= 0
		})
		t.take(length.plus(uint64(size)))
		return length
	case t.windowed:
		t.pos = to
		return t.difference(to, from)
	default:
		t.refuse()
	}
	t.take(length)
	return length
}

// numeral converts a buffer, and returns the number that expressions see.
func (t *tracer) numeral(n *Node, wanted bool) term {
	count := n.valueCount()
	first := int(t.fresh(count + 1))
	n.Value = first + 1
	t.write(instr{op: opCall, call: func(m *machine, r *registers, data []byte) bool {
		values, ok := m.numeral(n, n.Bytes(data, r[:]), 0)
		r[first] = m.last.v
		copy(r[n.Value:], values[:count])
		return ok && (!wanted || m.last.state == ready)
	}})
	return term{reg: register(first)}
}
