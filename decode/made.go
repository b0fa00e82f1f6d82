package decode

// In the mode Made, records are put together member by member.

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
			m.putEnd(m.pos)
		}
	}
	m.next++
	return m.deliver() && (m.next < m.end || m.fail(halted, nil, ""))
}
