package main

import (
	"errors"

	"bdec/decode"
	"bdec/emit/pack"
	"bdec/schema"
)

type encodeCommand struct{ operands }

func (cmd *encodeCommand) run(c *console, f *flags) {
	if f.Query != nil || f.QueryFile != "" || f.Slurp || f.NullInput || f.Output != "" || f.Walk != "" || f.Skip != 0 || f.Limit != nil ||
		f.Base != "" || f.At != "" || f.Load != nil || f.Shard != (shard{}) {
		c.refuse(errors.New("encode writes every record that it is given, from address 0: a query, -o, --skip, -n, --shard, --walk and addresses do not apply"))
		return
	}
	d, ok := f.begin(c, cmd.operands)
	if !ok {
		return
	}
	defer d.space.close()
	l := &schema.Loader{Symbols: d.symbols}
	l.ReadData = func(*schema.Read) (uint64, error) {
		return 0, errors.New("cannot encode: this reads the data while the schema loads")
	}
	s, _ := d.compile(l, d.Schema, d.Fields)
	if !d.diagnose(l, statusUsage) || !d.planFor(s) {
		return
	}
	encoding, err := pack.NewEncoding(d.plan)
	if err != nil {
		d.refuse(err)
		return
	}
	c.stdout.binary = !s.Text
	d.startMeter()
	defer d.stopMeter()
	for _, path := range d.paths() {
		if d.refuseTerminal() || !d.encode(encoding, &source{path: path}) {
			return
		}
	}
}

func (d *decoding) packOptions(report func(decode.Note)) pack.Options {
	return pack.Options{Values: d.valueOptions(), MaxRecord: uint64(d.MaxRecord), Report: report, OnLarge: saveMemory}
}

func (d *decoding) encode(encoding *pack.Encoding, src *source) (goOn bool) {
	defer src.close()
	in, err := src.open(d.console, d.space)
	if err != nil {
		return d.cannotOpen(src, err)
	}
	d.meter.follow(src.tally)
	in.AsText()
	in.Retain(false)
	r := &reporter{console: d.console, name: src.name()}
	defer r.finish()
	options := d.packOptions(r.note)
	options.Count = &src.tally.records
	return d.survived(encoding.Encode(in.Reader(), d.stdout, options))
}
