// Package jobs is the source whose records are the results of a control unit's jobs,
// which package ecu runs on a recording.
package jobs

import (
	"errors"
	"slices"

	"bdec/decode/ecu"
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/engine"
	"bdec/decode/internal/outline"
	"bdec/decode/internal/shape"
	"bdec/decode/internal/source"
	"bdec/internal/record"
	"bdec/schema"
)

// The keys of the members that are no job's results.
const (
	jobKey     = "_job"
	setKey     = "_set"
	lineKey    = "_line"
	timeKey    = "_time"
	requestKey = "_request"
	replyKey   = "_reply"
)

// A jobs has the nodes of the records, each of which is one set of a job's results.
type jobs struct {
	source.Plain
	plan *ecu.Plan

	// These are runs of one leaf.
	own      map[string]*record.Node // the members that are no job's, by key
	declared map[*schema.Parameter]*record.Node
	keyless  map[schema.Show]*record.Node // for results whose names are computed

	results record.Outline
	system  record.Outline // of set 0
}

// New compiles a schema that has a Description.
func New(s *schema.Schema, o analysis.Options, jobOptions ecu.Options) (source.Source, error) {
	if o.Once || o.Repeat || o.Each != "" || o.Walk != "" || o.Root != "" {
		return nil, errors.New("the records are the jobs' results, so --root, --once, --repeat, --whole, --each and --walk " +
			"do not apply; --job chooses a job")
	}
	jobOptions.Unexplained = o.All
	jobOptions.MaxRecord, jobOptions.MaxSteps = o.MaxRecord, o.MaxSteps
	plan, err := ecu.NewPlan(s.Description, jobOptions)
	if err != nil {
		return nil, err
	}
	b := analysis.NewBuilder(s, o)
	b.Root = &schema.Def{Name: s.Description.Name}
	b.Mode, b.ModeReason = analysis.Synthesized, analysis.Reason{Text: "one for each set of a job's results"}
	c := engine.NewCompiler(b.Analysis)

	j := &jobs{
		plan: plan, own: map[string]*record.Node{},
		declared: map[*schema.Parameter]*record.Node{}, keyless: map[schema.Show]*record.Node{},
	}
	first := j.addFirstMembers(c.Maker)
	j.system = record.ObjectOf(slices.Concat(first, j.addSystemSet(c.Maker))...)
	members := slices.Concat(first, j.addResults(c.Maker))
	exchange := j.addOwn(c.Maker, schema.ShowBytes, requestKey, replyKey)
	if o.All && jobOptions.Job == "" {
		members = append(members, exchange...)
	}
	j.results = record.ObjectOf(members...)
	if slices.ContainsFunc(plan.Jobs, func(job *schema.Job) bool { return job.Improvises }) {
		j.results = append(j.results, record.Form{Unknown: true, Rare: true})
	}
	j.Compiled = c.Finish()
	return j, nil
}

// addOwn makes the nodes of members that are no job's, and returns the members.
func (j *jobs) addOwn(nodes *shape.Maker, show schema.Show, keys ...string) (members []record.Member) {
	for _, key := range keys {
		j.own[key] = resultRun(nodes, analysis.Named(key), show, schema.Scalar{Bits: shape.SafeBits, Signed: true})
		members = append(members, outline.OfRun(j.own[key]))
	}
	return members
}

// addFirstMembers is addOwn for those that every set starts with.
func (j *jobs) addFirstMembers(nodes *shape.Maker) (members []record.Member) {
	if nodes.Options.Meta {
		members = j.addOwn(nodes, schema.ShowInteger, lineKey, timeKey)
	}
	return slices.Concat(members, j.addOwn(nodes, schema.ShowText, jobKey), j.addOwn(nodes, schema.ShowInteger, setKey))
}

func (j *jobs) addSystemSet(nodes *shape.Maker) (members []record.Member) {
	for _, v := range ecu.SystemSet("", &ecu.Outcome{Job: &schema.Job{}}) {
		members = append(members, j.addOwn(nodes, v.Show, v.Name)...)
	}
	return members
}

func (j *jobs) addResults(nodes *shape.Maker) (members []record.Member) {
	for _, show := range []schema.Show{schema.ShowInteger, schema.ShowFloat, schema.ShowText, schema.ShowBytes} {
		j.keyless[show] = resultRun(nodes, analysis.Key{}, show, schema.Scalar{Bits: 32, Signed: true})
	}
	// Results of one name and type share a node, and so a template, whatever their jobs.
	type resultType struct {
		key    string
		show   schema.Show
		scalar schema.Scalar
	}
	runs := map[resultType]*record.Node{}
	for _, job := range j.plan.Jobs {
		for _, result := range job.Results {
			t := resultType{resultKey(result.Name), result.Show, result.Scalar}
			omitted := nodes.Options.OmitBytes && t.show == schema.ShowBytes
			if runs[t] == nil && !omitted {
				runs[t] = resultRun(nodes, analysis.Named(t.key), t.show, t.scalar)
				members = append(members, outline.OfRun(runs[t]))
			}
			j.declared[result] = runs[t]
		}
	}
	return members
}

var reservedKeys = []string{
	jobKey, setKey, lineKey, timeKey, requestKey, replyKey,
	record.FileKey, record.RecordKey, record.OffsetKey, record.ErrorKey,
}

func resultKey(name string) string {
	if slices.Contains(reservedKeys, name) {
		return name + "_2"
	}
	return name
}

func resultRun(nodes *shape.Maker, k analysis.Key, show schema.Show, t schema.Scalar) *record.Node {
	n := record.Node{Kind: record.Computed, Format: schema.Format{Show: show, Charset: schema.UTF8OrCP1252}}
	switch show {
	case schema.ShowFloat:
		n.Width = 64
	case schema.ShowText, schema.ShowBytes:
		n.Kind, n.Size = record.Bytes, record.Variable
	default:
		n.Width, n.Signed = uint(t.Bits), t.Signed
	}
	return nodes.LeafRun(k, n)
}

func (*jobs) Traits() source.Traits    { return source.Traits{ReadsText: true} }
func (j *jobs) Header() record.Outline { return j.system }
func (j *jobs) Outer() record.Outline  { return j.system }

func (j *jobs) Records() record.Outline {
	return outline.OfLayouts(j.Compiled.Analysis).Records(j.results)
}

func (j *jobs) Run(m *engine.Machine) {
	if m.Prepare() {
		j.plan.Run(&host{&m.Reader, j})
	}
}
