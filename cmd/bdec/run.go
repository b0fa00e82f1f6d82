package main

import (
	"errors"
	"math"

	"bdec/decode"
)

type runCommand struct{ operands }

func (cmd *runCommand) run(c *console, f *flags) {
	if n := len(cmd.Operands); n < 1 || n > 2 {
		c.refuse(errors.New("run takes a program and one file at most, as in: bdec run check.bdl in.bin"))
		return
	}
	f.Schema = cmd.Operands[0]
	f.running = true
	f.Lang = "bdpl"
	if lang := languageByEnding(f.Schema); lang != "" && lang != f.Lang {
		c.refuse(errors.New("run is for BDPL programs; to decode with this schema, use -s"))
		return
	}
	d, ok := f.begin(c, operands{})
	if !ok {
		return
	}
	defer d.space.close()
	d.skip = math.MaxUint64
	d.output = &output{framer: framer{w: escapedOnTerminal(c.stdout, c.stdout.file)}, format: decode.Discard{}}
	c.stdout.binary = true
	d.startMeter()
	defer d.stopMeter()
	d.decodePath(append(cmd.Operands, "-")[1])
}
