package decode

import (
	"slices"

	"bdec/schema"
)

func sequence(steps ...step) step {
	switch len(steps) {
	case 1:
		return steps[0]
	case 2:
		first, second := steps[0], steps[1]
		return func(m *machine) bool { return first(m) && second(m) }
	}
	return func(m *machine) bool {
		for _, s := range steps {
			if !s(m) {
				return false
			}
		}
		return true
	}
}

// holding keeps the input from the current address on while s runs.
func holding(s step) step {
	return func(m *machine) bool {
		was := m.hold
		m.hold = min(was, m.pos)
		ok := s(m)
		m.hold = was
		return ok
	}
}

// body compiles a definition, to run in a frame of its own.
func (p *planner) body(d *schema.Def, r *route) step {
	e := env{def: p.info(d), route: r}
	whole := p.fuseDefinition(d, e)
	e.unfused = whole != nil
	s := p.block(d.Body, e)
	if len(e.def.settleAt) > 0 {
		s = sequence(s, settle(len(d.Fields)))
	}
	if e.def.heldItems == len(d.Body.Items) {
		s = holding(s)
	}
	if whole == nil {
		return s
	}
	whole.slow = s
	return whole.exec
}

// call decodes a definition here, and leaves its frame in m.last. The frame
// stays if an expression may read it.
func (p *planner) call(d *schema.Def, r *route, retain bool, pos *schema.Pos) step {
	pr := p.proc(d, r)
	return func(m *machine) bool { return m.call(pr, retain, pos) }
}

func (m *machine) call(pr *proc, retain bool, pos *schema.Pos) bool {
	start, mark, deferred := m.pos, m.mark(), len(m.deferred)
	if !m.descend(pos) {
		m.last = slot{0, start, unfit}
		return false
	}
	if pr.info.target && pr.info.pointers && m.voice == loud {
		m.pointers.see(m.target(pr.info, start))
	}
	caller := m.push(pr.info, start)
	ok := pr.body(m)
	if !ok {
		m.dropDeferred(deferred)
	}
	m.last = slot{uint64(m.frame), start, ready}
	m.enter(caller)
	m.depth--
	if !retain {
		m.release(mark)
	}
	return ok
}

// object runs the members of an object.
func object(n *Node, members step) step {
	return func(m *machine) bool {
		base := len(m.spoils)
		m.open(n)
		return m.closeObject(n, base, members(m))
	}
}

func (p *planner) block(b *schema.Block, e env) step {
	inner := e
	inner.inside = e.inside || b.Within != nil
	s := p.inByteOrder(b, inner)
	if b.Line {
		return line(b, s)
	}
	if b.Within == nil {
		return s
	}
	return p.window(b.Within, e, s, p.isSelfContained(b, e), (*machine).spoil)
}

// inByteOrder compiles a block twice if the data decides its byte order.
func (p *planner) inByteOrder(b *schema.Block, e env) step {
	if c, ok := b.BigIf.(*schema.Const); ok {
		e.big = c.Value != 0
	}
	if _, constant := b.BigIf.(*schema.Const); constant || b.BigIf == nil {
		return p.blockItems(b, e)
	}
	isBig := p.expr(b.BigIf, e)
	var bodies [2]step
	for i := range bodies {
		// Without the table, nested groups would double at each level.
		e.big = i == 1
		k := orderedBlock{b, e}
		if p.ordered[k] == nil {
			p.ordered[k] = p.blockItems(b, e)
		}
		bodies[i] = p.ordered[k]
	}
	return func(m *machine) bool {
		body := bodies[schema.Truth(isBig(m) != 0)&1]
		return !m.failed && body(m)
	}
}

type orderedBlock struct {
	block *schema.Block
	env   env
}

func (p *planner) blockItems(b *schema.Block, e env) step {
	e.union = b.Union
	var s step
	if held := e.def.heldItems; b == e.def.def.Body && 0 < held && held < len(b.Items) {
		s = sequence(holding(p.items(b.Items[:held], e)), p.items(b.Items[held:], e))
	} else {
		s = p.items(b.Items, e)
	}
	if b.Union {
		s = holding(s)
	}
	if b.Union || seeks(b.Items) {
		s = endingAtHighest(s)
	}
	if b.PadTo > 1 {
		s = sequence(s, p.align(&schema.Align{Pos: b.Pos, To: &schema.Const{Value: b.PadTo}}, e))
	}
	return s
}

func seeks(items []schema.Item) bool {
	return slices.ContainsFunc(items, func(item schema.Item) bool {
		if c, ok := item.(*schema.Choice); ok {
			return slices.ContainsFunc(c.Arms, func(a schema.Arm) bool { return seeks(a.Items) })
		}
		_, ok := item.(*schema.Seek)
		return ok
	})
}

func endingAtHighest(s step) step {
	return func(m *machine) bool {
		outer := m.high
		m.high = m.pos
		ok := s(m)
		m.pos, m.high = max(m.pos, m.high), outer
		return ok
	}
}

// overlaid runs a member of a union, which does not advance.
func overlaid(s step) step {
	return func(m *machine) bool {
		start := m.pos
		ok := s(m)
		m.pos, m.high = start, max(m.high, m.pos)
		return ok
	}
}

// items compiles a list, with each stretch of fixed layout as a run.
func (p *planner) items(items []schema.Item, e env) step {
	var steps []step
	for len(items) > 0 {
		r, n := p.fuseItems(items, e)
		var s step
		if r != nil {
			careful := e
			careful.unfused = true
			r.slow, s = p.items(items[:n], careful), r.exec
		} else {
			s, n = p.item(items[0], e), 1
		}
		steps = append(steps, s)
		if last := e.def.awaited(items[:n]); last >= 0 && !e.inside {
			steps = append(steps, settle(last))
		}
		items = items[n:]
	}
	return sequence(steps...)
}

func (p *planner) item(item schema.Item, e env) step {
	var s step
	switch item := item.(type) {
	case *schema.Choice:
		return p.choice(item, e)
	case *schema.Seek:
		return p.seek(item, e)
	case *schema.Align:
		return p.align(item, e)
	case *schema.Block:
		s = p.block(item, e)
	case *schema.Field:
		s = p.field(item, e)
	}
	if e.union {
		return overlaid(s)
	}
	return s
}

const unknownSymbol = "its address comes from a symbol that is unknown"

func (p *planner) seek(s *schema.Seek, e env) step {
	offset := p.expr(s.Offset, e)
	c, constant := s.Offset.(*schema.Const)
	// An unknown symbol is the highest address, and must stay there.
	saturates := constant && c.Origin&schema.FromSymbol != 0
	unresolved := !constant && schema.Unresolved(s.Offset)
	return func(m *machine) bool {
		start, by := m.frames[m.frame].start, offset(m)
		to := start + by
		if saturates {
			to = schema.AddSizes(start, by)
		}
		switch {
		case m.failed:
			return false
		case unresolved:
			return m.fail(badData, &s.Pos, unknownSymbol)
		case to > m.limit:
			return m.fail(badData, &s.Pos, "offset %d is past the end of the window, at %d", by, m.limit-start)
		case to < m.floor() && !m.random && !m.sealed:
			return m.fail(badData, &s.Pos, "offset %d wraps round to before this record", by)
		}
		m.pos, m.high = to, max(m.high, m.pos)
		return true
	}
}

func (p *planner) align(a *schema.Align, e env) step {
	multiple := p.expr(a.To, e)
	return func(m *machine) bool {
		start, from, n := m.frames[m.frame].start, m.pos, multiple(m)
		if m.failed || n == 0 {
			return m.fail(badData, &a.Pos, "cannot align to a multiple of 0")
		}
		to := min(schema.AddSizes(start, schema.RoundUp(from-start, n)), m.limit)
		if to <= from || m.limit != Nowhere {
			m.pos = max(from, to)
			return true
		}
		if m.hold != Nowhere && !m.random && !m.affords(to-from, &a.Pos) {
			return false
		}
		// The padding may be missing at the end of the input, or lie in a hole.
		if m.pos = to; !m.reached() && !m.failed && (!m.random || m.atEnd()) {
			m.pos = from + min(m.left(from), to-from)
		}
		return !m.failed
	}
}
