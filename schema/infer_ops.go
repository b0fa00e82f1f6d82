package schema

import (
	"math/big"

	"bdec/internal/value"
)

func (t *typer) unary(e *Unary) operand {
	o := t.operand(e.X)
	switch e.Op {
	case Not:
		return operand{ValueType: booleans(), x: &Unary{Pos: e.Pos, Op: Not, X: t.truth(o).x}}
	case Neg:
		o = t.numeric(o)
		if o.Class == Floats {
			return t.binary(e.Pos, Mul, constantOperand(e.Pos, big.NewInt(-1), 0), o)
		}
		return t.binary(e.Pos, Sub, constantOperand(e.Pos, new(big.Int), o.Places), o)
	}
	o = t.bitsOf(o)
	result := integers(64, false)
	if o.fitsSigned() {
		result = spanning(new(big.Int).Not(o.least), new(big.Int).Not(o.most))
	}
	return operand{ValueType: result, x: &Unary{Pos: e.Pos, Op: Complement, X: o.x}}
}

// bitsOf is integer for an operator that makes no sense of a fraction.
func (t *typer) bitsOf(o operand) operand {
	o = t.numeric(o)
	if o.Class == Floats || o.Class == Integers && o.Places > 0 {
		pos := o.x.Position()
		return t.fault(pos, "%s may have a fraction, and this operator needs a whole number", quoteOf(pos))
	}
	return t.integer(o)
}

func (t *typer) binary(pos Pos, op Op, a, b operand) operand {
	result := t.operator(pos, op, a, b)
	result.addresses = addressingAfter(op, a.side(), b.side())
	return result
}

func (t *typer) operator(pos Pos, op Op, a, b operand) operand {
	switch {
	case a.isFaulty:
		return a
	case b.isFaulty:
		return b
	case op.IsComparison():
		return t.compare(pos, op, a, b)
	case op == And || op == Or || op == LogicalXor:
		return operand{ValueType: booleans(), x: &Binary{Pos: pos, Op: op, X: t.truth(a).x, Y: t.truth(b).x}}
	case op == Add && !a.isNumber() && !b.isNumber():
		a, b = t.sameStrings(pos, a, b)
		return operand{ValueType: a.ValueType, x: &Operation{Pos: pos, Op: value.Op{Code: value.Join}, X: a.x, Y: b.x}, isFaulty: a.isFaulty}
	case a.isEBCDIC() && b.isLiteral || b.isEBCDIC() && a.isLiteral:
		return t.fault(pos, "this computes with an EBCDIC code and an ASCII one; write the letter's own code, such as 0xf0 for '0'")
	case op == Add || op == Sub || op == Mul || op == Div:
		return t.arithmetic(pos, op, t.numeric(a), t.numeric(b))
	case op == Mod:
		return t.remainder(pos, t.numeric(a), t.numeric(b))
	case op.IsShift():
		return shift(pos, op, t.bitsOf(a), t.bitsOf(b))
	}
	return bitwise(pos, op, t.bitsOf(a), t.bitsOf(b))
}

// isEBCDIC reports whether it is a field whose number is not the ASCII code of its text.
func (o operand) isEBCDIC() bool { return o.stored != nil && !o.stored.Text.Charset.KeepsASCII() }

var outcomesOf = map[Op]value.Outcomes{
	Less: value.Less, LessEqual: value.Less | value.Equal, Equal: value.Equal,
	Greater: value.Greater, GreaterEqual: value.Greater | value.Equal, NotEqual: value.Less | value.Greater | value.Unordered,
}

var compareCodes = map[Class]value.Code{
	Floats: value.CompareFloats, Decimals: value.CompareDecimals, Texts: value.CompareBytes, ByteStrings: value.CompareBytes,
}

var mirrored = map[Op]Op{Less: Greater, LessEqual: GreaterEqual, Greater: Less, GreaterEqual: LessEqual, Equal: Equal, NotEqual: NotEqual}

func (t *typer) compare(pos Pos, op Op, a, b operand) operand {
	if number, ok := storedAs(a, b); ok && (op == Equal || op == NotEqual) {
		return t.compare(pos, op, *a.number, number)
	}
	a, b, common := t.unify(pos, a, b)
	result := operand{ValueType: booleans(), isFaulty: a.isFaulty || b.isFaulty}
	switch {
	case common.Class > Booleans && literalOf(a.x) != nil:
		result.x = operation(pos, value.Op{Code: compareCodes[common.Class], Holds: outcomesOf[mirrored[op]]}, b, a)
	case common.Class > Booleans:
		result.x = operation(pos, value.Op{Code: compareCodes[common.Class], Holds: outcomesOf[op]}, a, b)
	case op == Equal || op == NotEqual || !common.IsSigned():
		result.x = &Binary{Pos: pos, Op: op, X: a.x, Y: b.x}
	default:
		// With half of all numbers added, the order without a sign is the order with one.
		raised := func(o operand) Expr { return &Binary{Pos: pos, Op: Add, X: o.x, Y: &Const{Pos: pos, Value: 1 << 63}} }
		result.x = &Binary{Pos: pos, Op: op, X: raised(a), Y: raised(b)}
	}
	return result
}

// storedAs returns the one number with which a field is printed as a literal, if there is just one.
// Tables of cases, searches for a header and `encode` all work by numbers.
func storedAs(field, literal operand) (number operand, ok bool) {
	text := literalOf(literal.x)
	if field.stored == nil || field.number.IsSigned() || text == nil || uint(8*len(text.Bytes)) != field.stored.Width {
		return number, false
	}
	stored := field.stored.Text.OnlyStoredForm(text.Bytes)
	return constantOperand(literal.x.Position(), new(big.Int).SetBytes(stored), 0), stored != nil
}

// operation is for one that can have a constant as its second operand, which then needs no handle.
func operation(pos Pos, op value.Op, a, b operand) Expr {
	op.Constant = literalOf(b.x)
	if op.Constant != nil {
		return &Operation{Pos: pos, Op: op, X: a.x}
	}
	return &Operation{Pos: pos, Op: op, X: a.x, Y: b.x}
}

// aligned gives two Integers the same places, if they then still fit.
func aligned(a, b operand) (x, y operand, ok bool) {
	if a.Class > Booleans || b.Class > Booleans {
		return a, b, false
	}
	places := max(a.Places, b.Places)
	x, y = withPlaces(a, places), withPlaces(b, places)
	return x, y, x.fits() && y.fits()
}

// withPlaces may return what does not fit.
func withPlaces(o operand, places int) operand {
	if places == o.Places {
		return o
	}
	pos, unit := o.x.Position(), powerOf(10, places-o.Places)
	scaled := spanning(new(big.Int).Mul(o.least, unit), new(big.Int).Mul(o.most, unit))
	scaled.Places = places
	if scaled.least.Cmp(scaled.most) == 0 && scaled.fits() && isConstant(o.x) {
		return constantOperand(pos, scaled.least, places)
	}
	return operand{ValueType: scaled, x: &Binary{Pos: pos, Op: Mul, X: o.x, Y: &Const{Pos: pos, Value: unit.Uint64()}}}
}

func isConstant(x Expr) bool {
	_, is := x.(*Const)
	return is
}

var (
	floatCodes   = map[Op]value.Code{Add: value.FloatAdd, Sub: value.FloatSub, Mul: value.FloatMul, Div: value.FloatDiv}
	decimalCodes = map[Op]value.Code{Add: value.DecimalAdd, Sub: value.DecimalSub, Mul: value.DecimalMul}
)

func (t *typer) arithmetic(pos Pos, op Op, a, b operand) operand {
	inFloats := func(code value.Code) operand {
		return operand{ValueType: ValueType{Class: Floats}, x: &Operation{Pos: pos, Op: value.Op{Code: code}, X: asFloat(a).x, Y: asFloat(b).x}}
	}
	switch {
	case a.Class == Floats || b.Class == Floats:
		return inFloats(floatCodes[op])
	case a.isWhole() && b.isWhole():
		return onIntegers(pos, op, a, b)
	case op == Div && a.Places == 0 && b.Places == 0:
		return onDecimals(pos, value.DecimalQuo, a, b, 0)
	case op == Div:
		// Whole numbers are exact as floats, so 0.3/0.1 gives 3.
		if x, y, ok := aligned(a, b); ok {
			a, b = x, y
			a.Places, b.Places = 0, 0
		}
		return inFloats(value.ExactDiv)
	}
	x, y, ok := a, b, a.Class != Decimals && b.Class != Decimals
	places := a.Places + b.Places
	if op != Mul {
		x, y, ok = aligned(a, b)
		places = max(a.Places, b.Places)
	}
	if ok && places <= value.MaxPlaces {
		if exact := rangeOf(op, x.ValueType, y.ValueType); exact.fits() {
			exact.Places = places
			return unchecked(pos, op, x, y, exact)
		}
	}
	return onDecimals(pos, decimalCodes[op], a, b, places)
}

// onDecimals is for numbers that are no floats, where 64 bits may not hold them or the result.
func onDecimals(pos Pos, code value.Code, a, b operand, places int) operand {
	result := operation(pos, value.Op{Code: code}, asDecimal(a), asDecimal(b))
	return operand{ValueType: ValueType{Class: Decimals, Places: places}, x: result}
}

// unchecked is for an operator that is plain on these operands.
func unchecked(pos Pos, op Op, a, b operand, result ValueType) operand {
	x := &Binary{Pos: pos, Op: op, X: a.x, Y: b.x}
	if c, _ := Fold(x); c != nil {
		if !result.fitsSigned() {
			c.Origin |= FromLarge
		}
		return operand{ValueType: result, x: c}
	}
	return operand{ValueType: result, x: x}
}

func checked(pos Pos, op Op, a, b operand, exact ValueType) operand {
	result := exact.clamped()
	x := &Checked{Pos: pos, Op: op, X: a.x, Y: b.x, XUnsigned: !a.IsSigned(), YUnsigned: !b.IsSigned(), Unsigned: !result.IsSigned()}
	return operand{ValueType: result, x: x}
}

func onIntegers(pos Pos, op Op, a, b operand) operand {
	exact := rangeOf(op, a.ValueType, b.ValueType)
	switch {
	case (op == Add || op == Sub) && (a.addresses.count != 0 || b.addresses.count != 0):
		// Addresses may lie anywhere in 64 bits, and what is computed of them wraps.
		isDistance := addressingAfter(op, a.side(), b.side()).count != 1
		result := integers(64, isDistance)
		return operand{ValueType: result, x: &Binary{Pos: pos, Op: op, X: a.x, Y: b.x}}
	case (op == Div || op == Mod) && (a.IsSigned() || b.IsSigned()), !exact.fits():
		return checked(pos, op, a, b, exact)
	}
	return unchecked(pos, op, a, b, exact)
}

// rangeOf returns what an operator can give, which may not fit.
func rangeOf(op Op, a, b ValueType) ValueType {
	corners := func(apply func(z, x, y *big.Int) *big.Int) ValueType {
		return spanning(apply(new(big.Int), a.least, b.least), apply(new(big.Int), a.least, b.most),
			apply(new(big.Int), a.most, b.least), apply(new(big.Int), a.most, b.most))
	}
	zero := new(big.Int)
	switch {
	case op == Add:
		return corners((*big.Int).Add)
	case op == Sub:
		return corners((*big.Int).Sub)
	case op == Mul:
		return corners((*big.Int).Mul)
	case op == Div && b.least.Sign()*b.most.Sign() > 0:
		return corners((*big.Int).Quo)
	case op == Div && b.IsSigned():
		return spanning(a.least, a.most, new(big.Int).Neg(a.least), new(big.Int).Neg(a.most))
	case op == Mod && !a.IsSigned() && !b.IsSigned():
		return spanning(zero, spanning(a.most, b.most).least)
	}
	return spanning(zero, a.least, a.most)
}

func (t *typer) remainder(pos Pos, a, b operand) operand {
	if x, y, ok := aligned(a, b); ok {
		o := onIntegers(pos, Mod, x, y)
		o.Places = x.Places
		return o
	}
	if a.Class == Floats || b.Class == Floats {
		return t.fault(pos, "one side of this is a float, and %% needs whole numbers or exact decimals")
	}
	return onDecimals(pos, value.DecimalRem, a, b, max(a.Places, b.Places))
}

func shift(pos Pos, op Op, a, b operand) operand {
	// A longer shift has the same effect on the range.
	count := func(n *big.Int) uint {
		return uint(spanning(spanning(n, big.NewInt(65)).least, new(big.Int)).most.Uint64())
	}
	apply := (*big.Int).Rsh
	if op == ShiftLeft {
		apply = (*big.Int).Lsh
	}
	if op == ShiftRight && a.IsSigned() {
		a.ValueType = integers(64, false) // it is meant to see the bits
	}
	exact := spanning(apply(new(big.Int), a.least, count(b.least)), apply(new(big.Int), a.least, count(b.most)),
		apply(new(big.Int), a.most, count(b.least)), apply(new(big.Int), a.most, count(b.most)))
	switch {
	case op == ShiftLeft && (b.IsSigned() || !exact.fits()):
		return checked(pos, op, a, b, exact)
	case b.IsSigned():
		return checked(pos, ShiftRight, a, b, exact)
	case op == ShiftRightSigned && !a.IsSigned():
		op = ShiftRight
	}
	return unchecked(pos, op, a, b, exact)
}

// bitwise sees a negative number in two's complement.
func bitwise(pos Pos, op Op, a, b operand) operand {
	width := uint(max(a.least.BitLen(), a.most.BitLen(), b.least.BitLen(), b.most.BitLen()))
	var result ValueType
	switch {
	case op == BitAnd && !a.IsSigned() && !b.IsSigned():
		result = spanning(new(big.Int), spanning(a.most, b.most).least)
	case op == BitAnd && !a.IsSigned():
		result = spanning(new(big.Int), a.most)
	case op == BitAnd && !b.IsSigned():
		result = spanning(new(big.Int), b.most)
	case !a.IsSigned() && !b.IsSigned() || !a.fitsSigned() || !b.fitsSigned():
		result = integers(width, false)
	default:
		result = integers(min(width+1, 64), true)
	}
	return unchecked(pos, op, a, b, result)
}
