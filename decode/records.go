package decode

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/shape"
	"bdec/decode/internal/source/program"
	"bdec/internal/codec"
	"bdec/internal/record"
	"bdec/internal/words"
	"bdec/schema"
)

// What an Output is given. Package bdec/internal/record declares these, with their fields and methods.
type (
	// An Output makes an Encoder for each thread.
	Output = record.Output
	// An Encoder turns tapes into output.
	Encoder = record.Encoder
	// A Committer is an Encoder that gathers records, and is told in input order which of them count.
	Committer = record.Committer
	// A Closer is an Output that has more to write after the records of all inputs.
	Closer = record.Closer
	// Discard is an Output that prints nothing.
	Discard = record.Discard

	// A Tape is a flat, reused account of decoded records.
	Tape = record.Tape
	// An Entry is one step of a tape.
	Entry = record.Entry
	// EntryKind says what an Entry stands for.
	EntryKind = record.EntryKind
	// A Node is a part of a record's shape, which serves every record that has that shape.
	Node = record.Node
	// NodeKind says what a Node is.
	NodeKind = record.NodeKind
	// A Decimal is an exact number: a 128-bit magnitude over a power of ten.
	Decimal = codec.Decimal

	// An Outline is all the forms that a value can have.
	Outline = record.Outline
	// A Form is an object, an array, or else a leaf.
	Form = record.Form
	// A Member is one that an object may have.
	Member = record.Member
	// A Number is the range and the scale of a leaf.
	Number = record.Number

	// A Note is something that the user should hear about.
	Note = record.Note
	// NoteKind says what a Note means for the run.
	NoteKind = record.NoteKind
)

// The kinds of entry.
const (
	Begin   = record.Begin
	End     = record.End
	Records = record.Records
	Fields  = record.Fields
	Open    = record.Open
	Close   = record.Close
	Key     = record.Key
	Piece   = record.Piece
)

// The values of Count in a Piece.
const (
	FirstPiece  = record.FirstPiece
	MiddlePiece = record.MiddlePiece
	LastPiece   = record.LastPiece
)

// The values of Entry.Values in the Begin of a record that has no number.
const (
	HeaderRecord  = record.HeaderRecord
	TrailerRecord = record.TrailerRecord
	Summary       = record.Summary
)

// The kinds of node.
const (
	Run      = record.Run
	Object   = record.Object
	Array    = record.Array
	Stored   = record.Stored
	Computed = record.Computed
	Numeral  = record.Numeral
	Bytes    = record.Bytes
)

const (
	// Variable is the Size of a node that the data decides.
	Variable = record.Variable
	// Transient is the ID of a node that is used only once.
	Transient = record.Transient
)

// The kinds of note.
const (
	Warning       = record.Warning
	Skipped       = record.Skipped
	Nonconforming = record.Nonconforming
	ReadFailure   = record.ReadFailure
	QueryFailure  = record.QueryFailure
	Message       = record.Message
	Notice        = record.Notice
)

// The keys of the members that decoding adds.
const (
	ErrorKey   = record.ErrorKey
	InvalidKey = record.InvalidKey
	HeaderKey  = record.HeaderKey
	TrailerKey = record.TrailerKey
)

// Null returns a leaf that has no value.
func Null() Node { return record.Null() }

// ObjectOf returns the outline of an object.
func ObjectOf(members ...Member) Outline { return record.ObjectOf(members...) }

// Leaf returns the node for one value of a field that is no object, in a group of that byte order.
func Leaf(f *schema.Field, big bool) *Node {
	n := shape.LeafOf(f, f.Format.Show, analysis.Env{Big: big})
	n.Size = f.Int.Size
	if f.Kind == schema.Buffer || n.Kind == record.Bytes {
		n.Size = Variable
	}
	return &n
}

// PackedSpan returns where a leaf of a Revisable program starts in its first byte, how
// many bits it has, and whether it is big-endian.
func PackedSpan(n *Node, values []uint64) (bit, bits uint64, big bool) {
	return program.Span(n, values)
}

// IndexNUL finds the first aligned unit of zero bytes, or returns -1.
func IndexNUL(b []byte, unit int) int { return codec.IndexNUL(b, unit) }

// CompareWords gives 1 if a comparison of two words holds, and else 0. It takes nil for a word that is missing.
func CompareWords(c *schema.Compare, x, y []byte) uint64 { return words.Compare(c, x, y) }
