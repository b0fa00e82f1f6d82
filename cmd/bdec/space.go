package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"bdec/decode/input"
	"bdec/internal/pipeline"
	"bdec/schema"
	"bdec/schema/be"
)

// openSpace evaluates the addresses and opens the files of --load. It reports what is wrong.
func (f *flags) openSpace(c *console, symbols *schema.Symbols) (space *pipeline.Space, ok bool) {
	if !slices.Contains(input.Compressions, f.Decompress) {
		c.refuse(fmt.Errorf("--decompress must be one of %s, not %q", strings.Join(input.Compressions, ", "), f.Decompress))
		return nil, false
	}
	base, ok := f.evalAddress(c, symbols, "--base", f.Base)
	if !ok {
		return nil, false
	}
	space = &pipeline.Space{
		Options:   input.Options{Decompress: f.Decompress, MaxSpool: uint64(f.MaxSpool), Base: base},
		Stdin:     c.stdin,
		SkipStdin: f.Load != nil && isTerminal(c.stdin),
	}
	for _, arg := range f.Load {
		path, text := splitAddress(arg)
		address, ok := f.evalAddress(c, symbols, "--load", text)
		if !ok {
			return nil, false
		}
		if err := space.Load(path, address); err != nil {
			c.failf(statusIO, "--load: %v", withPath(err))
			return nil, false
		}
	}
	return space, true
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
	addr = be.Eval(l, nil, flag, text)
	if l.Failed() && f.Set != nil {
		// The constants come second, as one of them may need the input.
		l = &schema.Loader{Symbols: symbols}
		addr = be.Eval(l, f.Set, flag, text)
	}
	return addr, c.diagnose(l, statusUsage)
}
