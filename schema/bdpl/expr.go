package bdpl

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"bdec/schema"
)

// Arithmetic is done in one of these. No variable is long, but an array as a
// number, a position and a large constant can be.
var (
	integer      = schema.Scalar{Bits: 32, Signed: true}
	long         = schema.Scalar{Bits: 64, Signed: true}
	unsignedLong = schema.Scalar{Bits: 64}
	single       = schema.Scalar{Bits: 32, Float: true}
	double       = schema.Scalar{Bits: 64, Float: true}
)

// A value is a compiled expression.
type value struct {
	x schema.Expr
	t schema.Type
	// width is the number of bits in a number or an array, or 0 if that varies.
	width uint64
	// magnitude is how many bits an integer's value can need, or 64 if it may be negative.
	magnitude    int
	isPlace      bool // it can be assigned to
	isBitPattern bool // a constant in hex or binary that an int can hold only as a negative number
	bad          bool // a fault in it has been reported
}

func typed(x schema.Expr, t schema.Type) value {
	v := value{x: x, t: t, magnitude: 64}
	if t.IsNumber() {
		v.width = uint64(t.Bits)
	}
	if k, ok := x.(*schema.Const); ok && !t.Float {
		v.magnitude = bits.Len64(k.Value)
	} else if t.IsNumber() && !t.Signed && !t.Float {
		v.magnitude = int(t.Bits)
	}
	return v
}

func constant(pos schema.Pos, n uint64, t schema.Scalar) value {
	return typed(&schema.Const{Pos: pos, Value: n}, schema.Type{Scalar: t})
}

func bad(pos schema.Pos) value {
	v := typed(&schema.Address{Pos: pos}, schema.Type{Scalar: integer})
	v.bad = true
	return v
}

func (c *compiler) fault(pos schema.Pos, format string, args ...any) value {
	c.Errorf(pos, format, args...)
	return bad(pos)
}

func describe(t schema.Type) string {
	switch {
	case t.Array:
		return "an array of " + t.Element()
	case t.Scalar == integer:
		return "an int"
	}
	return "a " + t.Element()
}

func (c *compiler) expr(n *node) value {
	switch n.kind {
	case tName:
		return c.name(n)
	case tNumber:
		return c.numeral(n)
	case tString:
		return literal(n.pos, unescape.Replace(n.text))
	}
	switch n.text {
	case parenthesis:
		return c.expr(n.args[0])
	case "this":
		return c.this(n)
	case ".":
		return c.member(n)
	case "::":
		return c.parentMember(n)
	case "[":
		return c.subscript(n)
	case "$", "$#", "#":
		return c.measure(n)
	case "$$":
		return position(&schema.Measure{Pos: n.pos, What: schema.BitPosition})
	case "~", "!", negation:
		return c.unary(n)
	case "?":
		return c.choice(n)
	case "=", "<-":
		return c.assignmentValue(n)
	case "=>":
		return c.fault(n.pos, `"=>" is only for set, attrib and a declaration's properties`)
	}
	return c.binary(n.pos, n.text, c.expr(n.args[0]), c.expr(n.args[1]))
}

var unescape = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\t`, "\t")

func literal(pos schema.Pos, text string) value {
	x := &schema.Literal{Pos: pos, Bytes: text}
	v := typed(x, schema.TypeOf(x))
	v.width = 8 * uint64(len(text))
	return v
}

func (c *compiler) numeral(n *node) value {
	digits, base := n.text, 10
	switch prefix := strings.ToLower(digits[:min(2, len(digits))]); {
	case prefix == "0x":
		digits, base = digits[2:], 16
	case prefix == "0b":
		digits, base = digits[2:], 2
	case strings.ContainsAny(digits, ".eE") && !strings.Contains(digits, "_"):
		x, err := strconv.ParseFloat(digits, 64)
		if err != nil {
			return c.fault(n.pos, "%s is not a number that a double can hold", n.token)
		}
		return constant(n.pos, math.Float64bits(x), double)
	}
	k, err := strconv.ParseUint(digits, base, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return c.fault(n.pos, "a constant has 64 bits at most")
	case err != nil:
		return c.fault(n.pos, "%s is not a number", n.token)
	case k <= math.MaxInt32:
		return constant(n.pos, k, integer)
	case k <= math.MaxUint32:
		v := constant(n.pos, k, schema.Scalar{Bits: 32})
		v.isBitPattern = base != 10
		return v
	case k <= math.MaxInt64:
		return constant(n.pos, k, long)
	}
	return constant(n.pos, k, unsignedLong)
}

// number takes an array's elements together, and refuses what is no number.
func (c *compiler) number(v value) value {
	pos := v.x.Position()
	_, isString := v.x.(*schema.Literal)
	switch {
	case v.t.IsNumber():
		return v
	case v.t.Def != nil || v.t.File:
		return c.fault(pos, "a number is needed here, and this is %s", describe(v.t))
	case isString:
		return c.fault(pos, "a number is needed here, and this is a string")
	case v.width > 64:
		return c.fault(pos, "this has %d bits, and a number has 64 at most", v.width)
	case v.width == 0:
		v.width = 64
	}
	return typed(&schema.NumberOf{Pos: pos, Array: v.x}, schema.Type{Scalar: schema.Scalar{Bits: uint8(v.width)}})
}

func (c *compiler) wholeNumber(v value, what string) value {
	v = c.number(v)
	if v.t.Float {
		return c.fault(v.x.Position(), "%s must be a whole number, and this is %s", what, describe(v.t))
	}
	return v
}

func (c *compiler) integer(n *node, what string) value { return c.wholeNumber(c.expr(n), what) }

// truth returns an integer that is zero if v is.
func (c *compiler) truth(v value) value {
	if !isWideArray(v) {
		v = c.number(v)
		if !v.t.Float {
			return v
		}
	}
	return c.binary(v.x.Position(), "!=", v, constant(v.x.Position(), 0, integer))
}

// convert changes a number's type. Integers are only ever widened, which changes no bit.
func convert(v value, to schema.Scalar) value {
	if v.t.Scalar == to {
		return v
	}
	result := schema.Type{Scalar: to}
	node := schema.Convert{Pos: v.x.Position(), From: v.t.Scalar, To: to, X: v.x}
	if k, _ := schema.Fold(&node); k != nil {
		return typed(k, result)
	}
	out := typed(v.x, result)
	if to.Float {
		out.x = new(node)
	} else {
		out.magnitude = v.magnitude
	}
	return out
}

func (c *compiler) choice(n *node) value {
	test := c.truth(c.expr(n.args[0]))
	x := c.expr(n.args[1])
	y := c.expr(n.args[2])
	if !isText(x.x) || !isText(y.x) {
		x = c.number(x)
		y = c.number(y)
		if x.t != y.t {
			x, y = promote(x, y)
		}
	}
	v := typed(&schema.Cond{Pos: n.pos, If: test.x, Then: x.x, Else: y.x}, x.t)
	v.magnitude = max(x.magnitude, y.magnitude)
	v.bad = test.bad || x.bad || y.bad
	return v
}

// isText reports whether x is a string, or a choice of strings.
func isText(x schema.Expr) bool {
	if choice, ok := x.(*schema.Cond); ok {
		return isText(choice.Then)
	}
	_, ok := x.(*schema.Literal)
	return ok
}

func operandOf(symbol string) string { return fmt.Sprintf("an operand of %s", symbol) }
