package engine

import (
	"bdec/decode/internal/fault"
	"bdec/decode/internal/scope"
	"bdec/decode/internal/state"
	"bdec/schema"
)

// boundingJumps makes the window that has just opened the record's own, unless one further out is.
func boundingJumps(contents valueStep) valueStep {
	return func(m *Machine) (scope.Slot, bool) {
		if m.Own.IsOpen {
			return contents(m)
		}
		hold := m.Hold
		m.Hold = min(hold, m.Pos)
		m.Own = state.OwnWindow{From: m.Pos, To: m.Limit, IsOpen: true}
		value, ok := contents(m)
		m.Own = state.OwnWindow{}
		m.Hold = hold
		return value, ok
	}
}

// staysInside checks the target of a local jump.
func (m *Machine) staysInside(addr uint64, pos *schema.Pos) bool {
	own := m.Own
	switch {
	case m.Failed:
		return false
	case !own.IsOpen:
		return m.Fail(fault.BadData, pos, "the pointer is followed after its window has ended")
	case int64(addr-own.From) < 0:
		return m.Fail(fault.BadData, pos, "the jump leaves the window: it goes to offset -%d of it", own.From-addr)
	case addr > own.To:
		return m.Fail(fault.BadData, pos, "the jump leaves the window: it goes to offset %d of %d", addr-own.From, own.To-own.From)
	}
	return true
}
