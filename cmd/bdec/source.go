package main

import (
	"errors"
	"io"
	"os"
	"strings"

	"bdec/decode/input"
)

const stdinName = "<stdin>"

// A source is one input, which is opened when it is first needed.
type source struct {
	path   string
	file   *os.File
	reader io.Reader
	in     *input.Input
	err    error
	tally  *tally // once it is open
}

func (src *source) name() string {
	if src.path == "-" {
		return stdinName
	}
	return src.path
}

func (src *source) open(c *console, s *space) (*input.Input, error) {
	if src.in != nil || src.err != nil {
		return src.in, src.err
	}
	r := c.stdin
	if src.path != "-" {
		if src.file, src.err = os.Open(src.path); src.err != nil {
			return nil, src.err
		}
		r = src.file
	} else if f, ok := r.(*os.File); ok && s.Pieces != nil && isTerminal(f) {
		r = strings.NewReader("") // the pieces are all there is
	}
	options := s.Options
	src.reader, src.tally = r, newTally()
	options.Reached = &src.tally.reached
	if src.in, src.err = input.Open(r, options); src.err == nil && !src.in.MayBlock() {
		// An overlap with a piece shows now, before anything is printed.
		_, src.err = src.in.End()
	}
	return src.in, src.err
}

func (src *source) close() {
	if src.in != nil {
		_ = src.in.Close()
	}
	if src.file != nil {
		_ = src.file.Close()
	}
}

func (src *source) isEmpty(s *space) bool {
	_, err := src.in.ReadAt(make([]byte, 1), s.Base)
	return errors.Is(err, io.EOF) && s.Pieces == nil
}
