package decode

import (
	"math"

	"bdec/schema"
)

// An array decodes the elements of a field, or the records of a stream.
type array struct {
	pos          *schema.Pos
	count        expr // nil if it runs to an end
	while, until expr
	element      step
	size         schema.Extent // of an element
	batch        *run          // takes many elements at once, or is nil
	traced       *traceable    // likewise, for elements that need work
	listed       bool          // expressions read the elements
	resync       *resync       // or nil
	rehearsal    step          // see rehearse; or nil
	counter      string        // the name of the word that gives the count, or ""
	indexed      bool          // messages give the element's index
	records      bool
	spoilable    bool // a record's values can end the input, so a shard must work out those that it passes
	leaps        bool // records can be passed by their size alone
	scripted     bool // a program reads the elements that batch and traced leave
	pathKept     int  // how much of the array's own path a record's messages give
}

// A cursor is how far an array has got.
type cursor struct{ index, count, list uint64 }

// An outcome is what came of trying for the next element.
type outcome uint8

const (
	more  outcome = iota // there was one, and others may follow
	final                // there was one, the last
	ended                // there was none
	faulted
)

func (p *planner) array(f *schema.Field, e env) *array {
	a := &array{
		pos: &f.Pos, count: p.expr(f.Count, e), while: p.expr(f.While, e), until: p.expr(f.Until, e),
		size: f.ElemSize, listed: len(f.Readers) > 0, indexed: f.IsArray(),
	}
	if c, ok := f.Count.(*schema.Count); ok {
		a.counter = c.Name
	}
	if !f.IsArray() {
		a.count, a.listed = func(*machine) uint64 { return 1 }, false
	}
	wanted := len(f.Readers) > 0 || f.Until != nil
	a.element = p.element(f, key{}, e, wanted)
	if rest, _ := e.route.through(f); rest == nil && !wanted && f.While == nil {
		a.batch = p.fuseElement(f, e)
	}
	if rest, on := e.route.through(f); rest == nil && (!on || p.Mode == Elements) && f.Readers == nil && !p.opts.Untraced {
		a.traced = &traceable{index: p.traceables, field: f, env: e}
		p.traceables++
	}
	if f.Resync {
		a.resync = newResync(f)
	}
	return a
}

// arrayValue compiles an array that is a member of its record.
func (p *planner) arrayValue(f *schema.Field, k key, e env) step {
	a, n := p.array(f, e), p.node(k.on(Node{Kind: Array, Field: f}))
	return func(m *machine) bool {
		m.open(n)
		return m.close(n, a.all(m))
	}
}

// begin evaluates the count.
func (a *array) begin(m *machine) (c cursor, ok bool) {
	if a.listed {
		c.list = m.newList()
	}
	if a.count == nil {
		return c, true
	}
	if c.count = a.count(m); int64(c.count) < 0 {
		m.fail(badData, a.pos, "the count went below zero (it is -%d); arithmetic is unsigned, so that is huge", -c.count)
	}
	return c, !m.failed
}

// all decodes every element, and leaves their list in m.last.
func (a *array) all(m *machine) bool {
	start := m.pos
	c, ok := a.begin(m)
	if !ok || !a.plausible(m, c.count) {
		return false
	}
	if m.voice != loud && a.count != nil && a.batch != nil && c.count > readSize {
		return m.skip(a.span(c.count), a.pos)
	}
	o := more
	for o == more {
		o = a.advance(m, &c)
	}
	m.last = slot{c.list, start, ready}
	return o != faulted
}

// span returns the bytes that so many elements of a known size take. It stops
// short of what would pass for a negative length.
func (a *array) span(count uint64) uint64 {
	return min(schema.MulSizes(count, a.size.Bytes), math.MaxInt64)
}

// plausible refuses at once a count that the record cannot hold or the input
// cannot meet. A document prints what there is, and a short array is left to
// fail at the very element.
func (a *array) plausible(m *machine, count uint64) bool {
	if a.size.Known && a.size.Bytes == 0 && count > freeWork {
		return m.fail(badData, a.pos, "a count of %d is too many for an element that takes no bytes; the limit is %d", count, freeWork)
	}
	least := count
	if a.size.Known {
		least = a.span(count)
	}
	if m.voice != loud || m.rec.streaming || a.counter != "" || least <= readSize {
		return true
	}
	if !m.affords(least, a.pos) || a.size.Known && !m.fits(least, a.pos) {
		return false
	}
	if !a.size.Known || m.limit != Nowhere || m.guards > 0 {
		return true
	}
	// The record would hold these bytes anyway, so a pipe fails as a file does.
	_, ok := m.need(least, a.pos)
	return ok
}

// advance decodes the next element, or the next batch of them.
func (a *array) advance(m *machine, c *cursor) outcome {
	most := uint64(Nowhere)
	if a.count != nil {
		if most = c.count - c.index; most == 0 {
			m.text.counted = countedRecords{a.counter, c.count, m.pos}
			return ended
		}
	}
	if a.records {
		return a.nextRecord(m, c, most)
	}
	if !m.tick(a.pos) {
		return faulted
	}
	if a.many(m, c, Fields, most) {
		return more
	}
	return a.single(m, c)
}

// many takes up to most elements that need no care, and reports whether there was one.
func (a *array) many(m *machine, c *cursor, kind EntryKind, most uint64) bool {
	var n uint64
	switch {
	case a.batch != nil:
		left := m.plan.opts.MaxRecord - min(m.holds(), m.plan.opts.MaxRecord)
		if kind == Fields && m.voice == loud || left < a.batch.size {
			most = min(most, left/a.batch.size)
		}
		n = a.batch.batch(m, kind, most)
	case a.traced != nil:
		// A resync needs every test, even when only the end is wanted.
		skim := m.skim
		m.skim = skim && a.resync == nil
		n = a.traced.batch(m, kind, most)
		m.skim = skim
	}
	c.index += n
	return n > 0
}

func (a *array) single(m *machine, c *cursor) outcome {
	if a.scripted {
		return m.scriptedElement(c)
	}
	if a.resync != nil {
		return a.resync.next(m, a, c)
	}
	return a.attempt(m, c)
}

// attempt decodes one element here, if there is one.
func (a *array) attempt(m *machine, c *cursor) outcome {
	if a.records {
		m.startRecord(len(m.path) - a.pathKept)
	}
	part := len(m.path) - 1
	if part >= 0 && a.indexed {
		m.path[part].index = c.index + 1
	}
	start := m.pos
	m.text.counted.name = "" // or it would matter whether the last element was traced
	o := a.decode(m, c)
	if o == faulted && a.counter != "" {
		m.blameCount(a.counter, c, start)
	}
	if part >= 0 {
		m.path[part].index = 0
	}
	if o < ended {
		c.index++
	}
	return o
}

func (a *array) decode(m *machine, c *cursor) outcome {
	if a.count == nil && m.plan.Schema.Text {
		m.nextLine(a.pos) // to see past blank lines
	}
	if a.count == nil && (m.atEnd() || a.while != nil && a.while(m) == 0) || m.failed {
		if m.failed {
			return faulted
		}
		return ended
	}
	start, mark := m.pos, m.mark()
	if a.records {
		m.putBegin(int(m.next))
	}
	if a.rehearsal != nil && !a.rehearse(m) || !a.element(m) || (a.count == nil || a.records) && !m.whole(start, a.pos) {
		return faulted
	}
	o, element := more, m.last
	if a.until != nil {
		m.element = element
		if a.until(m) != 0 {
			o = final
		}
	}
	if a.listed {
		m.addToList(c.list, element)
	} else if a.until != nil {
		m.release(mark)
	}
	if o == more && m.pos == start && a.count == nil {
		m.fail(badData, a.pos, "an element that takes no bytes cannot repeat to the end")
		m.fault.stuck = true
	}
	if m.pos == start && a.records {
		m.tick(a.pos)
	}
	if m.failed {
		return faulted
	}
	return o
}
