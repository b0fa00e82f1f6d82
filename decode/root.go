package decode

import (
	"slices"

	"bdec/schema"
)

// top compiles the decoding of a whole input.
func (p *planner) top() (step, error) {
	if p.Mode == Walked {
		return p.walk()
	}
	root := &schema.Field{Pos: p.Root.Pos, Kind: schema.Nested, Def: p.Root, ElemSize: p.Root.Size, Endless: true}
	switch p.Mode {
	case Repeated:
		return p.records(root, env{}).stream, nil
	case Document:
		return p.document(), nil
	}
	s := p.once(p.route)
	if p.rootRepeats {
		s = aside(p.array(root, env{route: &route{next: map[*schema.Field]*route{root: p.route}}}).all)
	}
	if p.opts.Header {
		return withHeader(s), nil
	}
	return inVoice(hidden, s), nil
}

// once compiles a root that does not repeat.
func (p *planner) once(r *route) step {
	call := p.call(p.Root, r, false, &p.Root.Pos)
	if p.Schema.Text {
		return sequence(call, endOfText(p.Root.Pos))
	}
	return call
}

func (p *planner) document() step {
	call := p.once(nil)
	root := object(p.extras.wrapper, func(m *machine) bool {
		return call(m) && (m.rec.scattered || m.whole(m.rec.start, &p.Root.Pos))
	})
	// A document that may be dropped cannot be written as it goes.
	streaming := p.opts.OnInvalid != Drop || !p.hasChecks()
	scattered := p.whyOnce() != Reason{}
	return func(m *machine) bool {
		if m.first > 0 {
			m.voice = hidden
		}
		m.rec.document, m.rec.streaming = true, streaming
		m.rec.scattered = scattered || m.job.Pieces != nil
		m.putBegin(0)
		ok := root(m)
		m.next++
		if !ok && m.fault.kind == halted {
			return false
		}
		failed := m.failed
		m.failed = false
		m.endRecord()
		m.failed = failed
		return m.deliver() && ok
	}
}

// StartsAtZero reports whether the root's offsets are addresses, because it holds
// a field placed by a symbol.
func (p *Plan) StartsAtZero() bool {
	inside := []*schema.Def{p.Root}
	for i := 0; i < len(inside); i++ {
		for _, f := range inside[i].Fields {
			if f.BySymbol {
				return true
			}
			if f.Def != nil && !slices.Contains(inside, f.Def) {
				inside = append(inside, f.Def)
			}
		}
	}
	return false
}
