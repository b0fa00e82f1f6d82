package pack

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query"
	"bdec/schema"
)

// An Editing is a query that updates the records of a plan, which must be Revisable.
type Editing struct {
	Options
	Plan  *decode.Plan
	Query *query.Analysis
	// Frames has the query run on the header and the trailer too.
	Frames bool
	// Lazy leaves the output empty unless something changes.
	Lazy bool
}

type phase uint8

const (
	reading   phase = iota
	verifying       // the record is changed, and is being decoded again
	restoring       // the change is undone, and what the record keeps is being read again
)

// An editor is the engine's output and its reviser.
type editor struct {
	*Editing
	patcher
	converter
	updater *query.Updater
	walker  emit.Walker
	json    *jsonReader
	job     decode.Job

	phase
	original, revised layout
	done              uint64 // all before it is final
	holds             bool   // a later record can change any byte
	sums              [][2]uint64
	deciding, sizing  map[*schema.Field]bool
	influence         influence
	trials            int
	mendedAt          map[uint64]bool // the checksums of a large document that have been brought up to date
	sieves            [2]sieve        // they fill original and revised
	isLarge           bool            // the input is one document, whose elements may be updated one by one
	halt              error           // from the update of an element

	// Of the current record.
	faults, faultsNow int
	fault             string // the latest in the revised record
	queryFailed       bool
	edits             []edit
	wasWrong          []uint64 // the addresses of checksums
	rounds            int
	mended            bool
	keptChanged       []string
	hasElementEdits   bool  // that are not among the edits
	failure           error // why an element cannot be updated
}

// Edit copies the job's input to its writer. It reports whether anything has changed.
func (g *Editing) Edit(job decode.Job) (result decode.Result, changed bool) {
	l := layout{most: int(g.valueLimit() / valueCost), packed: g.Plan.Schema.Program != nil}
	e := &editor{
		Editing: g, converter: converter{Speller: emit.Speller{Options: g.Values}}, json: newJSONReader(nil, g.MaxRecord), original: l, revised: l,
		deciding: map[*schema.Field]bool{}, sizing: sizingFields(g.Plan),
		patcher: patcher{in: job.Input, out: job.Writer, blocks: map[uint64]*block{}, copied: job.Base},
		holds:   g.Plan.JumpReason != decode.Reason{} || g.Plan.Mode == decode.Document || job.Pieces != nil || job.At < job.Base || g.Plan.SumsFixedRange(),
	}
	e.influence = influenceOf(g.Plan)
	e.mendedAt = map[uint64]bool{}
	e.prepare(job, l)
	job.Output, job.Reviser, job.Report, job.Threads = e, e, e.note, 1
	e.job = job
	if e.isLarge && e.isTooLarge(job) {
		e.refuse(e.tooLarge())
	} else {
		result = g.Plan.Decode(job)
	}
	if e.changed || !g.Lazy {
		e.copyTo(decode.Nowhere)
	}
	if e.readErr != nil && e.fault != e.readErr.Error() {
		g.Report(decode.Note{Kind: decode.ReadFailure, Record: -1, Offset: e.copied, Text: e.readErr.Error()})
	}
	if e.writeErr != nil {
		result.Err = e.writeErr
	}
	return result, e.changed
}

// valueLimit bounds what the values of a record take in memory.
func (g *Editing) valueLimit() uint64 { return max(g.MaxRecord, 16<<20) }

// prepare sets up the update, for layouts like this empty one.
func (e *editor) prepare(job decode.Job, empty layout) {
	setting := query.Setting{Values: e.Values, MaxRecord: e.MaxRecord}
	e.sieves = [2]sieve{
		{layout: &e.original, editor: e, element: empty},
		{layout: &e.revised, editor: e},
	}
	// A changed pointer may lead to other arrays, which a digest cannot tell from arrays that have moved.
	jumps := e.Plan.JumpReason != decode.Reason{}
	e.isLarge = e.Plan.Mode == decode.Document && e.Plan.Revises() && !jumps && e.read(job.Base+largeInput, 1) != nil
	if e.isLarge {
		e.updater, e.sieves[0].elements = e.Query.NewSplitUpdater(setting, job.Name, e.noteOfQuery)
		return
	}
	e.updater = e.Query.NewUpdater(setting, job.Name, e.noteOfQuery)
	keeps := shortArray
	if jumps {
		keeps = math.MaxInt
	}
	e.sieves[0].keeps, e.sieves[1].keeps = keeps, keeps
}

// Overlay hides the changes of a large document's elements until it has been read to its end.
func (e *editor) Overlay(b []byte, addr uint64) {
	if !e.isLarge || e.phase != reading {
		e.patcher.Overlay(b, addr)
	}
}

func (e *editor) hasEdits() bool { return len(e.edits) > 0 || e.hasElementEdits }

func (e *editor) warn(text string) {
	e.Report(decode.Note{Kind: decode.Warning, Record: int64(e.original.number), Offset: e.original.start, Text: text})
}

// noteOfQuery takes a record that is too large for the query as one that it has failed on.
func (e *editor) noteOfQuery(n decode.Note) {
	e.queryFailed = e.queryFailed || n.Kind == decode.QueryFailure || n.Kind == decode.Nonconforming
	e.Report(n)
}

func (e *editor) note(n decode.Note) {
	isFault := n.Kind == decode.Nonconforming || n.Kind == decode.Skipped
	if e.phase == reading || n.Kind == decode.ReadFailure {
		e.Report(n)
	}
	if isFault && (e.phase != reading || n.Kind != decode.Skipped) {
		e.faultsNow++
	}
	if isFault || n.Kind == decode.ReadFailure {
		e.fault = n.Text
	}
}

func (e *editor) NewEncoder(io.Writer, func(decode.Note)) decode.Encoder {
	e.walker = emit.Walker{}
	return e
}

func (e *editor) Encode(t *decode.Tape) error {
	if e.phase != reading {
		e.walker.Walk(t.Entries, t.Values, &e.sieves[1])
		return nil
	}
	one := decode.Tape{Values: t.Values}
	for i := range t.Entries {
		one.Entries = t.Entries[i : i+1]
		if len(t.Entries[i].Data) >= largeBuffer && e.OnLarge != nil {
			e.OnLarge()
		}
		e.walker.Step(&t.Entries[i], t.Values, &e.sieves[0])
		if err := e.updater.Encode(&one); err != nil || e.halt != nil {
			e.undoElements()
			return cmp.Or(err, e.halt)
		}
		if l := &e.original; l.complete && (!e.Plan.Revises() || l.number == decode.TrailerRecord) {
			e.update(false)
			e.settle(min(l.end, l.start))
		}
	}
	return e.writeErr
}

func (e *editor) Flush() error {
	if !e.holds && (e.changed || !e.Lazy) {
		e.copyTo(e.done)
	}
	return e.writeErr
}

// settle ends a record, and makes all before an address final.
func (e *editor) settle(addr uint64) {
	e.changed = e.changed || e.phase != restoring && e.hasEdits()
	e.keptChanged, e.hasElementEdits = nil, false
	e.phase, e.edits, e.wasWrong, e.faultsNow, e.queryFailed, e.rounds = reading, e.edits[:0], e.wasWrong[:0], 0, false, 0
	e.original.complete, e.done = false, max(e.done, addr)
}

func (e *editor) Again(addr uint64) (from, to uint64, again bool) {
	switch {
	case e.phase == reading && e.original.complete:
		if e.faults = e.faultsNow; e.update(true) {
			e.phase, again = verifying, true
		}
	case e.phase == verifying:
		if err := e.verify(); err != nil {
			e.refuse(err)
			e.phase, again = restoring, true
		} else {
			again = e.mended
		}
	}
	if !again && e.phase == reading {
		e.undoElements() // the document has not come to its end
	}
	if !again {
		e.settle(addr)
		return 0, 0, false
	}
	e.faultsNow, e.mended, e.revised.complete, from = 0, false, false, decode.Nowhere
	for _, c := range e.edits {
		from, to = min(from, c.addr), max(to, c.addr+uint64(len(c.old)))
	}
	return from, to, true
}

// undoElements drops the changes in a large document, which is the only record.
func (e *editor) undoElements() {
	if e.hasElementEdits {
		clear(e.blocks)
		e.hasElementEdits = false
	}
}

// refuse undoes the record's changes.
func (e *editor) refuse(err error) {
	for _, c := range slices.Backward(e.edits) {
		e.write(c.old, c.addr)
	}
	e.undoElements()
	n := decode.Note{Kind: decode.Nonconforming, Record: int64(e.original.number), Offset: e.original.start, Text: err.Error()}
	if placed, ok := errors.AsType[*refusal](err); ok && placed.field != nil && placed.field.Pos.Source != nil {
		n.Place, n.Text = &placed.field.Pos, n.Text+" ("+placed.field.Pos.FileLine()+")"
	}
	n.Text += "; the record is left as it was"
	e.Report(n)
}

// update applies what the query has made of the record, and reports whether that has changed a byte.
func (e *editor) update(verified bool) bool {
	u := e.updater.Take()
	var err error
	switch {
	case e.queryFailed || e.original.number < 0 && !e.Frames:
		e.undoElements()
	case e.failure != nil:
		err = e.failure
	case e.original.isFull() && (u.Results != 1 || len(u.Changes) > 0 || e.hasElementEdits):
		err = e.tooLarge()
	case u.Results != 1:
		err = resultsError(u.Results)
	case e.sieves[0].unmet() != nil:
		err = &refusal{path: e.sieves[0].unmet(), text: noSuchMember}
	default:
		err = e.apply(&e.original, 0, u.Changes, verified)
	}
	if err != nil {
		e.refuse(err)
		e.edits = e.edits[:0]
	}
	return e.hasEdits()
}

func resultsError(results int) error {
	if results == 0 {
		return fmt.Errorf("the update has no result, and a record cannot be left out; write `if … then … end`, not `select`, or else %s", useEncode)
	}
	return fmt.Errorf("the update has %d results, and a record cannot be added; %s", results, useEncode)
}

const useEncode = "bdec encode can do that"

// verify compares the record that the changes have made with the original.
func (e *editor) verify() error {
	const mostRounds = 16
	old, now := &e.original, &e.revised
	if e.rounds++; e.rounds > mostRounds {
		return fmt.Errorf("the record's checksums keep changing each other after %d rounds, which is the limit", mostRounds)
	}
	if e.mended {
		return nil
	}
	if e.faultsNow > e.faults || !now.complete {
		return fmt.Errorf("after the change, the record would not conform: %s", e.fault)
	}
	if len(old.parts) > 0 && len(now.parts) > 0 {
		if p := old.moved(0, now, 0); p != nil {
			return &refusal{field: p.node.Field, text: fmt.Sprintf("the change would move %q, or alter its size; %s", p.node.Field.Name, useEncode)}
		}
	}
	if old.start != now.start || old.end != now.end {
		return fmt.Errorf("the change would alter the record's size; %s", useEncode)
	}
	switched := old.switched(now)
	if switched != "" {
		switched = fmt.Sprintf(", from %q on", switched)
	}
	inArrays := false
	if switched == "" {
		var err error
		if inArrays, err = e.sieves[0].compare(e.sieves[1].digest); err != nil {
			return err
		}
	}
	if err := e.checkLater(); err != nil {
		return err
	}
	if switched != "" || inArrays {
		e.warn("the change gives the record other members" + switched + "; they have the bytes of the old ones")
	}
	return nil
}

func (e *editor) Mend(n *decode.Node, addr, value uint64, inRecord bool) bool {
	late := e.phase == reading && !inRecord && e.changed
	if e.phase == reading && !late {
		e.wasWrong = append(e.wasWrong, addr)
	}
	size := uint64(n.Size)
	isUsers := func(c edit) bool { return !c.mends && c.overlaps(addr, size) }
	if !late && (e.phase != verifying || slices.Contains(e.wasWrong, addr) || slices.ContainsFunc(e.edits, isUsers) || e.isElementEdit(addr, size)) {
		return false
	}
	old := e.read(addr, size)
	if old == nil || addr < e.copied || !integerOf(value, n.Signed).fits(n.Width, n.Signed) {
		return false
	}
	b := withNumber(old, n, value)
	if n.Field.Kind == schema.Buffer {
		b, _ = numeralLike(n, numeralOf(n, value), old)
	}
	if len(b) != len(old) || bytes.Equal(b, old) {
		return false
	}
	if e.write(b, addr); late {
		e.Report(decode.Note{Kind: decode.Warning, Record: -1, Offset: addr, Text: fmt.Sprintf("%s is brought up to date, with no check that it was right before", n.Field.Name)})
	} else if e.hasElementEdits {
		e.mendedAt[addr], e.mended = true, true
	} else {
		e.edits, e.mended = append(e.edits, edit{addr: addr, old: old, mends: true}), true
	}
	return true
}

// isElementEdit reports whether the update of a large document has set some bytes, which no list has.
func (e *editor) isElementEdit(addr, size uint64) bool {
	return e.hasElementEdits && e.isPatched(addr, size) && !e.mendedAt[addr]
}

func (e *editor) Summed(from, to uint64) {
	const most = 1000
	if len(e.sums) < most {
		e.sums = append(e.sums, [2]uint64{from, to})
	}
}
