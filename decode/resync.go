package decode

import (
	"bytes"
	"fmt"

	"bdec/schema"
)

// A resync looks for the next good element after a faulty one.
type resync struct {
	// Every good element has the bytes of anchor, if any, at this offset.
	anchor []byte
	offset uint64
}

func newResync(f *schema.Field) *resync {
	r := &resync{}
	if f.Def == nil || f.While != nil || f.Within != nil {
		return r
	}
	for _, member := range f.Def.Fields {
		if r.anchor = assertedBytes(member); r.anchor != nil {
			r.offset = member.Offset.Bytes
			break
		}
	}
	return r
}

// assertedBytes returns the bytes that f must always have, if it asserts so.
func assertedBytes(f *schema.Field) []byte {
	ref, values := comparison(f.Assert)
	_, width := f.Int.Bits()
	if ref == nil || len(values) != 1 || len(ref.Fields) != 1 || ref.Fields[0] != f || ref.Scope != schema.Own ||
		f.Kind != schema.Number || f.IsArray() || f.Conditional || f.Valid != nil || f.Within != nil || f.Format.Zigzag ||
		!f.Offset.Known || f.Offset.Bytes > readSize || int(width) != 8*f.Int.Size || f.Int.Order == schema.GroupOrder && f.Int.Size > 1 {
		return nil
	}
	b := make([]byte, f.Int.Size)
	for i := range b {
		shift := i
		if f.Int.Order == schema.BigEndian {
			shift = len(b) - 1 - i
		}
		b[i] = byte(values[0] >> (8 * shift))
	}
	return b
}

// next decodes the next good element, and reports the bytes before it.
func (r *resync) next(m *machine, a *array, c *cursor) outcome {
	from, hold, skim, voice := m.pos, m.hold, m.skim, m.voice
	var cause string
	// Which elements are good is part of the layout, so every test must run.
	m.skim, m.voice = false, min(voice, hidden)
	defer func() { m.hold, m.skim, m.voice = hold, skim, voice }()
	for {
		m.pin()
		m.hold = min(hold, m.pos)
		saved, spoiled := m.checkpoint(), m.rec.spoiled
		o := a.attempt(m, c)
		m.pins--
		// Bytes that came before the damage in a stream may still hold frames.
		recoverable := m.fault.kind <= cutShort || m.fault.kind == readFailed && len(m.buffered(saved.pos)) > 0
		if o != faulted || !recoverable {
			if voice == inert {
				m.keepLayoutOnly(&saved)
			}
			m.commit(&saved)
			if saved.pos > from && voice != inert {
				m.noteSkipped(from, saved.pos, cause, a.pos, saved.notes, o == ended && c.index == 0 && a.records)
			}
			return o
		}
		if cause == "" {
			cause = m.fault.String()
		}
		m.rollback(&saved)
		m.hold, m.rec.spoiled = hold, spoiled
		// Inside a window that the input cuts short, noise ends with the input.
		if len(m.load(m.pos, 1)) == 0 {
			m.failShort(cutShort, a.pos, m.limit-from, m.pos-from)
			return faulted
		}
		m.pos = r.candidate(m, m.pos+1)
	}
}

// keepLayoutOnly undoes what an element's tests have noted and kept since c.
func (m *machine) keepLayoutOnly(c *checkpoint) {
	m.notes = m.notes[:min(c.notes, len(m.notes))]
	m.rec.invalid = m.rec.invalid[:min(c.invalid, len(m.rec.invalid))]
	copy(m.kept, m.saved[c.saved:])
}

// candidate returns the first address from addr on at which an element could
// start, as far as the bytes in memory tell.
func (r *resync) candidate(m *machine, addr uint64) uint64 {
	if r.anchor == nil {
		return addr
	}
	data := m.buffered(addr)
	data = data[:min(uint64(len(data)), m.limit-addr)]
	if uint64(len(data)) < r.offset+uint64(len(r.anchor)) {
		return addr
	}
	data = data[r.offset:]
	if i := bytes.Index(data, r.anchor); i >= 0 {
		return addr + uint64(i)
	}
	return addr + uint64(len(data)-len(r.anchor)) + 1
}

// noteSkipped puts its note before those of the element that ended the noise.
func (m *machine) noteSkipped(from, to uint64, cause string, pos *schema.Pos, before int, only bool) {
	unit := "bytes"
	if to-from == 1 {
		unit = "byte"
	}
	n := Note{Kind: Skipped, Record: noRecord, Offset: from, At: from, Bytes: to - from, Place: pos, Only: only}
	n.Text = fmt.Sprintf("skipped %d %s: %s", n.Bytes, unit, cause)
	m.addNote(n)
	before = min(before, len(m.notes)-1)
	copy(m.notes[before+1:], m.notes[before:])
	m.notes[before] = n
}
