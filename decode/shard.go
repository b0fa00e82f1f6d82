package decode

import (
	"errors"
	"fmt"
	"slices"

	"bdec/schema"
)

// A Shard is the part of a file whose records a job prints: those that start at
// an address in [From, To). The trailer counts as lying where the root ends.
type Shard struct {
	From, To uint64
	Header   bool // it is put on the tape, if the plan has one
}

func (s *Shard) owns(addr uint64) bool { return s == nil || s.From <= addr && addr < s.To }

// CanShard says why the records cannot be told apart by where they start, or is nil.
func (p *Plan) CanShard() error {
	var why Reason
	switch {
	case p.Mode == Document:
		return errors.New("the input is one record; --each or --repeat may cut it into many")
	case p.Mode == Walked:
		return errors.New("the nodes of a list may lie in any order")
	case p.Mode == Made:
		return errors.New("the records are made from the input as a whole")
	case p.program == nil:
		why = p.route.disorder()
	case len(p.program.readings) != 1:
		return errors.New("the program does not read its records in one place")
	default:
		why = p.JumpReason
	}
	if why == (Reason{}) {
		return nil
	}
	return fmt.Errorf("%s (%s), so the records need not lie in order", why.Text, why.Pos.FileLine())
}

// disorder finds what could put a record before an earlier one.
func (r *route) disorder() (why Reason) {
	if r == nil {
		return why
	}
	for _, f := range r.fields() {
		switch rest := r.next[f]; {
		case why != Reason{}:
		case rest != nil && f.Pointer != nil:
			why = placedAnywhere(f)
		case rest != nil && f.Format.Unpack != nil:
			why = Reason{fmt.Sprintf("%q is compressed", f.Name), f.Pos}
		case len(r.next) > 1 && (f.InUnion || seeksBack(f.Owner)):
			why = Reason{fmt.Sprintf("%q may overlap another array", f.Name), f.Pos}
		default:
			why = rest.disorder()
		}
	}
	return why
}

func seeksBack(d *schema.Def) (found bool) {
	schema.WalkItems(d.Body.Items, func(item schema.Item) {
		seek, ok := item.(*schema.Seek)
		found = found || ok && seek.Backward
	})
	return found
}

// canSpoil reports whether the values in an element, rather than its size, can end
// the input. A window contains what happens in it.
func (p *planner) canSpoil(item schema.Item, seen map[*schema.Def]bool) bool {
	var inside []schema.Item
	switch item := item.(type) {
	case *schema.Field:
		if item.Assert != nil || item.Checks && p.opts.OnInvalid == Stop {
			return true
		}
		if item.Within == nil || p.opts.OnInvalid == Stop {
			if n := item.Format.Numeral; n != schema.NoNumeral && n != schema.WideBinary || item.Format.Unpack != nil {
				return true
			}
			if item.Def != nil && !seen[item.Def] {
				seen[item.Def], inside = true, []schema.Item{item.Def.Body}
			}
		}
	case *schema.Block:
		if item.Within == nil || p.opts.OnInvalid == Stop {
			inside = item.Items
		}
	case *schema.Choice:
		for _, arm := range item.Arms {
			inside = append(inside, arm.Items...)
		}
	}
	return slices.ContainsFunc(schema.Exprs(item), canFail) || slices.ContainsFunc(inside, func(i schema.Item) bool { return p.canSpoil(i, seen) })
}

func canFail(x schema.Expr) bool {
	return contains(x, func(r *schema.Read) bool { return r.Default == nil }) ||
		contains(x, func(b *schema.Binary) bool {
			_, constant := b.Y.(*schema.Const)
			return !constant && (b.Op == schema.Div || b.Op == schema.Mod)
		}) ||
		contains(x, func(r *schema.Ref) bool {
			return slices.ContainsFunc(r.Steps, func(s schema.Step) bool { return s.Index != nil })
		})
}

// pass moves towards the shard's first record, as cheaply as is sure to find it.
func (a *array) pass(m *machine, c *cursor) outcome {
	from := m.job.Shard.From
	if m.pos >= from {
		m.arrive()
		return more
	}
	if size := a.size.Bytes; a.leaps && m.hold == Nowhere {
		n := min((from-m.pos+size-1)/size, min(m.left(m.pos), m.room())/size)
		if a.count != nil {
			n = min(n, c.count-c.index)
		}
		if m.pos, m.next, c.index = m.pos+n*size, m.next+n, c.index+n; n > 0 {
			return more
		}
	}
	saved, cursor, next := m.checkpoint(), *c, m.next
	m.skim = !a.spoilable
	o := a.advance(m, c)
	m.skim = false
	if start := m.rec.start; o < ended && start >= from {
		// The noise before it ran into the shard.
		m.rollback(&saved)
		*c, m.next, m.pos = cursor, next, start
		return more
	}
	m.commit(&saved)
	if o == faulted && m.fault.stops {
		// The record's notes are all that says why nothing follows.
		notes := slices.DeleteFunc(m.notes, func(n Note) bool { return n.Kind == Skipped })
		m.arrive()
		m.notes = notes
	}
	return o
}

// arrive starts the count of records, which --skip and -n go by.
func (m *machine) arrive() {
	s := m.decoding
	s.passing, s.passed, s.first = false, m.next, schema.AddSizes(m.next, m.job.Skip)
	s.end = schema.AddSizes(s.first, m.job.Limit)
	m.end, m.notes = s.end, m.notes[:0]
}

// edge returns the address before which records may be taken in batches.
func (s *decoding) edge() uint64 {
	switch {
	case s.job.Shard == nil:
		return Nowhere
	case s.passing:
		return s.job.Shard.From
	}
	return s.job.Shard.To
}

// pastShard ends the job if a record at addr is a later shard's.
func (m *machine) pastShard(addr uint64) bool {
	return m.job.Shard != nil && addr >= m.job.Shard.To && !m.fail(halted, nil, "")
}

// ownsFrame reports whether the header or the trailer is to be printed.
func (m *machine) ownsFrame(body *Node) bool {
	if s := m.job.Shard; body == m.plan.extras.header {
		return s == nil || s.Header
	}
	return m.job.Shard.owns(m.pos)
}
