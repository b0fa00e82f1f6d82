package engine

import (
	"errors"
	"fmt"

	"bdec/decode/internal/fault"
	"bdec/decode/internal/scope"
	"bdec/decode/internal/state"
	"bdec/internal/codec"
	"bdec/schema"
)

// unpackState is a machine's part in decoding compressed fields.
type unpackState struct {
	unpacker codec.Unpacker
	spare    [][2][]byte // buffers, for each depth
	space    uint64      // tells the addresses of unpacked bytes apart; 0 is the input
	spaces   uint64      // how many there have been
}

// unpack returns the bytes that a field's data unpacks to. Unless they are buffers.Large,
// they last only until the next field is unpacked at this depth.
func (m *Machine) unpack(data []byte, f *schema.Field) ([]byte, bool) {
	u := &m.unpacking
	for len(u.spare) <= m.UnpackDepth {
		u.spare = append(u.spare, [2][]byte{})
	}
	if watcher, ok := m.Job.Reviser.(state.UnpackWatcher); ok && m.UnpackDepth == 0 {
		watcher.Unpacking(f, m.Pos, uint64(len(data)))
	}
	data, err := u.unpacker.Unpack(&u.spare[m.UnpackDepth], data, &f.Format, m.Spare())
	if errors.Is(err, codec.ErrTooLarge) {
		err = fmt.Errorf("unpacked, the record passes the limit of %d bytes (--max-record)", m.Options.MaxRecord)
	}
	if err != nil {
		m.Fail(fault.BadData, &f.Pos, "")
		m.Fault.Err = err
	}
	return data, err == nil
}

// inUnpacked decodes a definition from the unpacked bytes of the rest of the window,
// which are an address space of their own.
func inUnpacked(f *schema.Field, definition valueStep) valueStep {
	return func(m *Machine) (scope.Slot, bool) {
		data, ok := m.Need(m.Room(), &f.Pos)
		if ok {
			data, ok = m.unpack(data, f)
		}
		if !ok {
			return scope.Slot{At: m.Pos, State: scope.Unfit}, false
		}
		u := &m.unpacking
		// A header may end inside and reset the record, so what it held is put back and not subtracted.
		space, unpacked := u.space, m.Record.Unpacked
		u.spaces++
		u.space = u.spaces
		m.UnpackDepth++
		m.Record.Unpacked += uint64(len(data))
		m.Record.Work.Progress += uint64(len(data))
		outside := m.EnterSubstream(data, 0)

		value, ok := definition(m)
		m.Tape.Detach()

		m.LeaveSubstream(outside)
		m.UnpackDepth--
		u.space, m.Record.Unpacked = space, unpacked
		if !ok && m.Fault.Kind == fault.CutShort {
			m.Fault.Kind = fault.BadData
		}
		m.Fault.Addr = m.Pos
		return value, ok
	}
}
