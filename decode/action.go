package decode

import (
	"bdec/schema"
)

// This file compiles the actions of runs; see run.actions.

// leafActions adds what a number or buffer needs beyond being printed.
func (z *fuser) leafActions(f *schema.Field, n *Node, g *fragment, e env, wanted bool) bool {
	offset, size, index, count := uint64(n.Offset), uint64(n.Size), n.Value, n.valueCount()
	var do step
	switch {
	case f.Kind == schema.Computed:
		return z.computedActions(f, n, g, e, wanted)
	case f.Format.Numeral != schema.NoNumeral:
		do = func(m *machine) bool {
			values, ok := m.numeral(n, m.runBytes(offset, size), m.runAt+offset)
			copy(m.tape.Values[m.runVals+index:], values[:count])
			return ok && !m.failed
		}
	case f.Format.Zigzag:
		do = func(m *machine) bool {
			m.last = m.runNumber(n)
			m.tape.Values[m.runVals+index] = m.last.v
			return !m.failed
		}
	case n.Kind == Bytes && n.Format.Show == schema.ShowText && canBeInvalid(n.Format.Charset) && z.shows(f):
		do = func(m *machine) bool {
			_, valid := n.Text(m.runBytes(offset, size), &m.scratch)
			return valid && !m.failed
		}
	default:
		return true
	}
	g.actions = append(g.actions, action{do, wanted})
	return true
}

func (m *machine) runNumber(n *Node) slot {
	raw := loadInt(m.runBytes(uint64(n.Offset), uint64(n.Size)), n.Big)
	return slot{n.number(raw), m.runAt + uint64(n.Offset), ready}
}

// admits reports whether an action can evaluate x. Going behind a pointer can
// lead back to this very run, so that is left to the careful twin.
func (z *fuser) admits(x schema.Expr) bool {
	z.peeks = z.peeks || readsData(x)
	return !contains(x, func(r *schema.Ref) bool {
		for _, s := range r.Steps {
			if s.Arrow {
				return true
			}
		}
		return false
	})
}

func (z *fuser) computedActions(f *schema.Field, n *Node, g *fragment, e env, wanted bool) bool {
	if !wanted && !z.shows(f) {
		return true
	}
	if !z.admits(f.Value) {
		return false
	}
	id, offset, index := z.thunkOf(f, n, e), uint64(n.Offset), n.Value
	value := z.thunks[id].value
	compute := action{func(m *machine) bool {
		m.here = m.runAt + offset
		v := value(m)
		m.tape.Values[m.runVals+index], m.last = v, slot{v, m.runAt + offset, ready}
		return !m.failed
	}, wanted || readsData(f.Value)}
	if f.ValueReach != schema.Later {
		g.actions = append(g.actions, compute)
		return true
	}
	if g.later = append(g.later, compute); wanted {
		g.actions = append(g.actions, action{func(m *machine) bool {
			m.last = slot{id, m.runAt + offset, pending}
			return true
		}, true})
		slotIndex := z.slotOf(f)
		g.later = append(g.later, action{func(m *machine) bool {
			m.slots[m.fp+slotIndex] = m.last
			return true
		}, true})
	}
	return true
}

// store adds the action that puts a single value in its field's slot.
func (z *fuser) store(f *schema.Field, n *Node, g *fragment) {
	index := z.slotOf(f)
	do := func(m *machine) bool {
		m.slots[m.fp+index] = m.last
		return true
	}
	switch n.Kind {
	case Array:
		return
	case Stored:
		offset, size, big, low, width, signed := uint64(n.Offset), uint64(n.Size), n.Big, n.Low, n.Width, n.Signed
		do = func(m *machine) bool {
			v := selectBits(loadInt(m.runBytes(offset, size), big), low, width, signed)
			m.slots[m.fp+index] = slot{v, m.runAt + offset, ready}
			return !m.failed
		}
	}
	g.actions = append(g.actions, action{do, true})
}

func beginList(index int, offset uint64) step {
	return func(m *machine) bool {
		m.slots[m.fp+index] = slot{m.newList(), m.runAt + offset, ready}
		return true
	}
}

// append adds the action that puts an element in its field's list.
func (z *fuser) append(f *schema.Field, n *Node, g *fragment) {
	index := z.slotOf(f)
	g.actions = append(g.actions, action{func(m *machine) bool {
		if n.Kind == Stored {
			m.last = m.runNumber(n)
		}
		m.addToList(m.slots[m.fp+index].v, m.last)
		return !m.failed
	}, true})
}

func (z *fuser) test(x schema.Expr, offset uint64, waits bool, g *fragment, e env) bool {
	if !z.admits(x) {
		return false
	}
	holds := z.expr(x, e.forField())
	a := action{func(m *machine) bool {
		m.here = m.runAt + offset
		return holds(m) != 0 && !m.failed
	}, readsData(x)}
	if waits {
		g.later = append(g.later, a)
	} else {
		g.actions = append(g.actions, a)
	}
	return true
}

// inFrame runs a nested definition's actions in a frame of its own.
func inFrame(info *defInfo, offset uint64, actions []action, retain, peeks bool) action {
	all, layout := split(actions)
	return action{func(m *machine) bool {
		mark, steps, ok := m.mark(), all, true
		if m.skim {
			steps = layout
		}
		caller := m.push(info, m.runAt+offset)
		for _, s := range steps {
			if ok = s(m); !ok {
				break
			}
		}
		m.last = slot{uint64(m.frame), m.runAt + offset, ready}
		if m.enter(caller); !retain {
			m.release(mark)
		}
		return ok
	}, retain || peeks}
}
