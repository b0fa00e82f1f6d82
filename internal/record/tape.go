package record

// A Tape is a flat, reused account of decoded records. It points into the
// input instead of copying it.
type Tape struct {
	Entries []Entry
	Values  []uint64 // what was computed, not just read

	arena      []byte // data that had to outlive its place in the input
	detached   int    // the entries before this one no longer point into the input
	holdsLarge bool   // an entry has had more than buffers.Large bytes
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

	owned bool // Data does not point into the input
}
