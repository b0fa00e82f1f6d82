package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"bdec/decode/input"
	"bdec/schema"
	"bdec/schema/be"
)

// A space is what every input's address space has in common.
type space struct {
	input.Options
	starts []uint64 // of the pieces
}

// openSpace evaluates the addresses and opens the pieces. It reports what is wrong.
func (f *flags) openSpace(c *console, symbols *schema.Symbols) (s *space, ok bool) {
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

// splitAddress parts FILE@ADDR, unless all of it names a file.
func splitAddress(arg string) (path, address string) {
	i := strings.LastIndexByte(arg, '@')
	if _, err := os.Stat(arg); err == nil || i < 0 {
		return arg, ""
	}
	return arg[:i], arg[i+1:]
}

// evalAddress evaluates a flag's expression, of which "" is 0.
func (f *languageFlags) evalAddress(c *console, symbols *schema.Symbols, flag, text string) (addr uint64, ok bool) {
	if text == "" {
		return 0, true
	}
	l := &schema.Loader{Symbols: symbols}
	if addr = be.Eval(l, nil, flag, text); l.Failed() && f.Set != nil {
		// The constants come second, as one of them may need the input.
		l = &schema.Loader{Symbols: symbols}
		addr = be.Eval(l, f.Set, flag, text)
	}
	return addr, c.diagnose(l, statusUsage)
}
