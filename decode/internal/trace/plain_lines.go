package trace

import (
	"slices"

	"bdec/decode/internal/engine"
	"bdec/decode/internal/state"
	"bdec/internal/record"
	"bdec/internal/words"
)

// Most records of a text are nothing but plain lines, and forks on their words. Such traces need
// nothing of the machine, so they are copied to ways, which the assembly follows for many records in one call.

const (
	plainBatch = 128
	// fewLines is the batch under which the records are not plain enough for the ways alone.
	fewLines = 16
)

// plainWays are those of a tree's traces that are only plain lines.
type plainWays struct {
	first  *words.Way // or nil
	leaves []*leaf    // by the ID of their way
}

func (t *tree) plainWays(m *engine.Machine) *plainWays {
	ways := &t.plainFull
	if m.Skim {
		ways = &t.plainSkimming
	}
	if *ways == nil {
		made := &plainWays{}
		made.first = made.copyOf(t.root(m))
		*ways = made
	}
	return *ways
}

// copyOf returns nil for a branch that is no plain line.
func (p *plainWays) copyOf(b *branch) *words.Way {
	if len(b.code) != 1 || b.code[0].op != opLine || b.code[0].line.way == nil || b.on.k != 0 {
		return nil
	}
	way := *b.code[0].line.way
	way.On = uint8(b.on.reg)
	way.Next = nil
	for i := range b.next {
		if next := &b.next[i]; len(next.code) == 0 {
			way.Next = append(way.Next, p.endAt(next.leaf))
		} else {
			way.Next = append(way.Next, p.copyOf(next))
		}
	}
	if b.next == nil {
		way.Next = []*words.Way{p.endAt(b.leaf)}
	}
	return &way
}

// endAt is nil for no leaf.
func (p *plainWays) endAt(l *leaf) *words.Way {
	if l == nil {
		return nil
	}
	p.leaves = append(p.leaves, l)
	return &words.Way{ID: uint32(len(p.leaves) - 1), Values: l.run.Value}
}

// take is Tracer.elements, for as long as they go these ways.
func (p *plainWays) take(m *engine.Machine, kind record.EntryKind, data []byte, most uint64) uint64 {
	if p.first == nil {
		return 0
	}
	const room = BatchValues + len(registers{})
	tape, first := &m.Tape, len(m.Tape.Values)
	tape.Values = slices.Grow(tape.Values, room)
	values := tape.Values[:first+room]
	var ends [plainBatch]uint32
	n := m.Program.Text.Follow(p.first, data, 0, values[first:], ends[:min(most, plainBatch)])

	var entries []record.Entry
	if m.Effect == state.Printed && n > 0 {
		if kind == record.Records {
			*tape.Next() = record.Entry{Kind: record.Begin, Addr: m.Pos, Values: int(m.Next)}
		}
		entries = tape.Extend(n)
	}
	start, used := m.Pos, first
	for i, id := range ends[:n] {
		leaf := p.leaves[id]
		size := values[used+int(leaf.size.reg)]
		if i < len(entries) {
			entries[i] = record.Entry{Kind: kind, Node: leaf.run, Addr: m.Pos, Data: data[m.Pos-start:][:size], Values: used, Count: 1}
		}
		m.Line += values[used+int(leaf.lines.reg)]
		m.Pos += size
		used += leaf.run.Value
	}
	if entries != nil {
		tape.Values = values[:used]
		m.Record.Held += m.Pos - start
	}
	if kind == record.Records {
		m.Next += uint64(n)
	}
	return uint64(n)
}
