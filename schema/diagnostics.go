package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxDiagnostics bounds the errors shown, and separately the warnings.
const maxDiagnostics = 100

// Diagnostics collects the errors and warnings about a schema.
type Diagnostics struct {
	list             []diagnostic
	seen             map[diagnostic]bool
	errors, warnings int
}

type diagnostic struct {
	pos     Pos
	message string
}

// Errorf reports a fault that keeps the schema from running.
func (d *Diagnostics) Errorf(pos Pos, format string, args ...any) {
	d.add(&d.errors, pos, fmt.Sprintf(format, args...))
}

// Warnf reports something doubtful.
func (d *Diagnostics) Warnf(pos Pos, format string, args ...any) {
	d.add(&d.warnings, pos, "warning: "+fmt.Sprintf(format, args...))
}

func (d *Diagnostics) add(count *int, pos Pos, message string) {
	entry := diagnostic{pos, Printable(message)}
	if d.seen[entry] {
		return
	}
	if *count++; *count > maxDiagnostics {
		return
	}
	if d.seen == nil {
		d.seen = map[diagnostic]bool{}
	}
	d.seen[entry] = true
	d.list = append(d.list, entry)
}

// Failed reports whether there is an error.
func (d *Diagnostics) Failed() bool { return d.errors > 0 }

// Full reports whether further errors would only be counted, so that there is
// no use in searching for near spellings.
func (d *Diagnostics) Full() bool { return d.errors >= maxDiagnostics }

// sorted puts each source's diagnostics in the order of its text, whichever
// pass found them. One in a macro counts as being at the call.
func (d *Diagnostics) sorted() []diagnostic {
	written := func(p Pos) Pos {
		for p.Call != nil {
			p = *p.Call
		}
		return p
	}
	rank := map[*Source]int{}
	for i, entry := range slices.Backward(d.list) {
		rank[written(entry.pos).Source] = i
	}
	return slices.SortedStableFunc(slices.Values(d.list), func(a, b diagnostic) int {
		p, q := written(a.pos), written(b.pos)
		return cmp.Or(cmp.Compare(rank[p.Source], rank[q.Source]), cmp.Compare(p.Start, q.Start))
	})
}

// String renders every diagnostic, each with its source line and the macro
// calls that led to it. It is empty if there are none.
func (d *Diagnostics) String() string {
	const maxCalls = 5
	var b strings.Builder
	for _, entry := range d.sorted() {
		if entry.pos.Source == nil {
			fmt.Fprintf(&b, "bdec: %s\n", entry.message)
			continue
		}
		entry.pos.quote(&b, entry.message)
		shown := 0
		for call := entry.pos.Call; call != nil; call = call.Call {
			// The outermost call is the one that the reader wrote last.
			if shown++; shown < maxCalls || call.Call == nil {
				call.quote(&b, "note: in the macro called here")
			}
		}
	}
	if more := max(d.errors-maxDiagnostics, 0) + max(d.warnings-maxDiagnostics, 0); more > 0 {
		fmt.Fprintf(&b, "bdec: and %d more messages about the schema\n", more)
	}
	return b.String()
}
