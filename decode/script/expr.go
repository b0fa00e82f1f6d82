package script

import (
	"bytes"
	"fmt"

	"bdec/internal/bitlayout"
	"bdec/schema"
)

// A number is a compiled expression. Its frame is that of the element in which it stands.
type number func(*Machine, *frame) uint64

// number compiles e, or returns nil for nil.
func (c compiler) number(e schema.Expr) number {
	switch e := e.(type) {
	case nil:
		return nil
	case *schema.Const:
		return func(*Machine, *frame) uint64 { return e.Value }
	case *schema.Variable:
		return c.slotNumber(e)
	case *schema.Index:
		v, find := c.place(e.Array)
		at := c.number(e.At)
		return func(m *Machine, f *frame) uint64 { return m.element(v, find(m, f), at(m, f), &e.Pos) }
	case *schema.NumberOf:
		return c.numberOf(e)
	case *schema.Alike:
		return c.equalArrays(e)
	case *schema.Measure:
		return c.measure(e)
	case *schema.Unary:
		return c.binary(&schema.Binary{Pos: e.Pos, Op: e.Op, X: e.X, Y: &schema.Const{}})
	case *schema.Binary:
		return c.binary(e)
	case *schema.Typed:
		return c.operator(e.X, e.Y, e.Op, &e.Pos, e.Type.Apply)
	case *schema.Convert:
		x := c.number(e.X)
		return func(m *Machine, f *frame) uint64 { return e.To.Convert(e.From, x(m, f)) }
	case *schema.Cond:
		test := c.number(e.If)
		then := c.number(e.Then)
		otherwise := c.number(e.Else)
		return func(m *Machine, f *frame) uint64 {
			if test(m, f) != 0 {
				return then(m, f)
			}
			return otherwise(m, f)
		}
	case *schema.Call:
		call := c.link(e, c.operand)
		return func(*Machine, *frame) uint64 { return call() }
	case *schema.After:
		first, x := c.statement(e.First), c.number(e.X)
		return func(m *Machine, f *frame) uint64 {
			first(m, f)
			return x(m, f)
		}
	}
	panic(fmt.Sprintf("script: unknown expression %T", e))
}

func (c compiler) slotNumber(e *schema.Variable) number {
	v, find := c.place(e)
	switch offset := v.offset; {
	case v.depth == 0:
		return func(m *Machine, _ *frame) uint64 { return m.top.slots[offset].n }
	case v.depth == c.depth && e.In == nil:
		return func(_ *Machine, f *frame) uint64 { return f.slots[offset].n }
	default:
		return func(m *Machine, f *frame) uint64 { return find(m, f).slots[offset].n }
	}
}

func (c compiler) numberOf(e *schema.NumberOf) number {
	if v, ok := e.Array.(*schema.Variable); ok && c.variableOf(v).kind == shortBits {
		return c.slotNumber(v)
	}
	array := c.sequence(e.Array)
	return func(m *Machine, f *frame) uint64 {
		q := array(m, f)
		if q.bits > 64 {
			m.fail(&e.Pos, "%s has %d bits, and a number has 64 at most", e.Excerpt(), q.bits)
		}
		return q.low()
	}
}

func (c compiler) equalArrays(e *schema.Alike) number {
	left, right := c.sequence(e.X), c.sequence(e.Y)
	asText := isText(e.X) || isText(e.Y)
	return func(m *Machine, f *frame) uint64 {
		x, y := left(m, f), right(m, f)
		m.work((x.bits+y.bits)/bitsPerStep, &e.Pos)
		if asText || x.bits == y.bits && x.big == y.big && x.unit == y.unit {
			return schema.Truth(x.bits == y.bits && bytes.Equal(x.data, y.data))
		}
		if x.bits <= 64 && y.bits <= 64 {
			return schema.Truth(x.low() == y.low())
		}
		return schema.Truth(x.integer().Cmp(y.integer()) == 0)
	}
}

func isText(e schema.Expr) bool {
	switch e.(type) {
	case *schema.Literal, *schema.Cond:
		return true
	}
	return false
}

func (c compiler) binary(e *schema.Binary) number {
	if e.Op != schema.And && e.Op != schema.Or && e.Op != schema.Equal && e.Op != schema.Add {
		return c.operator(e.X, e.Y, e.Op, &e.Pos, schema.Op.Apply)
	}
	switch x, y := c.number(e.X), c.number(e.Y); e.Op {
	case schema.And:
		return func(m *Machine, f *frame) uint64 { return schema.Truth(x(m, f) != 0 && y(m, f) != 0) }
	case schema.Or:
		return func(m *Machine, f *frame) uint64 { return schema.Truth(x(m, f) != 0 || y(m, f) != 0) }
	case schema.Equal:
		return func(m *Machine, f *frame) uint64 { return schema.Truth(x(m, f) == y(m, f)) }
	default:
		return func(m *Machine, f *frame) uint64 { return x(m, f) + y(m, f) }
	}
}

// An applier computes an operator's result, and reports whether there is one.
type applier func(op schema.Op, x, y uint64) (v uint64, ok bool)

func (c compiler) operator(left, right schema.Expr, op schema.Op, pos *schema.Pos, apply applier) number {
	x, y := c.number(left), c.number(right)
	return func(m *Machine, f *frame) uint64 {
		a, b := x(m, f), y(m, f)
		v, ok := apply(op, a, b)
		if !ok {
			m.failOp(op, b, pos)
		}
		return v
	}
}

func (m *Machine) failOp(op schema.Op, by uint64, pos *schema.Pos) {
	if op.IsShift() {
		m.fail(pos, "a shift cannot be by %d", int64(by))
	}
	m.fail(pos, "division by zero")
}

func (c compiler) measure(e *schema.Measure) number {
	if e.Of == nil {
		return func(m *Machine, _ *frame) uint64 { return m.reading.pos }
	}
	t := schema.TypeOf(e.Of)
	s, isSelection := e.Of.(*schema.Selection)
	switch v := c.variableOf(e.Of); {
	case t.File:
		return measureFile(e.What, v.file)
	case e.What == schema.ElementCount && isSelection:
		_, pick := c.selection(s)
		return func(m *Machine, f *frame) uint64 {
			_, indexes := pick(m, f)
			return uint64(len(indexes))
		}
	case e.What == schema.ByteSize && (v.kind != numberArray || v.Room != nil || isSelection):
		write := c.encoder(e.Of, t.Scalar)
		return func(m *Machine, f *frame) uint64 {
			w := emptyFile()
			outer := m.mode
			m.quiet = true
			write(m, f, w)
			m.mode = outer
			return bitlayout.Bytes(w.bits)
		}
	}
	v, find := c.place(e.Of)
	return func(m *Machine, f *frame) uint64 {
		f = find(m, f)
		switch {
		case e.What == schema.Position:
			return m.rawList(v, f).at / v.positionUnit()
		case f.slot(v).state == absent:
			return 0
		case v.kind == shortBits:
			return v.bits
		case e.What == schema.ElementCount:
			return m.list(v, f).count
		}
		return bitlayout.Bytes(m.list(v, f).count * v.bits)
	}
}

// positionUnit returns what a list's position counts for each unit of the program's.
func (v *variable) positionUnit() uint64 {
	if v.kind == aStruct {
		return 8
	}
	return max(uint64(v.scalar.Bits), 1)
}

func measureFile(what schema.Quantity, i int) number {
	switch what {
	case schema.Position:
		return func(m *Machine, _ *frame) uint64 { return m.files[i].pos / 8 }
	case schema.MoreData:
		return func(m *Machine, _ *frame) uint64 { return schema.Truth(m.available(&m.files[i], 1) > 0) }
	}
	return func(m *Machine, _ *frame) uint64 { return bitlayout.Bytes(m.sizeOf(&m.files[i])) }
}
