// Package ecu runs a description's jobs on recorded traffic with a control unit.
//
// A recording is either a simulation, which answers requests in any order, or
// traffic, which is streamed. To match traffic to jobs, each job is first run as
// far as its first request; an exchange then costs one look-up.
package ecu

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"bdec/internal/diag"
	"bdec/internal/textenc"
	"bdec/schema"
)

// Options say which jobs run, and how.
type Options struct {
	Job       string // or "" for all
	Arguments string // parted by ";"
	Results   string // the wanted ones, parted by "," or ";"; or "" for all
	Framing   string // or "" to go by the description and the data

	Unexplained bool // the host is given the exchanges that no job explains
	MaxRecord   uint64
	MaxSteps    uint64
}

// A Host has the recording, and prints what is made of it. A method that returns
// false ends the run, for a reason that the host knows.
type Host interface {
	// Load returns the input from an offset on, and lets go of all before it: at
	// least n bytes, unless it ends first. They last until the next call.
	Load(offset, n uint64) ([]byte, bool)
	Results(*Outcome) bool
	// Unexplained takes an exchange that no job has. Its frames are joined.
	Unexplained(at Place, request, reply []byte) bool
	Report(Problem)
}

// A Place is where an exchange is in its recording.
type Place struct {
	Offset uint64
	Line   uint64 // from 1; or 0
	Time   uint64 // in milliseconds
	Timed  bool
}

// A Problem is something that the user should hear about.
type Problem struct {
	Warning bool   // the input still conforms
	At      *Place // or nil
	Text    string
	Pos     *schema.Pos // in the job, or nil
}

// A Plan is a description with its options. Sessions share it.
type Plan struct {
	// Jobs are those whose results are printed.
	Jobs []*schema.Job

	description *schema.Description
	opts        Options
	chosen      *schema.Job // the one that Options.Job names, or nil
	framing     framing
	arguments   []string // Options.Arguments, one by one
	wanted      []string // the names in Options.Results, or none for all
}

// NewPlan checks the options.
func NewPlan(d *schema.Description, o Options) (*Plan, error) {
	p := &Plan{description: d, opts: o, framing: framingNames[o.Framing]}
	p.wanted = strings.FieldsFunc(o.Results, func(r rune) bool { return r == ',' || r == ';' || r == ' ' })
	p.opts.Arguments = d.Bytes(o.Arguments)
	if o.Arguments != "" {
		p.arguments = strings.Split(p.opts.Arguments, ";")
	}
	p.chosen = d.Job(o.Job)
	switch {
	case p.framing == anyFraming && o.Framing != "":
		return nil, fmt.Errorf("--framing must be ds2, bmw-fast or kwp, not %q", o.Framing)
	case len(d.Jobs) == 0:
		return nil, errors.New("the description has no jobs")
	case p.chosen != nil:
		p.Jobs = []*schema.Job{p.chosen}
	case o.Job != "":
		var names []string
		for _, j := range d.Jobs {
			names = append(names, j.Name)
		}
		hint := strings.TrimSuffix(diag.DidYouMean(o.Job, slices.Values(names)), "?")
		return nil, fmt.Errorf("SYS-0008: there is no job %q%s; bdec explain lists them", o.Job, hint)
	default:
		p.Jobs = slices.DeleteFunc(slices.Clone(d.Jobs), isAutomatic)
	}
	return p, nil
}

func isAutomatic(j *schema.Job) bool {
	return strings.EqualFold(j.Name, schema.FirstJob) || strings.EqualFold(j.Name, schema.LastJob)
}

// needsArguments reports whether a job has one that is neither given nor has a default.
func (p *Plan) needsArguments(j *schema.Job) bool {
	return p.arguments == nil && slices.ContainsFunc(j.Arguments, func(a *schema.Parameter) bool { return a.Default == "" })
}

// Run decodes one recording.
func (p *Plan) Run(host Host) {
	s := newSession(p, &watchedHost{Host: host})
	s.checkOptions()
	in := &reader{host: s.host}
	switch kind := in.recognise(s); kind {
	case aSimulation:
		if sim := readSimulation(in, p.opts.MaxRecord); sim != nil {
			s.simulate(sim)
		}
	case noRecording:
	default:
		s.replay(newTraffic(in, kind, s))
	}
	s.explainSilence()
}

// checkOptions warns of what EDIABAS would pass over in silence.
func (s *session) checkOptions() {
	for _, name := range s.wanted {
		if !slices.ContainsFunc(s.Jobs, func(j *schema.Job) bool { return j.Improvises || resultIndex(j, name) >= 0 }) {
			s.warnf(nil, "--results: no job to run has a result %s", name)
		}
	}
	j := s.chosen
	if j == nil || slices.ContainsFunc(j.Arguments, func(a *schema.Parameter) bool { return a.Show == schema.ShowBytes }) {
		return
	}
	for i, text := range s.arguments {
		if text == "" {
			continue
		}
		if i >= len(j.Arguments) {
			s.warnf(nil, "--job-args: %s declares no argument %d", j.Name, i+1)
			return
		}
		if a := j.Arguments[i]; !a.IsArray() {
			if _, ok := a.Read(text); !ok {
				s.warnf(nil, "--job-args: %q is no number, so %s is 0", textenc.UTF8(text), a.Name)
			}
		}
	}
}
