package decode

import (
	"bdec/schema"
)

// hopEvery is how many pointers deep a chain goes on one goroutine's stack.
const hopEvery = 256

// pointerState is the machine's part in following pointers.
type pointerState struct {
	depth int
	field uint64          // the address of the array that `->` has subscripted
	seen  map[target]bool // what holds pointers and is printed in this record
	order []target
	next  walkTarget
}

// A target is a definition at an address.
type target struct {
	def         *defInfo
	space, addr uint64
}

func (m *machine) target(d *defInfo, addr uint64) target { return target{d, m.unpack.space, addr} }

func (s *pointerState) see(t target) {
	if s.seen == nil {
		s.seen = map[target]bool{}
	}
	if !s.seen[t] {
		s.seen[t], s.order = true, append(s.order, t)
	}
}

// forget drops all but the first n targets.
func (s *pointerState) forget(n int) {
	if len(s.order) > n {
		for _, t := range s.order[n:] {
			delete(s.seen, t)
		}
		s.order = s.order[:n]
	}
}

// An aim turns a pointer's value into its target's address.
type aim struct {
	*schema.Pointer
	mult, add, align expr
	pos              *schema.Pos
}

func (p *planner) aim(f *schema.Field, e env) *aim {
	e = e.forField()
	a := &aim{f.Pointer, p.expr(f.Pointer.Mult, e), p.expr(f.Pointer.Add, e), p.expr(f.Pointer.Align, e), &f.Pos}
	if schema.Unresolved(f.Pointer.Add) || schema.Unresolved(f.Value) {
		a.add = func(m *machine) uint64 { return schema.Truth(m.fail(badData, &f.Pos, unknownSymbol)) }
	}
	return a
}

func (a *aim) isNull(s slot) bool { return s.v == 0 && !a.FollowZero }

// address must run in the frame of the pointer, whose field starts at field.
func (a *aim) address(m *machine, s slot, field uint64) uint64 {
	v, here := s.v, m.here
	m.here = field
	if a.Scaled {
		v *= a.Target.Size.Bytes
	}
	if a.mult != nil {
		v *= a.mult(m)
	}
	if a.add != nil {
		v += a.add(m)
	}
	if a.Relative {
		v += s.at
	}
	if a.Segmented {
		v = v>>16*16 + v&0xffff
	}
	if a.align != nil {
		if to := a.align(m); to == 0 {
			m.fail(badData, a.pos, "cannot align to a multiple of 0")
		} else {
			v += (to - v%to) % to
		}
	}
	m.here = here
	return v
}

func (p *planner) pointer(f *schema.Field, k key, e env) step {
	rest, onRoute := e.route.through(f)
	value, aim := p.leaf(f, named(ptrKey), e, true), p.aim(f, e)
	then := p.follow(f, aim, rest)
	if onRoute && rest == nil && p.Mode == Walked {
		then = p.walkOn(aim)
	}
	return object(p.node(k.on(Node{Kind: Object, Field: f, Pointer: true})), func(m *machine) bool {
		if !value(m) {
			return false
		}
		s := m.last
		if s.state != ready || aim.isNull(s) || m.noFollow || m.voice == inert {
			return true
		}
		ok := then(m, s)
		if m.last = s; !ok && m.fault.kind <= cutShort {
			m.spoil()
			return true
		}
		return ok
	})
}

// follow compiles the printing of a pointer's target, or the way on through it.
func (p *planner) follow(f *schema.Field, aim *aim, rest *route) func(*machine, slot) bool {
	info, to := p.info(aim.Target), &site{toKey, &f.Pos}
	visit := object(p.node(named(toKey).on(Node{Kind: Object, Field: f})), p.call(aim.Target, rest, false, &f.Pos))
	return func(m *machine, s slot) bool {
		if rest == nil && (m.voice != loud || m.pointers.depth >= m.plan.opts.Depth) {
			return true
		}
		addr := aim.address(m, s, m.path[len(m.path)-1].addr)
		if m.failed {
			return false
		}
		if rest == nil && info.pointers && m.pointers.seen[m.target(info, addr)] {
			m.putValues(m.plan.extras.seen, addr, nil, 1)
			return true
		}
		// Each target has its own allowance of work and nesting.
		work, origin, progress, depth := m.rec.work, m.rec.origin, m.rec.progress, m.depth
		m.rec.work, m.rec.origin, m.rec.progress, m.depth = work%auditEvery, addr, 0, 0
		m.path = append(m.path, pathPart{site: to})
		m.pointers.depth++
		seen := len(m.pointers.order)
		ok := m.elsewhere(addr, visit)
		if !ok && len(m.pointers.order) == seen+1 && m.fault.addr == addr {
			m.pointers.forget(seen) // nothing of it was printed
		}
		m.pointers.depth--
		m.path = m.path[:len(m.path)-1]
		m.rec.work, m.rec.origin, m.rec.progress, m.depth = work-work%auditEvery+m.rec.work%auditEvery, origin, progress, depth
		return ok
	}
}

// elsewhere runs s at another address, outside every window.
func (m *machine) elsewhere(addr uint64, s step) (ok bool) {
	pos, high, limit, windows := m.pos, m.high, m.limit, m.windows
	m.pos, m.limit, m.windows = addr, Nowhere, 0
	m.guards++
	if m.guards%hopEvery == 0 {
		ok = m.onNewStack(s)
	} else {
		ok = s(m)
	}
	m.guards--
	m.pos, m.high, m.limit, m.windows = pos, high, limit, windows
	return ok
}

func (m *machine) onNewStack(s step) bool {
	done := make(chan bool)
	go func() { done <- s(m) }()
	return <-done
}

// dereference compiles `f->member`: it lays the target out, printing nothing
// and computing only what the member needs.
func (p *planner) dereference(r *schema.Ref, f *schema.Field, number access, find lookup, missing expr, e env) access {
	e.def = p.info(f.Owner)
	aim, layOut := p.aim(f, e), p.call(f.Pointer.Target, nil, true, &r.Pos)
	null := literal(quoted(f.Name)) + " is a null pointer"
	return func(m *machine, frame int, s slot) (v uint64) {
		field := s.at
		if f.IsArray() {
			field = m.pointers.field
		}
		if s.v = number(m, frame, s); m.failed {
			return 0
		}
		defer func() { m.fault.remote = true }()
		if aim.isNull(s) {
			m.fail(badData, &r.Pos, null)
			return 0
		}
		caller, mark, here, voice, lazy, spoiled := m.frame, m.mark(), m.here, m.voice, m.lazy, m.rec.spoiled
		m.enter(frame)
		addr := aim.address(m, s, field)
		m.voice, m.lazy, m.last = inert, true, slot{}
		ok := !m.failed && m.elsewhere(addr, layOut)
		m.enter(caller)
		m.here, m.voice, m.lazy, m.rec.spoiled = here, voice, lazy, spoiled
		defer m.release(mark)
		if m.last.state != ready || !ok && m.fault.kind > cutShort {
			return 0
		}
		// The member may lie before what could not be read.
		m.failed = false
		v, found := find(m, int(m.last.v))
		if !found && ok {
			return missing(m)
		}
		m.failed = m.failed || !found
		return v
	}
}
