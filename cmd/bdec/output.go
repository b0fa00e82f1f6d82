package main

import (
	"errors"
	"io"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query"
	"bdec/emit/view"
	"bdec/schema"
)

// An output is where the records of all inputs go.
type output struct {
	framer
	format decode.Output
	query  *query.Run // or nil
	serial bool
}

func (d *decoding) valueOptions() emit.Options {
	_, terminal := d.screen()
	return emit.Options{
		SafeInts: d.SafeInts, Base64: d.Bytes == "base64", Raw: d.RawOutput, Terminal: terminal,
		Symbols: d.symbols, SymbolReach: d.plan.Schema.SymbolReach,
	}
}

// openOutput needs the first plan. It reports what is wrong.
func (d *decoding) openOutput() bool {
	o, values := &output{framer: framer{w: d.stdout}}, d.valueOptions()
	records := d.plan.Outline(d.Header)
	var analysis *query.Analysis
	if d.query != nil && d.query.NeedsHeader() && d.plan.RootRepeats() {
		d.refuse(errors.New("the root repeats, so there is no one $header; leave --each out, and take the elements in the query"))
		return false
	}
	if d.query != nil {
		var warnings schema.Diagnostics
		analysis = d.query.Analyse(d.plan, d.Header, &warnings)
		d.show(&warnings)
		records = analysis.Results
	}
	switch d.Output {
	case "xml":
		x := emit.XML{Options: values}
		if x.Alone = d.plan.Mode == decode.Document && len(d.Operands) <= 1 && d.query == nil; x.Alone || d.plan.Schema.Text {
			x.Record = schema.UTF8Name(d.plan.Root.Name)
		}
		o.format = x
	case "csv", "tsv":
		table, err := emit.NewTable(values, d.Output == "tsv", records)
		if err != nil {
			d.refuse(err)
			return false
		}
		o.format, o.serial = table, records == nil
	case "tree":
		screen, _ := d.screen()
		o.format = view.Tree{Options: values, Screen: screen}
	default:
		o.format = emit.NDJSON{Options: values}
	}
	if o.frame, _ = o.format.(emit.Framed); analysis != nil {
		moreThanJSON := d.Output == "tree" || d.Output == "xml" && d.plan.Schema.Text
		o.query = analysis.NewRun(query.Setting{
			Output: o.format, Values: values, ViaGojq: moreThanJSON, Rebuild: o.serial, MaxRecord: uint64(d.MaxRecord),
			SkipHeader: d.Shard.number > 1,
		})
		o.serial = o.serial || analysis.Serial()
	}
	d.output = o
	return true
}

// A lane is what one thread keeps from an input to the next.
type lane struct {
	output    decode.Output
	workspace decode.Workspace
}

// direct sends a job's records to the output's format, by way of any query.
func (o *output) direct(job *decode.Job, l *lane) {
	if l.workspace.IsEmpty() {
		l.output = nil
	}
	if o.query != nil {
		l.output = o.query.Input(job.Name, l.output)
	} else {
		l.output = o.format
	}
	job.Output, job.Workspace = l.output, &l.workspace
}

// outside runs a part of the query that belongs to no input, and reports whether to go on.
func (d *decoding) outside(part func(*query.Run, io.Writer, func(decode.Note)) error) bool {
	if d.output.query == nil {
		return true
	}
	r := &reporter{console: d.console}
	defer r.finish()
	return d.survived(part(d.output.query, d.output, r.note))
}

// survived deals with an error from the output, and reports whether there was none.
func (d *decoding) survived(err error) bool {
	if code, stopped := query.Stopped(err); stopped {
		d.raise(status(code & 0xff))
	} else {
		d.wrote(err)
	}
	return err == nil
}

// closeOutput leaves the output well-formed, whatever has happened.
func (d *decoding) closeOutput() {
	switch {
	case d.output != nil:
		d.outside((*query.Run).End)
		d.wrote(d.output.close())
	case d.Output == "xml" && d.status != statusUsage:
		d.wrote((&framer{w: d.stdout, frame: emit.XML{}}).close())
	}
}

// A framer writes a format's head just before its first record, so that a
// refusal prints nothing and a table can wait for its columns.
type framer struct {
	w       io.Writer
	frame   emit.Framed // or nil
	started bool
	err     error
}

func (f *framer) Write(p []byte) (n int, err error) {
	if !f.started && f.frame != nil {
		head, _ := f.frame.Frame(false)
		_, f.err = io.WriteString(f.w, head)
	}
	if f.started = true; f.err == nil {
		n, f.err = f.w.Write(p)
	}
	return n, f.err
}

// close returns only an error of its own.
func (f *framer) close() error {
	if f.frame == nil || f.err != nil {
		return nil
	}
	head, foot := f.frame.Frame(!f.started)
	if f.started {
		head = ""
	}
	_, err := io.WriteString(f.w, head+foot)
	return err
}
