package pack

import (
	"fmt"
	"io"
	"math"

	"bdec/decode"
)

// mostTrials bounds how often an input is decoded anew to see what a change does to later records.
const mostTrials = 16

// KeptChanged follows decode.KeepWatcher.
func (e *editor) KeptChanged(names []string) { e.keptChanged = names }

// widestReach returns the changed value that can do the most to later records.
func (e *editor) widestReach() (name string, widest reach) {
	for _, kept := range e.keptChanged {
		if r := e.influence.kept[kept]; r > widest {
			name, widest = kept, r
		}
	}
	if e.original.number != decode.HeaderRecord {
		return name, widest
	}
	for _, c := range e.edits {
		if r := e.influence.fields[c.field]; r > widest && !c.mends {
			name, widest = c.field.Name, r
		}
	}
	return name, widest
}

// checkLater refuses a change after which later records would start elsewhere.
func (e *editor) checkLater() error {
	name, r := e.widestReach()
	if r == reachesNothing {
		return nil
	}
	if r == reachesFraming {
		before, after, ok := e.tryFraming()
		if !ok {
			return fmt.Errorf("where later records start may depend on %q, and that cannot be checked here; %s", name, useEncode)
		}
		if before != after {
			return fmt.Errorf("the change of %q would move later records, or alter their size; %s", name, useEncode)
		}
	}
	e.warn(fmt.Sprintf("later records read %q, so the change may give their bytes another meaning", name))
	return nil
}

// tryFraming decodes all the input without the record's changes, and with them.
func (e *editor) tryFraming() (before, after uint64, ok bool) {
	if e.trials++; e.trials > mostTrials {
		return 0, 0, false
	}
	// Only the changes that are not yet copied are at hand, and those before have moved nothing.
	with := &framing{overlay: e.Overlay}
	without := &framing{overlay: func(b []byte, addr uint64) {
		e.Overlay(b, addr)
		for i := len(e.edits) - 1; i >= 0; i-- {
			overlayAt(b, addr, e.edits[i].old, e.edits[i].addr)
		}
	}}
	for _, f := range []*framing{without, with} {
		job := e.job
		job.Skip, job.Limit, job.Count = 0, math.MaxUint64, nil
		job.Output, job.Writer, job.Reviser, job.Report = decode.Discard{}, io.Discard, f, f.note
		e.Plan.Decode(job)
	}
	return without.sum, with.sum, !without.failed && !with.failed
}

// overlayAt copies into b, which lies at one address, what it shares with a patch at another.
func overlayAt(b []byte, addr uint64, patch []byte, at uint64) {
	from := max(addr, at)
	if from < addr+uint64(len(b)) && from < at+uint64(len(patch)) {
		copy(b[from-addr:], patch[from-at:])
	}
}

// A framing is a reviser that only sums up where the records end.
type framing struct {
	overlay func([]byte, uint64)
	sum     uint64
	failed  bool // the input could not be read
}

func (f *framing) Overlay(b []byte, addr uint64) { f.overlay(b, addr) }

func (f *framing) Again(addr uint64) (from, to uint64, again bool) {
	f.sum = mix(f.sum, addr)
	return 0, 0, false
}

func (*framing) Mend(*decode.Node, uint64, uint64, bool) bool { return false }

func (*framing) Summed(uint64, uint64) {}

func (f *framing) note(n decode.Note) {
	f.failed = f.failed || n.Kind == decode.ReadFailure
	if n.Ends {
		f.sum = mix(f.sum, n.Offset)
	}
}
