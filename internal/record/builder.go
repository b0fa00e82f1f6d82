package record

import (
	"slices"

	"bdec/internal/buffers"
)

// A Builder is a Tape as the side that fills it sees it.
type Builder Tape

// EntrySize is about what an entry takes in memory.
const EntrySize = 48

// Tape returns what has been built.
func (b *Builder) Tape() *Tape { return (*Tape)(b) }

// Next adds an entry for the caller to fill, which is measurably faster than appending a value.
// It is for data that lies in the input, and is not buffers.Large.
func (b *Builder) Next() *Entry {
	i := len(b.Entries)
	if i == cap(b.Entries) {
		b.Entries = append(b.Entries, Entry{})
	}
	b.Entries = b.Entries[:i+1]
	e := &b.Entries[i]
	e.owned = false
	return e
}

// Extend is Next for many entries, which the caller must fill whole.
func (b *Builder) Extend(n int) []Entry {
	first := len(b.Entries)
	b.Entries = slices.Grow(b.Entries, n)[:first+n]
	return b.Entries[first:]
}

// NoteLarge says that an entry has data that is buffers.Large.
func (b *Builder) NoteLarge() { b.holdsLarge = true }

// IsLarge reports whether the tape takes, or keeps alive, an unusual amount of memory.
func (b *Builder) IsLarge() bool {
	return b.holdsLarge || cap(b.arena) > buffers.Large || len(b.Entries) > buffers.Large/EntrySize
}

// Copied returns how many bytes have been copied into the tape since it last grew.
func (b *Builder) Copied() int { return len(b.arena) }

// Reset empties the tape.
func (b *Builder) Reset() {
	if b.holdsLarge {
		clear(b.Entries[:cap(b.Entries)]) // or they would keep its buffer alive
		b.holdsLarge = false
	}
	b.Entries = b.Entries[:0]
	b.Values = b.Values[:0]
	b.arena = buffers.Emptied(b.arena)
	b.detached = 0
}

// Truncate keeps the first so many entries.
func (b *Builder) Truncate(entries int) {
	b.Entries = b.Entries[:entries]
	b.detached = min(b.detached, entries)
}

// Last returns the latest entry if it is of that kind, and otherwise nil.
func (b *Builder) Last(kind EntryKind) *Entry {
	if i := len(b.Entries) - 1; i >= 0 && b.Entries[i].Kind == kind {
		return &b.Entries[i]
	}
	return nil
}

// DropLast takes the latest entry off.
func (b *Builder) DropLast() { b.Truncate(len(b.Entries) - 1) }

// Copy returns a copy of data that lasts until the tape is reset.
func (b *Builder) Copy(data []byte) []byte {
	needed := len(data) + buffers.Slack
	if cap(b.arena)-len(b.arena) < needed {
		b.arena = make([]byte, 0, needed+min(2*cap(b.arena)+256, 4*buffers.ReadSize))
	}
	b.arena = append(b.arena, data...)
	return b.arena[len(b.arena)-len(data):]
}

// OwnLast says that the latest entry's data does not lie in the input, and returns the entry.
func (b *Builder) OwnLast() *Entry {
	e := &b.Entries[len(b.Entries)-1]
	e.owned = true
	return e
}

// Detach copies out of the input what the tape points at, before that is overwritten.
// A large value needs no copy; see buffers.Large.
func (b *Builder) Detach() {
	for i := b.detached; i < len(b.Entries); i++ {
		e := &b.Entries[i]
		if !e.owned && 0 < len(e.Data) && len(e.Data) <= buffers.Large {
			e.Data, e.owned = b.Copy(e.Data), true
		}
	}
	b.detached = len(b.Entries)
}

// Filled returns the number of entries up to the last one that holds a value.
// The containers opened after it are still empty, and may yet be dropped.
func (b *Builder) Filled() int {
	n := len(b.Entries)
	for n > 0 && (b.Entries[n-1].Kind == Open || b.Entries[n-1].Kind == Key) {
		n--
	}
	return n
}

// MoveBack moves the last count entries to an earlier index, and returns all from there on.
func (b *Builder) MoveBack(count, to int) []Entry {
	moved := b.Entries[to:]
	slices.Reverse(moved)
	slices.Reverse(moved[:count])
	slices.Reverse(moved[count:])
	b.detached = min(b.detached, to)
	return moved
}
