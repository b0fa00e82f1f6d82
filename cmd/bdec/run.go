package main

import (
	"errors"
	"math"

	"bdec/decode"
	"bdec/internal/pipeline"
)

type runCommand struct{ operands }

func (cmd *runCommand) run(c *console, f *flags) {
	if n := len(cmd.Operands); n < 1 || n > 2 {
		c.refuse(errors.New("run takes a program and one file at most, as in: bdec run check.bdl in.bin"))
		return
	}
	f.Schema = cmd.Operands[0]
	f.noRecords = true
	f.Lang = "bdpl"
	if lang := languageByEnding(f.Schema); lang != "" && lang != f.Lang {
		c.refuse(errors.New("run is for BDPL programs; to decode with this schema, use -s"))
		return
	}
	s, ok := newSession(c, f, nil)
	if !ok {
		return
	}
	defer s.close()
	if len(cmd.Operands) == 2 {
		s.run.Paths = cmd.Operands[1:]
	}
	// What the program prints goes to the writer, and its records go nowhere.
	s.run.Skip = math.MaxUint64
	s.run.Format = pipeline.Format{Open: func(pipeline.Setting) (pipeline.Output, error) {
		return pipeline.Output{Records: decode.Discard{}}, nil
	}}
	s.run.Writer = escapedOnTerminal(c.stdout, c.stdout.file)
	c.stdout.binary = true
	stopProgress := s.startProgress()
	defer stopProgress()
	s.run.Decode()
}
