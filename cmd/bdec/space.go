package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"bdec/decode/input"
	"bdec/schema"
)

const stdinName = "<stdin>"

// A space is what every input's address space has in common.
type space struct {
	input.Options
	starts []uint64 // of the pieces
}

// openSpace evaluates the addresses and opens the pieces. It reports what is wrong.
func (f *decodeCommand) openSpace(c *console, symbols *schema.Symbols) (s *space, ok bool) {
	if !slices.Contains(input.Compressions, f.Decompress) {
		c.refuse(fmt.Errorf("--decompress must be one of %s, not %q", strings.Join(input.Compressions, ", "), f.Decompress))
		return nil, false
	}
	s = &space{Options: input.Options{Decompress: f.Decompress, MaxSpool: uint64(f.MaxSpool)}}
	if s.Base, ok = f.evalAddress(c, symbols, "--base", f.Base); !ok {
		return nil, false
	}
	for _, arg := range f.Load {
		path, text := splitAddress(arg)
		addr, ok := f.evalAddress(c, symbols, "--load", text)
		if !ok {
			return nil, false
		}
		piece, err := input.OpenPiece(path, addr, s.Options)
		if err != nil {
			c.failf(statusIO, "--load: %v", named(err))
			return nil, false
		}
		s.Pieces, s.starts = append(s.Pieces, piece), append(s.starts, addr)
	}
	return s, true
}

func (s *space) close() {
	for _, piece := range s.Pieces {
		_ = piece.Close() // it was only read
	}
}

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

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
