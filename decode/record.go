package decode

import (
	"fmt"

	"bdec/schema"
)

const (
	// noRecord is the number of what is outside a stream's records.
	noRecord = -1

	// A record may take freeWork steps (elements, definitions and computed
	// fields), and workPerByte more for each byte that it spans.
	freeWork    = 1 << 22
	workPerByte = 256
	auditEvery  = 256 // steps

	// entryCost is about what an entry, slot or frame takes in memory. Together
	// they may take as much as a record's bytes, and at least minOverhead.
	entryCost   = 48
	minOverhead = 16 << 20

	maxInvalid = 1000 // paths in one _invalid
)

// A record is the machine's account of the record that it is decoding.
type record struct {
	number   int64
	start    uint64
	pathBase int // the part of m.path that leads to the record
	entries  int // where it starts on the tape
	values   int

	held      uint64 // bytes of input on the tape
	unpacked  uint64 // bytes of the definitions being decoded from compressed data
	extra     uint64 // bytes of messages
	collected uint64 // the size of its parts when their garbage was last collected
	work      uint64
	origin    uint64 // progress is measured from here
	progress  uint64

	invalid      []string
	invalidCount int
	spoiled      bool
	metaDue      bool
	document     bool // a fault closes it with an _error
	scattered    bool // a document whose parts lie anywhere, so that its size means nothing
	streaming    bool // it is written as it goes
}

func (r *record) reset(m *machine, number int64) {
	invalid := r.invalid[:0]
	*r = record{}
	r.number, r.start, r.origin, r.invalid = number, m.pos, m.pos, invalid
	r.entries, r.values = len(m.tape.Entries), len(m.tape.Values)
}

// startRecord prepares for a record of a stream that may begin here.
func (m *machine) startRecord(pathBase int) {
	// Records that take no input share one allowance of work, or they need never end.
	work := m.rec.work * schema.Truth(m.pos == m.rec.start)
	m.rec.reset(m, int64(m.next))
	m.rec.pathBase, m.rec.work = pathBase, work
	m.pointers.forget(0)
}

func (m *machine) putBegin(number int) {
	if m.voice == loud {
		m.put(Begin, nil, m.rec.start, nil, number, 0)
		m.rec.metaDue = m.plan.opts.Meta && number >= 0
	}
}

func (m *machine) putEnd(addr uint64) { m.put(End, nil, addr, nil, len(m.tape.Values), 0) }

func (m *machine) putMeta() {
	m.rec.metaDue = false
	m.putCopy(m.plan.extras.file, m.pos, m.name)
	m.putValues(m.plan.extras.numbers, m.pos, nil, m.next, m.rec.start)
}

// invalid notes that the current field failed its check.
func (m *machine) invalid(f *schema.Field) bool {
	if m.skim {
		return true
	}
	pos := new(f.Valid.Position())
	cause := "check failed: " + pos.Excerpt()
	if m.plan.opts.OnInvalid == Stop && m.rec.number == noRecord {
		m.fail(refused, pos, literal(cause))
		m.fault.addr, m.fault.stops = m.here, true
		return false
	}
	m.remark(Nonconforming, &f.Pos, cause)
	if m.rec.invalidCount++; len(m.rec.invalid) < maxInvalid {
		m.rec.invalid = append(m.rec.invalid, pathText(appendPath(nil, m.path[m.rec.pathBase:])))
	}
	return true
}

// endRecord completes the record on the tape, or takes it off if it is invalid
// and such records are not wanted.
func (m *machine) endRecord() bool {
	if len(m.rec.invalid) > 0 && m.plan.opts.OnInvalid != Mark {
		m.discardRecord()
		if m.plan.opts.OnInvalid == Stop {
			m.fail(halted, nil, "")
			m.fault.stops = true
		}
		return !m.failed
	}
	if m.voice != loud {
		return true
	}
	if last := len(m.tape.Entries) - 1; len(m.rec.invalid) > 0 && last >= 0 && m.tape.Entries[last].Kind == Close {
		closing, x := m.tape.Entries[last].Node, &m.plan.extras
		m.tape.truncate(last)
		m.open(x.invalid)
		for _, path := range m.rec.invalid {
			m.putCopy(x.path, m.pos, []byte(path))
		}
		if more := m.rec.invalidCount - maxInvalid; more > 0 && len(m.rec.invalid) == maxInvalid {
			m.putCopy(x.path, m.pos, fmt.Appendf(nil, "… and %d more", more))
		}
		m.close(x.invalid, true)
		m.close(closing, true)
	}
	m.putEnd(m.pos)
	return true
}

func (m *machine) discardRecord() {
	m.tape.truncate(m.rec.entries)
	m.tape.Values = m.tape.Values[:m.rec.values]
}

// holds returns the bytes that count against the limit on a record.
func (m *machine) holds() uint64 {
	if m.rec.streaming && m.pins == 0 {
		return m.rec.unpacked
	}
	return m.rec.held + m.rec.unpacked
}

// pin keeps a document's tape from being written until m.pins falls again.
func (m *machine) pin() {
	if m.pins == 0 && m.rec.streaming {
		m.rec.held = 0
	}
	m.pins++
}

// tick counts a step, and now and then checks the record against its limits.
func (m *machine) tick(pos *schema.Pos) bool {
	m.rec.work++
	return m.rec.work%auditEvery != 0 || m.audit(pos)
}

func (m *machine) audit(pos *schema.Pos) bool {
	r := &m.rec
	if r.streaming && !m.drain() {
		return false
	}
	if r.number == noRecord && !r.document && m.pins == 0 {
		m.deliverNotes()
	}
	// A seek far beyond the data is no progress.
	if m.pos > r.origin && !m.sealed && (m.pos <= m.top() || m.reached()) {
		r.progress = max(r.progress, m.pos-r.origin)
	}
	if allowed := schema.AddSizes(freeWork, schema.MulSizes(r.progress, workPerByte)); r.work > allowed {
		return m.fail(badData, pos, "decoding makes no progress: a count is too large for elements that take no input (the limit is %d steps, and %d more for each byte)", freeWork, workPerByte)
	}
	parts := len(m.tape.Entries) - r.entries + len(m.slots) + len(m.frames) + m.listed + len(m.pointers.order)
	size := uint64(parts)*entryCost + uint64(len(m.tape.Values)-r.values)*8 + r.extra
	// The lists of a large record grow by a quarter at a time, and each leaves the last behind.
	if size > r.collected+r.collected/4+hugeBuffer {
		r.collected = size
		collect(int(size))
	}
	if limit := m.plan.opts.MaxRecord; size > max(limit, minOverhead) {
		advice := ""
		if m.pointers.depth > hopEvery {
			advice = "; --walk prints a list as a record for each node"
		}
		return m.fail(badData, pos, "the record has more parts than fit in the limit of %d bytes (--max-record)"+advice, limit)
	}
	return !m.failed
}
