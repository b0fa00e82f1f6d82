package main

import (
	"errors"
	"fmt"
	"math"

	"bdec/decode"
	"bdec/decode/input"
	"bdec/emit/view"
)

// What a dump shows, unless -n says otherwise.
const dumpedRecords, dumpedElements = 3, 8

type explainCommand struct{ operands }

func (cmd *explainCommand) run(c *console, f *flags) {
	if len(cmd.Operands) > 1 {
		c.refuse(errors.New("explain takes one file at most"))
		return
	}
	d, ok := f.begin(c, cmd.operands)
	if !ok {
		return
	}
	defer d.space.close()
	if cmd.Operands == nil {
		d.explainLayout()
		return
	}
	src := &source{path: cmd.Operands[0]}
	defer src.close()
	if ok, _ := d.prepare(src); ok && d.explainQuery("", "\n") {
		d.inspecting = true
		d.dump(src)
	}
}

func (d *decoding) explainLayout() {
	l := withoutData(d.symbols)
	d.AllowFiles = true // nothing is opened
	s, _ := d.compile(l, d.Schema, d.Fields)
	if !d.diagnose(l, statusUsage) || !d.planFor(s) {
		return
	}
	if d.query != nil && !d.openOutput() {
		return
	}
	screen, _ := d.screen()
	d.print(screen.Layout(d.plan))
	d.explainQuery("\n", "")
}

func (d *decoding) explainQuery(before, after string) bool {
	if d.query == nil {
		return true
	}
	if d.output == nil && !d.openOutput() {
		return false
	}
	for _, line := range d.output.query.Explain() {
		before += fmt.Sprintf("%-9s %s\n", line[0], line[1])
	}
	d.print(before + after)
	return true
}

// dump decodes through a second Input, so that the first keeps the bytes to show.
func (d *decoding) dump(src *source) {
	if d.plan.Schema.Description != nil {
		d.refuse(errors.New("a job's results have no place in the recording to show; try -o tree --meta --all without explain"))
		return
	}
	shown, err := src.open(d.console, d.space)
	if err != nil {
		d.cannotOpen(src, err)
		return
	}
	options := d.space.Options
	options.Decompress = "none"
	if d.plan.Schema.Text {
		shown.AsText()
	}
	r := shown.Reader()
	if !shown.MayBlock() {
		r = src.reader
	}
	in, err := input.Open(r, options)
	if err != nil {
		d.cannotOpen(src, err)
		return
	}
	if !d.planFor(d.plan.Schema) {
		return
	}
	screen, _ := d.screen()
	dump := &view.Dump{Options: d.valueOptions(), Screen: screen, Elements: dumpedElements}
	job := d.job(src, in)
	if job.Limit = dumpedRecords; d.Limit != nil {
		job.Limit, dump.Elements = d.limit, int(min(max(d.limit, dumpedElements), math.MaxInt32))
	}
	job.Threads, job.Output, job.Report = 1, dump, dump.Note
	result := d.plan.Decode(job)
	cut := result.Err != nil || d.plan.Mode != decode.Document && result.Records >= job.Skip+job.Limit
	d.print(dump.Print(shown, view.Stretch{
		Inner: d.Each != "", Text: d.plan.Schema.Text, From: d.at,
		FromStart: job.Skip == 0 && d.plan.Mode != decode.Made,
		ToEnd:     !cut && d.plan.Mode != decode.Walked && d.plan.Mode != decode.Made,
	}))
	if result.Err != nil {
		d.print("\nThe dump is cut short here; --each and --depth choose a part.\n")
	} else if cut && d.Limit == nil {
		d.print("\nThese are the first records; -n and --skip show others.\n")
	}
	notes := &reporter{console: d.console, name: src.name()}
	for _, n := range dump.Notes() {
		notes.note(n)
	}
	notes.finish()
}
