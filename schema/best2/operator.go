package best2

import "bdec/schema"

// apply compiles a binary operator, with the manual's arithmetic conversions.
func (p *parser) apply(pos schema.Pos, op schema.Op, left, right *value) *value {
	a := p.integer(left)
	b := p.integer(right)
	t := long
	if !a.t.Signed || !b.t.Signed && !op.IsShift() {
		t = unsignedLong
	}
	rightType := t
	if op.IsShift() {
		rightType = unsignedLong
	}
	if op == schema.ShiftRight && t.Signed {
		op = schema.ShiftRightSigned
	}
	x := convert(a, t)
	y := convert(b, rightType)
	result := &value{pos: pos, t: t}
	if op.IsComparison() || op == schema.And || op == schema.Or {
		result.t = long
	}
	switch op {
	case schema.Div:
		quotient := folded(call(pos, "/", x, y))
		result.x = convert(number(quotient, schema.Scalar{Bits: 64}), t)
	case schema.Mod:
		result.x = folded(call(pos, "%", x, y))
	case schema.And, schema.Or, schema.Equal:
		result.x = folded(&schema.Binary{Pos: pos, Op: op, X: x, Y: y})
	default:
		result.x = folded(&schema.Typed{Pos: pos, Op: op, Type: t, X: x, Y: y})
	}
	return result
}

// folded returns an operator's value if that is constant. A division by zero stays
// as it is, since it is an error only in a job that gets there.
func folded(operator schema.Expr) schema.Expr {
	if c, _ := schema.Fold(operator); c != nil {
		return c
	}
	return operator
}

// An updateResult says which value an update gives.
type updateResult uint8

const (
	newValue updateResult = iota // as ++x and x += 1 do
	oldValue                     // as x++ does
)

// update applies an operator to a place, which it evaluates once.
func (p *parser) update(pos schema.Pos, place *value, op schema.Op, by *value, gives updateResult) *value {
	switch {
	case !p.checkWritable(place):
		return bad(pos)
	case place.wanted != nil:
		return p.fault(pos, "a result can be assigned to but not read, so compute it in a variable")
	case place.kind == anArray:
		return p.fault(pos, "this is for integers; strcat and datacat add to an array")
	}
	var first, second schema.Stmt
	if place.in != nil {
		var index *value
		first, index = p.storeInTemporary(place.index)
		place = element(place.pos, place.in, index)
	}
	was := place
	if gives == oldValue && place.kind == anInteger {
		second, was = p.storeInTemporary(place)
	}
	x := p.assign(pos, place, p.apply(pos, op, was, by)).x
	if gives == oldValue {
		x = after(effect(x), was.x)
	}
	return &value{pos: pos, t: place.t, x: after(sequence(pos, first, second), x)}
}
