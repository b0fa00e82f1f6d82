package symfile

import (
	"fmt"
	"slices"
	"strings"

	"bdec/internal/textenc"
	"bdec/schema"
)

// decodeText ends the text at a Ctrl-Z, after which DOS tools leave anything.
func decodeText(data []byte) string {
	text, _, _ := strings.Cut(textenc.Decode(data), textenc.CtrlZ)
	return textenc.UnixLines(textenc.TrimEnd(text))
}

// A reading is a text as one format sees it.
type reading struct {
	table
	err  error // the first fault
	line int   // where it is
}

func readAs(text, format string) (r reading) {
	read := lineReaderFor(format)
	const shortestUsualLine = 16
	r.global = make([]schema.Symbol, 0, min(strings.Count(text, "\n")+1, len(text)/shortestUsualLine))
	for line := range strings.Lines(text) {
		r.line++
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		var e entry
		e, r.err = read(line)
		if r.err != nil {
			break
		}
		if e.Name != "" {
			r.add(e.Symbol, e.local)
		}
	}
	return r
}

func (r *reading) found() bool { return len(r.global)+len(r.local) > 0 }

// layouts are the formats that differ in their columns, the strictest first.
var layouts = []struct{ format, columns string }{
	{"nm", "ADDRESS TYPE NAME"},
	{"aix_nm", "NAME TYPE ADDRESS"},
	{"ksyms", "ADDRESS NAME"},
	{"arm", "NAME ADDRESS"},
}

// hiddenAfter is how many symbols at address 0, and no others, are taken for a
// kernel's list with its addresses withheld.
const hiddenAfter = 100

// parse never guesses the format, since "cafe 10" is valid both ways round. It
// only names another that would fit better.
func parse(text, path, format string) ([]schema.Symbol, error) {
	r := readAs(text, format)
	if r.err != nil {
		for _, l := range layouts {
			if other := readAs(text, l.format); other.found() && (other.err == nil || other.line > r.line) {
				return nil, fmt.Errorf("%s:%d: %w; the columns look like %s, so put -Y %s before -y",
					path, r.line, r.err, l.columns, l.format)
			}
		}
		return nil, fmt.Errorf("%s:%d: %w", path, r.line, r.err)
	}
	// The type letters of data, such as B and D, pass for addresses.
	if format == "arm" {
		for _, l := range layouts[:2] {
			if other := readAs(text, l.format); other.found() && other.err == nil {
				return nil, fmt.Errorf("%s: the columns look like %s, so put -Y %s before -y", path, l.columns, l.format)
			}
		}
	}
	list := r.symbols()
	if len(list) >= hiddenAfter && !slices.ContainsFunc(list, func(s schema.Symbol) bool { return s.Addr != 0 }) {
		return nil, fmt.Errorf("%s: every address is 0; /proc/kallsyms shows the real ones only to root", path)
	}
	return list, nil
}
