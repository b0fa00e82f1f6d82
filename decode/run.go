package decode

// A run is a stretch of fixed layout that nothing reads or tests, decoded with
// one check of its bounds. If that fails, its careful twin says where.
type run struct {
	node    *Node
	size    uint64 // the bytes that it needs
	advance uint64 // where it ends, which a seek may put before size
	slow    step
}

func (r *run) exec(m *machine) bool {
	start := m.pos
	if r.size > m.room() || m.holds()+r.size > m.plan.opts.MaxRecord {
		return r.slow(m)
	}
	data := m.load(start, r.size)
	if uint64(len(data)) < r.size {
		if m.failed && m.fault.kind >= starved {
			return false
		}
		m.failed = false
		return r.slow(m)
	}
	if len(r.node.Members) > 0 {
		m.put(Fields, r.node, start, data[:r.size], len(m.tape.Values), 1)
	}
	m.pos, m.high = start+r.advance, max(m.high, start+r.size)
	return true
}

// batch takes up to most elements that are in memory already, as one entry. It
// returns how many it took.
func (r *run) batch(m *machine, kind EntryKind, most uint64) uint64 {
	data := m.buffered(m.pos)
	n := min(most, min(uint64(len(data)), m.room(), max(r.size, 2*readSize))/r.size)
	if n == 0 {
		return 0
	}
	if kind == Records {
		m.putBegin(int(m.next))
		m.next += n
	}
	m.put(kind, r.node, m.pos, data[:n*r.size], len(m.tape.Values), int(n))
	m.pos += n * r.size
	return n
}
