package haiku

import (
	"errors"
	"strconv"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/engine"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/state"
	"bdec/internal/bmessage"
	"bdec/internal/record"
	"bdec/schema"
)

const whatKey = "what"

type messageCompiler struct {
	*engine.Compiler
	layouts *table
}

// A messageField prints a flattened message: an object of its number and its fields.
type messageField struct {
	pos         *schema.Pos
	layouts     *table
	what, items *record.Node
}

func (c messageCompiler) compile(f *schema.Field, k analysis.Key) engine.Step {
	field := &messageField{
		pos: &f.Pos, layouts: c.layouts, items: c.Array(f, analysis.Key{}),
		what: c.LeafRun(analysis.Named(whatKey), record.Node{Kind: record.Computed, Field: f, Width: 32}),
	}
	return engine.Object(c.Object(f, k), field.decode)
}

func (f *messageField) decode(m *engine.Machine) bool {
	message, size := f.read(m)
	if message == nil || !m.Descend(f.pos) {
		return false
	}
	m.Record.Work.Progress = max(m.Record.Work.Progress, size)
	ok := m.Effect == state.LayoutOnly || m.Skim || f.putMembers(m, message)
	m.Ascend()
	m.Pos += size
	return ok
}

// read returns the message that starts here, or nil.
func (f *messageField) read(m *engine.Machine) (message *bmessage.Message, size uint64) {
	var data []byte
	size, err := bmessage.Size(nil)
	for err == nil && size > uint64(len(data)) {
		data, _ = m.Need(size, f.pos)
		if m.Failed {
			m.Fault.Missing = size <= 4
			return nil, 0
		}
		size, err = bmessage.Size(data)
	}
	if err == nil {
		message, err = bmessage.Parse(data)
	}
	if err != nil {
		m.Fail(fault.BadData, f.pos, fault.Literal(err.Error()))
		m.Fault.Missing = errors.Is(err, bmessage.ErrOtherFormat)
		return nil, 0
	}
	return message, size
}

func (f *messageField) putMembers(m *engine.Machine, message *bmessage.Message) bool {
	m.PutValues(f.what, m.Pos, nil, uint64(message.What))
	taken := keySet{whatKey: 1}
	for _, key := range m.Options.ReservedKeys() {
		taken[key] = 1
	}
	for _, field := range message.Fields {
		key := &record.Node{ID: record.Transient, Key: taken.add(schema.UTF8Name(field.Name)), Keyed: true}
		m.PutKey(key)
		m.Open(f.items)
		m.Path.Push(&key.Key, m.Pos)
		ok := true
		for i := 0; ok && i < len(field.Items); i++ {
			v := value{code: field.Code, addr: m.Pos + uint64(field.Items[i].Offset), data: field.Items[i].Data}
			if message.Big {
				v.data = field.Code.LittleEndian(v.data)
			}
			m.Path.Last().Index++
			ok = m.Tick(f.pos) && f.layouts.put(m, v)
		}
		m.Path.Pop()
		m.CloseAfter(f.items, ok)
		m.EndKey()
		if !ok {
			return false
		}
	}
	return true
}

// A keySet has the keys of one object, each with the latest number that a repeat of it got.
type keySet map[string]int

// add returns name, or name_2 and so on if that is taken.
func (s keySet) add(name string) string {
	key := name
	for s[key] > 0 {
		s[name]++
		key = name + "_" + strconv.Itoa(s[name])
	}
	s[key] = 1
	return key
}
