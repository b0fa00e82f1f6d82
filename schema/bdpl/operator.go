package bdpl

import "bdec/schema"

// promote gives two numbers the type that arithmetic on them is done in.
func promote(x, y value) (value, value) {
	fitsInt := func(v, other value) bool {
		return v.t.Scalar == integer || v.t.Bits <= 8 || v.isBitPattern && other.t.Scalar == integer && other.magnitude == 64
	}
	to := long
	switch either := func(t schema.Scalar) bool { return x.t.Scalar == t || y.t.Scalar == t }; {
	case either(double):
		to = double
	case either(single):
		to = single
	case either(unsignedLong):
		to = unsignedLong
	case fitsInt(x, y) && fitsInt(y, x):
		to = integer
	}
	return convert(x, to), convert(y, to)
}

func (c *compiler) unary(n *node) value {
	v := c.expr(n.args[0])
	switch {
	case v.bad:
		return v
	case n.is("!"):
		return c.binary(n.pos, "==", c.truth(v), constant(n.pos, 0, integer))
	case n.is(negation):
		return c.binary(n.pos, "*", constant(n.pos, 1<<64-1, integer), c.withSign(v))
	case mayExceed64Bits(v):
		return shifted(n.pos, schema.Complement, v, constant(n.pos, 0, integer))
	}
	v = c.wholeNumber(v, operandOf("~"))
	if v.isBitPattern {
		v = convert(v, integer)
	}
	return c.apply(n.pos, schema.BitXor, v, constant(n.pos, v.t.Wrap(1<<64-1), v.t.Scalar), v.t.Scalar)
}

// withSign returns a number in a type whose negation is negative.
func (c *compiler) withSign(v value) value {
	v = c.number(v)
	if !v.t.Float && !v.t.Signed && v.t.Bits > 8 {
		return convert(v, long)
	}
	return v
}

// mayExceed64Bits reports whether v is an array that may not fit in a number.
func mayExceed64Bits(v value) bool {
	return v.t.Array && v.t.Def == nil && (v.width == 0 || v.width > 64)
}

func shifted(pos schema.Pos, op schema.Op, array, by value) value {
	v := typed(&schema.Shifted{Pos: pos, Op: op, Array: array.x, By: by.x}, array.t)
	v.width = array.width
	return v
}

func (c *compiler) binary(pos schema.Pos, symbol string, x, y value) value {
	op := operators[symbol].Op
	switch {
	case x.bad || y.bad:
		return bad(pos)
	case op.IsShift():
		return c.shift(pos, symbol, x, y)
	case op == schema.And || op == schema.Or:
		return c.apply(pos, op, c.truth(x), c.truth(y), integer)
	case (op == schema.Equal || op == schema.NotEqual) && comparesArrays(x, y):
		alike := typed(&schema.Alike{Pos: pos, X: asArray(x), Y: asArray(y)}, schema.Type{Scalar: schema.Scalar{Bits: 1}})
		return c.binary(pos, symbol, alike, constant(pos, 1, integer))
	case op == schema.Mod || op == schema.BitAnd || op == schema.BitXor || op == schema.BitOr:
		x = c.wholeNumber(x, operandOf(symbol))
		y = c.wholeNumber(y, operandOf(symbol))
		if op != schema.Mod && !x.t.Signed && !y.t.Signed {
			return c.apply(pos, op, x, y, schema.Scalar{Bits: max(x.t.Bits, y.t.Bits)})
		}
	case op.IsComparison():
		if more, ok := moreData(pos, op, x.x, y.x); ok {
			return more
		}
		x = character(x)
		y = character(y)
	}
	x = c.number(x)
	y = c.number(y)
	if x.bad || y.bad {
		return bad(pos)
	}
	x, y = promote(x, y)
	return c.apply(pos, op, x, y, x.t.Scalar)
}

func comparesArrays(x, y value) bool {
	isInteger := func(v value) bool { return v.t.IsNumber() && !v.t.Float }
	if isWideArray(x) && isInteger(y) || isWideArray(y) && isInteger(x) {
		return true
	}
	bothOfNumbers := x.t.Array && y.t.Array && x.t.Def == nil && y.t.Def == nil
	return bothOfNumbers && (isText(x.x) || isText(y.x) || mayExceed64Bits(x) || mayExceed64Bits(y))
}

// isWideArray is mayExceed64Bits, but not for strings, or for arrays of bits that count as numbers.
func isWideArray(v value) bool {
	return mayExceed64Bits(v) && !isText(v.x) && (v.t.Bits > 1 || !isPrintedAsNumber(v))
}

func asArray(v value) schema.Expr {
	if v.t.Array {
		return v.x
	}
	return &schema.Convert{Pos: v.x.Position(), From: v.t.Scalar, To: unsignedLong, X: v.x}
}

// character lets a string of one byte be compared with a number.
func character(v value) value {
	if s, ok := v.x.(*schema.Literal); ok && len(s.Bytes) == 1 {
		return constant(s.Pos, uint64(s.Bytes[0]), schema.Scalar{Bits: 8})
	}
	return v
}

// moreData recognises `$f < $#f`, which needs no length and so spools no pipe.
func moreData(pos schema.Pos, op schema.Op, x, y schema.Expr) (v value, ok bool) {
	if op == schema.Greater || op == schema.LessEqual {
		x, y = y, x
	}
	at, isAt := x.(*schema.Measure)
	end, isEnd := y.(*schema.Measure)
	if op == schema.Equal || op == schema.NotEqual || !isAt || !isEnd {
		return v, false
	}
	isLength := end.What == schema.ElementCount || end.What == schema.ByteSize
	if at.What != schema.Position || !isLength {
		return v, false
	}
	if !schema.TypeOf(at.Of).File || schema.Base(at.Of).Field != schema.Base(end.Of).Field {
		return v, false
	}
	v = typed(&schema.Measure{Pos: pos, What: schema.MoreData, Of: at.Of}, schema.Type{Scalar: integer})
	v.magnitude = 1
	if op == schema.GreaterEqual || op == schema.LessEqual {
		v.x = &schema.Unary{Pos: pos, Op: schema.Not, X: v.x}
	}
	return v, true
}

// shift keeps the type of its left operand.
func (c *compiler) shift(pos schema.Pos, symbol string, x, by value) value {
	op := operators[symbol].Op
	by = c.wholeNumber(by, "the count of a shift")
	if mayExceed64Bits(x) {
		return shifted(pos, op, x, by)
	}
	x = c.wholeNumber(x, operandOf(symbol))
	if k, ok := by.x.(*schema.Const); ok && !x.bad && op == schema.ShiftLeft && int64(k.Value) >= int64(x.t.Bits) {
		c.Warnf(pos, "this is always 0, as a shift keeps the %d bits of its left side; "+
			"multiply, or assign to something wider first", x.t.Bits)
	}
	return c.apply(pos, op, x, by, x.t.Scalar)
}

// apply compiles an operator in a type. Where the operands' magnitudes show that
// the type cannot matter, it is the plain one, which is faster.
func (c *compiler) apply(pos schema.Pos, op schema.Op, x, y value, t schema.Scalar) value {
	if x.bad || y.bad {
		return bad(pos)
	}
	result := schema.Type{Scalar: t}
	if op.IsComparison() {
		result.Scalar = integer
	}
	node := &schema.Typed{Pos: pos, Op: op, Type: t, X: x.x, Y: y.x}
	b, bKnown := y.x.(*schema.Const)
	// A right operand that no left one can make good is a fault even if the left is unknown.
	if _, err := schema.Fold(&schema.Typed{Op: op, Type: t, X: &schema.Const{}, Y: y.x}); err != nil {
		if op.IsShift() {
			pos = b.Pos
		}
		return c.fault(pos, "%v", err)
	}
	if k, _ := schema.Fold(node); k != nil {
		return typed(k, result)
	}
	v := typed(node, result)
	magnitude, plain := resultMagnitude(op, x.magnitude, y.magnitude, t)
	if bKnown && op == schema.ShiftLeft && b.Value < 64 && x.magnitude+int(b.Value) < int(t.Bits) {
		magnitude = x.magnitude + int(b.Value)
		plain = true
	}
	v.magnitude = min(v.magnitude, magnitude)
	if plain && !t.Float {
		v.x = &schema.Binary{Pos: pos, Op: op, X: x.x, Y: y.x}
	}
	return v
}

// resultMagnitude returns the magnitude of a result, and whether it is that of unsigned
// arithmetic on 64 bits.
func resultMagnitude(op schema.Op, x, y int, t schema.Scalar) (magnitude int, plain bool) {
	positive := x < 64 && y < 64
	room := int(t.Bits)
	if t.Signed {
		room--
	}
	magnitude = 64
	switch op {
	case schema.Equal, schema.NotEqual, schema.And, schema.Or:
		return 1, true
	case schema.Less, schema.Greater, schema.LessEqual, schema.GreaterEqual:
		return 1, positive
	case schema.BitAnd:
		return min(x, y), true
	case schema.BitOr, schema.BitXor:
		return max(x, y), true
	case schema.Sub:
		return 64, positive || t.Bits == 64
	case schema.Add:
		magnitude = max(x, y) + 1
	case schema.Mul:
		magnitude = x + y
	case schema.Div, schema.Mod, schema.ShiftRight:
		magnitude = x
	}
	if positive && magnitude <= room && !t.Float {
		return magnitude, true
	}
	return 64, false
}
