package script

import "bdec/schema"

// A check is a schema.Check, compiled.
type check struct {
	*schema.Check
	id              int // its index in Machine.checking
	pos             schema.Pos
	holds           number
	then, otherwise statement
}

// noPrevious unwinds a check's condition that has asked for the element before the first.
type noPrevious struct{}

func (m *Machine) checkRead(v *variable, f *frame) flow {
	m.at, m.in = v, f
	out := m.runCheck(v, f)
	for outer := v.parent; out != onward && outer != nil; outer = outer.parent {
		if outer.isFree && outer.kind == structArray {
			return out
		}
	}
	return onward
}

func (m *Machine) runCheck(v *variable, f *frame) (out flow) {
	c := v.check
	if c == nil || m.checking[c.id] || m.quiet {
		return onward
	}
	m.checking[c.id] = true
	switch holds, skipped := m.test(c, f); {
	case skipped:
	case holds && c.then != nil:
		out = c.then(m, f)
	case !holds && c.otherwise != nil:
		out = c.otherwise(m, f)
	case !holds && c.Warn:
		outer := m.readState
		m.at, m.in = v, f
		m.host.Remark(m.fault(Doubtful, &c.pos, "check failed: "+c.pos.Excerpt()+m.whereItIs(v, f)))
		m.readState = outer
	}
	m.checking[c.id] = false
	return out
}

// test evaluates a check's condition. That is skipped if it asks for the element before the first.
func (m *Machine) test(c *check, f *frame) (holds, skipped bool) {
	outer := m.mode
	defer func() {
		m.mode = outer
		if skipped {
			if r := recover(); r != (noPrevious{}) {
				panic(r)
			}
		}
	}()
	m.testing = true
	skipped = true // unless the condition comes to its end
	return c.holds(m, f) != 0, false
}
