package decode_test

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"math"
	"math/big"
	"strconv"
	"strings"

	"bdec/internal/codec"
	"bdec/internal/value"
	"bdec/schema"
)

// A held value is what a handle stands for: a text, or a number over a power of ten.
type held struct {
	text   string
	number *big.Int
	places int
}

func (h held) exact() *big.Rat { return new(big.Rat).SetFrac(h.number, power10(h.places)) }

func (e *evaluator) hold(h held) uint64 {
	e.held = append(e.held, h)
	return uint64(len(e.held) - 1)
}

func heldOf(c *value.Copy) held {
	n := new(big.Int).Lsh(new(big.Int).SetUint64(c.Decimal.High), 64)
	n.Add(n, new(big.Int).SetUint64(c.Decimal.Low))
	if c.Decimal.Negative {
		n.Neg(n)
	}
	return held{string(c.Bytes), n, c.Decimal.Places}
}

// showHeld returns what a computed field prints for a handle.
func (e *evaluator) showHeld(class schema.Class, handle uint64) string {
	h := e.held[handle]
	switch class {
	case schema.Decimals:
		return showScaled(h.number, h.places)
	case schema.Texts:
		return jsonString(h.text)
	}
	return jsonString(hex.EncodeToString([]byte(h.text)))
}

// copyOf returns the handle of a buffer's text or bytes.
func (e *evaluator) copyOf(f *schema.Field, raw []byte, bigEndian bool) uint64 {
	if f.Format.Show == schema.ShowText {
		return e.hold(held{text: textOf(f, raw, bigEndian)})
	}
	return e.hold(held{text: string(raw)})
}

func narrowed(n *big.Int, signed bool) uint64 {
	if signed && !n.IsInt64() || !signed && !n.IsUint64() {
		panic(&fault{})
	}
	return wrapped(n)
}

func (e expression) checked(c *schema.Checked) uint64 {
	x := integerOf(e.of(c.X), !c.XUnsigned)
	y := integerOf(e.of(c.Y), !c.YUnsigned)
	if c.Op.IsShift() && y.Sign() < 0 || (c.Op == schema.Div || c.Op == schema.Mod) && y.Sign() == 0 {
		panic(&fault{})
	}
	switch c.Op {
	case schema.Add:
		x.Add(x, y)
	case schema.Sub:
		x.Sub(x, y)
	case schema.Mul:
		x.Mul(x, y)
	case schema.Div:
		x.Quo(x, y)
	case schema.Mod:
		x.Rem(x, y)
	case schema.ShiftLeft:
		x.Lsh(x, uint(min(y.Uint64(), 100)))
	default:
		x.Rsh(x, uint(min(y.Uint64(), 100)))
	}
	return narrowed(x, !c.Unsigned)
}

func (e expression) operation(o *schema.Operation) uint64 {
	var x, y uint64
	if o.X != nil {
		x = e.of(o.X)
	}
	if o.Y != nil {
		y = e.of(o.Y)
	}
	if o.Constant != nil {
		y = e.hold(heldOf(o.Constant))
	}
	switch o.Code {
	case value.Literal:
		return y
	case value.StoredText:
		f := &schema.Field{Zterm: o.Text.Zterm, Format: schema.Format{Show: schema.ShowText, Charset: o.Text.Charset, Trim: o.Text.Trim}}
		stored := binary.BigEndian.AppendUint64(nil, x&lowBits(o.Width))[8-(o.Width+7)/8:]
		return e.hold(held{text: textOf(f, stored, false)})
	case value.Join:
		return e.hold(held{text: e.held[x].text + e.held[y].text})
	case value.CompareBytes:
		return holds(o, strings.Compare(e.held[x].text, e.held[y].text))
	case value.IntegerToDecimal:
		return e.hold(held{number: integerOf(x, o.Signed), places: o.Places})
	case value.CompareDecimals:
		return holds(o, e.held[x].exact().Cmp(e.held[y].exact()))
	case value.DecimalToInteger:
		return wholeOf(e.held[x].exact(), o.Signed)
	case value.DecimalToFloat:
		return nearestFloat(e.held[x])
	case value.IntegerToFloat:
		return nearestFloat(held{number: integerOf(x, o.Signed), places: o.Places})
	case value.StoredFloat:
		return printedFloat(o.Float, x, o.Width)
	case value.DecimalAdd, value.DecimalSub, value.DecimalMul, value.DecimalQuo, value.DecimalRem:
		return e.hold(onDecimals(o.Code, e.held[x], e.held[y]))
	}
	return onFloats(o, math.Float64frombits(x), math.Float64frombits(y))
}

func holds(o *schema.Operation, order int) uint64 {
	outcome := map[int]value.Outcomes{-1: value.Less, 0: value.Equal, 1: value.Greater}[order]
	return schema.Truth(o.Holds&outcome != 0)
}

func wholeOf(r *big.Rat, signed bool) uint64 {
	if r == nil || !r.IsInt() {
		panic(&fault{})
	}
	return narrowed(r.Num(), signed)
}

func nearestFloat(h held) uint64 {
	f, _ := h.exact().Float64()
	return math.Float64bits(f)
}

// printedFloat reads back what a field prints.
func printedFloat(format codec.Float, word uint64, width uint) uint64 {
	if format == codec.IBM {
		return fromIBM(word&lowBits(width), width)
	}
	text := showFloat(word&lowBits(width), width)
	_ = json.Unmarshal([]byte(text), &text) // a number stays as it is
	f, _ := strconv.ParseFloat(text, 64)
	return math.Float64bits(f)
}

func onDecimals(code value.Code, a, b held) held {
	fitting := func(n *big.Int) *big.Int {
		if n.BitLen() > 128 {
			panic(&fault{})
		}
		return n
	}
	if code == value.DecimalMul {
		return held{number: fitting(new(big.Int).Mul(a.number, b.number)), places: a.places + b.places}
	}
	places := max(a.places, b.places)
	x := fitting(new(big.Int).Mul(a.number, power10(places-a.places)))
	y := fitting(new(big.Int).Mul(b.number, power10(places-b.places)))
	switch {
	case code == value.DecimalSub:
		y.Neg(y)
	case code == value.DecimalAdd:
	case y.Sign() == 0:
		panic(&fault{})
	case code == value.DecimalQuo:
		return held{number: x.Quo(x, y)}
	default:
		return held{number: x.Rem(x, y), places: places}
	}
	return held{number: fitting(x.Add(x, y)), places: places}
}

func onFloats(o *schema.Operation, a, b float64) uint64 {
	switch {
	case o.Code == value.FloatToInteger:
		return wholeOf(new(big.Rat).SetFloat64(a), true)
	case o.Code == value.CompareFloats && (math.IsNaN(a) || math.IsNaN(b)):
		return schema.Truth(o.Holds&value.Unordered != 0)
	case o.Code == value.CompareFloats:
		return holds(o, big.NewFloat(a).Cmp(big.NewFloat(b)))
	case o.Code == value.FloatAdd:
		return math.Float64bits(a + b)
	case o.Code == value.FloatSub:
		return math.Float64bits(a - b)
	case o.Code == value.FloatMul:
		return math.Float64bits(a * b)
	case o.Code == value.ExactDiv && b == 0:
		panic(&fault{})
	}
	return math.Float64bits(a / b)
}
