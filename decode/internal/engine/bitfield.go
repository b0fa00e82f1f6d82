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
	var read valueStep
	if n.SpansNine() {
		read = c.nineBytes(n)
	} else {
		read = c.number(n)
	}
	if !n.Begun {
		return read
	}
	return func(m *Machine) (scope.Slot, bool) {
		m.Pos--
		s, ok := read(m)
		if !ok {
			m.Pos++
		}
		return s, ok
	}
}

// nineBytes is number for a bit field that no word holds.
func (c *Compiler) nineBytes(n *record.Node) valueStep {
	run := c.RunOf(n)
	return func(m *Machine) (scope.Slot, bool) {
		data, ok := m.Need(uint64(n.Size), &n.Field.Pos)
		if !ok {
			return scope.Slot{}, false
		}
		s := scope.Slot{Value: n.NumberIn(data), At: m.Pos, State: scope.Ready}
		m.PutValues(run, m.Pos, data, s.Value)
		m.Pos += uint64(n.Size)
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
