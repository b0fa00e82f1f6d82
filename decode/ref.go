package decode

import (
	"fmt"
	"strings"

	"bdec/schema"
)

// A lookup finds one of several fields in a frame, and reads it.
type lookup func(m *machine, frame int) (v uint64, found bool)

// An access reads a number out of a slot that belongs to a frame.
type access func(m *machine, frame int, s slot) uint64

func (p *planner) ref(r *schema.Ref, e env) expr {
	if r.Scope == schema.Element {
		element := p.accessElement(r, r.Fields[0], dropSubscript(r.Steps), e)
		return func(m *machine) uint64 { return element(m, m.frame, m.element) }
	}
	find, missing := p.lookupInScope(r, e), p.fallback(r, e)
	general := func(m *machine) uint64 {
		if v, found := find(m, m.frame); found {
			return v
		}
		return missing(m)
	}
	if r.Scope != schema.Own || len(r.Steps) > 0 || len(r.Fields) == 0 || r.Fields[0].IsArray() {
		return general
	}
	index := p.slotOf(r.Fields[0])
	return func(m *machine) uint64 {
		if s := &m.slots[m.fp+index]; s.state == ready {
			return s.v
		}
		return general(m)
	}
}

func (p *planner) lookupInScope(r *schema.Ref, e env) lookup {
	switch r.Scope {
	case schema.Own:
		return p.lookup(r, r.Fields, r.Steps, e)
	case schema.ElementPart:
		find := p.lookup(r, r.Fields, r.Steps, e)
		return func(m *machine, _ int) (uint64, bool) {
			if m.element.state != ready {
				return 0, false
			}
			return find(m, int(m.element.v))
		}
	}
	type provider struct {
		def  *defInfo
		find lookup
	}
	var providers []provider
	for fields := r.Fields; len(fields) > 0; {
		n := 1
		for n < len(fields) && fields[n].Owner == fields[0].Owner {
			n++
		}
		providers = append(providers, provider{p.info(fields[0].Owner), p.lookup(r, fields[:n], r.Steps, e)})
		fields = fields[n:]
	}
	return func(m *machine, frame int) (uint64, bool) {
		for frame = m.frames[frame].outer; frame >= 0; frame = m.frames[frame].outer {
			for i := range providers {
				if providers[i].def != m.frames[frame].def {
					continue
				}
				if v, found := providers[i].find(m, frame); found {
					return v, true
				}
			}
		}
		return 0, false
	}
}

// fallback compiles what a reference gives when no candidate was decoded.
func (p *planner) fallback(r *schema.Ref, e env) expr {
	otherwise := p.expr(r.Else, e)
	if otherwise == nil {
		why := "is not there: it has not been decoded"
		if r.Kept != nil {
			why = "has not been kept yet; give it a default, as in `" + r.Name + " 0`"
		}
		otherwise = missingField(r, r.Name, why)
	}
	if r.Kept == nil {
		return otherwise
	}
	index, read := p.keptSlot(r.Kept[0]), p.accessElement(r, r.Kept[0], dropSubscript(r.Steps), e)
	return func(m *machine) uint64 {
		if s := m.kept[index]; s.state != absent {
			return read(m, m.frame, s)
		}
		return otherwise(m)
	}
}

func missingField(r *schema.Ref, name, why string) expr {
	return func(m *machine) uint64 {
		if !m.failed {
			m.fail(badData, &r.Pos, literal(quoted(name)+" "+why))
			m.fault.remote = m.rec.spoiled
		}
		return 0
	}
}

func (p *planner) keptSlot(f *schema.Field) int {
	name := strings.Trim(f.Name, " ")
	if _, ok := p.keptSlots[name]; !ok {
		p.keptSlots[name] = p.kept
		p.kept++
	}
	return p.keptSlots[name]
}

func (p *planner) lookup(r *schema.Ref, fields []*schema.Field, steps []schema.Step, e env) lookup {
	type candidate struct {
		slot  int
		plain bool
		read  access
	}
	var candidates []candidate
	for _, f := range fields {
		if f.Fits(steps) {
			candidates = append(candidates, candidate{p.slotOf(f), len(steps) == 0 && !f.IsArray(), p.access(r, f, steps, e)})
		}
	}
	return func(m *machine, frame int) (uint64, bool) {
		for i := range candidates {
			c := &candidates[i]
			index := m.frames[frame].slots + c.slot
			if m.slots[index].state == pending {
				s := m.force(frame, m.slots[index])
				m.slots[index] = s
			}
			switch s := m.slots[index]; {
			case s.state == ready && c.plain:
				return s.v, true
			case s.state != absent:
				return c.read(m, frame, s), true
			}
		}
		return 0, false
	}
}

// thunkBits is the part of a pending slot that names its thunk. The rest is the
// room in its window, which may have closed by the time that it is computed.
const (
	thunkBits = 26 // a schema's text has fewer bytes than this can count
	allRoom   = Nowhere >> thunkBits
)

// due returns a pending slot for a computed field that stands here.
func (m *machine) due(thunk uint64) slot {
	return slot{min(m.room(), allRoom)<<thunkBits | thunk, m.pos, pending}
}

// force computes a pending slot. After a fault it stays pending, so that the
// next reader meets the same fault.
func (m *machine) force(frame int, s slot) slot {
	if s.state != pending || m.failed {
		return s
	}
	t := m.plan.thunks[s.v&(1<<thunkBits-1)]
	if !m.descend(t.pos) {
		return s
	}
	was, here, limit := m.frame, m.here, m.limit
	m.enter(frame)
	if m.here, m.limit = s.at, Nowhere; s.v>>thunkBits < allRoom {
		m.limit = s.at + s.v>>thunkBits
	}
	v := t.value(m)
	m.enter(was)
	m.here, m.limit = here, limit
	m.depth--
	if m.failed {
		return s
	}
	return slot{v, s.at, ready}
}

// A thunk computes a field's value on demand.
type thunk struct {
	value expr
	pos   *schema.Pos
}

func dropSubscript(steps []schema.Step) []schema.Step {
	if len(steps) > 0 && steps[0].Index != nil {
		return steps[1:]
	}
	return steps
}

func (p *planner) access(r *schema.Ref, f *schema.Field, steps []schema.Step, e env) access {
	element := p.accessElement(r, f, dropSubscript(steps), e)
	subscript := func(*machine) uint64 { return 0 }
	if len(steps) > 0 && steps[0].Index != nil {
		subscript = p.expr(steps[0].Index, e)
	} else if !f.IsArray() {
		return element
	}
	format := "subscript %d is out of range: " + literal(fmt.Sprintf("%q", f.Name)) + " has a count of %d"
	isArray := f.IsArray()
	return func(m *machine, frame int, s slot) uint64 {
		i, count := subscript(m), uint64(1)
		if isArray {
			count = uint64(len(m.lists[s.v]))
		}
		if i >= count {
			m.fail(badData, &r.Pos, format, i, count)
			return 0
		}
		if isArray {
			m.pointers.field, s = s.at, m.lists[s.v][i]
		}
		return element(m, frame, s)
	}
}

func (p *planner) accessElement(r *schema.Ref, f *schema.Field, steps []schema.Step, e env) access {
	unreadable := missingField(r, f.Name, "is not a whole number of 64 bits")
	number := func(m *machine, frame int, s slot) uint64 {
		if s = m.force(frame, s); s.state != ready {
			return unreadable(m)
		}
		return s.v
	}
	if len(steps) == 0 {
		return number
	}
	find := p.lookup(r, f.Inner().Lookup(steps[0].Member), steps[1:], e)
	missing := missingField(r, steps[0].Member, "is not there: it has not been decoded")
	if steps[0].Arrow {
		return p.dereference(r, f, number, find, missing, e)
	}
	return func(m *machine, _ int, s slot) uint64 {
		if s.state == ready {
			if v, found := find(m, int(s.v)); found {
				return v
			}
		}
		return missing(m)
	}
}
