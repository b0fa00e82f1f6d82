package pack

import "bdec/schema"

// A solution is the value of a member that is left out.
type solution struct {
	number uint64
	bytes  string      // of a packed buffer
	by     schema.Expr // that has settled it
}

// guess binds a value that the record does not have.
func (w *writer) guess(c *context, f *field, b *binding, id uint64) (s solution, solved bool) {
	b.state, b.value = unfit, 0
	isNumber := f.IsNumeric() || f.Word.Syntax == schema.IntegerWord || w.packed
	switch {
	case isNumber && f.array && !w.overlaps:
		b.state = sure
	case isNumber && (f.read || !c.hidden):
		s, solved = w.was[id]
		b.state, b.value, w.doubt = unknown+state(min(w.pass, 1)), s.number, true
		if !f.array {
			c.scope.omitted, w.open = append(c.scope.omitted, b), true
		}
		return s, solved
	}
	if !c.hidden && !w.overlaps {
		w.missingAt(w.place)
	}
	return s, false
}

// A goal is an expression that is to have a value.
type goal struct {
	by         schema.Expr
	onlyHidden bool
	given      bool // it looks for a value that the record has
}

// takes reports whether a goal may settle a value. What has settled one goes on doing so.
func (w *writer) takes(g goal, b *binding) bool {
	if g.given {
		return b.given && b.state == sure
	}
	by := w.was[b.id].by
	return (b.state == unknown || b.state == guessed) && b.field != nil && (by == nil || by == g.by) && (!g.onlyHidden || b.hidden)
}

// find returns the value in x that is left out, and what it must be for x to be want.
// It looks only through operations that can be undone.
func (w *writer) find(c *context, x schema.Expr, want uint64, g goal) (*binding, uint64) {
	var b *binding
	switch x := x.(type) {
	case *schema.Ref:
		b, _ = w.resolve(c, x)
	case *schema.Variable:
		b = w.variable(c, x)
	case *schema.Count:
		return w.find(c, x.X, want, g)
	case *schema.Convert:
		return w.find(c, x.X, want, g)
	case *schema.NumberOf:
		return w.find(c, x.Array, want, g)
	case *schema.Cond:
		return w.find(c, w.branch(c, x), want, g)
	case *schema.Unary:
		if undone, _ := x.Op.Apply(want, 0); x.Op != schema.Not {
			return w.find(c, x.X, undone, g)
		}
	case *schema.Binary:
		return w.findOperand(c, x.Op, x.X, x.Y, want, g)
	case *schema.Typed:
		return w.findOperand(c, x.Op, x.X, x.Y, want, g)
	}
	switch {
	case b == nil || !w.step():
	case b.state == computed && !b.computing:
		b.computing = true
		defer func() { b.computing = false }()
		return w.find(b.site(), b.field.Value, want, g)
	case w.takes(g, b):
		return b, want
	}
	return nil, 0
}

func (w *writer) findOperand(c *context, op schema.Op, left, right schema.Expr, want uint64, g goal) (*binding, uint64) {
	for i, sides := range [...][2]schema.Expr{{left, right}, {right, left}} {
		other, known := w.eval(c, sides[1])
		var undone uint64
		switch {
		case !known:
			continue
		case op == schema.Add:
			undone = want - other
		case op == schema.Sub && i == 0:
			undone = want + other
		case op == schema.Sub:
			undone = other - want
		case op == schema.BitXor:
			undone = want ^ other
		case op == schema.Mul && other != 0:
			undone = schema.RoundUp(want, other) / other
		case op == schema.ShiftLeft && i == 0 && other < 64:
			undone = schema.RoundUp(want, 1<<other) >> other
		default:
			continue
		}
		if b, v := w.find(c, sides[0], undone, g); b != nil {
			return b, v
		}
	}
	return nil, 0
}

// isOpen reports whether an expression has a value that it may settle.
func (w *writer) isOpen(c *context, x schema.Expr) bool {
	if !w.open {
		return false
	}
	b, _ := w.find(c, x, 0, goal{by: x})
	w.fault = ""
	return b != nil
}

func (w *writer) solve(c *context, x schema.Expr, want uint64, g goal) bool {
	if !w.open {
		return false
	}
	b, v := w.find(c, x, want, g)
	if w.fault = ""; b != nil {
		w.confirm(b, solution{number: v, by: g.by})
	}
	return b != nil
}

func (w *writer) confirm(b *binding, s solution) {
	b.state, b.value, w.solved[b.id] = sure, s.number, s
	w.epoch++
}

// settle has a size or a count be n.
func (w *writer) settle(c *context, x schema.Expr, n uint64, unit string) {
	w.solve(c, x, n, goal{by: x})
	if v, known := w.value(c, x); known && v != n {
		w.disagree(c, x, v, n, unit)
	}
}

func (w *writer) disagree(c *context, x schema.Expr, says, has uint64, unit string) {
	if _, fixed := x.(*schema.Const); fixed {
		w.failf("this takes %s, and the schema has room for exactly %d", plural(has, unit), says)
		return
	}
	name := x.Position().Excerpt()
	if count, ok := x.(*schema.Count); ok {
		name = count.Name
	}
	advice := ""
	if w.givenIn(c, x) != nil {
		advice = leaveOut
	}
	w.misshapenf(w.place, "this takes %s, and %s is %d%s", plural(has, unit), name, int64(says), advice)
}

const leaveOut = "; leave it out, and it is worked out"

// givenIn returns a value of the record that x could settle, if it were left out.
func (w *writer) givenIn(c *context, x schema.Expr) *binding {
	b, _ := w.find(c, x, 0, goal{given: true})
	w.fault = ""
	return b
}

// assume has a condition settle the values that it equates to others.
func (w *writer) assume(c *context, cond schema.Expr, onlyHidden bool) {
	if !w.open {
		return
	}
	for _, pair := range schema.Equations(cond) {
		for i, side := range pair {
			if w.assumeBytes(c, side, pair[1-i], goal{by: cond, onlyHidden: onlyHidden}) {
				break
			}
			if want, known := w.eval(c, pair[1-i]); known && w.solve(c, side, want, goal{by: cond, onlyHidden: onlyHidden}) {
				break
			}
		}
	}
	w.fault = ""
}

// No compressor gives another's bytes, so a size or a checksum that was decoded
// with compressed data is taken as left out if it is wrong now.

func (w *writer) dropSize(c *context, size schema.Expr) bool {
	b := w.givenIn(c, size)
	return b != nil && w.drop(b)
}

func (w *writer) dropSum(b *binding, test schema.Expr) bool {
	other := b.field.Equated(test)
	_, constant := other.(*schema.Const)
	return w.repacked > 0 && b.given && other != nil && !constant && w.drop(b)
}

func (w *writer) drop(b *binding) bool {
	w.dropped[b.id], w.doubt, w.changed = true, true, true
	return true
}
