package decode

import (
	"errors"
	"fmt"
	"slices"

	"bdec/decode/ecu"
	"bdec/schema"
)

const (
	jobKey, setKey       = "_job", "_set"
	lineKey, timeKey     = "_line", "_time"
	requestKey, replyKey = "_request", "_reply"
)

// A resultPlan has the nodes of the records that are a job's sets of results.
type resultPlan struct {
	*ecu.Plan
	own      map[string]*Node // the members that are no job's, by key
	declared map[*schema.Parameter]*Node
	keyless  map[schema.Show]*Node // for results whose names are computed
	system   []Member              // of set 0
}

// Results of one type share a node, and so a template, whatever their jobs.
type resultType struct {
	key    string
	show   schema.Show
	scalar schema.Scalar
}

func (p *planner) planJobs() (*Plan, error) {
	o, d := p.opts, p.Schema.Description
	if o.Once || o.Repeat || o.Each != "" || o.Walk != "" || o.Root != "" {
		return nil, errors.New("the records are the jobs' results, so --root, --once, --repeat, --whole, --each and --walk do not apply; --job chooses a job")
	}
	o.Jobs.Unexplained, o.Jobs.MaxRecord, o.Jobs.MaxSteps = o.All, o.MaxRecord, o.MaxSteps
	plan, err := ecu.NewPlan(d, o.Jobs)
	if err != nil {
		return nil, err
	}
	p.Root, p.planner, p.Mode = &schema.Def{Name: d.Name}, p, Made
	p.ModeReason, p.extras = Reason{Text: "one for each set of a job's results"}, p.newExtras()
	r := &resultPlan{Plan: plan, own: map[string]*Node{}, declared: map[*schema.Parameter]*Node{}, keyless: map[schema.Show]*Node{}}
	add := func(show schema.Show, keys ...string) (all []Member) {
		for _, k := range keys {
			r.own[k], all = p.resultRun(named(k), show, schema.Scalar{Bits: 53, Signed: true}), append(all, leafMember(k, show))
		}
		return all
	}
	members := slices.Concat(add(schema.ShowInteger, lineKey, timeKey)[:2*schema.Truth(o.Meta)], add(schema.ShowText, jobKey), add(schema.ShowInteger, setKey))
	r.system = slices.Clone(members)
	for _, v := range ecu.SystemSet("", &ecu.Outcome{Job: &schema.Job{}}) {
		r.system = append(r.system, add(v.Show, v.Name)...)
	}
	for _, show := range []schema.Show{schema.ShowInteger, schema.ShowFloat, schema.ShowText, schema.ShowBytes} {
		r.keyless[show] = p.resultRun(key{}, show, schema.Scalar{Bits: 32, Signed: true})
	}
	improvises, alike := false, map[resultType]*Node{}
	for _, j := range plan.Jobs {
		for _, result := range j.Results {
			k := resultType{resultKey(result.Name), result.Show, result.Scalar}
			if alike[k] == nil && (!o.OmitBytes || k.show != schema.ShowBytes) {
				alike[k], members = p.resultRun(named(k.key), k.show, k.scalar), append(members, leafMember(k.key, k.show))
			}
			r.declared[result] = alike[k]
		}
		improvises = improvises || j.Improvises
	}
	if raw := add(schema.ShowBytes, requestKey, replyKey); o.All && o.Jobs.Job == "" {
		members = append(members, raw...)
	}
	p.made, p.madeHeader = ObjectOf(members...), ObjectOf(r.system...)
	if improvises {
		p.made = append(p.made, Form{Unknown: true, Rare: true})
	}
	p.start = func(m *machine) bool {
		r.Run(&jobHost{m, r})
		return !m.failed
	}
	return p.Plan, nil
}

func resultKey(name string) string {
	if slices.Contains([]string{jobKey, setKey, lineKey, timeKey, requestKey, replyKey, fileKey, recordKey, offsetKey, ErrorKey}, name) {
		return name + "_2"
	}
	return name
}

func (p *planner) resultRun(k key, show schema.Show, t schema.Scalar) *Node {
	n := Node{Kind: Computed, Width: uint(t.Bits), Signed: t.Signed, Format: schema.Format{Show: show, Charset: schema.UTF8OrCP1252}}
	switch show {
	case schema.ShowFloat:
		n.Width, n.Signed = 64, false
	case schema.ShowText, schema.ShowBytes:
		n.Kind, n.Size = Bytes, Variable
	}
	return p.runOf(p.node(k.on(n)))
}

// A jobHost gives the jobs their recording, and prints their results.
type jobHost struct {
	*machine
	*resultPlan
}

func (h *jobHost) Load(offset, n uint64) ([]byte, bool) {
	if h.failed {
		return nil, false
	}
	h.pos = h.job.At + offset
	return h.load(h.pos, n), !h.failed
}

func (h *jobHost) Report(p ecu.Problem) {
	n := Note{Kind: Nonconforming, Record: noRecord, Offset: Nowhere, Text: describe(nil, p.Text, p.Pos), Place: p.Pos}
	if p.Warning {
		n.Kind = Warning
	}
	if p.At != nil && p.At.Line > 0 {
		n.Line, n.Text = p.At.Line, fmt.Sprintf("line %d: %s", p.At.Line, n.Text)
	} else if p.At != nil {
		n.Offset, n.At = h.job.At+p.At.Offset, h.job.At+p.At.Offset
	}
	h.addNote(n)
	h.deliverNotes()
}

func (h *jobHost) number(key string, v uint64) { h.putValues(h.own[key], h.pos, nil, v) }

func (h *jobHost) bytes(key string, b []byte) { h.putCopy(h.own[key], h.pos, b) }

func (h *jobHost) putPlace(at ecu.Place) {
	if h.plan.opts.Meta && at.Line > 0 {
		h.number(lineKey, at.Line)
	}
	if h.plan.opts.Meta && at.Timed {
		h.number(timeKey, at.Time)
	}
}

func (h *jobHost) beginSet(o *ecu.Outcome, number int) {
	h.putPlace(o.Place)
	h.bytes(jobKey, []byte(o.Job.Name))
	h.number(setKey, uint64(number))
}

func (h *jobHost) Results(o *ecu.Outcome) bool {
	h.pos = h.job.At + o.Offset
	if h.plan.opts.Header && h.next+uint64(max(len(o.Sets), 1)) > h.first && !h.putSystem(o) {
		return false
	}
	from := 0
	for i, to := range o.Sets {
		if !h.madeRecord(func() bool {
			for h.beginSet(o, i+1); from < to; from++ {
				h.putResult(o, &o.Results[from])
			}
			return true
		}) {
			return false
		}
		from = to
	}
	return true
}

func (h *jobHost) putResult(o *ecu.Outcome, r *ecu.Result) {
	if r.Show == schema.ShowBytes && h.plan.opts.OmitBytes {
		return
	}
	run := h.declared[r.Declared]
	if r.Declared == nil {
		run = h.keyless[r.Show]
		h.nameNext(&Node{ID: Transient, Key: resultKey(r.Name), Keyed: true})
	}
	if run.Members[0].Kind == Bytes {
		h.putCopy(run, h.pos, o.Bytes(r))
	} else {
		h.putValues(run, h.pos, nil, r.Number)
	}
}

// putSystem prints set 0, as a header for the others.
func (h *jobHost) putSystem(o *ecu.Outcome) bool {
	h.rec.reset(h.machine, noRecord)
	h.putBegin(HeaderRecord)
	h.open(h.plan.extras.wrapper)
	h.beginSet(o, 0)
	for _, v := range ecu.SystemSet(h.plan.Root.Name, o) {
		if v.Show == schema.ShowText {
			h.bytes(v.Name, v.Text)
		} else {
			h.number(v.Name, v.Number)
		}
	}
	h.close(h.plan.extras.wrapper, true)
	h.put(End, nil, h.pos, nil, len(h.tape.Values), 0)
	return h.deliver()
}

func (h *jobHost) Unexplained(at ecu.Place, request, reply []byte) bool {
	h.pos = h.job.At + at.Offset
	return h.madeRecord(func() bool {
		h.putPlace(at)
		if h.bytes(requestKey, request); len(reply) > 0 {
			h.bytes(replyKey, reply)
		}
		return true
	})
}
