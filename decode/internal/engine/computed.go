package engine

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/scope"
	"bdec/decode/internal/state"
	"bdec/internal/record"
	"bdec/schema"
)

// A thunk computes a field's value on demand.
type thunk struct {
	value     Expr
	pos       *schema.Pos
	isElement bool // of an array
}

// The Value of a pending slot has the index of its thunk in the low thunkBits. Above those it
// has the room in the field's window, which may have closed by the time that it is computed.
const (
	thunkBits = 26 // a schema's text has fewer bytes than this can count
	allRoom   = record.Nowhere >> thunkBits
)

// pending returns the slot for a computed field that stands here.
func (m *Machine) pending(thunk uint64) scope.Slot {
	value := min(m.Room(), allRoom)<<thunkBits | thunk
	return scope.PendingSlot(value, m.Pos, m.Scope.Index)
}

// force computes a slot of a frame, if it is pending. After a fault it stays so, and
// the next reader meets the same fault.
func (m *Machine) force(frame int, s scope.Slot) scope.Slot {
	if s.State != scope.Pending || m.Failed {
		return s
	}
	t := m.Program.thunks[s.Value&(1<<thunkBits-1)]
	if !m.Descend(t.pos) {
		return s
	}
	caller, limit, index := m.Scope.Current, m.Limit, m.Scope.Index
	m.Scope.Enter(frame)
	m.Scope.Index = m.Scope.Frames[frame].Index
	if t.isElement {
		m.Scope.Index = s.Index()
	}
	m.Limit = record.Nowhere
	if room := s.Value >> thunkBits; room < allRoom {
		m.Limit = s.At + room
	}
	v := t.value(m, s.At)
	m.Scope.Enter(caller)
	m.Limit, m.Scope.Index = limit, index
	m.Ascend()
	if m.Failed {
		return s
	}
	return scope.Slot{Value: v, At: s.At, State: scope.Ready}
}

// thunkOf registers the computing of a field's value.
func (c *Compiler) thunkOf(f *schema.Field, n *record.Node, e env) (index uint64) {
	raw := c.expr(f.Value, e)
	value := raw
	if n.Width < 64 || n.Format.Zigzag {
		value = func(m *Machine, here uint64) uint64 { return n.Number(raw(m, here)) }
	}
	c.program.thunks = append(c.program.thunks, thunk{value, &f.Pos, f.IsArray()})
	return uint64(len(c.program.thunks) - 1)
}

func (c *Compiler) computed(v valueSite) valueStep {
	f := v.field
	n := c.Leaf(f, v.key, v.Env)
	run, afterFault := c.RunOf(n), c.Object(f, v.key)
	index := c.thunkOf(f, n, v.env)
	shown, isRead := c.ShowsOn(v.Route, f), v.isRead
	isHandle := f.GivesHandle()
	onlyForOutput := !isRead && !analysis.ReadsData(f.Value)
	return func(m *Machine) (scope.Slot, bool) {
		s := m.pending(index)
		printed := shown && m.Effect != state.LayoutOnly
		if m.Lazy || !isRead && !printed || m.Skim && onlyForOutput {
			return s, true
		}
		s = m.force(m.Scope.Current, s)
		switch {
		case !m.Failed && isHandle:
			putHandle(m, run, s.Value)
		case !m.Failed:
			m.PutValues(run, m.Pos, nil, s.Value)
		case !m.Fault.Kind.IsInData():
			return s, false
		case !printed:
			m.Failed = false // the fault is for whoever reads the field
		case m.Fault.Remote:
			m.ContainFaultAs(afterFault)
		default:
			return s, false
		}
		return s, true
	}
}

// putHandle prints a text, some bytes or a long decimal that has been computed.
func putHandle(m *Machine, run *record.Node, handle uint64) {
	if run.Members[0].Kind == record.Bytes {
		m.PutComputed(run, m.Scope.Values.Bytes(handle))
		return
	}
	values := record.DecimalValues(m.Scope.Values.Decimal(handle))
	m.PutValues(run, m.Pos, nil, values[:]...)
}

// OnCompute has a function called whenever a field is computed, as a measure
// of work that does not depend on the clock. No machine may be running.
func (p *Program) OnCompute(count func()) {
	for i, t := range p.thunks {
		p.thunks[i].value = func(m *Machine, here uint64) uint64 {
			count()
			return t.value(m, here)
		}
	}
}
