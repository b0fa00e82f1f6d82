package ecu

import (
	"bytes"
	"slices"
	"strings"

	"bdec/internal/textenc"
	"bdec/schema"
)

// An Outcome is what one run of a job has given. It lasts for the call that gets it.
type Outcome struct {
	Job     *schema.Job
	Place         // of its first exchange, if it had one
	Sets    []int // where each set ends in Results
	Results []Result
	Status  []byte   // what it returned
	Supply  [4]int32 // the last of supplyNames; -1 if unknown

	text           []byte    // holds the results that are text or bytes
	request, reply []byte    // of the latest exchange
	latest         Place     // of the latest exchange
	placed         bool      // it has had an exchange, so Place and latest are set
	problems       []Problem // reported only if the run counts
	failed         bool
	offRecording   bool // it has sent a request that the traffic does not have next
	unanswered     bool // its latest request got no reply
}

// A Result is a value in a set.
type Result struct {
	Declared *schema.Parameter // or nil if the name was computed
	Name     string
	Show     schema.Show
	Number   uint64 // an integer with its sign extended, or a real's bits
	from, to int
}

// Bytes returns a result that is text or bytes.
func (o *Outcome) Bytes(r *Result) []byte { return o.text[r.from:r.to] }

func (o *Outcome) reset(j *schema.Job) {
	*o = Outcome{
		Job: j, Sets: o.Sets[:0], Results: o.Results[:0], Status: o.Status[:0],
		text: o.text[:0], request: o.request[:0], reply: o.reply[:0], problems: o.problems[:0],
	}
}

func (o *Outcome) openSet() []Result {
	if len(o.Sets) == 0 {
		return o.Results
	}
	return o.Results[o.Sets[len(o.Sets)-1]:]
}

func (o *Outcome) dropOpenSet() { o.Results = o.Results[:len(o.Results)-len(o.openSet())] }

func (o *Outcome) isDone() bool {
	return len(o.Sets) > 0 && slices.ContainsFunc(o.Results[:o.Sets[0]], func(r Result) bool {
		return strings.EqualFold(r.Name, "DONE") && r.Number == 1
	})
}

func resultIndex(j *schema.Job, name string) int {
	return slices.IndexFunc(j.Results, func(r *schema.Parameter) bool { return strings.EqualFold(r.Name, name) })
}

// maxResults bounds a set, whose names are compared one by one.
const maxResults = 10_000

// publish puts a result in the open set, in the place of any of that name.
func (s *session) publish(r Result, data []byte) {
	const resultCost = 64
	o := s.out
	if r.Show == schema.ShowText {
		data = text(data)
	}
	set := o.openSet()
	i := slices.IndexFunc(set, func(old Result) bool {
		return old.Declared == r.Declared && (r.Declared != nil || strings.EqualFold(old.Name, r.Name))
	})
	// A result that is assigned in a loop takes no more room each time.
	if i >= 0 && len(data) <= set[i].to-set[i].from {
		r.from, r.to = set[i].from, set[i].from+copy(o.text[set[i].from:], data)
	} else {
		r.from = len(o.text)
		r.to = len(o.text) + len(data)
		o.text = append(o.text, data...)
	}
	if i >= 0 {
		set[i] = r
	} else {
		o.Results = append(o.Results, r)
	}
	if uint64(len(o.text)+resultCost*len(o.Results)) > max(s.opts.MaxRecord, maxLine) {
		s.fail("the results take more than the limit of %d bytes (--max-record)", s.opts.MaxRecord)
	}
	if len(set) > maxResults+len(o.Job.Results) {
		s.fail("a set has more than %d computed results, which is the limit", maxResults)
	}
}

func declared(p *schema.Parameter, number uint64) Result {
	return Result{Declared: p, Name: p.Name, Show: p.Show, Number: number}
}

// publishComputed publishes a result whose name is computed.
func (s *session) publishComputed(name []byte, show schema.Show, number uint64, data []byte) uint64 {
	r := Result{Name: textenc.UTF8(string(text(name))), Show: show, Number: number}
	if i := resultIndex(s.job.Job, r.Name); i >= 0 {
		p := s.job.Results[i]
		r = declared(p, number)
		if p.Show != show {
			s.fail("the result %s is declared as %s, and this gives it another type", p.Name, p.TypeName)
		} else if show == schema.ShowInteger {
			r.Number = p.Scalar.Wrap(number)
		}
	}
	s.publish(r, data)
	return 1
}

// closeSet ends the open set, unless that is empty.
func (s *session) closeSet() {
	if len(s.out.openSet()) > 0 {
		s.closeWithDefaults()
	}
}

// closeLastSet is closeSet at the end of a job, where defaults alone can make its only set.
func (s *session) closeLastSet() {
	if len(s.out.openSet()) > 0 || len(s.out.Sets) == 0 {
		s.closeWithDefaults()
	}
}

func (s *session) closeWithDefaults() {
	o := s.out
	for _, p := range o.Job.Results {
		if p.Default != "" && !slices.ContainsFunc(o.openSet(), func(r Result) bool { return r.Declared == p }) {
			r := declared(p, 0)
			r.Number, _ = p.Read(p.Default)
			r.from = len(o.text)
			o.text = append(o.text, o.Job.In.Bytes(p.Default)...)
			r.to = len(o.text)
			o.Results = append(o.Results, r)
		}
	}
	if len(o.openSet()) > 0 {
		o.Sets = append(o.Sets, len(o.Results))
	}
}

// text returns an array up to its first zero.
func text(b []byte) []byte {
	if i := bytes.IndexByte(b, 0); i >= 0 {
		return b[:i]
	}
	return b
}

// A SystemResult is a member of set 0.
type SystemResult struct {
	Name   string
	Show   schema.Show
	Text   []byte
	Number uint64
}

// SystemSet returns the set that EDIABAS puts before a job's own. Its members are always the same.
func SystemSet(description string, o *Outcome) []SystemResult {
	text := func(name, s string) SystemResult {
		return SystemResult{Name: name, Show: schema.ShowText, Text: []byte(s)}
	}
	all := []SystemResult{
		text("OBJECT", description), text("VARIANTE", strings.ToUpper(description)), text("JOBNAME", o.Job.Name),
		{Name: "SAETZE", Show: schema.ShowInteger, Number: uint64(len(o.Sets))}, text("JOBSTATUS", string(o.Status)),
	}
	for i, name := range supplyNames[batteryCurrent:] {
		all = append(all, SystemResult{Name: name, Show: schema.ShowInteger, Number: uint64(o.Supply[i])})
	}
	return all
}
