// Package decode turns a compiled schema and an input into records.
//
// NewPlan prepares a schema for one set of Options, once. Plan.Decode then runs one Job: it
// reads an input, and notes what it finds on a Tape, which points into the input instead of
// copying it. An Output, such as one of package emit, turns the tapes into text.
//
// This package is only the face of the stages in decode/internal, which docs/architecture.md describes.
package decode

import (
	"errors"
	"io"
	"sync/atomic"

	"bdec/decode/input"
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/engine"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/sched"
	"bdec/decode/internal/state"
	"bdec/schema"
)

// A Job is one input to decode.
type Job struct {
	Name   string       // for _file
	Input  *input.Input // Decode closes it, unless there is a Reviser
	Base   uint64       // the address of its first byte
	Pieces []uint64     // the addresses of the other parts of the address space
	At     uint64       // where decoding starts

	Skip uint64 // how many records to leave out
	// Limit is the most records to print after those. With 0 nothing is read or printed,
	// so a job that wants all of them must say Nowhere.
	Limit   uint64
	Shard   *Shard         // or nil; Skip and Limit then count in it
	Threads int            // 0 is one
	Count   *atomic.Uint64 // if not nil, it follows the number of records

	Output    Output
	Writer    io.Writer  // for the Output's encoders
	Report    func(Note) // is told what is wrong with the input, by one thread at a time
	Reviser   Reviser    // or nil
	Workspace *Workspace // or nil
}

// A Result says how a job ended. What was wrong with the input has been reported.
type Result struct {
	Records uint64 // how many there were, the skipped ones included
	Stopped bool   // by an invalid record, under Stop
	Err     error  // from the output
	Status  int    // that a program has asked for
}

// Decode prints the records of one input. Several jobs may run at once.
func (p *Plan) Decode(job Job) Result {
	return Result(sched.Decode(p.source, sched.Job{
		Job: job.shared(), Threads: job.Threads, Output: job.Output, Report: job.Report, Workspace: job.Workspace,
	}))
}

func (job *Job) shared() state.Job {
	return state.Job{
		Name: []byte(job.Name), Input: job.Input, Base: job.Base, Pieces: job.Pieces, At: job.At,
		Skip: job.Skip, Limit: job.Limit, Shard: job.Shard, Count: job.Count, Writer: job.Writer, Reviser: job.Reviser,
	}
}

// ReadConstant evaluates a read whose operands are constants, for a schema that is still
// loading. Of the job, only Input, Base and Pieces count. An error is a *DataError.
func ReadConstant(r *schema.Read, job Job) (uint64, error) {
	a := analysis.NewBuilder(&schema.Schema{}, analysis.Options{MaxRecord: Nowhere}).Analysis
	shared := &state.Job{Input: job.Input, Base: job.Base, Pieces: job.Pieces, At: job.Base}
	m := engine.NewMachine(engine.NewCompiler(a).Finish(), shared)
	m.Encoder = Discard{}.NewEncoder(nil, nil)
	v := engine.ConstantRead(a, r)(m, m.Pos)
	if !m.Failed {
		return v, nil
	}
	m.Fault.Place = nil // the caller gives it
	return 0, &DataError{errors.New(m.Fault.String()), m.Fault.Kind == fault.ReadFailed}
}

// A DataError is why ReadConstant failed.
type DataError struct {
	error
	ReadFailed bool // as opposed to the bytes not being there
}
