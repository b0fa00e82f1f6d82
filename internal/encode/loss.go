package encode

import (
	"fmt"
	"strings"
)

// losses tells the user what the bytes will lack, since it is suppressed and so is not in the records.
type losses struct {
	problems     *problems
	zeroed       *field // the latest that this pass has had to write as zeros
	zeroedBefore *field // the same of the pass before, whose bytes a checksum may have read
	lacking      *field // one that this pass has left out, or has read as zero
}

func (l *losses) beginPass() {
	l.zeroedBefore = l.zeroed
	l.zeroed = nil
	l.lacking = nil
}

const unlessAll = "unless the records are decoded with --all"

// zerosHint is the end of a message about what a suppressed field may have caused.
func zerosHint(f *field) string {
	return fmt.Sprintf("; the suppressed %q is written as zeros, %s", f.Name, unlessAll)
}

// suppressedAround returns the outermost suppressed field that a place is or lies in. Its field may be nil.
func suppressedAround(at place) (found place) {
	for p := &at; p != nil; p = p.in {
		if p.field != nil && p.field.Suppress && !p.field.Internal {
			found = *p
			found.ordinal = 0
		}
	}
	return found
}

// asZeros warns that a value is written as zeros, if that is because it is suppressed.
func (l *losses) asZeros(at place) {
	at = suppressedAround(at)
	if at.field != nil {
		l.problems.warnAt(at, "this is suppressed, and so is written as zeros, %s", unlessAll)
	}
}

// leftOut warns that nothing is written for a value, if that is because it is suppressed.
func (l *losses) leftOut(at place) {
	at = suppressedAround(at)
	if at.field != nil {
		l.lacking = at.field
		l.problems.warnAt(at, "this is suppressed, and so is left out, %s", unlessAll)
	}
}

// readAsZero notes that an expression has read a value that the record does not have.
func (l *losses) readAsZero(at place) {
	if l.lacking == nil {
		l.lacking = suppressedAround(at).field
	}
}

// explain returns a failure's text. If it comes of a record's shape, it adds that --all may be what is lacking.
func (l *losses) explain(f *problem) string {
	if l.lacking == nil || !f.ofShape || strings.Contains(f.text, "--all") {
		return f.text
	}
	return f.text + fmt.Sprintf("; the suppressed %q is not in the records, unless they are decoded with --all", l.lacking.Name)
}
