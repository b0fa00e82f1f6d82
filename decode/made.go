package decode

import "bdec/schema"

// In the mode Made, records are put together member by member.

func (p *planner) textRun(k key) *Node {
	return p.runOf(p.node(k.on(Node{Kind: Bytes, Size: Variable, Format: schema.Format{Show: schema.ShowText}})))
}

func (p *planner) numberRun(k key, width uint, signed bool) *Node {
	return p.runOf(p.node(k.on(Node{Kind: Computed, Width: width, Signed: signed})))
}

// madeRecord prints an object that starts here. A fault in the data costs only
// this record. It reports whether more are wanted.
func (m *machine) madeRecord(members func() bool) bool {
	if m.next >= m.first {
		m.rec.reset(m, int64(m.next))
		m.putBegin(int(m.next))
		m.open(m.plan.extras.wrapper)
		if !m.close(m.plan.extras.wrapper, members()) {
			if m.discardRecord(); m.fault.kind > cutShort {
				return false
			}
			m.failed, m.key = false, nil
			m.addNote(m.fault.note())
		} else {
			m.put(End, nil, m.pos, nil, len(m.tape.Values), 0)
		}
	}
	m.next++
	return m.deliver() && (m.next < m.end || m.fail(halted, nil, ""))
}
