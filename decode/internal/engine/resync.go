package engine

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/state"
	"bdec/internal/buffers"
	"bdec/internal/codec"
	"bdec/internal/record"
	"bdec/schema"
)

// A resync looks for the next good element after a faulty one.
type resync struct {
	// Every good element has the bytes of anchor, if any, at this offset.
	anchor []byte
	offset uint64
	// framed is the field, if a terminator ends each element. One can then start only after another.
	framed *schema.Field
}

func newResync(f *schema.Field) *resync {
	if f.Term != nil {
		return &resync{framed: f}
	}
	if f.Def == nil || f.While != nil || f.Within != nil {
		return &resync{}
	}
	for _, member := range f.Def.Fields {
		if anchor := assertedBytes(member); anchor != nil {
			return &resync{anchor: anchor, offset: member.Offset.Bytes}
		}
	}
	return &resync{}
}

// assertedBytes returns the bytes that f must always have, if it asserts so.
func assertedBytes(f *schema.Field) []byte {
	alwaysThere := !f.Conditional && f.Valid == nil && f.Within == nil && f.Offset.Known && f.Offset.Bytes <= buffers.ReadSize
	if text := f.EquatedString(f.Assert); text != nil && alwaysThere {
		return storedString(f, text.Bytes)
	}
	ref, values := analysis.Comparison(f.Assert)
	assertsItself := ref != nil && len(values) == 1 && ref.Scope == schema.Own && len(ref.Fields) == 1 && ref.Fields[0] == f
	_, width := f.Int.Bits()
	plainNumber := f.Kind == schema.Number && !f.IsArray() && !f.Format.Zigzag && int(width) == 8*f.Int.Size
	orderIsKnown := f.Int.Order != schema.GroupOrder || f.Int.Size == 1
	if !assertsItself || !alwaysThere || !plainNumber || !orderIsKnown {
		return nil
	}
	b := binary.LittleEndian.AppendUint64(nil, values[0])[:f.Int.Size]
	if f.Int.Order == schema.BigEndian {
		slices.Reverse(b)
	}
	return b
}

// storedString returns the only bytes with which a buffer holds a text or some bytes, or nil.
func storedString(f *schema.Field, text []byte) []byte {
	switch {
	case f.IsArray() || f.Format.Unpack != nil || len(text) == 0 || f.ElemSize != schema.Extent{Bytes: uint64(len(text)), Known: true}:
		return nil
	case f.Format.Show == schema.ShowText:
		return codec.Text{Charset: f.Format.Charset}.OnlyStoredForm(text)
	}
	return text
}

// next decodes the next good element, and reports the bytes before it.
func (r *resync) next(m *Machine, a *Array, c *Cursor) Outcome {
	hold, was := m.Hold, m.Modes
	defer func() { m.Hold, m.Modes = hold, was }()
	// Which elements are good is part of the layout, so every test must run.
	m.Skim = false
	m.Effect = min(was.Effect, state.Silent)

	if r.framed != nil && !m.SkipTerms(r.framed) {
		return Faulted
	}
	noise := record.Note{Kind: record.Skipped, Record: record.NoRecord, Offset: m.Pos, At: m.Pos, Place: a.Pos}
	for {
		m.Pin()
		m.Hold = min(hold, m.Pos)
		before, hadError := m.Checkpoint(), m.Record.HasError
		o := a.attempt(m, c)
		m.Unpin()
		// Bytes that came before the damage in a stream may still hold elements.
		recoverable := m.Fault.Kind.IsInData() || m.Fault.Kind == fault.ReadFailed && len(m.In.From(before.pos)) > 0
		if o != Faulted || !recoverable {
			noise.Bytes = before.pos - noise.At
			noise.Only = o == Ended && c.Index == 0 && a.Records
			if was.Effect == state.LayoutOnly {
				m.undoTests(&before)
			} else if noise.Bytes > 0 {
				m.noteNoise(noise, before.notes)
			}
			m.Commit(&before)
			return o
		}
		if noise.Text == "" {
			noise.Text = m.Fault.String()
		}
		m.Rollback(&before)
		m.Hold, m.Record.HasError = hold, hadError
		// Inside a window that the input cuts short, noise ends with the input.
		if len(m.Load(m.Pos, 1)) == 0 {
			m.FailShort(a.Pos, m.Limit-noise.At, m.Pos-noise.At)
			return Faulted
		}
		if r.framed == nil {
			m.Pos = r.candidate(m, m.Pos+1)
		} else if !m.SkipPastTerm(r.framed) || !m.SkipTerms(r.framed) {
			return Faulted
		}
	}
}

// candidate returns the first address from addr on at which an element could
// start, as far as the bytes in memory tell.
func (r *resync) candidate(m *Machine, addr uint64) uint64 {
	if r.anchor == nil {
		return addr
	}
	data := m.In.From(addr)
	data = data[:min(uint64(len(data)), m.Limit-addr)]
	if uint64(len(data)) < r.offset+uint64(len(r.anchor)) {
		return addr
	}
	data = data[r.offset:]
	if i := bytes.Index(data, r.anchor); i >= 0 {
		return addr + uint64(i)
	}
	return addr + uint64(len(data)-len(r.anchor)) + 1
}

// noteNoise takes a note whose text is the first fault. It puts that at an index in the
// notes, before those of the element that ended the noise.
func (m *Machine) noteNoise(n record.Note, index int) {
	unit := "bytes"
	if n.Bytes == 1 {
		unit = "byte"
	}
	n.Text = fmt.Sprintf("skipped %d %s: %s", n.Bytes, unit, n.Text)
	m.AddNote(n)
	index = min(index, len(m.Notes)-1)
	copy(m.Notes[index+1:], m.Notes[index:])
	m.Notes[index] = n
}
