package engine

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/state"
	"bdec/internal/record"
	"bdec/schema"
)

// A laterWork is a field's tests, or all of the field, which must wait for later fields of its definition.
type laterWork struct {
	finish   test
	needs    int                  // the index of the last field that it reads
	prints   bool                 // it is all of the field
	inWindow bool                 // which then contains its faults
	shared   *analysis.SharedName // or nil
}

// A waiter is a laterWork, with what the machine was at when it met the field.
type waiter struct {
	*laterWork
	step    fault.Step
	frame   int
	limit   uint64
	effect  state.Effect
	entry   int // where on the tape its output belongs
	onRoute int // how many objects on the route were open
}

// A waitingList has the innermost definition's waiters last.
type waitingList []waiter

func (m *Machine) wait(w *laterWork) {
	if w.prints {
		m.Pin()
	}
	m.waiting = append(m.waiting, waiter{
		laterWork: w, step: *m.Path.Last(), frame: m.Scope.Current, limit: m.Limit, effect: m.Effect,
		entry: len(m.Tape.Entries), onRoute: len(m.outer.open),
	})
}

// testLater has a field's tests wait.
func (c *Compiler) testLater(f *schema.Field, e env, tests test) test {
	work := &laterWork{finish: tests, needs: f.Needs, inWindow: e.inWindow}
	return func(m *Machine, _ uint64) bool {
		m.wait(work)
		return true
	}
}

// printLater lays a field's value out now, and decodes the field again in full later.
func (c *Compiler) printLater(f *schema.Field, e env, value, full Step) Step {
	work := &laterWork{needs: f.Needs, prints: true, inWindow: e.inWindow, shared: c.Key(f).Shared}
	work.finish = func(m *Machine, addr uint64) bool {
		m.Pos = addr
		return full(m)
	}
	return func(m *Machine) bool {
		was := m.Restrict(state.LayoutOnly)
		m.Lazy = m.Lazy || f.Kind == schema.Computed
		ok := value(m)
		m.Modes = was
		if ok && m.Effect != state.LayoutOnly {
			m.wait(work)
		}
		return ok
	}
}

// finishWaiting finishes the current frame's waiters that need no field after the index last.
func finishWaiting(last int) Step {
	return func(m *Machine) bool {
		first := len(m.waiting)
		for first > 0 && m.waiting[first-1].frame == m.Scope.Current {
			first--
		}
		left, ok := first, true
		for i := first; i < len(m.waiting); i++ {
			if ok && m.waiting[i].needs <= last {
				ok = m.finish(i)
				continue
			}
			m.waiting[left] = m.waiting[i]
			left++
		}
		m.waiting = m.waiting[:left]
		return ok
	}
}

// finish runs the ith waiter at its field's place, and moves its output there.
func (m *Machine) finish(i int) bool {
	w := m.waiting[i]
	place, modes := m.Place, m.Modes
	windows, end := m.Windows, len(m.Tape.Entries)
	wasInHeader := !m.outer.headerDone

	m.Path = append(m.Path, w.step)
	m.Limit, m.Effect = w.limit, w.effect
	if w.inWindow {
		m.Windows++
	}
	ok := w.finish(m, w.step.Addr)
	m.Path.Pop()
	m.Place, m.Modes = place, modes
	m.Windows = windows

	if w.prints {
		m.Unpin()
		// If the field gave the first records, its place went out with the header.
		if endedHeader := wasInHeader && m.outer.headerDone; !endedHeader {
			m.moveToPlace(i, len(m.Tape.Entries)-end)
		}
	}
	if !ok && w.inWindow && m.Fault.Kind == fault.BadData {
		m.ContainFault()
		return true
	}
	return ok
}

// moveToPlace moves the last so many entries to where the ith waiter's field stands.
func (m *Machine) moveToPlace(i, entries int) {
	w := &m.waiting[i]
	moved := m.Tape.MoveBack(entries, w.entry)
	if w.shared != nil && entries > 0 && moved[0].Kind == record.Key {
		reorderKeys(w.shared, moved)
	}
	for j := i + 1; j < len(m.waiting); j++ {
		m.waiting[j].entry += entries
	}
}

// dropWaiting forgets the waiters from the nth on, after a fault.
func (m *Machine) dropWaiting(n int) {
	n = min(n, len(m.waiting))
	for _, w := range m.waiting[n:] {
		if w.prints {
			m.Unpin()
		}
	}
	m.waiting = m.waiting[:n]
}
