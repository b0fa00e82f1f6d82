package record

import (
	"math"

	"bdec/schema"
)

// Nowhere is the address that stands for none, and for no limit.
const Nowhere = math.MaxUint64

// NoRecord is the number of what lies outside a stream's records.
const NoRecord = -1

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
	Only   bool   // the input held nothing but what was skipped
	Ends   bool   // decoding of this input stopped here
	OfEdit bool   // an update is at fault, and not the input
}
