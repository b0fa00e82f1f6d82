package decode

import (
	"bdec/schema"
)

// field compiles a field with its conditions and checks.
func (p *planner) field(f *schema.Field, e env) step {
	if f.Complaint != nil {
		return p.requirement(f, e)
	}
	k := e.def.keys[f.Index]
	at := &site{k.text, &f.Pos}
	_, onRoute := e.route.through(f)
	givesRecords := onRoute && p.Mode == Elements

	var s step
	if givesRecords {
		s = p.routeValue(f, named(k.text), e)
	} else {
		s = p.value(f, k, e)
		if f.BySymbol && f.Size.Known {
			s = p.orSpoiled(f, k, s)
		}
		if k.rivals != nil {
			s = k.rivals.withNextKey(s)
		}
		if !p.shows(f) {
			s = inVoice(hidden, s)
		}
	}
	s = p.tested(f, s, e)
	if k.rivals != nil {
		return k.rivals.inPath(s, &f.Pos)
	}
	return func(m *machine) bool {
		m.path = append(m.path, pathPart{site: at, addr: m.pos})
		ok := s(m)
		m.path = m.path[:len(m.path)-1]
		return ok
	}
}

func inVoice(v voice, s step) step {
	return func(m *machine) bool { return m.inVoice(v, s) }
}

// value compiles a field's value or array, and stores it for its readers.
func (p *planner) value(f *schema.Field, k key, e env) step {
	if f.IsArray() {
		return p.stored(f, p.arrayValue(f, k, e))
	}
	return p.stored(f, p.element(f, k, e, len(f.Readers) > 0 || f.Keep))
}

// stored puts what s leaves in m.last into the field's slots.
func (p *planner) stored(f *schema.Field, s step) step {
	if len(f.Readers) > 0 {
		decode, index := s, p.slotOf(f)
		s = func(m *machine) bool {
			if !decode(m) {
				return false
			}
			m.slots[m.fp+index] = m.last
			return true
		}
	}
	if !f.Keep {
		return s
	}
	index := p.keptSlot(f)
	return func(m *machine) bool {
		if !s(m) {
			return false
		}
		if m.voice != inert {
			if m.kept[index] = m.last; m.last.state == pending {
				m.kept[index].state = unfit
			}
		}
		return true
	}
}

// element compiles one value of a field. If wanted, it is left in m.last.
func (p *planner) element(f *schema.Field, k key, e env, wanted bool) step {
	rest, _ := e.route.through(f)
	selfContained := !wanted && !p.keeps(f)
	if f.Kind == schema.Nested {
		s := p.call(f.Def, rest, wanted, &f.Pos)
		if f.Format.Unpack != nil {
			s = inUnpacked(f, s)
		}
		if f.Within != nil {
			s = p.window(f.Within, e, s, selfContained, (*machine).spoil)
		}
		n := p.objectNode(f, k)
		if rest != nil && p.Mode == Elements {
			return routeObject(n, s)
		}
		return object(n, s)
	}

	var s step
	if f.Pointer != nil {
		s = p.pointer(f, k, e)
	} else {
		s = p.leaf(f, k, e, wanted)
	}
	if f.Within == nil {
		return s
	}
	spoiled := p.objectNode(f, k)
	return p.window(f.Within, e, s, selfContained, func(m *machine) {
		m.last = slot{0, m.pos, unfit}
		m.spoilValue(spoiled)
	})
}

// orSpoiled contains a fault in a field placed by a symbol. Like a pointer's
// target it stands alone: nothing else is misplaced if it cannot be read.
func (p *planner) orSpoiled(f *schema.Field, k key, value step) step {
	spoiled := p.objectNode(f, k)
	if f.Offset.Bytes == Nowhere {
		value = func(m *machine) bool { return m.fail(cutShort, &f.Pos, unknownSymbol) }
	}
	return func(m *machine) bool {
		m.pin()
		c, key := m.checkpoint(), m.key
		m.guards++
		ok := value(m)
		m.guards--
		m.pins--
		if ok || m.fault.kind > cutShort {
			m.commit(&c)
			return ok
		}
		m.rollback(&c)
		m.key = key
		m.spoilValue(spoiled)
		m.pos = schema.AddSizes(c.pos, f.Size.Bytes)
		return true
	}
}

// isGate reports whether f's Valid must be known before f is printed: it is a
// condition, or it decides whether pointers are followed.
func (p *planner) isGate(f *schema.Field) bool {
	holdsPointer := f.Pointer != nil || f.Def != nil && p.info(f.Def).pointers
	return f.Valid != nil && (!f.Checks || holdsPointer)
}

// tested adds a field's Valid and Assert to its value, each as early as the
// fields that it reads allow.
func (p *planner) tested(f *schema.Field, value step, e env) step {
	gated := p.isGate(f)
	waits := f.ValueReach == schema.Later || gated && f.ValidReach == schema.Later
	s := value
	if after := p.afterwards(f, e, !gated); after != nil {
		if f.Needs > f.Index && !waits {
			after = deferTests(f, e, after)
		}
		s = func(m *machine) bool {
			start := m.pos
			if !value(m) {
				return false
			}
			m.here = start
			return m.voice == inert || after(m)
		}
	}
	if gated {
		s = p.gate(f, s, e)
	}
	if waits {
		return deferField(f, e, value, s)
	}
	return s
}

// afterwards compiles the tests that follow a value, or returns nil. They
// expect the field's address in m.here.
func (p *planner) afterwards(f *schema.Field, e env, withValid bool) step {
	var tests []step
	if f.Valid != nil && withValid {
		valid := p.mendable(f, f.Valid, e)
		tests = append(tests, func(m *machine) bool {
			return m.passes(valid) || !m.failed && m.invalid(f)
		})
	}
	if f.Assert != nil {
		tests = append(tests, p.assertion(f, e))
	}
	if tests == nil {
		return nil
	}
	return sequence(tests...)
}

func (p *planner) assertion(f *schema.Field, e env) step {
	holds := p.mendable(f, f.Assert, e)
	pos := new(f.Assert.Position())
	plain := "assertion failed: " + literal(pos.Excerpt())
	format, index := plain+", where it is %[1]d (%#[1]x)", p.slotOf(f)
	showsValue := f.IsNumeric() && !f.IsArray() && len(f.Readers) > 0 && !isSigned(f)
	return func(m *machine) bool {
		if holds(m) != 0 || m.failed {
			return !m.failed
		}
		if showsValue && m.slots[m.fp+index].state == ready {
			m.fail(badData, pos, format, m.slots[m.fp+index].v)
		} else {
			m.fail(badData, pos, plain)
		}
		m.fault.addr = m.here
		return false
	}
}

// requirement compiles an assertion that stands alone, with a message of its own.
func (p *planner) requirement(f *schema.Field, e env) step {
	holds := p.expr(f.Assert, e)
	return func(m *machine) bool {
		if m.voice == inert || holds(m) != 0 || m.failed {
			return !m.failed
		}
		if !f.Complaint.Warning {
			return m.fail(badData, &f.Pos, literal(f.Complaint.Text))
		}
		m.here = m.pos
		m.remark(Warning, &f.Pos, f.Complaint.Text)
		return true
	}
}

// passes evaluates a Valid. One that cannot be evaluated does not pass, and
// only a fault that nothing can contain is left standing.
func (m *machine) passes(valid expr) bool {
	v := valid(m)
	if m.failed {
		m.failed = m.fault.kind > cutShort
		return false
	}
	return v != 0
}

// gate tests Valid before value is printed. If the test reads the field itself,
// the field is decoded twice: first for its number, then for its output.
func (p *planner) gate(f *schema.Field, value step, e env) step {
	valid := p.expr(f.Valid, e.forField())
	leaveOut := inVoice(inert, value)
	if p.opts.Inspecting && !f.Checks && p.shows(f) {
		leaveOut = p.measured(Node{Field: f, Unmet: true}, named(e.def.keys[f.Index].text), leaveOut)
	}
	return func(m *machine) bool {
		if m.voice == inert {
			return value(m)
		}
		start := m.pos
		if f.ValidReach == schema.Itself {
			if !m.inVoice(inert, value) {
				return false
			}
			m.pos = start
		}
		m.here = start
		switch {
		case m.passes(valid):
			return value(m)
		case m.failed:
			return false
		case !f.Checks:
			return leaveOut(m)
		}
		was := m.noFollow
		m.noFollow = true
		ok := value(m)
		m.noFollow, m.here = was, start
		return ok && m.invalid(f)
	}
}
