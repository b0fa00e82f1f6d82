package decode

import (
	"bdec/internal/bmessage"
	"bdec/schema"
)

// A layout is a compiled schema.Tagged. Its value has no key of its own.
type layout struct {
	schema.Tagged
	decode step
}

// A tagTable decodes the values that carry a type code and a size.
type tagTable struct {
	byCode map[bmessage.Code][]layout
	byKey  map[bmessage.Key]layout
	bytes  layout
}

func (p *planner) tagTable() *tagTable {
	if p.tags != nil {
		return p.tags
	}
	compiled := map[*schema.Field]step{}
	compile := func(t schema.Tagged) layout {
		if compiled[t.Field] == nil {
			compiled[t.Field] = p.element(t.Field, key{}, env{def: p.info(t.Field.Owner)}, false)
		}
		return layout{t, compiled[t.Field]}
	}
	// A message is one of the layouts, and needs the table.
	p.tags = &tagTable{byCode: map[bmessage.Code][]layout{}, byKey: map[bmessage.Key]layout{}}
	p.tags.bytes = compile(p.Schema.Tags.Bytes)
	for code, list := range p.Schema.Tags.ByCode {
		for _, t := range list {
			p.tags.byCode[code] = append(p.tags.byCode[code], compile(t))
		}
	}
	for k, t := range p.Schema.Tags.ByKey {
		p.tags.byKey[k] = compile(t)
	}
	return p.tags
}

// value puts data, which lies at addr and lasts as long as the record, by the first
// layout that fits: its own, if it has one, or else one of its code.
func (t *tagTable) value(m *machine, own layout, code bmessage.Code, addr uint64, data []byte) bool {
	var misfit Note
	others := t.byCode[code]
	for i := -1; i <= len(others); i++ {
		l := &t.bytes
		if i < 0 {
			l = &own
		} else if i < len(others) {
			l = &others[i]
		}
		// Only the first misfit is explained, and so has to be tried.
		if l.Field == nil || l.hasOtherSize(len(data)) && (!l.Binding || misfit.Text != "") {
			continue
		}
		m.pin()
		c, key := m.checkpoint(), m.key
		ok := l.fill(m, addr, data)
		if m.pins--; ok || m.fault.kind > cutShort || l.Field == t.bytes.Field {
			if m.commit(&c); ok && misfit.Text != "" {
				m.addNote(misfit)
			}
			return ok
		}
		if l.Binding && misfit.Text == "" {
			if misfit = m.fault.note(); m.fault.missing {
				misfit.Kind = Warning
			}
			misfit.Text += "; it is printed as bytes, and not as " + l.Name
		}
		// Nested values could try ever more layouts, so the limits must hold here.
		if m.rollback(&c); !m.audit(&l.Field.Pos) {
			return false
		}
		m.key = key
	}
	return false
}

func (l *layout) hasOtherSize(n int) bool {
	return l.Field.Kind == schema.Nested && l.Field.Size.Known && l.Field.Size.Bytes != uint64(n)
}

// fill decodes all of data, as an address space of its own.
func (l *layout) fill(m *machine, addr uint64, data []byte) bool {
	if n := len(data); l.Field.Format.Show == schema.ShowText && n > 0 && data[n-1] == 0 {
		data = data[:n-1]
	}
	if l.Field.Format.Show == schema.ShowBytes && m.plan.opts.OmitBytes {
		m.key = nil
		return true
	}
	outer, pos, limit, hold, searched := m.window, m.pos, m.limit, m.hold, m.noNUL
	m.window, m.noNUL = window{buf: data, base: addr, sealed: true}, [3]searchedRange{}
	m.pos, m.limit, m.hold = addr, addr+uint64(len(data)), Nowhere
	m.windows++
	ok := l.decode(m) && (m.room() == 0 || m.fail(badData, &l.Field.Pos, "%d of its %d bytes are left over", m.room(), uint64(len(data))))
	m.windows--
	m.window, m.pos, m.limit, m.hold, m.noNUL = outer, pos, limit, hold, searched
	return ok
}

const whatKey = "what"
