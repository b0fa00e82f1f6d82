// Package haiku decodes what carries a type code and a size instead of following a layout:
// the resources in a container, and the fields of a flattened message.
package haiku

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/engine"
	"bdec/decode/internal/fault"
	"bdec/internal/bmessage"
	"bdec/internal/record"
	"bdec/schema"
)

// A layout is a compiled schema.Tagged. Its value has no key of its own.
type layout struct {
	schema.Tagged
	decode engine.Step
}

// A table has the layouts that a value may have.
type table struct {
	byCode map[bmessage.Code][]*layout
	byKey  map[bmessage.Key]*layout
	bytes  *layout // for what fits no other
}

// newTable compiles the schema's layouts, and lets the compiler take messages.
func newTable(c *engine.Compiler) *table {
	t := &table{byCode: map[bmessage.Code][]*layout{}, byKey: map[bmessage.Key]*layout{}}
	c.Message = messageCompiler{c, t}.compile // a message is one of the layouts, and needs them all
	compiled := map[*schema.Field]engine.Step{}
	compile := func(tagged schema.Tagged) *layout {
		if compiled[tagged.Field] == nil {
			compiled[tagged.Field] = c.Element(tagged.Field)
		}
		return &layout{tagged, compiled[tagged.Field]}
	}
	tags := c.Schema.Tags
	t.bytes = compile(tags.Bytes)
	for code, list := range tags.ByCode {
		for _, tagged := range list {
			t.byCode[code] = append(t.byCode[code], compile(tagged))
		}
	}
	for key, tagged := range tags.ByKey {
		t.byKey[key] = compile(tagged)
	}
	return t
}

// AllowMessages lets a compiler take fields that are messages. The layouts are compiled
// at the first such field, as a schema without one need not have them.
func AllowMessages(c *engine.Compiler) {
	c.Message = func(f *schema.Field, k analysis.Key) engine.Step {
		return messageCompiler{c, newTable(c)}.compile(f, k)
	}
}

// A value is some bytes that last as long as the record.
type value struct {
	own  *layout // that its resource's id gives it, or nil
	code bmessage.Code
	addr uint64
	data []byte
}

// put prints a value by the first layout that fits: its own, one of its code, or else as bytes.
func (t *table) put(m *engine.Machine, v value) bool {
	var misfit record.Note
	others := t.byCode[v.code]
	for i := -1; i <= len(others); i++ {
		l := t.bytes
		if i < 0 {
			l = v.own
		} else if i < len(others) {
			l = others[i]
		}
		if l == nil {
			continue
		}
		// Only the first misfit is explained, and so has to be tried.
		explains := l.Binding && misfit.Text == ""
		if l.hasOtherSize(len(v.data)) && !explains {
			continue
		}
		m.Pin()
		before := m.Checkpoint()
		ok := l.fill(m, v)
		m.Unpin()
		if ok || !m.Fault.Kind.IsInData() || l.Field == t.bytes.Field {
			m.Commit(&before)
			if ok && misfit.Text != "" {
				m.AddNote(misfit)
			}
			return ok
		}
		if explains {
			misfit = l.explain(&m.Fault)
		}
		m.Rollback(&before)
		// Nested values could try ever more layouts, so the limits must hold here.
		if !m.Audit(&l.Field.Pos) {
			return false
		}
	}
	return false
}

func (l *layout) explain(f *fault.Fault) record.Note {
	n := f.Note()
	if f.Missing {
		n.Kind = record.Warning
	}
	n.Text += "; it is printed as bytes, and not as " + l.Name
	return n
}

func (l *layout) hasOtherSize(n int) bool {
	return l.Field.Kind == schema.Nested && l.Field.Size.Known && l.Field.Size.Bytes != uint64(n)
}

// fill decodes all of a value, as an address space of its own.
func (l *layout) fill(m *engine.Machine, v value) bool {
	data, show := v.data, l.Field.Format.Show
	if n := len(data); show == schema.ShowText && n > 0 && data[n-1] == 0 {
		data = data[:n-1]
	}
	if show == schema.ShowBytes && m.Options.OmitBytes {
		return true
	}
	outside := m.EnterSubstream(data, v.addr)
	m.Windows++
	ok := l.decode(m)
	if ok && m.Room() > 0 {
		ok = m.Fail(fault.BadData, &l.Field.Pos, "%d of its %d bytes are left over", m.Room(), uint64(len(data)))
	}
	m.Windows--
	m.LeaveSubstream(outside)
	return ok
}
