package decode

import (
	"encoding/binary"
	"io"

	"bdec/schema"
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

// Slack is the spare capacity that the engine leaves after an Entry's Data, so
// that an encoder can load whole words at the end of a field.
const Slack = 32

// A Tape is a flat, reused account of decoded records. It points into the
// input instead of copying it.
type Tape struct {
	Entries []Entry
	Values  []uint64 // what was computed, not just read

	arena    []byte // data that had to outlive its place in the input
	detached int    // the entries before this one no longer point into the input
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

// NodeKind says what a Node is.
type NodeKind uint8

// The kinds of node.
const (
	Run      NodeKind = iota // a stretch of fixed layout; it has Members but is no value itself
	Object                   // in a run it has Members; otherwise they follow on the tape
	Array                    // likewise
	Stored                   // a number in the run's data
	Computed                 // a number in the run's values
	Numeral                  // a Decimal in the run's values
	Bytes                    // a buffer in the run's data
)

// Variable is the Size of a node that the data decides.
const Variable = -1

// Transient is the ID of a node that is used only once, so that nothing about it is worth keeping.
const Transient = -1

var nullText = []byte("null")

// Null returns a leaf that has no value.
func Null() Node {
	return Node{Kind: Bytes, Constant: nullText, Format: schema.Format{Show: schema.ShowBool}}
}

// IsNull reports whether Null made the node.
func (n *Node) IsNull() bool { return n.Constant != nil && n.Format.Show == schema.ShowBool }

// A Node is a part of a record's shape that is known before any data is read.
type Node struct {
	Kind    NodeKind
	ID      int // below Plan.Nodes, for an encoder's tables
	Keyed   bool
	Key     string        // valid UTF-8
	Field   *schema.Field // nil in what the engine adds, such as _error
	Members []*Node
	// Offset and Size place the node in its run's data.
	Offset, Size int
	// Base and Length, if not 0, count from 1 in the run's values. They give what
	// Offset counts from, and the size of a Variable buffer. Without a Length,
	// that takes all of its entry's Data.
	Base, Length int
	// Value is a leaf's index in its run's values, and their number in a Run.
	Value int
	// Constant, if not nil, stands for the data of a buffer.
	Constant []byte

	Format     schema.Format // with Options.Numeric applied
	Big        bool
	Signed     bool
	Low, Width uint // the selected bits
	Wide       bool // it can need more than 53 bits
	Zterm      bool
	Pointer    bool // an Object that stands for a pointer
}

// Int returns a Stored or Computed number, sign-extended if it is Signed.
func (n *Node) Int(data []byte, values []uint64) uint64 {
	if n.Kind == Computed {
		return values[n.Value]
	}
	return selectBits(loadInt(data[n.Start(values):][:n.Size], n.Big), n.Low, n.Width, n.Signed)
}

// Decimal returns a Numeral's value.
func (n *Node) Decimal(values []uint64) Decimal {
	v := values[n.Value:][:decimalValues]
	return Decimal{Low: v[0], High: v[1], Negative: v[2]&1 != 0, Places: int(v[2] >> 1)}
}

// Bytes returns a buffer's bytes, before any cutting or conversion.
func (n *Node) Bytes(data []byte, values []uint64) []byte {
	switch {
	case n.Constant != nil:
		return n.Constant
	case n.Size != Variable:
		return data[n.Start(values):][:n.Size]
	case n.Length > 0:
		return data[n.Start(values):][:values[n.Length-1]]
	}
	return data
}

// Start returns where the node lies in its run's data.
func (n *Node) Start(values []uint64) int {
	if n.Base > 0 {
		return n.Offset + int(values[n.Base-1])
	}
	return n.Offset
}

func loadInt(b []byte, big bool) uint64 {
	var word [8]byte
	if cap(b) >= 8 {
		word = [8]byte(b[:8])
	} else {
		copy(word[:], b)
	}
	unused := (64 - 8*uint(len(b))) & 63
	if big {
		return binary.BigEndian.Uint64(word[:]) >> unused
	}
	return binary.LittleEndian.Uint64(word[:]) << unused >> unused
}

func selectBits(v uint64, low, width uint, signed bool) uint64 {
	v <<= (64 - low - width) & 63
	if signed {
		return uint64(int64(v) >> ((64 - width) & 63))
	}
	return v >> ((64 - width) & 63)
}

func (t *Tape) reset() {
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
	if cap(t.arena)-len(t.arena) < len(b)+Slack {
		t.arena = make([]byte, 0, len(b)+Slack+min(2*cap(t.arena)+256, 4*readSize))
	}
	t.arena = append(t.arena, b...)
	return t.arena[len(t.arena)-len(b):]
}

// detach copies out of the input what the tape points at, before it moves.
func (t *Tape) detach() {
	for i := t.detached; i < len(t.Entries); i++ {
		if e := &t.Entries[i]; !e.owned && len(e.Data) > 0 {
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
