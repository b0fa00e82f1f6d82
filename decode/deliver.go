package decode

// maxNoteFlushes is how many of an input's first messages wait for their records to be written.
const maxNoteFlushes = 32

// drain writes what it can of a document.
func (m *machine) drain() bool {
	if m.pins > 0 {
		return true
	}
	all, n := m.tape.Entries, m.tape.filled()
	m.tape.Entries = all[:n]
	ok := m.deliver()
	m.tape.Entries = append(m.tape.Entries, all[n:]...)
	return ok
}

// deliver hands the tape to the encoder, and the notes to the user.
func (m *machine) deliver() bool {
	var err error
	if len(m.tape.Entries) > 0 {
		if m.handover != nil && m.sealed {
			m.tape.detach()
		}
		err = m.encoder.Encode(&m.tape)
	}
	m.tape.reset()
	m.deliverNotes()
	return m.outputOK(err)
}

func (m *machine) deliverNotes() {
	if m.passing {
		m.notes, m.rec.extra = m.notes[:0], 0
	}
	if len(m.notes) == 0 {
		return
	}
	// The first messages come after their records. A failed write shows at the next.
	if m.noteFlushes++; m.noteFlushes <= maxNoteFlushes {
		_ = m.encoder.Flush()
	}
	m.settle()
	for _, n := range m.notes {
		m.report(n)
	}
	m.notes, m.rec.extra = m.notes[:0], 0
}

func (m *machine) flush() bool { return m.outputOK(m.encoder.Flush()) }

// outputOK turns a failure of the output into a fault that outranks any other.
func (m *machine) outputOK(err error) bool {
	if err != nil {
		m.failed = false
		m.failWith(halted, err)
	}
	return err == nil
}
