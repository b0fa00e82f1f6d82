package decode

import (
	"fmt"

	"bdec/schema"
)

// An env is what the planner knows about the place that it is compiling.
type env struct {
	def *defInfo
	big bool // what schema.GroupOrder means here
	// onField is set for a field's value, tests and pointer steps, where "."
	// is m.here. Elsewhere it is m.pos.
	onField bool
	inside  bool   // inside a window of this definition
	union   bool   // directly inside a union
	unfused bool   // compiling the careful twin of a run
	route   *route // the way to the records, if it leads through here
}

func (e env) isBig(o schema.Order) bool {
	return o == schema.BigEndian || o == schema.GroupOrder && e.big
}

func (e env) forField() env {
	e.onField = true
	return e
}

// expr compiles x, or returns nil for nil.
func (p *planner) expr(x schema.Expr, e env) expr {
	switch x := x.(type) {
	case nil:
		return nil
	case *schema.Const:
		v := x.Value
		return func(*machine) uint64 { return v }
	case *schema.Address:
		if e.onField {
			return func(m *machine) uint64 { return m.here }
		}
		return func(m *machine) uint64 { return m.pos }
	case *schema.Offset:
		addr := p.expr(&schema.Address{}, e)
		return func(m *machine) uint64 { return addr(m) - m.frames[m.frame].start }
	case *schema.Unary:
		op, operand := x.Op, p.expr(x.X, e)
		return func(m *machine) uint64 {
			v, _ := op.Apply(operand(m), 0)
			return v
		}
	case *schema.Binary:
		return p.binary(x, e)
	case *schema.Cond:
		test, then, otherwise := p.expr(x.If, e), p.expr(x.Then, e), p.expr(x.Else, e)
		return func(m *machine) uint64 {
			if test(m) != 0 {
				return then(m)
			}
			return otherwise(m)
		}
	case *schema.Ref:
		return p.ref(x, e)
	case *schema.Read:
		return p.read(x, e)
	case *schema.Compare:
		return p.compare(x, e)
	case *schema.Count:
		return p.count(x, e)
	case *schema.SymbolPart:
		return p.symbolPart(x, e)
	}
	panic(fmt.Sprintf("decode: unknown expression %T", x))
}

func (p *planner) binary(b *schema.Binary, e env) expr {
	x := p.expr(b.X, e)
	if c, ok := b.Y.(*schema.Const); ok {
		if fast := withConstant(b.Op, x, c.Value); fast != nil {
			return fast
		}
	}
	op, y := b.Op, p.expr(b.Y, e)
	switch op {
	case schema.And:
		return func(m *machine) uint64 { return schema.Truth(x(m) != 0 && y(m) != 0) }
	case schema.Or:
		return func(m *machine) uint64 { return schema.Truth(x(m) != 0 || y(m) != 0) }
	case schema.Add:
		return func(m *machine) uint64 { return x(m) + y(m) }
	case schema.Sub:
		return func(m *machine) uint64 { return x(m) - y(m) }
	case schema.Mul:
		return func(m *machine) uint64 { return x(m) * y(m) }
	}
	return func(m *machine) uint64 {
		v, ok := op.Apply(x(m), y(m))
		if !ok {
			m.fail(badData, &b.Pos, "division by zero")
		}
		return v
	}
}

// withConstant saves a call for the operators that layouts use most.
func withConstant(op schema.Op, x expr, c uint64) expr {
	switch op {
	case schema.Equal:
		return func(m *machine) uint64 { return schema.Truth(x(m) == c) }
	case schema.NotEqual:
		return func(m *machine) uint64 { return schema.Truth(x(m) != c) }
	case schema.Add:
		return func(m *machine) uint64 { return x(m) + c }
	case schema.Sub:
		return func(m *machine) uint64 { return x(m) - c }
	case schema.Mul:
		return func(m *machine) uint64 { return x(m) * c }
	case schema.BitAnd:
		return func(m *machine) uint64 { return x(m) & c }
	}
	return nil
}

func (p *planner) symbolPart(s *schema.SymbolPart, e env) expr {
	x, symbols := p.expr(s.X, e), p.Schema.Symbols
	return func(m *machine) uint64 {
		addr := x(m)
		sym, ok := symbols.Nearest(addr)
		if !ok {
			m.fail(badData, &s.Pos, "no symbol is at or below %#x", addr)
		}
		if s.WantOffset {
			return addr - sym.Addr
		}
		return sym.Addr
	}
}

// contains reports whether some part of x is a T for which test holds.
func contains[T schema.Expr](x schema.Expr, test func(T) bool) bool {
	found := false
	schema.Walk(x, func(part schema.Expr) {
		if t, ok := part.(T); ok && test(t) {
			found = true
		}
	})
	return found
}

func readsData(x schema.Expr) bool { return contains(x, func(*schema.Read) bool { return true }) }
