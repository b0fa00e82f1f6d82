package script

import "bdec/schema"

// A statement is compiled. Its frame is that of the element in which it stands.
type statement func(*Machine, *frame) flow

// An action is a statement that always goes onward.
type action func(*Machine, *frame)

func (a action) statement() statement {
	return func(m *Machine, f *frame) flow {
		a(m, f)
		return onward
	}
}

// statement compiles s, or returns nil for nil.
func (c compiler) statement(s schema.Stmt) statement {
	switch s := s.(type) {
	case nil:
		return nil
	case *schema.Sequence:
		return c.inTurn(s.List)
	case *schema.If:
		return c.conditional(s)
	case *schema.Loop:
		return c.loop(s)
	case *schema.Switch:
		return c.choice(s)
	case *schema.Return:
		return func(*Machine, *frame) flow { return returned }
	case *schema.Jump:
		out := broken
		if s.Continue {
			out = continued
		}
		return func(*Machine, *frame) flow { return out }
	}
	return c.action(s).statement()
}

func (c compiler) action(s schema.Stmt) action {
	switch s := s.(type) {
	case *schema.Assign:
		return c.assign(s)
	case *schema.Print:
		return c.print(s)
	case *schema.Load:
		i := c.variables[s.File].file
		return func(m *Machine, _ *frame) {
			r := m.fileToChange(i, &s.Pos)
			r.source, r.pos = m.load(s), 0
			m.turnTo(r)
		}
	case *schema.SetOrder:
		i, big := c.variables[s.File].file, c.number(s.Big)
		return func(m *Machine, f *frame) { m.files[i].big = big(m, f) != 0 }
	case *schema.Exit:
		status := c.number(s.Status)
		return func(m *Machine, f *frame) {
			n := status(m, f)
			code := int(n & 0xff)
			if code == 0 && n != 0 {
				code = 1 // a failure is not to pass for success by its low byte
			}
			stop(Ending{Status: code})
		}
	}
	x := c.number(s)
	return func(m *Machine, f *frame) { x(m, f) }
}

// fileToChange returns a file that is about to get new contents.
func (m *Machine) fileToChange(i int, pos *schema.Pos) *file {
	if m.files[i].readers > 0 {
		m.fail(pos, "%q cannot be changed while it is being read", m.Program.files[i].Name)
	}
	return &m.files[i]
}

func (c compiler) inTurn(list []schema.Stmt) statement {
	var steps []statement
	for _, s := range list {
		steps = append(steps, c.statement(s))
	}
	if len(steps) == 1 {
		return steps[0]
	}
	return func(m *Machine, f *frame) flow {
		for _, step := range steps {
			if out := step(m, f); out != onward {
				return out
			}
		}
		return onward
	}
}

func (c compiler) conditional(s *schema.If) statement {
	holds := c.number(s.Cond)
	then := c.statement(s.Then)
	otherwise := c.statement(s.Else)
	return func(m *Machine, f *frame) flow {
		chosen := otherwise
		if holds(m, f) != 0 {
			chosen = then
		}
		if chosen == nil {
			return onward
		}
		return chosen(m, f)
	}
}

func (c compiler) loop(s *schema.Loop) statement {
	holds := c.number(s.Cond)
	body := c.statement(s.Body)
	step := c.statement(s.Step)
	return func(m *Machine, f *frame) flow {
		for untested := s.BodyFirst; untested || holds == nil || holds(m, f) != 0; untested = false {
			m.work(1, &s.Pos)
			if body != nil {
				if out := body(m, f); out == broken || out == returned {
					return out.outside()
				}
			}
			if step != nil {
				step(m, f)
			}
		}
		return onward
	}
}

func (c compiler) choice(s *schema.Switch) statement {
	x, steps := c.number(s.X), make([]statement, len(s.List))
	for i, step := range s.List {
		steps[i] = c.statement(step)
	}
	return func(m *Machine, f *frame) flow {
		from, listed := s.Cases[x(m, f)]
		if !listed {
			from = s.Default
		}
		for _, step := range steps[from:] {
			if out := step(m, f); out != onward {
				return out.outside()
			}
		}
		return onward
	}
}

// outside returns the flow beyond what a break leaves.
func (out flow) outside() flow {
	if out == broken {
		return onward
	}
	return out
}
