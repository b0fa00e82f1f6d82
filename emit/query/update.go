package query

import (
	"errors"
	"io"
	"iter"
	"strconv"

	"bdec/emit"
	"bdec/internal/record"
	"bdec/schema"
)

// An Updater runs a query on the records of a tape, for how its result differs from each.
type Updater struct {
	e *evaluator
	Update
	comparison comparison
	list       func(Change) bool // addChange, bound once
	mostListed int               // changes, or 0 for any number
	written    map[float64]bool  // the numbers in the query
}

// An Update is what a query has made of one record.
type Update struct {
	Results int
	Changes []Change // of the first result

	// All is nil, unless Changes has only the first few; see ListAtMost. It then yields those and the rest.
	All iter.Seq[Change]
}

// A Change is a value that differs, or one whose members or elements are not the same ones.
type Change struct {
	Path []Step
	JSON []byte // nil for a member that is gone
	// For a number that comes from arithmetic in floating point, Rounded is set, Float is
	// that number, and Slack is how far rounding may have moved it.
	Rounded      bool
	Float, Slack float64
	// Doubtful is set if the record has a number with more digits than a float holds,
	// and Float is not written in the query. It may then look round and still be wrong.
	Doubtful bool
}

// A Step is a member's key or, if that is empty, an index.
type Step struct {
	Key   string
	Index int
}

// CanUpdate returns why the query is not one for each record by itself.
func (q *Query) CanUpdate() error {
	if q.pulls() {
		return errors.New("an update takes one record at a time, so it cannot use --slurp, --null-input, input or inputs")
	}
	return nil
}

// NewUpdater returns one for an input of that name.
func (a *Analysis) NewUpdater(s Setting, name string, report func(record.Note)) *Updater {
	s.Output = emit.NDJSON{}
	s.ViaGojq = true
	s.Rebuild = true
	r := a.NewRun(s)
	r.demand = a.updateDemand()
	u := &Updater{e: r.Input(name, nil).NewEncoder(io.Discard, report).(*evaluator)}
	u.e.updater = u
	u.comparison.updater = u
	u.list = u.addChange
	u.written = map[float64]bool{}
	for _, text := range numberLiteral().FindAllString(a.source.Text, -1) {
		number, _ := strconv.ParseFloat(text, 64)
		u.written[number] = true
	}
	return u
}

var numberLiteral = schema.Pattern(`\d+\.?\d*(?:[eE][-+]?\d+)?`)

// ListAtMost bounds Update.Changes, each of which takes more memory than the two
// values that it comes from. Update.All finds the rest as they are needed.
func (u *Updater) ListAtMost(changes int) { u.mostListed = changes }

// Encode takes a record, or a part of one.
func (u *Updater) Encode(t *record.Tape) error { return u.e.Encode(t) }

// Take returns what has come of the latest record.
func (u *Updater) Take() Update {
	taken := u.Update
	u.Update = Update{}
	const largeRecord = 1 << 20
	if b := &u.e.builder; b.size >= largeRecord {
		b.value = nil
		u.e.machine.Release()
	}
	return taken
}

func (u *Updater) result(old, v any) {
	u.Results++
	if u.Results > 1 {
		return
	}
	if !u.comparison.run(old, v, u.list) {
		u.All = func(yield func(Change) bool) { u.comparison.run(old, v, yield) }
	}
}

// addChange reports whether there was room for it.
func (u *Updater) addChange(c Change) bool {
	if u.mostListed > 0 && len(u.Changes) == u.mostListed {
		return false
	}
	u.Changes = append(u.Changes, c)
	return true
}
