package sched

import (
	"errors"
	"io"

	"bdec/internal/record"
)

var errNotWanted = errors.New("an earlier chunk ended the input")

// newEncoder makes one of the output's. If that commits, each Flush is followed by a Commit
// once awaitTurn says that all earlier records are done, and that these are still wanted.
func newEncoder(o record.Output, w io.Writer, report func(record.Note), awaitTurn func() bool) record.Encoder {
	e := o.NewEncoder(w, report)
	if c, ok := e.(record.Committer); ok {
		return &committing{c, awaitTurn}
	}
	return e
}

// alwaysInTurn is for the one thread of a job, and for the first while its workers are idle.
func alwaysInTurn() bool { return true }

type committing struct {
	record.Committer
	awaitTurn func() bool
}

func (c *committing) Flush() error {
	if err := c.Committer.Flush(); err != nil {
		return err
	}
	if !c.awaitTurn() {
		return errNotWanted
	}
	return c.Commit()
}
