package pack

import (
	"bytes"
	"maps"
	"slices"

	"bdec/decode"
	"bdec/schema"
)

type leaf = *decode.Node

// maxPasses is ample for checksums over checksums over lengths.
const maxPasses = 32

// A writer makes the bytes of one record at a time.
type writer struct {
	*Encoding
	converter
	space
	limit         uint64
	onLarge       func() // or nil; see Options
	head, written image  // the output's start, and its latest part
	peeker        decode.Peeker

	scopes        []*scope // those in use, and then spare ones
	live          int
	depth         int
	steps         uint64
	keeps         []binding
	place         place // of the current value
	scratch, held []byte
	leaving       *schema.Jump // that a check has come to
	lenient       bool         // the record has failed a check when it was decoded
	streams       []*stream
	nextOne       int     // of streams, in this pass
	paused        *stream // at which this pass has stopped
	unpacked      map[uint64][]byte
	warned        map[*schema.Pos]bool

	pass        int
	stamp       uint16
	doubt       bool // something in this pass rests on the one before, or on nothing
	changed     bool
	repacked    int             // how many values this pass has compressed
	dropped     map[uint64]bool // the given values that were about the data as it was compressed before
	open        bool            // a value is left out
	epoch       uint64          // counts what is settled, and the passes
	stopped     bool
	fault       string // of the current expression
	failure     *failure
	warnings    []failure
	zeroed      *field              // a suppressed one that this pass has had to write as zeros
	wasZeroed   *field              // in the pass before, which a checksum that looks ahead has read
	lost        *field              // a suppressed one that this pass has left out, or has read as zero
	sawZero     *field              // such a one that the current expression has read
	forgot      bool                // the current expression has read what was written too long ago
	solved, was map[uint64]solution // in this pass and the one before, by the ID of a field's value
}

// converge runs passes until one has nothing new, and leaves any failure in w.failure.
func (w *writer) converge(start image, pos uint64, run func()) {
	live, keeps := w.live, slices.Clone(w.keeps)
	clear(w.solved)
	clear(w.unpacked)
	clear(w.dropped)
	w.zeroed = nil
	for w.pass = 0; ; w.pass++ {
		w.image, w.before = w.before, w.image
		w.base, w.data, w.firm, w.shared = start.base, append(w.data[:0], start.data...), w.firm[:0], w.shared[:0]
		w.solved, w.was = w.was, w.solved
		clear(w.solved)
		copy(w.keeps, keeps)
		w.pos, w.high, w.live, w.steps, w.nextOne, w.repacked = pos, pos, live, 0, 0, 0
		w.stamp, w.epoch, w.held, w.open, w.leaving = max(w.stamp+1, 1), w.epoch+1, w.held[:0], false, nil
		w.doubt, w.changed, w.stopped, w.failure, w.paused = false, false, false, nil, nil
		w.warnings, w.zeroed, w.wasZeroed = w.warnings[:0], nil, w.zeroed
		w.lost = nil
		if run(); w.overlaps && !w.stopped {
			w.checkShared()
		}
		switch {
		case !w.doubt, w.pass > 0 && !w.changed && maps.Equal(w.solved, w.was) && bytes.Equal(w.data, w.before.data):
			return
		case w.pass == maxPasses:
			w.failAt(place{line: w.place.line}, "no bytes fit the record: its sizes, conditions or checksums keep changing each other after %d rounds, which is the limit", maxPasses)
			return
		}
	}
}
