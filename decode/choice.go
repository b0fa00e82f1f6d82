package decode

import (
	"slices"

	"bdec/schema"
)

const (
	minTableArms = 3    // fewer are as quickly tested in turn
	maxDenseKey  = 1023 // a table of larger keys is a map
)

func (p *planner) choice(c *schema.Choice, e env) step {
	subject, table, tabled := tabulate(c.Arms)
	tests := make([]expr, len(c.Arms))
	bodies := make([]step, len(c.Arms))
	for i, arm := range c.Arms {
		if bodies[i] = p.items(arm.Items, e); i >= tabled {
			tests[i] = p.expr(arm.Cond, e)
		}
	}
	inTurn := func(m *machine) bool {
		for i := tabled; i < len(tests); i++ {
			if tests[i] == nil || tests[i](m) != 0 {
				return !m.failed && bodies[i](m)
			}
		}
		return !m.failed
	}
	if tabled == 0 {
		return inTurn
	}

	var dense []step
	sparse := map[uint64]step{}
	for v, arm := range table {
		if v > maxDenseKey {
			sparse[v] = bodies[arm]
			continue
		}
		for len(dense) <= int(v) {
			dense = append(dense, inTurn)
		}
		dense[v] = bodies[arm]
	}
	value := p.expr(subject, e)
	return func(m *machine) bool {
		v := value(m)
		if m.failed {
			return false
		}
		if v < uint64(len(dense)) {
			return dense[v](m)
		}
		if body := sparse[v]; body != nil {
			return body(m)
		}
		return inTurn(m)
	}
}

// tabulate finds the leading arms that compare one field with constants. It
// returns the field, the arm for each constant, and the number of such arms.
func tabulate(arms []schema.Arm) (subject *schema.Ref, table map[uint64]int, n int) {
	table = map[uint64]int{}
	for ; n < len(arms); n++ {
		ref, values := comparison(arms[n].Cond)
		if ref == nil || subject != nil && !sameField(ref, subject) {
			break
		}
		subject = ref
		for _, v := range values {
			if _, taken := table[v]; !taken {
				table[v] = n
			}
		}
	}
	if n < minTableArms {
		return nil, nil, 0
	}
	return subject, table, n
}

// comparison recognises `x==1` and `x==1||x==2`.
func comparison(x schema.Expr) (*schema.Ref, []uint64) {
	b, ok := x.(*schema.Binary)
	if !ok {
		return nil, nil
	}
	if b.Op == schema.Or {
		left, these := comparison(b.X)
		right, those := comparison(b.Y)
		if left == nil || right == nil || !sameField(left, right) {
			return nil, nil
		}
		return left, append(these, those...)
	}
	for _, pair := range [][2]schema.Expr{{b.X, b.Y}, {b.Y, b.X}} {
		ref, isRef := pair[0].(*schema.Ref)
		c, isConst := pair[1].(*schema.Const)
		if b.Op == schema.Equal && isRef && isConst && ref.Steps == nil && ref.Else == nil {
			return ref, []uint64{c.Value}
		}
	}
	return nil, nil
}

func sameField(a, b *schema.Ref) bool {
	return a.Scope == b.Scope && slices.Equal(a.Fields, b.Fields) && slices.Equal(a.Kept, b.Kept)
}
