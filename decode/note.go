package decode

import "bdec/schema"

// NoteKind says what a Note means for the run.
type NoteKind uint8

// The kinds of note.
const (
	Warning       NoteKind = iota // the input still conforms
	Skipped                       // likewise: resync passed over Note.Bytes
	Nonconforming                 // some input did not conform
	ReadFailure
	QueryFailure
	Message // text that a query or a program prints
	Notice  // about the output and no one input, so worth saying only once
)

// A Note is something that the user should hear about.
type Note struct {
	Kind NoteKind
	// Record is the record's number, and Offset its address. Outside a stream's
	// records, Record is negative and Offset is where the cause lies.
	Record int64
	Offset uint64 // or Nowhere
	At     uint64 // the address of the cause
	Line   uint64 // of a text, from 1, which the Text then starts with; or 0
	Text   string
	Quote  string      // that line with a caret, or ""
	Place  *schema.Pos // tells repeats from new notes; may be nil
	Bytes  uint64
	Hint   string // advice, for a line of its own
	Only   bool   // what was skipped is all that there was
	Ends   bool   // decoding of this input stopped here
}

// remark notes something about the field that is being decoded.
func (m *machine) remark(kind NoteKind, pos *schema.Pos, cause string) {
	n := Note{Kind: kind, Record: m.rec.number, Offset: m.rec.start, At: m.here, Place: pos}
	n.Text = describe(appendPath(nil, m.path[m.rec.pathBase:]), cause, pos)
	if n.Record < 0 {
		n.Offset = m.here
	}
	m.addNote(n)
}

func (m *machine) addNote(n Note) {
	m.notes = append(m.notes, n)
	m.rec.extra += uint64(len(n.Text)) + entryCost
}
