package decode

import (
	"slices"

	"bdec/schema"
)

// A deferral is a field, or its tests, waiting for later fields of its
// definition.
type deferral struct {
	finish step
	part   pathPart
	needs  int // the index of the last field that it reads
	frame  int
	limit  uint64
	voice  voice
	inside bool // it stands in a window, which contains its faults
	prints bool
	rivals *rivals
	entry  int // where on the tape its output belongs
	level  int // how many objects on the route were open
}

func (m *machine) postpone(f *schema.Field, e *env, finish step, prints bool) {
	if prints {
		m.pin()
	}
	m.deferred = append(m.deferred, deferral{
		finish, m.path[len(m.path)-1], f.Needs, m.frame, m.limit, m.voice, e.inside,
		prints, e.def.keys[f.Index].rivals, len(m.tape.Entries), len(m.spine.open),
	})
}

func deferTests(f *schema.Field, e env, tests step) step {
	return func(m *machine) bool {
		m.postpone(f, &e, tests, false)
		return true
	}
}

// deferField lays a field out now, and decodes it again in full later.
func deferField(f *schema.Field, e env, value, full step) step {
	return func(m *machine) bool {
		was := m.lazy
		m.lazy = was || f.Kind == schema.Computed
		ok := m.inVoice(inert, value)
		m.lazy = was
		if ok && m.voice != inert {
			m.postpone(f, &e, full, true)
		}
		return ok
	}
}

// awaited returns the index of the last field in items that an earlier one
// waits for, or -1.
func (d *defInfo) awaited(items []schema.Item) int {
	last := -1
	if len(d.settleAt) > 0 {
		schema.WalkItems(items, func(item schema.Item) {
			if f, ok := item.(*schema.Field); ok && d.settleAt[f.Index] {
				last = f.Index
			}
		})
	}
	return last
}

// settle finishes the current frame's deferrals that need no field after last.
func settle(last int) step {
	return func(m *machine) bool {
		first := len(m.deferred)
		for first > 0 && m.deferred[first-1].frame == m.frame {
			first--
		}
		waiting, ok := first, true
		for i := first; i < len(m.deferred); i++ {
			if ok && m.deferred[i].needs <= last {
				ok = m.finish(i)
				continue
			}
			m.deferred[waiting] = m.deferred[i]
			waiting++
		}
		m.deferred = m.deferred[:waiting]
		return ok
	}
}

// finish runs a deferral at its field's place, and moves its output there.
func (m *machine) finish(i int) bool {
	d := m.deferred[i]
	pos, high, limit, voice, end := m.pos, m.high, m.limit, m.voice, len(m.tape.Entries)
	headerDone := m.spine.headerDone
	m.path = append(m.path, d.part)
	m.here, m.limit, m.voice = d.part.addr, d.limit, d.voice
	if d.prints {
		m.pos = d.part.addr
	}
	m.windows += int(schema.Truth(d.inside))
	ok := d.finish(m)
	m.windows -= int(schema.Truth(d.inside))
	m.path = m.path[:len(m.path)-1]
	m.pos, m.high, m.limit, m.voice = pos, high, limit, voice

	m.pins -= int(schema.Truth(d.prints))
	// If the field gave the first records, its place went out with the header.
	if d.prints && headerDone == m.spine.headerDone {
		added := len(m.tape.Entries) - end
		moved := m.tape.Entries[d.entry:]
		slices.Reverse(moved)
		slices.Reverse(moved[:added])
		slices.Reverse(moved[added:])
		if d.rivals != nil && added > 0 && moved[0].Kind == Key {
			d.rivals.reorder(moved)
		}
		m.tape.detached = min(m.tape.detached, d.entry)
		for j := i + 1; j < len(m.deferred); j++ {
			m.deferred[j].entry += added
		}
	}
	if !ok && d.inside && m.fault.kind == badData {
		m.spoil()
		return true
	}
	return ok
}

// dropDeferred forgets the deferrals from the nth on, after a fault.
func (m *machine) dropDeferred(n int) {
	for _, d := range m.deferred[min(n, len(m.deferred)):] {
		m.pins -= int(schema.Truth(d.prints))
	}
	m.deferred = m.deferred[:min(n, len(m.deferred))]
}
