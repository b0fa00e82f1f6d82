package decode

import (
	"slices"

	"bdec/schema"
)

// A Reviser changes the input while it is decoded. The engine is what knows whether
// a changed record still reads as it should, and what its checksums must be, so the
// reviser has it decode the record again.
//
// It needs a plan that is Revisable, and one thread. The engine then neither closes
// the input nor lets go of any of it.
type Reviser interface {
	// Overlay puts the changes into bytes that were read from an address.
	Overlay(p []byte, addr uint64)
	// Again is called with the current address when a record is over, if the plan Revises,
	// and at the end. It reports whether to decode that record, or else all, again
	// because of changes in a range.
	Again(addr uint64) (from, to uint64, again bool)
	// Mend offers the value that a test states a field to have. It reports whether
	// the test is to count as passed.
	Mend(leaf *Node, addr, value uint64, inRecord bool) bool
	// Summed announces a checksum, outside the records, over a range.
	Summed(from, to uint64)
}

// A KeepWatcher is a Reviser that is told, before Again, which kept values a record that is
// decoded again leaves otherwise than it did at first.
type KeepWatcher interface{ KeptChanged(names []string) }

func (m *machine) tellKept(first []slot) {
	watcher, ok := m.job.Reviser.(KeepWatcher)
	if !ok {
		return
	}
	var names []string
	for name, i := range m.plan.planner.keptSlots {
		if i < len(first) && (first[i].v != m.kept[i].v || first[i].state != m.kept[i].state) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	watcher.KeptChanged(names)
}

// Revises reports whether a record can be decoded again. A trailer never can.
func (p *Plan) Revises() bool { return p.program == nil && p.Mode < Walked }

// SumsFixedRange reports whether there is a checksum at a constant address, for which a Reviser must keep all the input.
func (p *Plan) SumsFixedRange() bool {
	return slices.ContainsFunc(p.constantReads, (*reader).isChecksum)
}

func (r *reader) isChecksum() bool {
	return r.Func == schema.Sum || r.Func == schema.Xor || schema.CRC32 <= r.Func && r.Func <= schema.CRC
}

// Route returns the fields whose elements are the records, as true, and those that lead to them.
func (p *Plan) Route() map[*schema.Field]bool {
	all := map[*schema.Field]bool{}
	var add func(*route)
	add = func(r *route) {
		for f, rest := range r.next {
			if all[f] = rest == nil; rest != nil {
				add(rest)
			}
		}
	}
	r := p.route
	if p.program != nil && len(p.program.readings) == 1 {
		r = p.program.readings[0].route
	}
	if r != nil && p.Mode == Elements {
		add(r)
	}
	return all
}

// revised is advance and deliver, as often as the reviser wants.
func (a *array) revised(m *machine, c *cursor) outcome {
	before, number, start := *c, m.next, m.pos
	var first outcome
	var kept []slot
	for round := 0; ; round++ {
		saved := m.checkpoint()
		o := a.advance(m, c)
		if round == 0 {
			start, first = m.rec.start, o
			kept = slices.Clone(m.kept)
		} else if o != first && o != faulted {
			m.fail(refused, a.pos, "the array would have another number of records")
		}
		if round > 0 && m.failed && m.fault.kind <= refused {
			m.addNote(m.fault.note())
			m.failed = false
		}
		if !m.deliver() || m.failed {
			m.commit(&saved)
			return faulted
		}
		if round > 0 {
			m.tellKept(kept)
		}
		from, to, again := m.job.Reviser.Again(m.pos)
		if !again {
			m.commit(&saved)
			return o
		}
		m.rollback(&saved)
		clear(m.noNUL[:])
		if *c, m.next, m.pos = before, number, start; m.floor() < m.base || m.random {
			m.window.empty(max(m.floor(), m.job.Base))
		}
		from = max(from, m.base)
		changed := m.buffered(from)
		m.job.Reviser.Overlay(changed[:min(uint64(len(changed)), to-min(to, from))], from)
	}
}

// restarts reports whether the reviser wants all decoded again.
func (m *machine) restarts() bool {
	if m.job.Reviser != nil && !m.restart {
		_, _, m.restart = m.job.Reviser.Again(0)
	}
	return m.restart
}

// afresh makes a checksum at a constant address see the changes, instead of keeping
// its value from before the first record.
func (r *reader) afresh(m *machine) uint64 {
	if m.random || m.sealed {
		return r.announced(m)
	}
	outer := m.window
	m.buf, m.atEOF, m.random = nil, false, true
	v := r.announced(m)
	m.window, m.random = outer, false
	return v
}

// mendable compiles a field's test.
func (p *planner) mendable(f *schema.Field, test schema.Expr, e env) expr {
	holds, size := p.expr(test, e.forField()), f.Int.Size
	if f.Kind == schema.Buffer {
		size = declaredSize(f)
	}
	if !p.opts.Revisable || f.Kind == schema.Computed || f.IsArray() || size == Variable {
		return holds
	}
	other := f.Equated(test)
	if _, constant := other.(*schema.Const); constant || other == nil {
		return holds
	}
	wanted, leaf := p.expr(other, e.forField()), p.leafNode(f, key{}, e, 0, size)
	return func(m *machine) uint64 {
		addr := m.here
		if v := holds(m); v != 0 || m.failed || m.unpack.depth > 0 {
			return v
		}
		v := wanted(m)
		return schema.Truth(!m.failed && m.job.Reviser.Mend(leaf, addr, v, m.rec.number != noRecord || m.rec.document))
	}
}

// announced has a checksum's range announced.
func (r *reader) announced(m *machine) uint64 {
	v := r.run(m)
	if !m.failed && m.rec.number == noRecord && !m.rec.document {
		from, size := r.args[0](m), r.args[1](m)
		if r.Func == schema.Sum || r.Func == schema.Xor {
			size *= r.args[2](m)
		}
		m.job.Reviser.Summed(from, from+size)
	}
	return v
}
