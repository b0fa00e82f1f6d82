package best2

import "bdec/schema"

func (p *parser) operate(pos schema.Pos, op schema.Op, left, right *value) *value {
	a := p.integer(left)
	b := p.integer(right)
	t := long
	if !a.t.Signed || !b.t.Signed && !op.IsShift() {
		t = unsignedLong
	}
	x := convert(a, t)
	y := convert(b, t)
	result := t
	switch {
	case op.IsComparison() || op == schema.And || op == schema.Or:
		result = long
	case op.IsShift():
		y = convert(b, unsignedLong)
		if op == schema.ShiftRight && t.Signed {
			op = schema.ShiftRightSigned
		}
	}
	c, fixedX := x.(*schema.Const)
	d, fixedY := y.(*schema.Const)
	divides := op == schema.Div || op == schema.Mod
	switch fixed := fixedX && fixedY; {
	case divides && fixed && d.Value != 0:
		quotient, remainder := schema.DivideDown(int64(c.Value), int64(d.Value))
		if op == schema.Mod {
			quotient = remainder
		}
		x = &schema.Const{Pos: pos, Value: t.Wrap(uint64(quotient))}
	case op == schema.Div:
		x = convert(number(call(pos, "/", x, y), schema.Scalar{Bits: 64}), t)
	case op == schema.Mod:
		x = call(pos, "%", x, y)
	case fixed:
		v, _ := t.Apply(op, c.Value, d.Value)
		x = &schema.Const{Pos: pos, Value: v}
	case op == schema.And || op == schema.Or || op == schema.Equal:
		x = &schema.Binary{Pos: pos, Op: op, X: x, Y: y}
	default:
		x = &schema.Typed{Pos: pos, Op: op, Type: t, X: x, Y: y}
	}
	return &value{pos: pos, x: x, t: result}
}

// update applies an operator to a place, which it evaluates once. It gives the old value or the new.
func (p *parser) update(pos schema.Pos, place *value, op schema.Op, by *value, old bool) *value {
	switch {
	case !p.changes(place):
		return faulty(pos)
	case place.wanted != nil:
		return p.wrong(pos, "a result can be assigned to but not read, so compute it in a variable")
	case place.kind == anArray:
		return p.wrong(pos, "this is for integers; strcat and datacat add to an array")
	}
	var first, second schema.Stmt
	if place.in != nil {
		var index *value
		first, index = p.keep(place.index)
		place = element(place.pos, place.in, index)
	}
	was := place
	if old && place.kind == anInteger {
		second, was = p.keep(place)
	}
	x := p.assign(pos, place, p.operate(pos, op, was, by)).x
	if old {
		x = after(effect(x), was.x)
	}
	return &value{pos: pos, t: place.t, x: after(sequence(pos, first, second), x)}
}
