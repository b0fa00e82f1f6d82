package trace

import (
	"bytes"
	"slices"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/scope"
	"bdec/internal/record"
	"bdec/internal/value"
	"bdec/schema"
)

// A text gives the bytes of a typed operand, which last until it is called again. With !ok the trace gives up.
// Where it can, it does without a handle, which costs more than all the rest of a comparison.
type text func(t *Tracer, r *registers, data []byte) (b []byte, ok bool)

func (w *follower) text(x schema.Expr, e env) text {
	switch x := x.(type) {
	case *schema.Operation:
		if x.Code == value.Literal {
			return literalText(x.Constant.Bytes)
		}
	case *schema.Ref:
		if own := w.find(x).slot; own != nil && own.text != nil && len(x.Steps) == 0 {
			return storedText(own.text)
		}
		if w.isKeptText(x) {
			return w.keptText(x, nil)
		}
	case *schema.Cond:
		if r, byDefault := withDefault(x); r != nil && w.isKeptText(r) {
			return w.keptText(r, byDefault)
		}
	}
	handle := w.expr(x, e)
	return func(t *Tracer, r *registers, _ []byte) ([]byte, bool) {
		return t.m.Scope.Values.Bytes(handle.in(r)), true
	}
}

func literalText(b []byte) text {
	return func(*Tracer, *registers, []byte) ([]byte, bool) { return b, true }
}

func storedText(n *record.Node) text {
	var printed []byte
	how := record.CodecText(n)
	return func(_ *Tracer, r *registers, data []byte) ([]byte, bool) {
		printed = how.AppendPrinted(printed[:0], n.Bytes(data, r[:]))
		return printed, true
	}
}

// withDefault returns the reference and the literal, if a condition is what a back quote has made of them.
func withDefault(c *schema.Cond) (*schema.Ref, *value.Copy) {
	isThere, testsRef := c.If.(*schema.Ref)
	r, givesRef := c.Then.(*schema.Ref)
	otherwise, isOperation := c.Else.(*schema.Operation)
	if !testsRef || !givesRef || !isOperation || otherwise.Code != value.Literal {
		return nil, nil
	}
	if isThere.View != schema.ItsPresence || len(isThere.Steps) > 0 || isThere.Pos != r.Pos {
		return nil, nil
	}
	return r, otherwise.Constant
}

// isKeptText reports whether a reference can only be to a whole text that an earlier element has kept.
func (w *follower) isKeptText(r *schema.Ref) bool {
	isNoText := func(f *schema.Field) bool { return f.IsArray() || !analysis.HoldsHandle(f) }
	if r.Kept == nil || len(r.Steps) > 0 || slices.ContainsFunc(r.Kept, isNoText) {
		return false
	}
	name := w.find(r)
	return name.slot == nil && !name.mayBeOutside && w.keptInElement(r) == nil
}

// keptText takes a default, or nil.
func (w *follower) keptText(r *schema.Ref, byDefault *value.Copy) text {
	slot := w.KeptSlot(r.Kept[0])
	return func(t *Tracer, _ *registers, _ []byte) ([]byte, bool) {
		switch tree := t.m.Scope.Kept[slot].Tree; {
		case tree != nil:
			return tree.Copy.Bytes, tree.State == scope.Ready
		case byDefault != nil:
			return byDefault.Bytes, true
		}
		return nil, false
	}
}

// compareTexts follows an operation that is value.CompareBytes.
func (w *follower) compareTexts(o *schema.Operation, e env) term {
	if result, ok := w.matchText(o); ok {
		return result
	}
	first := w.text(o.X, e)
	var second text
	if o.Constant != nil {
		second = literalText(o.Constant.Bytes)
	} else {
		second = w.text(o.Y, e)
	}
	result := w.fresh(1)
	w.write(instr{op: opCall, call: func(t *Tracer, r *registers, data []byte) bool {
		x, hasX := first(t, r, data)
		y, hasY := second(t, r, data)
		r[result] = o.Holds.Of(bytes.Compare(x, y))
		return hasX && hasY
	}})
	return term{reg: result}
}
