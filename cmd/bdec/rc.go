package main

import (
	"bdec/internal/rc"
	"bdec/schema"
)

// rcName must be the first argument, since it chooses the grammar.
const rcName = "rc"

// rcCLI is the grammar of Haiku's rc, some of whose letters mean other things to bdec.
type rcCLI struct {
	Output      string   `short:"o" placeholder:"FILE" help:"the output (default: named after the first input)"`
	Include     []string `short:"I" placeholder:"DIR" help:"look here too for #include and import"`
	Decompile   bool     `short:"d" help:"turn resources back into a script"`
	Merge       bool     `short:"m" help:"keep the resources that the output has"`
	AutoNames   bool     `help:"name resources after the symbols of their IDs"`
	Quiet       bool     `short:"q" help:"print no messages"`
	commonFlags `group:"common"`
	operands
}

func (cmd *rcCLI) run(c *console) {
	c.stdout.watchSignals()
	job := rc.Job{
		Diagnostics: &schema.Diagnostics{}, Inputs: cmd.Operands, Stdin: c.stdin, Output: cmd.Output,
		Include: cmd.Include, Merge: cmd.Merge, AutoNames: cmd.AutoNames,
	}
	switch {
	case cmd.Operands == nil:
		job.Errorf(schema.Pos{}, "no input files; for standard input, give -")
	case cmd.Decompile:
		job.Decompile()
	default:
		job.Compile()
	}
	if !cmd.Quiet {
		c.show(job.Diagnostics)
	}
	if job.Failed() {
		c.raise(statusRC)
	}
}

// statusRC is rc's status for every failure.
const statusRC = statusNonconforming
