package ecu

import (
	"fmt"
	"slices"
	"strings"

	"bdec/decode/script"
	"bdec/schema"
)

// A link is a recording, as a job sees it.
type link interface {
	// send returns the reply or, for an empty request, its next frame.
	send(request []byte, f framing) answer
	keyBytes() []byte
	voltage(supplyKind) measurement
}

// An answer lasts until the next.
type answer struct {
	frame   []byte // or nil
	sent    []byte // the request, if it was recorded with its checksum
	at      Place
	failure code // as recorded, or 0
	missing bool // the traffic does not have the request here
}

// A session is the running of jobs on one recording.
type session struct {
	*Plan
	host        *watchedHost
	link        link
	sim         *simulation // if that is the link
	routines    map[*schema.Job]*routine
	byName      map[string]*routine // in upper case
	first, last *schema.Job         // each may be nil
	tables      map[*schema.Description]map[string]*table
	warned      map[string]bool
	scratch     []byte

	carriedState
	runState
}

// A carriedState is what one job leaves for the next.
type carriedState struct {
	protocol     protocol
	shared       *store
	frequent     string // the request that is being repeated
	reinitialise bool   // the first job is to run again
}

// A runState is what lasts for one run of a job.
type runState struct {
	job     *routine
	out     *Outcome
	pos     *schema.Pos // of the current call
	mask    uint32      // a bit for each error that the job tolerates
	trapped code        // the latest error that it has tolerated, or 0
	table   *table      // the selected table, or nil
	row     int         // the selected row, from 1; or 0
	probing bool        // the job runs only as far as its first request
}

// A routine is a job, compiled when it first runs.
type routine struct {
	*schema.Job
	*script.Routine
	arrays [][]byte

	request      []byte  // its first request
	framing      framing // the framing in force at its first request
	sendsNothing bool    // it sends no request
	readsShared  bool    // it reads shared data before its first request, which may then change
}

func newSession(p *Plan, host *watchedHost) *session {
	s := &session{
		Plan: p, host: host, routines: map[*schema.Job]*routine{}, byName: map[string]*routine{},
		first: p.description.Job(schema.FirstJob), last: p.description.Job(schema.LastJob),
		tables: map[*schema.Description]map[string]*table{}, warned: map[string]bool{},
	}
	s.protocol.unit = noUnit
	s.shared = &store{}
	for _, j := range p.description.Jobs {
		s.routines[j] = &routine{Job: j, arrays: make([][]byte, j.Arrays)}
		s.byName[strings.ToUpper(j.Name)] = s.routines[j]
	}
	return s
}

func (s *session) warnf(pos *schema.Pos, format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !s.warned[text] {
		s.warned[text] = true
		s.host.Report(Problem{Warning: true, Text: text, Pos: pos})
	}
}

func (s *session) runJob(j *routine, o *Outcome) {
	if j.Routine == nil {
		compileCall := func(c *schema.Call, operand func(schema.Expr) script.Func) script.Func {
			return s.compile(j, c, operand)
		}
		j.Routine = script.NewRoutine(j.Program, s.opts.MaxSteps, compileCall)
	}
	for i := range j.arrays {
		j.arrays[i] = j.arrays[i][:0]
	}
	o.reset(j.Job)
	s.runState = runState{job: j, out: o, pos: &j.Pos, probing: s.probing}
	if f := j.Run().Fault; f != nil {
		s.pos = f.Pos
		s.noteFailure(f.Text)
	}
	if o.failed {
		o.dropOpenSet()
	} else {
		s.closeLastSet()
	}
	if j.Job == s.first && !o.failed && !s.probing && !o.isDone() {
		s.pos = &j.Pos
		s.noteFailure("SYS-0010: the initialisation has failed: DONE is not 1")
	}
}

// probe runs a job as far as its first request. It returns why that fails, if it does.
func (s *session) probe(j *routine) *Problem {
	var o Outcome
	before := s.carriedState
	j.sendsNothing, s.probing = true, true
	s.runJob(j, &o)
	s.carriedState, s.probing = before, false
	if o.failed && j.sendsNothing {
		return &o.problems[len(o.problems)-1]
	}
	return nil
}

// report passes on a run's results and problems, and reports whether to go on.
func (s *session) report(o *Outcome) bool {
	shown := o.Job == s.chosen || !isAutomatic(o.Job)
	if shown && (!o.failed || len(o.Sets) > 0) {
		for i := range o.Supply {
			o.Supply[i] = -1
			if s.sim != nil && s.sim.supply[int(batteryCurrent)+i].known {
				o.Supply[i] = s.sim.supply[int(batteryCurrent)+i].value
			}
		}
		if !s.host.Results(o) {
			return false
		}
	}
	for _, p := range o.problems {
		s.host.Report(p)
	}
	return true
}

func (s *session) noteWarning(text string) { s.noteProblem(Problem{Warning: true, Text: text}) }

func (s *session) noteError(text string) { s.noteProblem(Problem{Text: text}) }

// noteProblem keeps a problem with its job and place. It is reported only if the run counts.
func (s *session) noteProblem(p Problem) {
	const most = 100
	o := s.out
	p.Text = o.Job.Name + ": " + p.Text
	p.Pos = s.pos
	if o.placed {
		p.At = new(o.latest)
	}
	if len(o.problems) < most || o.failed {
		o.problems = append(o.problems, p)
	}
}

func (s *session) noteFailure(text string) {
	if o := s.out; len(o.request) > 0 {
		text += "; request " + hexText(o.request)
		if len(o.reply) > 0 {
			text += ", reply " + hexText(o.reply)
		}
	}
	s.out.failed = true
	s.noteError(text)
}

// fail ends the job.
func (s *session) fail(format string, args ...any) {
	s.noteFailure(fmt.Sprintf(format, args...))
	s.job.Abort()
}

// argument returns the text of one, and whether it was given.
func (s *session) argument(i int) (text string, given bool) {
	a := s.job.Arguments[i]
	switch {
	case !s.hasArguments():
	case a.Show == schema.ShowBytes:
		return s.opts.Arguments, true
	case i < len(s.arguments) && s.arguments[i] != "":
		return s.arguments[i], true
	}
	return s.job.In.Bytes(a.Default), false
}

func (s *session) hasArguments() bool {
	return s.arguments != nil && (s.job.Job == s.chosen || !isAutomatic(s.job.Job))
}

func (s *session) wants(name string) bool {
	all := len(s.wanted) == 0 || isAutomatic(s.job.Job) && s.job.Job != s.chosen
	return all || slices.ContainsFunc(s.wanted, func(w string) bool { return strings.EqualFold(w, name) })
}
