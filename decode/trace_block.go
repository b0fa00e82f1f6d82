package decode

import (
	"slices"

	"bdec/schema"
)

const (
	maxTraceDepth = 32 // definitions and computed fields
	// maxTracedCount is the longest array that is written out, if the data
	// decides its length. Each length is a shape of its own.
	maxTracedCount = 16
)

// A tracer follows one element through the IR as the careful engine would, with
// terms in the place of numbers. Its methods mirror the planner's.
type tracer struct {
	recorder
	p    *planner
	tree *tree
	traceState
	high    term
	lines   term       // of text, that have ended
	word    tracedWord // the current one
	hold    *term      // where the outermost look back starts, or nil
	element *traceSlot
	kept    []keptTerm
	nodes   int
	depth   int
}

// traceState is what a field that waits for later ones comes back to.
type traceState struct {
	frame     *traceFrame // nil in the definition that holds the array
	pos, here term
	limit     term
	windowed  bool // limit is the end of a window, not just of the span
	voice     voice
	skim      bool
}

// A traceFrame is one definition, inlined.
type traceFrame struct {
	def      *defInfo
	caller   *traceFrame
	start    term
	slots    []*traceSlot // by Field.Index
	members  []*Node      // nil where a field has waited in vain
	keys     map[*rivals]int
	deferred []traceDeferral
}

type traceDeferral struct {
	needs  int
	finish func()
}

// trace adds the way of the element at hand to the tree, and returns its end.
func (a *traceable) trace(m *machine, tree *tree, r *registers, data []byte) *branch {
	if m.traces.spent > traceBudget {
		return nil
	}
	t := &tracer{p: m.ownPlanner(), tree: tree}
	t.recorder = recorder{
		m: m, r: r, data: data, at: &tree.roots[schema.Truth(m.skim)], used: int(firstFree),
		required: map[bound]requirement{}, places: map[register]term{}, results: map[operation]register{},
	}
	if t.limit, t.skim = (term{reg: regSpan}), m.skim; t.skim {
		t.voice = hidden
	}
	n := t.top(a)
	m.traces.spent += t.cost + 1
	*t.at = branch{code: t.code, refused: t.refused}
	if t.stopped {
		return t.at
	}
	run := Node{Kind: Run, Size: Variable, Value: t.used}
	if t.pos.isConstant() {
		run.Size = int(t.pos.k)
	}
	if n != nil {
		run.Members = []*Node{n}
		m.traces.spent += t.nodes
	}
	t.at.shape = &shape{t.p.node(run), t.pos, t.lines, t.kept}
	return t.at
}

// ownPlanner returns a copy of the planner, with which a thread can number nodes of its own.
func (m *machine) ownPlanner() *planner {
	if m.traces.planner == nil {
		plan, p := *m.plan, *m.plan.planner
		p.Plan, m.traces.planner = &plan, &p
	}
	return m.traces.planner
}

// top is array.decode for an element that is neither the last nor empty.
func (t *tracer) top(a *traceable) *Node {
	f, e := a.field, a.env
	if f.While != nil {
		t.require(t.miss(f.While, e), term{})
	}
	n, s := t.single(f, key{}, e, f.Until != nil)
	if t.element = s; f.Until != nil {
		t.require(t.expr(f.Until, e), term{})
	}
	if t.least[t.pos.reg]+t.pos.k == 0 {
		t.require(constant(1), t.pos)
	}
	if a.records && t.p.opts.Meta && n != nil {
		n.Members = append(t.meta(), n.Members...)
	}
	return n
}

// meta is machine.putMeta.
func (t *tracer) meta() []*Node {
	x := &t.p.extras
	file, number, offset := *x.file.Members[0], *x.numbers.Members[0], *x.numbers.Members[1]
	file.Constant, file.Size = append([]byte{}, t.m.name...), len(t.m.name)
	number.Value = int(t.compute(func(m *machine, _ *registers, _ []byte) (uint64, bool) { return m.next, true }).reg)
	offset.Value = int(regAddress)
	return []*Node{&file, &number, &offset}
}

// enter counts a level of nesting, which the caller takes off again.
func (t *tracer) enter() bool {
	if t.depth++; t.depth > maxTraceDepth {
		t.refuse()
	}
	return !t.stopped
}

func (t *tracer) call(d *schema.Def) *traceFrame {
	info := t.p.info(d)
	frame := &traceFrame{def: info, caller: t.frame, start: t.pos, slots: make([]*traceSlot, len(d.Fields)), keys: map[*rivals]int{}}
	if info.target && info.pointers {
		t.refuse()
	}
	if t.frame = frame; t.enter() {
		t.holding(info.heldItems == len(d.Body.Items), func() {
			t.block(d.Body, env{def: info})
			t.settle(len(d.Fields))
		})
	}
	t.depth--
	t.frame, frame.members = frame.caller, slices.DeleteFunc(frame.members, func(n *Node) bool { return n == nil })
	return frame
}

func (t *tracer) holding(held bool, body func()) {
	if held && t.hold == nil {
		t.hold = new(t.pos)
		defer func() { t.hold = nil }()
	}
	body()
}

func (t *tracer) settle(last int) {
	var waiting []traceDeferral
	for _, d := range t.frame.deferred {
		if d.needs <= last {
			d.finish()
		} else {
			waiting = append(waiting, d)
		}
	}
	t.frame.deferred = waiting
}

// take moves past n bytes, and returns their place.
func (t *tracer) take(n term) term {
	start := t.pos
	t.pos = t.advance(start, n, t.limit)
	return start
}

// window runs body inside `within size`, or simply runs it for no size.
func (t *tracer) window(size schema.Expr, e env, selfContained bool, body func()) {
	if size == nil {
		body()
		return
	}
	start := t.take(t.expr(size, e))
	if t.skim && selfContained {
		return
	}
	after, high := t.traceState, t.high
	t.pos, t.limit, t.windowed, t.skim = start, t.pos, true, false
	body()
	t.traceState, t.high = after, high
}

func (t *tracer) block(b *schema.Block, e env) {
	if b.Line {
		t.line(b, e)
		return
	}
	t.window(b.Within, e, t.skim && b.Within != nil && t.p.isSelfContained(b, e), func() {
		e.inside, e.union = e.inside || b.Within != nil, b.Union
		if b.BigIf != nil {
			e.big = t.holds(b.BigIf, e)
		}
		held := 0
		if b.Union {
			held = len(b.Items)
		} else if b == e.def.def.Body {
			held = e.def.heldItems
		}
		outer := t.high
		t.high = t.pos
		t.holding(true, func() { t.items(b.Items[:held], e) })
		t.items(b.Items[held:], e)
		if b.Union || seeks(b.Items) {
			t.pos = t.higher(t.pos, t.high)
		}
		if t.high = outer; b.PadTo > 1 {
			t.align(constant(b.PadTo))
		}
	})
}

func (t *tracer) items(items []schema.Item, e env) {
	for i, item := range items {
		if t.stopped {
			return
		}
		t.item(item, e)
		if last := e.def.awaited(items[i : i+1]); last >= 0 && !e.inside {
			t.settle(last)
		}
	}
}

func (t *tracer) item(item schema.Item, e env) {
	start := t.pos
	switch item := item.(type) {
	case *schema.Choice:
		t.choice(item, e)
		return
	case *schema.Seek:
		offset := t.expr(item.Offset, e)
		if schema.Unresolved(item.Offset) {
			t.refuse()
		}
		t.pos, t.high = t.frame.start, t.higher(t.high, start)
		t.take(offset)
		return
	case *schema.Align:
		t.align(t.expr(item.To, e))
		return
	case *schema.Block:
		t.block(item, e)
	case *schema.Field:
		t.field(item, e)
	}
	if e.union {
		t.pos, t.high = start, t.higher(t.high, t.pos)
	}
}

func (t *tracer) align(to term) {
	past := t.binary(schema.Mod, t.binary(schema.Sub, t.pos, t.frame.start), to)
	t.take(t.binary(schema.Mod, t.binary(schema.Sub, to, past), to))
}

func (t *tracer) choice(c *schema.Choice, e env) {
	subject, table, tabled := tabulate(c.Arms)
	if tabled > 0 {
		if arm := t.fork(t.lookUp(t.expr(subject, e), table, tabled), tabled); arm < tabled {
			t.items(c.Arms[arm].Items, e)
			return
		}
	}
	for _, arm := range c.Arms[tabled:] {
		if arm.Cond == nil || t.holds(arm.Cond, e) {
			t.items(arm.Items, e)
			return
		}
	}
}

// lookUp returns the arm for a value, or none.
func (t *tracer) lookUp(x term, table map[uint64]int, none int) term {
	var dense []uint32
	for v, arm := range table {
		for v <= maxDenseKey && len(dense) <= int(v) {
			dense = append(dense, uint32(none))
		}
		if v <= maxDenseKey {
			dense[v] = uint32(arm)
		}
	}
	return t.compute(func(_ *machine, r *registers, _ []byte) (uint64, bool) {
		v := x.in(r)
		if v < uint64(len(dense)) {
			return uint64(dense[v]), true
		}
		if arm, found := table[v]; found {
			return uint64(arm), true
		}
		return uint64(none), true
	})
}
