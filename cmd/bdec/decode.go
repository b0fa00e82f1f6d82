package main

import (
	"cmp"
	"errors"
	"math"
	"runtime"

	"bdec/decode"
	"bdec/decode/ecu"
	"bdec/decode/input"
	"bdec/emit/query"
	"bdec/schema"
)

type decodeCommand struct{ operands }

// A decoding is one run over all the inputs.
type decoding struct {
	*flags
	operands
	*console
	symbols    *schema.Symbols
	space      *space
	query      *query.Query // or nil
	output     *output      // nil until there is a plan
	meter      *meter
	inspecting bool // for a dump
	revising   bool // for edit

	plan     *decode.Plan
	lane     lane
	at       uint64
	fromData bool   // the plan depends on the input, so each needs its own
	warned   string // the schema's warnings, which are printed once

	skip, limit uint64 // what is left of them
}

func (cmd *decodeCommand) run(c *console, f *flags) {
	d, ok := f.begin(c, cmd.operands)
	if !ok {
		return
	}
	defer d.space.close()
	d.space.Ahead = d.cores() > 1
	d.startMeter()
	defer d.stopMeter()
	defer d.closeOutput()
	if !d.AllowFiles && !d.Stats {
		c.exitWithReader()
	}
	for paths := cmd.paths(); len(paths) > 0 && d.decodePath(paths[0]) && d.limit > 0; {
		if paths = paths[1:]; len(paths) > 1 && d.independent() {
			d.decodeSideBySide(paths)
			return
		}
	}
}

func (cmd *operands) paths() []string {
	if cmd.Operands == nil {
		return []string{"-"}
	}
	return cmd.Operands
}

func (cmd *flags) begin(c *console, files operands) (d *decoding, ok bool) {
	err := cmp.Or(cmd.check(), cmd.checkOutput())
	if cmd.Schema == "" && cmd.Format == "" && cmd.Fields == nil {
		err = noSchema(c, files.Operands)
	}
	if err != nil {
		c.refuse(err)
		return nil, false
	}
	cmd.once = cmd.Once || cmd.Whole
	c.strict = cmd.Strict
	d = &decoding{flags: cmd, operands: files, console: c, skip: uint64(cmd.Skip), limit: math.MaxUint64}
	if cmd.Limit != nil {
		d.limit = uint64(*cmd.Limit)
	}
	if d.query, ok = cmd.parseQuery(c); !ok {
		return nil, false
	}
	if d.symbols, ok = cmd.loadSymbols(c); ok {
		d.space, ok = cmd.openSpace(c, d.symbols)
	}
	return d, ok
}

// planFor reports what is wrong.
func (d *decoding) planFor(s *schema.Schema) bool {
	if d.Output == "" && s.Text && !d.RawOutput {
		d.Output = "xml"
	}
	if d.jobFlags != (jobFlags{}) && s.Description == nil {
		d.refuse(errors.New("--job, --job-args, --results and --framing are for a schema in BEST/2"))
		return false
	}
	var err error
	d.plan, err = decode.NewPlan(s, decode.Options{
		Root: d.Root, Once: d.once, Repeat: d.Repeat, Each: d.Each, Walk: d.Walk,
		Header: d.Header || d.inspecting || d.query != nil && d.query.NeedsHeader(),
		All:    d.All, Numeric: d.Numeric, OmitBytes: d.Bytes == "omit", Meta: d.Meta,
		Jobs:      ecu.Options{Job: d.Job, Arguments: d.JobArgs, Results: d.Results, Framing: d.Framing},
		Depth:     int(min(d.Depth, math.MaxInt32)),
		OnInvalid: map[string]decode.OnInvalid{"drop": decode.Drop, "stop": decode.Stop}[d.OnInvalid],
		MaxSteps:  uint64(d.MaxSteps), Silent: d.running,
		MaxRecord: uint64(d.MaxRecord), Revisable: d.revising, Inspecting: d.inspecting,
		Untraced: d.inspecting || d.revising || d.Output == "tree",
	})
	if err == nil {
		err = d.checkShard()
	}
	if err != nil {
		d.refuse(err)
	}
	return err == nil
}

func (d *decoding) job(src *source, in *input.Input) decode.Job {
	return decode.Job{
		Name: src.name(), Input: in, Base: d.space.Base, Pieces: d.space.starts, At: d.at,
		Skip: d.skip, Limit: d.limit, Threads: d.threads(), Count: &src.tally.records,
	}
}

// decodePath prints one input's records, and reports whether to go on to the next.
func (d *decoding) decodePath(path string) (goOn bool) {
	src := &source{path: path}
	defer src.close()
	if d.plan == nil || d.fromData {
		if ok, inputAtFault := d.prepare(src); !ok {
			return inputAtFault
		}
	}
	if d.output == nil && (!d.openOutput() || !d.outside((*query.Run).Begin)) {
		return false
	}
	in, err := src.open(d.console, d.space)
	if err != nil {
		return d.cannotOpen(src, err)
	}
	r, job := &reporter{console: d.console, name: src.name(), format: d.Format}, d.job(src, in)
	if err := d.cut(src, &job); err != nil {
		d.failOn(src.name(), statusUsage, "--shard: %v", err)
		return true
	}
	d.meter.follow(src.tally)
	job.Writer, job.Report = d.output, r.note
	d.output.direct(&job, &d.lane)
	src.in = nil // Decode closes it
	return d.conclude(r, src.tally, d.plan.Decode(job))
}

func (d *decoding) conclude(r *reporter, t *tally, result decode.Result) (goOn bool) {
	r.finish()
	d.count(t, result)
	return d.survived(result.Err) && !result.Stopped
}

// count takes an input's records off --skip and -n.
func (d *decoding) count(t *tally, result decode.Result) {
	t.records.Store(result.Records)
	d.raise(status(result.Status))
	skipped := min(d.skip, result.Records)
	d.skip, d.limit = d.skip-skipped, d.limit-min(d.limit, result.Records-skipped)
}

func (d *decoding) cannotOpen(src *source, err error) (goOn bool) {
	if errors.Is(err, input.ErrOverlap) {
		d.refuse(err)
		return false
	}
	d.failOn(src.name(), statusIO, "%v", cause(err))
	if path, address := splitAddress(src.path); address != "" && isFile(path) {
		d.failf(statusIO, "to place %s at an address, use --base %s or --load %s", path, address, src.path)
	}
	return true
}

func (d *decoding) threads() int {
	if d.output != nil && d.output.serial {
		return 1
	}
	return d.cores()
}

// cores is -j, but no more than there are: threads that wait for a core hold up the others' turns.
func (d *decoding) cores() int {
	have := count(runtime.GOMAXPROCS(0))
	return int(min(cmp.Or(d.Jobs, have), have))
}

// prepare compiles and plans the schema, which may read the input as it loads.
func (d *decoding) prepare(src *source) (ok, inputAtFault bool) {
	onError := statusUsage
	l := &schema.Loader{Symbols: d.symbols}
	l.ReadData = func(r *schema.Read) (uint64, error) {
		d.fromData = true
		in, err := src.open(d.console, d.space)
		if err != nil {
			return 0, err
		}
		v, err := decode.ReadConstant(r, decode.Job{Input: in, Base: d.space.Base, Pieces: d.space.starts})
		if failure, ok := errors.AsType[*decode.DataError](err); ok && failure.ReadFailed {
			onError = statusIO
		} else if ok && onError != statusIO {
			onError = statusNonconforming
		}
		return v, err
	}
	s, evaluate := d.compile(l, d.Schema, d.Fields)
	if d.At != "" && !l.Failed() {
		d.at = evaluate("--at", d.At)
	}
	switch {
	case src.err != nil:
		return false, d.cannotOpen(src, src.err)
	case onError == statusNonconforming && src.isEmpty(d.space):
		return false, true
	case l.Failed() || l.String() != d.warned:
		if d.warned = l.String(); !d.diagnose(l, onError) {
			return false, onError != statusUsage
		}
	}
	if !d.planFor(s) {
		return false, false
	}
	if d.At == "" {
		if d.at = d.space.Base; d.plan.StartsAtZero() {
			d.at = 0
		}
	}
	return true, false
}
