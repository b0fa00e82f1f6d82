package pack

import (
	"fmt"
	"strings"

	"bdec/schema"
)

// This file tells the user what the bytes will lack, though the records had it or the input did.

const unlessAll = "unless the records are decoded with --all"

func zeros(f *field) string {
	return fmt.Sprintf("; the suppressed %q is written as zeros, %s", f.Name, unlessAll)
}

// suppressedAround returns the outermost suppressed field that a place is or lies in. Its field may be nil.
func suppressedAround(p place) (found place) {
	for {
		if p.field != nil && p.field.Suppress && !p.field.Internal {
			found = p
			found.index = 0
		}
		if p.in == nil {
			return found
		}
		p = p.in.place
	}
}

// The fates of suppressed data that a record does not have.
const (
	asZeros = "written as zeros"
	leftOut = "left out"
)

// lose warns that the value at a place is not in the record, if that is because it is suppressed.
func (w *writer) lose(p place, fate string) {
	if p = suppressedAround(p); p.field == nil {
		return
	}
	if fate == leftOut {
		w.lost = p.field
	}
	if !w.hasWarned(p.field) {
		w.warnings = append(w.warnings, *p.failure("this is suppressed, and so is %s, %s", fate, unlessAll))
	}
}

// mayHaveHadData reports whether a suppressed field for which nothing is written may have taken bytes.
func (w *writer) mayHaveHadData(c *context, f *field) bool {
	switch {
	case f.Endless:
		return !c.window.firm || f.While != nil && c.rest(w.pos) > 0
	case f.Count != nil && f.array:
		return w.readsLost(c, f.Count)
	case f.Length != nil:
		return w.readsLost(c, f.Length)
	}
	return !c.window.firm
}

// readsLost reports whether a size rests on a value that is left out.
func (w *writer) readsLost(c *context, size schema.Expr) bool {
	w.sawZero = nil
	w.eval(c, size)
	w.fault = ""
	return w.sawZero != nil || w.isOpen(c, size)
}

// withCure adds to a failure that comes of a record's shape that --all may be what is lacking.
func (w *writer) withCure(f *failure) string {
	if w.lost == nil || !f.ofShape || strings.Contains(f.text, "--all") {
		return f.text
	}
	return f.text + fmt.Sprintf("; the suppressed %q is not in the records, unless they are decoded with --all", w.lost.Name)
}

// misshapenf is failf for a size, a condition or a test that does not agree with the members.
func (w *writer) misshapenf(p place, format string, args ...any) {
	if w.failure == nil {
		w.failAt(p, format, args...)
		w.failure.ofShape = true
	}
}

// checkComputed warns if a reader will not find the value that the record gives for a computed field.
func (w *writer) checkComputed(b *binding, given value) {
	n, known := w.number(b)
	w.fault = ""
	if !known || !given.present() || w.hasWarned(b.field) || w.agrees(b.field, n, given) {
		return
	}
	// It is worked out anew, to see what it reads.
	w.epoch++
	w.sawZero = nil
	w.number(b)
	cause := "; change what it comes from"
	switch {
	case w.sawZero != nil:
		cause = zeros(w.sawZero)
	case w.zeroed != nil && len(reads(b.field.Value)) > 0:
		cause = zeros(w.zeroed)
	}
	w.warnings = append(w.warnings, *b.failure("this is computed, and so is lost: %v will be read as %.60s%s", given, w.computedText(b.field, n), cause))
}

// agrees reports whether a member stands for a computed number.
func (w *writer) agrees(f *field, n uint64, given value) bool {
	switch given.kind() {
	case anObject, aNull:
		return true // it had no value when it was decoded
	case anArray:
		elements := elementsOf(given)
		first := elements.next()
		return !first.present() || w.agrees(f, n, first) // they are all alike
	}
	number, err := w.converter.number(f.leaves[0], given)
	return err == nil && number == n || w.computedText(f, n) == string(given.text())
}

func (w *writer) computedText(f *field, n uint64) string {
	return string(w.Text(f.leaves[0], nil, []uint64{n}))
}
