package schema

// Op is an operator. All arithmetic is unsigned and wraps at 2^64.
type Op uint8

// The operators.
const (
	Neg Op = iota
	Not
	Complement

	Mul
	Div
	Mod
	Add
	Sub
	ShiftLeft
	ShiftRightSigned
	ShiftRight
	Greater
	Less
	GreaterEqual
	LessEqual
	Equal
	NotEqual
	BitAnd
	BitXor
	BitOr
	And // evaluates its right operand only if needed
	LogicalXor
	Or // evaluates its right operand only if needed

	// These need a width, and so are only for a Typed or a Shifted.
	RotateLeft
	RotateRight
)

// IsShift reports whether op is a shift or a rotation.
func (op Op) IsShift() bool { return ShiftLeft <= op && op <= ShiftRight || op >= RotateLeft }

// IsComparison reports whether op compares its operands.
func (op Op) IsComparison() bool { return Greater <= op && op <= NotEqual }

// Apply returns x op y; a unary operator ignores y. It fails only on a
// division by zero.
func (op Op) Apply(x, y uint64) (v uint64, ok bool) {
	switch op {
	case Neg:
		v = -x
	case Not:
		v = Truth(x == 0)
	case Complement:
		v = ^x
	case Mul:
		v = x * y
	case Div, Mod:
		if y == 0 {
			return 0, false
		}
		if op == Div {
			return x / y, true
		}
		v = x % y
	case Add:
		v = x + y
	case Sub:
		v = x - y
	case ShiftLeft:
		v = x << y
	case ShiftRightSigned:
		v = uint64(int64(x) >> y)
	case ShiftRight:
		v = x >> y
	case Greater:
		v = Truth(x > y)
	case Less:
		v = Truth(x < y)
	case GreaterEqual:
		v = Truth(x >= y)
	case LessEqual:
		v = Truth(x <= y)
	case Equal:
		v = Truth(x == y)
	case NotEqual:
		v = Truth(x != y)
	case BitAnd:
		v = x & y
	case BitXor:
		v = x ^ y
	case BitOr:
		v = x | y
	case And:
		v = Truth(x != 0 && y != 0)
	case LogicalXor:
		v = Truth((x != 0) != (y != 0))
	case Or:
		v = Truth(x != 0 || y != 0)
	}
	return v, true
}

// Truth returns 1 for true and 0 for false.
func Truth(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
