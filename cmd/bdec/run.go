package main

import (
	"errors"
	"math"

	"bdec/decode"
)

type runCommand struct {
	Root string `placeholder:"NAME" help:"in a file of declarations, the variable to read"`
	programFlags
	inputFlags
	meterFlags
	Operands []string
}

func (cmd *runCommand) run(c *console) {
	if n := len(cmd.Operands); n < 1 || n > 2 {
		c.refuse(errors.New("run takes a program and one file at most, as in: bdec run check.bdl in.bin"))
		return
	}
	as := &decodeCommand{inputFlags: cmd.inputFlags, meterFlags: cmd.meterFlags}
	as.Schema, as.Root, as.programFlags, as.running = cmd.Operands[0], cmd.Root, cmd.programFlags, true
	as.Lang = "bdpl"
	if lang := languageByEnding(as.Schema); lang != "" && lang != as.Lang {
		c.refuse(errors.New("run is for BDPL programs; to decode with this schema, use -s"))
		return
	}
	d, ok := as.begin(c)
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
