package decode

import (
	"errors"
	"strconv"

	"bdec/internal/bmessage"
	"bdec/schema"
)

// message compiles a flattened message: an object of its number and its fields.
func (p *planner) message(f *schema.Field, k key) step {
	tags := p.tagTable()
	what := p.runOf(p.node(named(whatKey).on(Node{Kind: Computed, Field: f, Width: 32})))
	items := p.node(Node{Kind: Array, Field: f})
	fields := func(m *machine, message *bmessage.Message) bool {
		m.putValues(what, m.pos, nil, uint64(message.What))
		taken := keySet{whatKey: 1, ErrorKey: 1, InvalidKey: 1}
		if m.plan.opts.Meta {
			taken[fileKey], taken[recordKey], taken[offsetKey] = 1, 1, 1
		}
		for _, field := range message.Fields {
			name, ok := taken.add(schema.UTF8Name(field.Name)), true
			m.nameNext(&Node{ID: Transient, Key: name, Keyed: true})
			m.open(items)
			m.path = append(m.path, pathPart{site: &site{name, &f.Pos}, addr: m.pos})
			for i := 0; ok && i < len(field.Items); i++ {
				item := field.Items[i]
				if m.path[len(m.path)-1].index++; message.Big {
					item.Data = field.Code.LittleEndian(item.Data)
				}
				ok = m.tick(&f.Pos) && tags.value(m, layout{}, field.Code, m.pos+uint64(item.Offset), item.Data)
			}
			if m.path = m.path[:len(m.path)-1]; !m.close(items, ok) {
				return false
			}
		}
		return true
	}
	return object(p.objectNode(f, k), func(m *machine) bool {
		message, size := m.readMessage(&f.Pos)
		if message == nil || !m.descend(&f.Pos) {
			return false
		}
		m.rec.progress = max(m.rec.progress, size)
		ok := m.voice == inert || m.skim || fields(m, message)
		m.depth--
		m.pos += size
		return ok
	})
}

// readMessage returns the message that starts here, or nil.
func (m *machine) readMessage(pos *schema.Pos) (message *bmessage.Message, size uint64) {
	var data []byte
	size, err := bmessage.Size(nil)
	for ; err == nil && size > uint64(len(data)); size, err = bmessage.Size(data) {
		if data, _ = m.need(size, pos); m.failed {
			m.fault.missing = size <= 4
			return nil, 0
		}
	}
	if err == nil {
		message, err = bmessage.Parse(data)
	}
	if err != nil {
		m.fail(badData, pos, literal(err.Error()))
		m.fault.missing = errors.Is(err, bmessage.ErrOtherFormat)
		return nil, 0
	}
	return message, size
}

// nameNext gives a key to the next value, whose own node has none.
func (m *machine) nameNext(key *Node) {
	if m.voice == loud {
		m.key = key
	}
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
