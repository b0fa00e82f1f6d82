package engine

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/scope"
	"bdec/internal/record"
	"bdec/schema"
)

// bitField compiles a bit field in some place.
func (c *Compiler) bitField(v valueSite, place schema.Int) valueStep {
	n := c.Leaf(v.field, v.key, v.Env)
	n.PlaceBits(place)
	run, size, back := c.RunOf(n), uint64(n.Size), uint64(n.Size-n.Added())
	pos := &v.field.Pos
	return func(m *Machine) (scope.Slot, bool) {
		m.Pos -= back
		data, ok := m.Need(size, pos)
		if !ok {
			m.Pos += back
			return scope.Slot{}, false
		}
		s := scope.Slot{Value: n.NumberIn(data), At: m.Pos, State: scope.Ready}
		if n.Kind == record.Computed {
			m.PutValues(run, m.Pos, data, s.Value)
		} else {
			m.PutValues(run, m.Pos, data)
		}
		m.Pos += size
		return s, true
	}
}

// unevenArray is arrayValue for bit fields that share bytes. Each place in their cycle has its own closure.
func (c *Compiler) unevenArray(f *schema.Field, k analysis.Key, e env) valueStep {
	first, n := c.array(f, e), c.Array(f, k)
	var cycle [schema.BitCycle]Array
	for i := range cycle {
		cycle[i] = *first
		cycle[i].element = c.bitField(valueSite{env: e, field: f}, f.Int.Element(uint64(i)))
	}
	return func(m *Machine) (scope.Slot, bool) {
		m.Open(n)
		list := scope.Slot{At: m.Pos, State: scope.Ready}
		cursor, ok := first.Begin(m)
		o := Faulted
		if ok {
			o = More
		}
		for o == More {
			o = cycle[cursor.Index%schema.BitCycle].Advance(m, &cursor)
		}
		list.Value = cursor.list
		return list, m.CloseAfter(n, o != Faulted)
	}
}
