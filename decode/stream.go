package decode

import (
	"slices"

	"bdec/schema"
)

// A spine is the machine's state on the route to the records. What is decoded
// there is the header and the trailer.
type spine struct {
	tape       Tape    // theirs, while the records use the machine's
	open       []*Node // the objects on the route that are open on it
	headerDone bool
	rehearsing bool // trying an element, whose records must wait until it proves good
}

// routeValue compiles a field on the route: the records, or what leads to them.
func (p *planner) routeValue(f *schema.Field, k key, e env) step {
	off := e
	off.route = nil
	plain := p.value(f, k, off)

	var s step
	switch rest, _ := e.route.through(f); {
	case rest == nil:
		s = aside(p.records(f, e).stream)
	case f.IsArray():
		s = p.stored(f, aside(p.routeArray(f, e, off).all))
	case f.Pointer != nil:
		s = aside(p.value(f, k, e))
	default:
		s = p.value(f, k, e)
	}
	return func(m *machine) bool {
		if m.voice == inert || m.spine.rehearsing {
			return plain(m)
		}
		return s(m)
	}
}

// routeArray compiles an array that the route runs through.
func (p *planner) routeArray(f *schema.Field, e, off env) *array {
	a := p.array(f, e)
	if a.resync != nil {
		a.rehearsal = p.element(f, key{}, off, false)
	}
	return a
}

// rehearse tries an element without printing its records, and goes back.
func (a *array) rehearse(m *machine) bool {
	c := m.checkpoint()
	m.spine.rehearsing = true
	ok := a.rehearsal(m) && m.whole(c.pos, a.pos)
	if m.spine.rehearsing = false; !ok {
		m.commit(&c)
		return false
	}
	m.rollback(&c)
	return true
}

// records compiles a field whose elements are the records.
func (p *planner) records(f *schema.Field, e env) *array {
	a := p.array(f, e)
	if a.records, a.listed = true, false; a.traced != nil {
		a.traced.records = true
	}
	a.spoilable = p.canSpoil(f, map[*schema.Def]bool{})
	keeps := f.Keep || f.Def != nil && p.info(f.Def).keeps
	a.leaps = f.IsArray() && !a.spoilable && !keeps && a.size.Known && a.size.Bytes > 0 && a.while == nil && a.until == nil && a.resync == nil && !p.Schema.Text
	isObject := f.Kind == schema.Nested || f.Kind == schema.Message || f.Pointer != nil
	if !isObject {
		a.pathKept = 1
	}
	if p.opts.Meta {
		a.batch = nil
		if !isObject {
			a.traced = nil
			a.element = object(p.extras.wrapper, p.element(f, named(schema.UTF8Name(f.Name)), e, len(f.Readers) > 0 || f.Until != nil))
		}
	}
	if !f.IsArray() {
		a.element, a.batch, a.traced = p.stored(f, a.element), nil, nil
	}
	return a
}

// routeObject is object for one that the header and the trailer may share.
func routeObject(n *Node, members step) step {
	return func(m *machine) bool {
		if m.voice != loud {
			return members(m)
		}
		base := len(m.spoils)
		m.open(n)
		m.spine.open = append(m.spine.open, n)
		ok := members(m)
		m.spine.open = m.spine.open[:len(m.spine.open)-1]
		m.closeObject(n, base, false) // which drops it if it is empty
		return ok
	}
}

// aside prints the header if it is due, and puts the trailer's tape away while
// s gives records.
func aside(s step) step {
	return func(m *machine) bool {
		if m.voice != loud {
			return s(m)
		}
		if !m.spine.headerDone && !m.endHeader() {
			return false
		}
		m.tape.detach()
		rec, pins := m.rec, m.pins
		m.tape, m.spine.tape = m.spine.tape, m.tape
		m.rec.invalid = nil
		m.rec.reset(m, noRecord)
		m.voice, m.pins = hidden, 0
		ok := s(m)
		m.tape.reset()
		m.tape, m.spine.tape = m.spine.tape, m.tape
		m.voice, m.rec, m.pins = loud, rec, pins
		return ok
	}
}

func (m *machine) beginFrame(number int, body *Node) {
	m.rec.reset(m, noRecord)
	m.putBegin(number)
	m.open(m.plan.extras.wrapper)
	m.open(body)
}

func (m *machine) endFrame(body *Node) bool {
	m.closeObject(body, 0, true)
	m.close(m.plan.extras.wrapper, true)
	ok := m.endRecord()
	if !m.ownsFrame(body) {
		m.discardRecord() // a program's last records may still be on the tape
	}
	return ok && m.deliver()
}

// endHeader prints the header, and starts the trailer inside the same objects.
func (m *machine) endHeader() bool {
	for i := len(m.spine.open) - 1; i >= 0; i-- {
		m.close(m.spine.open[i], false)
	}
	if m.spine.headerDone = true; !m.endFrame(m.plan.extras.header) {
		return false
	}
	if m.restarts() {
		return m.fail(halted, nil, "")
	}
	m.beginFrame(TrailerRecord, m.plan.extras.trailer)
	for i := range m.deferred {
		// A field that waits for the trailer is printed with it.
		m.deferred[i].entry = len(m.tape.Entries) + m.deferred[i].level
	}
	for _, n := range m.spine.open {
		m.open(n)
	}
	return true
}

// withHeader prints what root decodes around the records.
func withHeader(root step) step {
	return func(m *machine) bool {
		m.beginFrame(HeaderRecord, m.plan.extras.header)
		empty := len(m.tape.Entries)
		switch {
		case !root(m):
			if m.plan.opts.Inspecting && m.fault.kind <= cutShort {
				m.pos = m.fault.addr
				m.endFrame(m.plan.extras.header)
			}
			return false
		case !m.spine.headerDone:
			return m.endFrame(m.plan.extras.header)
		case len(m.tape.Entries) > empty || len(m.spoils) > 0 || len(m.rec.invalid) > 0:
			return m.endFrame(m.plan.extras.trailer)
		}
		return true
	}
}

// stream prints the array's elements as records. It moves to all cores once
// the array has proved long.
func (a *array) stream(m *machine) bool {
	c, ok := a.begin(m)
	if !ok {
		return false
	}
	rec, pins, start := m.rec, m.pins, m.pos
	m.rec.invalid, m.rec.work, m.pins = nil, 0, 0
	o := more
	for o == more && m.passing {
		if o = a.pass(m, &c); m.passing {
			m.notes = m.notes[:0]
		}
	}
	for o == more {
		if m.pos-start > readSize && m.canShare() {
			o = m.share(a, &c)
			break
		}
		if m.job.Reviser != nil && m.plan.Revises() {
			o = a.revised(m, &c)
		} else if o = a.advance(m, &c); !m.deliver() {
			o = faulted
		}
	}
	rec.work += m.rec.work
	if m.rec, m.pins = rec, pins; m.pos != start {
		m.rec.work = 0 // records are progress
	}
	return o != faulted && (m.rec.work <= freeWork || m.audit(a.pos))
}

// nextRecord puts the next record on the tape, or the next batch of up to most.
func (a *array) nextRecord(m *machine, c *cursor, most uint64) outcome {
	if m.next >= m.end || m.pastShard(m.pos) {
		m.fail(halted, nil, "")
		return faulted
	}
	was := m.voice
	m.voice, most = loud, min(most, m.end-m.next)
	if m.job.Reviser != nil {
		most = 1
	}
	if m.next < m.first {
		m.voice, most = hidden, min(most, m.first-m.next)
	} else if m.skim {
		m.voice = hidden
	}
	o := a.recordOrBatch(m, c, most)
	m.voice = was
	return o
}

// readOn reads more if many has stopped at the end of the buffer, and reports
// whether any came. It leaves a failed read for the careful way to meet.
func (a *array) readOn(m *machine) bool {
	have := uint64(len(m.buffered(m.pos)))
	short := a.batch != nil && have < a.batch.size || a.batch == nil && a.traced != nil && m.traces.short
	if !short || m.noWait || have >= min(m.room(), traceSpan, m.plan.opts.MaxRecord) {
		return false
	}
	came := uint64(len(m.load(m.pos, have+1))) > have
	m.failed = m.failed && m.fault.kind == halted
	return came && !m.failed
}

func (a *array) recordOrBatch(m *machine, c *cursor, most uint64) outcome {
	// A record that the buffer cuts is read in, so that it too is one run.
	for m.startRecord(len(m.path)); ; {
		if m.top() > m.edge() {
			most = 1
		}
		if a.many(m, c, Records, most) {
			return more
		}
		if !a.readOn(m) {
			break
		}
	}
	if m.failed {
		return faulted
	}
	o := a.single(m, c)
	switch {
	case a.scripted:
	case o == faulted && m.plan.opts.Inspecting && len(m.tape.Entries) > m.rec.entries:
		m.putEnd(m.fault.addr)
	case o == faulted:
		m.discardRecord()
	case o == ended:
	case m.pastShard(m.rec.start): // after noise, which alone is this shard's to report
		m.discardRecord()
		m.notes = slices.DeleteFunc(m.notes, func(n Note) bool { return n.At >= m.rec.start })
		return faulted
	case m.endRecord():
		m.next++
	default:
		return faulted
	}
	return o
}
