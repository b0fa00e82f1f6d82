package decode

import (
	"io"
)

// An Output makes an Encoder for each thread. What the encoders write to w
// reaches the real output, and what they report the user, in input order.
type Output interface {
	NewEncoder(w io.Writer, report func(Note)) Encoder
}

// An Encoder turns tapes into output.
type Encoder interface {
	// Encode consumes a tape, which is valid only during the call. A stream's
	// tapes hold whole records; a single document may take several tapes.
	Encode(t *Tape) error
	// Flush writes what has been encoded.
	Flush() error
}

// Discard is an Output that prints nothing.
type Discard struct{}

// NewEncoder returns an encoder that ignores its tapes.
func (Discard) NewEncoder(io.Writer, func(Note)) Encoder { return discarder{} }

type discarder struct{}

func (discarder) Encode(*Tape) error { return nil }
func (discarder) Flush() error       { return nil }

// slack is the spare capacity that the engine leaves after an Entry's Data, so
// that an encoder can load whole words at the end of a field.
const slack = 32

// A Tape is a flat, reused account of decoded records. It points into the
// input instead of copying it.
type Tape struct {
	Entries []Entry
	Values  []uint64 // what was computed, not just read

	arena      []byte // data that had to outlive its place in the input
	detached   int    // the entries before this one no longer point into the input
	holdsLarge bool   // an entry has had more than largeBuffer bytes
}

// EntryKind says what an Entry stands for.
type EntryKind uint8

// The kinds of entry.
const (
	Begin   EntryKind = iota // of a record, or of the Records that follow
	End                      // of a record
	Records                  // Count whole records, each the one member of a Run node; no End follows
	Fields                   // the members of a Run node, Count times over
	Open                     // an Object or Array node, whose members follow
	Close                    // the same node
	Key                      // Node.Key names the next member, whose own node has no key
	Piece                    // a part of a Run node's one long buffer; Count says which
)

// The values of Count in a Piece. All but the last have a multiple of 3 bytes.
const (
	FirstPiece = iota
	MiddlePiece
	LastPiece
)

// The values of Entry.Values in the Begin of a record that has no number.
const (
	HeaderRecord  = -1
	TrailerRecord = -2
	Summary       = -3 // a query's result that is of no one record
)

// An Entry is one step of a tape.
type Entry struct {
	Node *Node
	Data []byte
	Addr uint64 // of Data, or of what begins or opens here
	// Values is where the run's values start in Tape.Values. In a Begin it is
	// the record's number.
	Values   int
	Count    int32
	Kind     EntryKind
	Unpacked bool // Addr counts in unpacked bytes, not in the input

	owned bool
}

func (t *Tape) reset() {
	if t.holdsLarge {
		clear(t.Entries[:cap(t.Entries)]) // or they would keep its buffer alive
		t.holdsLarge = false
	}
	t.Entries, t.Values, t.arena, t.detached = t.Entries[:0], t.Values[:0], trimmed(t.arena), 0
}

// trimmed empties a buffer for reuse, and lets go of one that an unusual
// record made large.
func trimmed(b []byte) []byte {
	if cap(b) > largeBuffer {
		return nil
	}
	return b[:0]
}

func (t *Tape) truncate(entries int) {
	t.Entries, t.detached = t.Entries[:entries], min(t.detached, entries)
}

// own returns a copy of b that lasts until the tape is reset.
func (t *Tape) own(b []byte) []byte {
	if cap(t.arena)-len(t.arena) < len(b)+slack {
		t.arena = make([]byte, 0, len(b)+slack+min(2*cap(t.arena)+256, 4*readSize))
	}
	t.arena = append(t.arena, b...)
	return t.arena[len(t.arena)-len(b):]
}

// detach copies out of the input what the tape points at, before it moves.
// A large value lies in a buffer that is never overwritten.
func (t *Tape) detach() {
	for i := t.detached; i < len(t.Entries); i++ {
		if e := &t.Entries[i]; !e.owned && 0 < len(e.Data) && len(e.Data) <= largeBuffer {
			e.Data, e.owned = t.own(e.Data), true
		}
	}
	t.detached = len(t.Entries)
}

// filled returns the number of entries up to the last one that holds a value.
// The containers opened after it are still empty, and may yet be dropped.
func (t *Tape) filled() int {
	n := len(t.Entries)
	for n > 0 && (t.Entries[n-1].Kind == Open || t.Entries[n-1].Kind == Key) {
		n--
	}
	return n
}
