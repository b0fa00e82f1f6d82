package words

import (
	"cmp"
	"slices"

	"bdec/schema"
)

// RecordValues is the most values that a record has.
const RecordValues = 256

// A Way is a step through a record that is only plain lines: a line and what follows it, or else the record's end.
// Each uint8 in it is the index of one of the record's values. The assembly reads it.
type Way struct {
	syntaxes []schema.Syntax // and then noMore; nil at the end
	least    int
	suspect  *[256]bool

	Places uint8 // gets the index and the length of the first word, and the others follow
	After  uint8 // gets the index after the line, and the next gets how many lines there have been
	More   uint8 // gets how many more words than the least there are
	// BitTo gets the value of a word that is 0 or 1, whose place is BitFrom.
	BitFrom, BitTo uint8
	HasBit         bool
	// On picks from Next, whose last takes all higher values. A way that is not known is nil.
	On   uint8
	Next []*Way

	// At the end:
	ID     uint32
	Values int // that the record has
}

// noMore is a syntax that no word has.
const noMore = 7

// HasWays reports whether this processor can follow a Way.
func HasWays() bool { return hasVectors }

// LineWay returns the way for a line of at least so many words. It also leaves alone the lines
// that a result of MayStart has, unless that is nil.
func (r *Rules) LineWay(syntaxes []schema.Syntax, least int, mayStart *[256]bool) *Way {
	return &Way{syntaxes: append(slices.Clone(syntaxes), noMore), least: least, suspect: cmp.Or(mayStart, &r.suspect)}
}

// Follow matches records from an index of text on, until one needs care. It puts the ID of each one's end in ends,
// and returns their number. Their values follow one another, and the indexes among them count from the record's start.
// Only for the first do they count from the start of text.
func (r *Rules) Follow(first *Way, text []byte, at uint64, values []uint64, ends []uint32) int {
	return followInAssembly(&r.table, first, text, at, values, ends)
}
