package decode

import (
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"bdec/decode/input"
	"bdec/schema"
)

// A Job is one input to decode.
type Job struct {
	Name   string       // for _file
	Input  *input.Input // Decode closes it
	Base   uint64       // the address of its first byte
	Pieces []uint64     // the addresses of the other parts of the address space
	At     uint64       // where decoding starts

	Skip, Limit uint64 // records to leave out, and the most to print after them
	Shard       *Shard // or nil; Skip and Limit then count in it
	Threads     int
	Count       *atomic.Uint64 // if not nil, it follows the number of records

	Output    Output
	Writer    io.Writer
	Report    func(Note)
	Reviser   Reviser    // or nil
	Workspace *Workspace // or nil

	trial bool // it is only for a hint about another job
}

// A Result says how a job ended. What was wrong with the input has been reported.
type Result struct {
	Records uint64 // how many there were, the skipped ones included
	Stopped bool   // by an invalid record, under Stop
	Err     error  // from the output
	Status  int    // that a program has asked for
}

// A decoding is what the machines that decode one input share.
type decoding struct {
	plan       *Plan
	job        Job
	in         *input.Input
	random     bool // any address can be read at any time
	first      uint64
	end        uint64 // the records to print are [first, end)
	passing    bool   // the shard is still ahead
	passed     uint64 // the records before it
	constants  []constantRead
	name       []byte
	mayBlock   bool
	workers    []*worker
	hastening  *hastening      // the stream of a program's that the engine has taken, or nil
	status     int             // of a program's exit
	stragglers *sync.WaitGroup // workers that may still be reading
}

// Decode prints the records of one input.
func (p *Plan) Decode(job Job) Result {
	if p.Schema.Text || p.Schema.Description != nil {
		job.Input.AsText()
	}
	for {
		m, result := p.decodeOnce(job)
		if job.Reviser == nil {
			m.closeInput()
			return result
		}
		if !m.restarts() {
			return result
		}
	}
}

func (p *Plan) decodeOnce(job Job) (*machine, Result) {
	s := &decoding{
		plan: p, job: job, in: job.Input, name: []byte(job.Name), mayBlock: job.Input.MayBlock(),
		first: job.Skip, end: schema.AddSizes(job.Skip, job.Limit), random: true,
	}
	if s.passing = job.Shard != nil && job.Shard.From > job.Base; s.passing {
		s.first, s.end = Nowhere, Nowhere
	}
	m := newMachine(s, job.At)
	m.equip()
	if m.prepare() {
		p.start(m)
	}
	m.deliverNotes()
	if !m.failed || m.fault.kind != halted || m.fault.err == nil {
		m.flush()
	}
	m.endHandover()
	result := m.conclude()
	m.handOn()
	return m, result
}

func (s *decoding) closeInput() {
	if s.stragglers == nil {
		_ = s.in.Close() // it was only read
		return
	}
	closed := make(chan struct{})
	go func() {
		s.stragglers.Wait()
		_ = s.in.Close()
		close(closed)
	}()
	if !s.mayBlock {
		<-closed
	}
}

// prepare does what needs random access even in a sequential decoding, and
// reports whether there is anything to decode.
func (m *machine) prepare() bool {
	p, job := m.plan, &m.job
	if job.Limit == 0 {
		return false
	}
	repeats := p.Mode == Repeated || p.rootRepeats
	// An empty input has no records, but a text document must still match it.
	mayBeEmpty := !p.Schema.Text || repeats
	needsInput := p.program == nil && p.Mode != Made && job.Pieces == nil
	if needsInput && len(m.load(job.Base, 1)) == 0 && (mayBeEmpty || m.failed) {
		if p.empty != nil && !m.failed {
			p.empty(m)
		}
		return false
	}
	if p.JumpReason == (Reason{}) && job.Pieces == nil && job.At >= job.Base {
		for _, r := range p.constantReads {
			v := r.run(m)
			if m.failed && m.fault.kind > cutShort {
				return false
			}
			m.constants = append(m.constants, constantRead{v, m.failed, m.fault})
			m.failed, m.fault = false, fault{}
		}
		m.random = false
		m.in.Retain(job.Reviser != nil)
		m.window.empty(max(m.floor(), job.Base))
	}
	if (repeats || p.Mode != Document && !p.StartsAtZero()) && job.At != job.Base && m.atEnd() {
		return m.fail(refused, nil, "no data at address %#x, where decoding starts", job.At)
	}
	return true
}

// counted returns the number of the job's own records so far.
func (m *machine) counted() uint64 {
	if m.passing {
		return 0
	}
	return m.next - m.passed
}

// conclude reports the fault that ended the input, if there is one.
func (m *machine) conclude() Result {
	result := Result{Records: m.counted(), Stopped: m.failed && m.fault.stops, Status: m.status}
	switch {
	case !m.failed && m.next < m.decoding.end && m.job.Reviser == nil:
		if err := m.in.Finish(); err != nil {
			m.report(Note{Kind: ReadFailure, Record: noRecord, Offset: m.pos, Text: err.Error()})
		}
	case !m.failed:
	case m.fault.kind == halted:
		result.Err = m.fault.err
	default:
		n := m.fault.note()
		n.Ends, n.Hint = true, m.hint()
		m.report(n)
	}
	return result
}

// hint guesses at the mistake behind the fault that ended the input, or returns "".
func (m *machine) hint() string {
	p, f := m.plan, &m.fault
	switch {
	case f.column > 0 && f.record <= 0 && !m.job.trial:
		return m.suspectTitle()
	case m.job.At > 0 && f.kind == cutShort && f.addr-m.job.At >= m.job.At:
		return "`at` counts from the start of its definition; if the root gives addresses, use --at 0 --once"
	case p.Mode == Repeated && (p.program == nil || p.program.repeats) && (f.kind == cutShort || f.stuck):
		return p.Root.Name + " repeats to the end of the input; if it describes only the start, use --once"
	}
	return ""
}

// ReadConstant evaluates a read whose operands are constants, for a schema
// that is still loading.
func ReadConstant(r *schema.Read, job Job) (uint64, error) {
	p := newPlanner(&schema.Schema{}, Options{MaxRecord: Nowhere})
	p.loading = true
	value := p.read(r, env{})
	m := newMachine(&decoding{plan: p.Plan, job: job, in: job.Input, random: true}, job.Base)
	v := value(m)
	if !m.failed {
		return v, nil
	}
	m.fault.place = nil
	return 0, &DataError{errors.New(m.fault.String()), m.fault.kind == readFailed}
}

// A DataError is why ReadConstant failed.
type DataError struct {
	error
	ReadFailed bool // as opposed to the bytes not being there
}
