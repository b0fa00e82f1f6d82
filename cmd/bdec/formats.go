package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"bdec/schema"
	"bdec/schema/formats"
)

type formatsCommand struct{ operands }

func (cmd *formatsCommand) run(c *console, _ *flags) {
	switch len(cmd.Operands) {
	case 0:
		var list strings.Builder
		for _, name := range formats.Names() {
			fmt.Fprintf(&list, "%-8s %s\n", name, formats.Summary(name))
		}
		c.print(list.String())
	case 1:
		// A part that formats include is printed by its whole name.
		if source := cmp.Or(formats.Format(cmd.Operands[0]), formats.Source(cmd.Operands[0])); source != nil {
			c.print(source.Text)
		} else {
			c.refuse(unknownFormat(cmd.Operands[0]))
		}
	default:
		c.refuse(errors.New("formats takes one name at most"))
	}
}

func unknownFormat(name string) error {
	hint := cmp.Or(schema.DidYouMean(name, slices.Values(formats.Names())), "; bdec formats lists them")
	if isFile(name) {
		hint = "; for a schema file, use -s"
	}
	return fmt.Errorf("there is no bundled format %q%s", name, hint)
}

// noSchema says what to give, going by the first input if it can be read at once.
func noSchema(c *console, files []string) error {
	path := append(slices.Clip(files), "-")[0]
	if hint := schema.DidYouMean(path, slices.Values(newModel().commandNames())); hint != "" && !isFile(path) {
		return fmt.Errorf("unknown command %q%s", path, hint)
	}
	if name := formats.Suggest(startOf(c, path)); name != "" {
		return fmt.Errorf("no schema; the input looks like %s, so try -f %[1]s", name)
	}
	return errors.New("no schema: give -s SCHEMA, -f FORMAT or -e FIELDS, or see bdec --help")
}

// startOf returns what an input gives within a moment, since a pipe may stay idle.
func startOf(c *console, path string) (start []byte) {
	if f, ok := c.stdin.(*os.File); ok && path == "-" && isTerminal(f) {
		return nil
	}
	pieces := make(chan []byte, formats.MagicReach)
	go func() {
		defer close(pieces)
		src := &source{path: path}
		defer src.close()
		in, err := src.open(c, &space{})
		if err != nil {
			return
		}
		for r := io.LimitReader(in.Reader(), formats.MagicReach); err == nil; {
			piece, n := make([]byte, formats.MagicReach), 0
			n, err = r.Read(piece)
			pieces <- piece[:n]
		}
	}()
	for patience := time.After(time.Second); ; {
		select {
		case piece, more := <-pieces:
			if start = append(start, piece...); !more {
				return start
			}
		case <-patience:
			return start
		}
	}
}
