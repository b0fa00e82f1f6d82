package pack

import (
	"cmp"
	"fmt"
	"slices"

	"bdec/decode"
	"bdec/schema"
)

type state uint8

const (
	unbound  state = iota
	sure           // given, or worked out in this pass
	unknown        // left out, in the first pass
	guessed        // left out, and as the pass before had it
	computed       // by its expression, when that is needed
	unfit          // no number
)

// A binding is a value as expressions see it.
type binding struct {
	state       state
	value       uint64
	data        []byte // of a word, or of a packed buffer
	bits, count uint64 // that a packed value takes, and its elements
	members     *scope
	elements    []*binding

	// The rest is only for a field that is not plain.
	context
	place
	id                     uint64
	given, gated, required bool
	absence                *sharing
	epoch                  uint64 // at which it was computed, or 0
	known, computing       bool
}

// site returns the context of the field's own expressions.
func (b *binding) site() *context {
	c := b.context
	c.placed = true
	return &c
}

func (w *writer) here(c *context) uint64 {
	if c.placed {
		return c.here
	}
	return w.pos
}

func (w *writer) faultf(format string, args ...any) (uint64, bool) {
	if w.fault == "" {
		w.fault = fmt.Sprintf(format, args...)
	}
	return 0, false
}

func (w *writer) doubtful() (uint64, bool) {
	w.doubt = true
	return 0, false
}

// blame turns a fault in an expression into a failure of the current value.
func (w *writer) blame() {
	if w.fault != "" {
		w.misshapenf(w.place, "%s", w.fault)
		w.fault = ""
	}
}

// value is eval where a fault spoils the record.
func (w *writer) value(c *context, x schema.Expr) (v uint64, known bool) {
	v, known = w.eval(c, x)
	w.blame()
	return v, known
}

// eval gives 0 for what is not known, as after a fault.
func (w *writer) eval(c *context, x schema.Expr) (v uint64, known bool) {
	switch x := x.(type) {
	case *schema.Const:
		return x.Value, true
	case *schema.Address:
		return w.here(c), true
	case *schema.Offset:
		return w.here(c) - c.scope.start, true
	case *schema.Unary:
		return w.apply(c, x.Op, x.X, &schema.Const{}, schema.Op.Apply)
	case *schema.Binary:
		return w.apply(c, x.Op, x.X, x.Y, schema.Op.Apply)
	case *schema.Typed:
		return w.apply(c, x.Op, x.X, x.Y, x.Type.Apply)
	case *schema.Convert:
		v, known = w.eval(c, x.X)
		return x.To.Convert(x.From, v), known
	case *schema.Cond:
		if x := w.branch(c, x); x != nil {
			return w.eval(c, x)
		}
		return 0, false
	case *schema.Ref:
		b, decided := w.resolve(c, x)
		switch {
		case b != nil:
			return w.number(b)
		case decided && x.Else != nil:
			return w.eval(c, x.Else)
		case decided:
			return w.faultf("%s is read, and is not there", x.Name)
		}
		return 0, false
	case *schema.Count:
		if b, _ := w.resolve(c, x.X.(*schema.Ref)); b != nil {
			return w.number(b)
		}
		return w.faultf("there is no count: the line with %s is skipped", x.Name)
	case *schema.Compare:
		a, knownA := w.wordIn(c, x.X)
		b, knownB := w.wordIn(c, x.Y)
		return decode.CompareWords(x, a, b), knownA && knownB
	case *schema.Read:
		return w.read(c, x)
	case *schema.SymbolPart:
		v, known = w.eval(c, x.X)
		switch sym, ok := w.Symbols.Nearest(v); {
		case known && !ok:
			return w.faultf("no symbol is at or below %#x", v)
		case x.WantOffset:
			return v - sym.Addr, known
		default:
			return sym.Addr, known
		}
	}
	return w.evalPacked(c, x)
}

// branch returns nil if the condition is not known.
func (w *writer) branch(c *context, x *schema.Cond) schema.Expr {
	switch v, known := w.eval(c, x.If); {
	case !known:
		return nil
	case v != 0:
		return x.Then
	}
	return x.Else
}

func (w *writer) apply(c *context, op schema.Op, left, right schema.Expr, apply func(schema.Op, uint64, uint64) (uint64, bool)) (uint64, bool) {
	decides := func(v uint64, known bool) bool {
		return known && (op == schema.And && v == 0 || op == schema.Or && v != 0)
	}
	x, knownX := w.eval(c, left)
	if decides(x, knownX) || w.fault != "" {
		return min(x, 1), w.fault == ""
	}
	y, knownY := w.eval(c, right)
	switch {
	case !knownX && (op == schema.And || op == schema.Or):
		// A reader may never get to the right side.
		w.fault = ""
		return min(y, 1) * schema.Truth(decides(y, knownY)), decides(y, knownY)
	case !knownX || !knownY:
		return 0, false
	}
	if v, ok := apply(op, x, y); ok {
		return v, true
	}
	return w.faultf("division by zero, or a shift below zero")
}

func (w *writer) number(b *binding) (uint64, bool) {
	switch b.state {
	case sure:
		return b.value, true
	case guessed:
		if _, solved := w.was[b.id]; b.hidden && !solved {
			w.sawZero = b.field
			w.lost = cmp.Or(w.lost, suppressedAround(b.place).field)
		}
		return b.value, true
	case unknown:
		return w.doubtful()
	case unfit:
		return w.faultf("a value that is no 64-bit whole number is read")
	}
	if b.epoch == w.epoch || !w.step() {
		return b.value, b.known
	}
	if b.computing {
		return w.faultf("%s depends on itself", b.field.Name)
	}
	b.computing = true
	b.value, b.known = w.eval(b.site(), b.field.Value)
	if b.value, b.computing = b.field.leaves[0].Number(b.value), false; w.fault == "" {
		b.epoch = w.epoch
	}
	return b.value, b.known
}

func (s *scope) first(candidates []*schema.Field) (*schema.Field, *binding) {
	for _, f := range candidates {
		if s != nil && f.Owner == s.def.Def && s.bindings[f.Index].state != unbound {
			return f, &s.bindings[f.Index]
		}
	}
	return nil, nil
}

// resolve returns what a reference reads. If that is nil, decided says that there is no such field.
func (w *writer) resolve(c *context, r *schema.Ref) (b *binding, decided bool) {
	var f *schema.Field
	switch r.Scope {
	case schema.Own:
		f, b = c.scope.first(r.Fields)
	case schema.Element:
		f, b = r.Fields[0], &binding{elements: []*binding{c.element}}
	case schema.ElementPart:
		f, b = c.element.members.first(r.Fields)
	case schema.Outer:
		for s := c.scope.outer; s != nil && b == nil; s = s.outer {
			f, b = s.first(r.Fields)
		}
	}
	if i, kept := w.kept[r.Name]; b == nil && r.Kept != nil && kept && w.keeps[i].state != unbound {
		return &w.keeps[i], true
	}
	if b == nil {
		return nil, true
	}
	for steps := r.Steps; ; steps = steps[1:] {
		index, known := uint64(0), true
		if len(steps) > 0 && steps[0].Index != nil {
			index, known = w.eval(c, steps[0].Index)
			steps = steps[1:]
		}
		switch {
		case !known:
			return nil, false
		case f.Kind == schema.Computed: // all its elements are alike
		case f.IsArray() && index < uint64(len(b.elements)):
			b = b.elements[index]
		case f.IsArray() || index > 0:
			w.faultf("%s has no element %d", f.Name, int64(index))
			return nil, false
		}
		if len(steps) == 0 {
			return b, true
		}
		if f, b = b.members.first(f.Def.Lookup(steps[0].Member)); b == nil {
			w.faultf("%s is read, and is not there", steps[0].Member)
			return nil, false
		}
	}
}

// wordIn returns nil for a word that is skipped.
func (w *writer) wordIn(c *context, x schema.Expr) (text []byte, known bool) {
	for r, ok := x.(*schema.Ref); ok; r, ok = r.Else.(*schema.Ref) {
		if b, _ := w.resolve(c, r); b != nil {
			return b.data, b.state != unknown
		}
	}
	if t, ok := x.(*schema.Text); ok {
		return append([]byte{}, t.Text...), true
	}
	return nil, true
}

func (w *writer) read(c *context, r *schema.Read) (uint64, bool) {
	if r.Func == schema.EndAddr {
		if w.doubt = w.doubt || !c.window.firm; !c.window.known {
			return 0, false
		}
		return c.window.end, true
	}
	if w.doubt = true; w.pass == 0 {
		return 0, false
	}
	args := make([]uint64, len(r.Args))
	for i, a := range r.Args {
		var known bool
		if args[i], known = w.eval(c, a); !known {
			return 0, false
		}
	}
	limit, m := uint64(nowhere), w.imageAt(args[0])
	if c.window.known {
		limit = c.window.end
	}
	v, outcome := w.peeker.Read(r, args, c.big, m.data, m.base, limit)
	switch {
	case outcome == decode.Found:
		return v, true
	case outcome == decode.OffTheEnd && !w.whole:
		// It is in another record: one to come, or one that is no longer at hand.
		w.forgot = w.forgot || args[0] < w.before.base && m.end() < w.before.base
		return 0, false
	case r.Default != nil:
		return w.eval(c, r.Default)
	}
	return w.faultf("%s reads bytes that are not there", r.Excerpt())
}

// imageAt returns the bytes that are at hand from an address on.
func (w *writer) imageAt(addr uint64) image {
	if addr >= w.before.base {
		return w.before
	}
	if addr >= w.written.base && w.written.end() == w.before.base {
		return image{base: addr, data: slices.Concat(w.written.from(addr), w.before.data)}
	}
	for _, s := range w.streams {
		if len(s.segment.from(addr)) > 0 {
			return s.segment
		}
	}
	return w.head
}
