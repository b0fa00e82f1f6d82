package pack

import (
	"fmt"
	"slices"

	"bdec/schema"
)

// A failure is why a record cannot be written.
type failure struct {
	line    uint32
	text    string
	pos     *schema.Pos
	missing bool
	ofShape bool // suppressed data that is not there may be the cause
}

// A place is a value's path, from a scope on.
type place struct {
	in    *trail
	field *field
	key   string
	index int // of an element, plus 1; or 0
	line  uint32
}

// A trail is a scope's path. It outlives the scope only if fields overlap.
type trail struct{ place }

func (p place) String() string {
	path := ""
	if p.in != nil {
		path = p.in.String()
	}
	if path != "" && p.key != "" {
		path += "."
	}
	if path += p.key; p.index > 0 {
		path += fmt.Sprintf("[%d]", p.index-1)
	}
	return path
}

func (w *writer) failAt(p place, format string, args ...any) {
	if w.failure == nil {
		w.failure = p.failure(format, args...)
	}
}

func (p place) failure(format string, args ...any) *failure {
	f := &failure{line: p.line, text: fmt.Sprintf(format, args...)}
	if path := p.String(); path != "" {
		f.text = path + ": " + f.text
	}
	if p.field != nil {
		f.pos = &p.field.Pos
	}
	return f
}

// warnf notes a doubt about the current value, once for each field.
func (w *writer) warnf(format string, args ...any) {
	if !w.hasWarned(w.place.field) {
		w.warnings = append(w.warnings, *w.place.failure(format, args...))
	}
}

func (w *writer) hasWarned(f *field) bool {
	return w.warned[&f.Pos] || slices.ContainsFunc(w.warnings, func(warning failure) bool { return warning.pos == &f.Pos })
}

// mistyped is for what should be a container. It outranks the lack of the members.
func (w *writer) mistyped(v value, want jsonKind) {
	if w.failure == nil || !w.failure.missing {
		w.failure = w.place.failure("%v", wrongType(v, want.String()))
		w.failure.missing = true
	}
}

// failf notes what is wrong with the current value. The pass goes on, since a later one may find all well.
func (w *writer) failf(format string, args ...any) { w.failAt(w.place, format, args...) }

// stopf is failf for what ends the pass, and outranks all else.
func (w *writer) stopf(format string, args ...any) {
	if !w.stopped {
		w.failure = nil
		w.failf(format, args...)
		w.stopped, w.failure.missing = true, true
	}
}

// missingAt outranks other failures, which the lack of the value may have caused.
func (w *writer) missingAt(p place) {
	if w.failure == nil || !w.failure.missing {
		w.failure = nil
		w.failAt(p, "this member is missing, and the schema does not settle it")
		// The zeros of a suppressed field may have made a condition true.
		w.failure.ofShape = p.field != nil && (p.field.Conditional || p.field.isGated())
		w.failure.missing = true
	}
}
