// Package sched runs a source over one input: on one thread or on several, for all
// the records or for a shard, once or as often as a reviser wants. However it does
// that, the output and the notes come in the order of the input.
package sched

import (
	"sync"

	"bdec/decode/internal/engine"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/source"
	"bdec/decode/internal/state"
	"bdec/decode/internal/trace"
	"bdec/internal/record"
)

// A Job is one input to decode. Package decode explains the fields.
type Job struct {
	state.Job
	Threads   int
	Output    record.Output
	Report    func(record.Note)
	Workspace *Workspace
}

// A Result says how a job ended. What was wrong with the input has been reported.
type Result struct {
	Records uint64 // how many there were, the skipped ones included
	Stopped bool   // by an invalid record, under Stop
	Err     error  // from the output
	Status  int    // that a program has asked for
}

// A decoding is one pass over an input.
type decoding struct {
	source source.Source
	traits source.Traits
	job    Job

	m        *engine.Machine // of the thread that the job started on
	tracer   *trace.Tracer   // m's
	workers  []*worker
	handover *handover // or nil
	// lateWorkers may still be waiting for input after a fault has ended the decoding; or nil.
	lateWorkers *sync.WaitGroup
}

// Decode prints the records of one input, and closes it unless there is a reviser.
func Decode(s source.Source, job Job) Result {
	traits := s.Traits()
	if traits.ReadsText {
		job.Input.AsText()
	}
	for {
		d := &decoding{source: s, traits: traits, job: job}
		result := d.decode()
		if job.Reviser == nil {
			d.closeInput()
			return result
		}
		if !d.m.Restarts() {
			return result
		}
	}
}

func (d *decoding) decode() Result {
	d.job.Begin()
	m := engine.NewMachine(d.source.Program(), &d.job.Job)
	d.m = m
	m.Driver = d
	m.Report = d.job.Report
	d.takeWorkspace()
	if d.traits.FormatsApart && d.job.Reviser == nil {
		m.BeforeMove = d.considerHandover
	}
	if d.job.Limit > 0 {
		d.source.Run(m)
	}
	m.DeliverNotes()
	if !m.OutputFailed() {
		m.Flush()
	}
	d.endHandover()
	result := d.conclude()
	d.returnWorkspace()
	return result
}

// threads leaves one for unpacking.
func (d *decoding) threads() int {
	if d.job.Input.RunsAhead() {
		return d.job.Threads - 1
	}
	return d.job.Threads
}

func (d *decoding) closeInput() {
	in := d.job.Input
	if d.lateWorkers == nil {
		_ = in.Close() // it was only read
		return
	}
	closed := make(chan struct{})
	go func() {
		d.lateWorkers.Wait()
		_ = in.Close()
		close(closed)
	}()
	if !d.job.MayBlock {
		<-closed
	}
}

// conclude reports the fault that ended the input, if there is one.
func (d *decoding) conclude() Result {
	m := d.m
	result := Result{Records: m.Counted(), Stopped: m.Failed && m.Fault.EndsRun, Status: d.job.Status}
	switch {
	case !m.Failed && m.Next < d.job.End && d.job.Reviser == nil:
		if err := d.job.Input.Finish(); err != nil {
			m.Report(record.Note{Kind: record.ReadFailure, Record: record.NoRecord, Offset: m.Pos, Text: err.Error()})
		}
	case !m.Failed:
	case m.Fault.Kind == fault.Halted:
		result.Err = m.Fault.Err
	default:
		n := m.Fault.Note()
		n.Ends, n.Hint = true, d.hint(&m.Fault)
		m.Report(n)
	}
	return result
}

// hint guesses at the mistake behind the fault that ended the input, or returns "".
func (d *decoding) hint(f *fault.Fault) string {
	switch at := d.job.At; {
	case f.Hint != "" && f.Text.Cure != "":
		return f.Hint + "; " + f.Text.Cure
	case f.Hint != "" || f.Text.Cure != "":
		return f.Hint + f.Text.Cure
	case at > 0 && f.Kind == fault.CutShort && f.Addr-at >= at:
		return "`at` counts from the start of its definition; if the root gives addresses, use --at 0 --once"
	case d.traits.RootRepeats && (f.Kind == fault.CutShort || f.Stuck):
		return d.source.Program().Root.Name + " repeats to the end of the input; if it describes only the start, use --once"
	}
	return ""
}
