package main

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"bdec/decode"
	"bdec/decode/input"
	"bdec/emit/pack"
	"bdec/emit/query"
	"bdec/internal/atomicfile"
	"bdec/schema"
)

type editCommand struct{ operands }

// An editing is one run of edit over all the inputs.
type editing struct {
	*decoding
	inPlace  bool
	original *atomicfile.Original // the current file, under -i
	analysis *query.Analysis
	planned  *decode.Plan // the plan that analysis was made for
}

func (cmd *editCommand) run(c *console, f *flags) {
	var err error
	switch {
	case f.Query == nil && f.QueryFile == "":
		err = errors.New("edit needs an update, as in: -q '.qty = 0'")
	case f.InPlace && (cmd.Operands == nil || slices.Contains(cmd.Operands, "-")):
		err = errors.New("-i needs files, not standard input")
	case f.Output != "" || f.Shard != (shard{}):
		err = errors.New("edit writes the input's own format, and all of it: -o and --shard do not apply")
	}
	if err != nil {
		c.refuse(err)
		return
	}
	d, ok := f.begin(c, cmd.operands)
	if !ok {
		return
	}
	defer d.space.close()
	if err := d.query.CanUpdate(); err != nil {
		c.refuse(err)
		return
	}
	d.revising, c.stdout.binary = true, true
	c.stdout.watchSignals()
	d.startMeter()
	defer d.stopMeter()
	e := &editing{decoding: d, inPlace: f.InPlace}
	for _, path := range d.paths() {
		if !e.edit(path) {
			return
		}
	}
}

// analyse reports what is wrong with the plan.
func (e *editing) analyse() bool {
	if e.plan.Schema.Description != nil {
		e.refuse(errors.New("cannot edit: a job's results have no bytes of their own"))
		return false
	}
	if e.planned != e.plan {
		var warnings schema.Diagnostics
		e.analysis, e.planned = e.query.Analyse(e.plan, e.Header, &warnings), e.plan
		e.show(&warnings)
	}
	return e.inPlace || !e.refuseTerminal()
}

// edit reports whether to go on to the next file.
func (e *editing) edit(path string) (goOn bool) {
	if e.inPlace && !isFile(path) {
		e.failOn(path, statusIO, "-i needs a regular file")
		return true
	}
	if e.inPlace {
		var err error
		if e.original, err = atomicfile.Note(path); err != nil {
			e.failOn(path, statusIO, "%v", cause(err))
			return true
		}
	}
	// What is found to be compressed is compressed again, so the bytes as they came are kept too.
	outer, space := &source{path: path}, *e.space
	defer outer.close()
	if space.Pieces, space.Base = nil, 0; space.Decompress == "auto" {
		space.Decompress = "none"
	}
	raw, err := outer.open(e.console, &space)
	if err != nil {
		return e.cannotOpen(outer, err)
	}
	format, src := "", &source{path: path, tally: outer.tally}
	e.meter.follow(src.tally)
	defer src.close()
	if e.Decompress == "auto" {
		format = raw.Compression()
	}
	options := e.space.Options
	if src.reader = raw.Reader(); !raw.MayBlock() {
		src.reader, options.Reached = outer.reader, &src.tally.reached
	}
	options.Decompress = cmp.Or(format, "none")
	raw.Retain(format != "")
	if src.in, err = input.Open(src.reader, options); err != nil {
		return e.cannotOpen(src, err)
	}
	if e.plan == nil || e.fromData {
		if ok, inputAtFault := e.prepare(src); !ok {
			return inputAtFault
		}
	}
	switch {
	case !e.analyse():
		return false
	case format != "" && pack.Compressor(format, io.Discard) == nil:
		e.failOn(src.name(), statusIO, "cannot write %s; with --decompress %[1]s the output is not compressed", format)
	case e.inPlace && e.Decompress != "auto" && e.Decompress != "none":
		e.refuse(errors.New("-i would leave the file unpacked; leave --decompress out"))
		return false
	case e.plan.Schema.Text && src.in.IsWideASCII():
		e.failOn(src.name(), statusNonconforming, "cannot edit text in UTF-16 or UTF-32; convert it to UTF-8 first")
	default:
		return e.rewrite(src, raw, format)
	}
	return true
}

func (e *editing) rewrite(src *source, raw *input.Input, format string) (goOn bool) {
	out, err := io.Writer(e.stdout), error(nil)
	var file *atomicfile.File
	if e.inPlace {
		if file, err = atomicfile.Create(src.path); err != nil {
			e.failOn(src.name(), statusIO, "%v", cause(err))
			return true
		}
		defer file.Discard()
		out = file
	}
	// A file is committed by its own status, not by that of those before it.
	defer e.raise(e.swapStatus(statusOK))

	r, job := &reporter{console: e.console, name: src.name(), format: e.Format}, e.job(src, src.in)
	packed := pack.Compressor(format, out)
	if job.Writer = out; packed != nil {
		job.Writer = packed
	}
	g := pack.Editing{Options: e.packOptions(r.note), Plan: e.plan, Query: e.analysis, Frames: e.Header, Lazy: packed != nil}
	result, changed := g.Edit(job)
	r.finish()
	e.count(src.tally, result)
	if _, stopped := query.Stopped(result.Err); packed != nil && (stopped || result.Err == nil) {
		if changed {
			err = packed.Close()
		} else if !e.inPlace {
			_, err = io.Copy(out, raw.Reader())
		}
	}
	goOn = e.survived(cmp.Or(err, result.Err))
	if e.inPlace && changed {
		e.replace(file, r)
	}
	return goOn
}

// replace puts a file's new contents in place, if all has gone well. Under --strict a warning stops that too.
func (e *editing) replace(file *atomicfile.File, r *reporter) {
	if e.status == statusOK {
		for _, text := range slices.Concat(e.original.Surprises(), file.Adopt()) {
			r.note(decode.Note{Kind: decode.Warning, Record: -1, Offset: decode.Nowhere, Text: text, Ends: true})
		}
	}
	if e.status != statusOK {
		e.failf(statusOK, "%s is not changed", r.name)
		return
	}
	if err := e.original.Replace(file); err != nil {
		e.failOn(r.name, statusIO, "%v", cause(err))
	}
}
