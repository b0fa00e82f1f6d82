package decode

import "slices"

// A run is a stretch of fixed layout, decoded with one check of its bounds.
// Whatever is out of the ordinary, it leaves to its careful twin.
type run struct {
	node    *Node
	size    uint64 // the bytes that it needs
	advance uint64 // where it ends, which a seek may put before size
	// actions load the fields that expressions read, compute values and make
	// tests. They find the run at m.runAt, and fail without saying why.
	actions []step
	layout  []step // those of them that finding a record's end depends on
	peeks   bool   // some action reads the data, perhaps past the run
	slow    step
}

func (r *run) exec(m *machine) bool {
	start := m.pos
	if r.size > m.room() || m.holds()+r.size > m.plan.opts.MaxRecord || m.lazy && r.actions != nil {
		return r.slow(m)
	}
	data := m.load(start, r.size)
	if uint64(len(data)) < r.size {
		return r.retry(m)
	}
	values := len(m.tape.Values)
	if r.actions != nil {
		mark := m.mark()
		m.pin()
		ok := r.act(m, start)
		m.pins--
		if !ok {
			m.release(mark)
			return r.retry(m)
		}
		if r.peeks {
			if data = m.load(start, r.size); m.failed {
				return false
			}
		}
	}
	if len(r.node.Members) > 0 {
		m.put(Fields, r.node, start, data[:r.size], values, 1)
	} else {
		m.tape.Values = m.tape.Values[:values]
	}
	m.pos, m.high = start+r.advance, max(m.high, start+r.size)
	return true
}

// retry hands over to the careful twin, which gets as far as it can and meets
// the same trouble at the right field.
func (r *run) retry(m *machine) bool {
	if m.failed && m.fault.kind >= starved {
		return false
	}
	m.failed = false
	return r.slow(m)
}

// act runs the actions on the run at addr, and appends its values to the tape.
func (r *run) act(m *machine, addr uint64) bool {
	at, values := m.runAt, m.runVals
	m.runAt, m.runVals = addr, len(m.tape.Values)
	m.tape.Values = slices.Grow(m.tape.Values, r.node.Value)[:m.runVals+r.node.Value]
	actions := r.actions
	if m.skim {
		actions = r.layout
	}
	ok := true
	for _, a := range actions {
		if ok = a(m); !ok {
			m.tape.Values = m.tape.Values[:m.runVals]
			break
		}
	}
	m.runAt, m.runVals = at, values
	return ok
}

// batch takes up to most elements that are in memory already and need no
// care, as one entry. It returns how many it took.
func (r *run) batch(m *machine, kind EntryKind, most uint64) uint64 {
	start, data := m.pos, m.buffered(m.pos)
	n := min(most, min(uint64(len(data)), m.room(), max(r.size, 2*readSize))/r.size)
	values := len(m.tape.Values)
	if r.actions != nil && (!m.skim || r.peeks) {
		// Nothing may move the window under the elements taken so far.
		noWait := m.noWait
		m.noWait = true
		m.pins++
		for i := range n {
			if mark := m.mark(); !r.act(m, start+i*r.size) {
				m.release(mark)
				n, m.failed = i, false
				break
			}
		}
		m.pins--
		m.noWait = noWait
	}
	if n == 0 {
		return 0
	}
	if kind == Records {
		m.putBegin(int(m.next))
	}
	m.put(kind, r.node, start, data[:n*r.size], values, int(n))
	m.pos += n * r.size
	return n
}

// runBytes returns a part of the run whose actions are running.
func (m *machine) runBytes(offset, size uint64) []byte {
	if b := m.load(m.runAt+offset, size); uint64(len(b)) >= size {
		return b[:size]
	}
	return nil
}
