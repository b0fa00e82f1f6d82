package schema

import "math"

// A Scalar is a type of number. Its values are held in 64 bits: an integer
// extended with its sign or with zeros, and a float as its IEEE 754 bits.
type Scalar struct {
	Bits          uint8
	Signed, Float bool
}

// A Typed applies an operator to numbers of one type, as Scalar.Apply does.
type Typed struct {
	Pos
	Op   Op
	Type Scalar
	X, Y Expr
}

// A Convert changes a number's type, as Scalar.Convert does.
type Convert struct {
	Pos
	From, To Scalar
	X        Expr
}

// Wrap cuts v down to the type's bits.
func (t Scalar) Wrap(v uint64) uint64 {
	unused := 64 - t.Bits
	if t.Signed {
		return uint64(int64(v<<unused) >> unused)
	}
	return v << unused >> unused
}

// Real returns a value of the type as a float.
func (t Scalar) Real(v uint64) float64 {
	switch {
	case t.Float && t.Bits == 32:
		return float64(math.Float32frombits(uint32(v)))
	case t.Float:
		return math.Float64frombits(v)
	case t.Signed:
		return float64(int64(v))
	}
	return float64(v)
}

func (t Scalar) fromReal(v float64) uint64 {
	if t.Bits == 32 {
		return uint64(math.Float32bits(float32(v)))
	}
	return math.Float64bits(v)
}

// Convert returns a value of another type as one of t. A float becomes an
// integer by way of the nearest of 32 bits towards zero; NaN becomes 0.
func (t Scalar) Convert(from Scalar, v uint64) uint64 {
	switch x := from.Real(v); {
	case t == from:
		return v
	case t.Float:
		return t.fromReal(x)
	case !from.Float:
		return t.Wrap(v)
	case math.IsNaN(x):
		return 0
	default:
		return t.Wrap(uint64(int64(max(min(x, math.MaxInt32), math.MinInt32))))
	}
}

// Apply returns x op y, wrapped to the type; a comparison gives 0 or 1. Shifts
// and rotations work in the type's width. It fails on a shift by a negative
// count, and on an integer's division by zero.
func (t Scalar) Apply(op Op, x, y uint64) (v uint64, ok bool) {
	width := uint64(t.Bits)
	bits := Scalar{Bits: t.Bits}.Wrap(x)
	switch {
	case t.Float:
		return t.applyReal(op, t.Real(x), t.Real(y)), true
	case op.IsShift() && int64(y) < 0, (op == Div || op == Mod) && y == 0:
		return 0, false
	case op == ShiftRight:
		v = bits >> y
	case op == ShiftRightSigned:
		v = uint64(int64(Scalar{Bits: t.Bits, Signed: true}.Wrap(x)) >> y)
	case op == RotateLeft:
		v = bits<<(y%width) | bits>>(width-y%width)
	case op == RotateRight:
		v = bits>>(y%width) | bits<<(width-y%width)
	case op == Div && t.Signed:
		v = uint64(int64(x) / int64(y))
	case op == Mod && t.Signed:
		v = uint64(int64(x) % int64(y))
	case op.IsComparison():
		if t.Signed {
			// With the sign bit flipped, unsigned order is signed order.
			x ^= 1 << 63
			y ^= 1 << 63
		}
		return op.Apply(x, y)
	default:
		v, _ = op.Apply(x, y)
	}
	return t.Wrap(v), true
}

func (t Scalar) applyReal(op Op, x, y float64) uint64 {
	switch op {
	case Mul:
		return t.fromReal(x * y)
	case Div:
		return t.fromReal(x / y)
	case Add:
		return t.fromReal(x + y)
	case Sub:
		return t.fromReal(x - y)
	case Greater:
		return Truth(x > y)
	case Less:
		return Truth(x < y)
	case GreaterEqual:
		return Truth(x >= y)
	case LessEqual:
		return Truth(x <= y)
	case Equal:
		return Truth(x == y)
	}
	return Truth(x != y)
}

// DivideDown returns x / y rounded down, and the remainder, which has the sign of y.
func DivideDown(x, y int64) (quotient, remainder int64) {
	quotient, remainder = x/y, x%y
	if remainder != 0 && remainder^y < 0 {
		return quotient - 1, remainder + y
	}
	return quotient, remainder
}
