package pack

import (
	"cmp"

	"bdec/decode"
	"bdec/schema"
)

// test checks a field's conditions, and has them settle what is left out.
func (w *writer) test(b *binding) {
	f, c, outer := b.field, b.site(), w.place
	w.place, w.forgot = b.place, false
	if b.gated && !w.passesGate(b) || c.inert {
		w.place = outer
		return
	}
	if f.Valid != nil && !b.gated {
		w.assume(c, f.Valid, false)
		if holds, known := w.validity(c, f); known && !holds && !w.lenient && !w.dropSum(b, f.Valid) {
			w.misshapenf(w.place, "this fails the check %s%s", f.Valid.Position().Excerpt(), w.advice(b, f.Valid))
		}
	}
	if f.Complaint != nil {
		w.require(c, f)
	} else if f.Assert != nil {
		w.assume(c, f.Assert, false)
		if holds, known := w.value(c, f.Assert); known && holds == 0 && !w.dropSum(b, f.Assert) {
			w.misshapenf(w.place, "this fails the assertion %s%s", f.Assert.Position().Excerpt(), w.advice(b, f.Assert))
		}
	}
	switch {
	case w.forgot && b.given:
		w.warnf("this is not checked, as its test reads bytes that are written already; use --whole")
	case w.forgot && f.Kind != schema.Computed:
		w.stopf("this cannot be worked out, as its test reads bytes that are written already; use --whole")
	}
	w.place = outer
}

// require tests an assertion that stands alone. One about the whole output only
// warns, as there is no record to leave out for it.
func (w *writer) require(c *context, f *field) {
	holds, known := w.value(c, f.Assert)
	w.forgot = false
	switch {
	case !known || holds != 0:
	case f.Complaint.Warning || f.Owner == w.plan.Root && w.plan.Mode != decode.Repeated:
		w.warnf("a reader will say: %s", f.Complaint.Text)
	default:
		w.failf("%s", f.Complaint.Text)
	}
}

// validity counts a fault as false, as a reader does.
func (w *writer) validity(c *context, f *field) (holds, known bool) {
	v, known := w.eval(c, f.Valid)
	if w.fault != "" {
		w.fault = ""
		return false, true
	}
	return v != 0, known
}

func (w *writer) passesGate(b *binding) bool {
	f := b.field
	if b.given {
		w.assume(b.site(), f.Valid, true)
	}
	_, wasShut := w.was[^b.id]
	switch holds, known := w.validity(b.site(), f); {
	case known && !holds:
		w.solved[^b.id], w.doubt = solution{}, w.doubt || !b.inert
		if f.wasCondition && b.required && b.inert {
			w.warnf("this member is missing, and so is written as zeros, which fail its check")
		}
		return false
	case known && b.inert && !wasShut:
		w.missingAt(b.place)
	}
	return true
}

func (w *writer) advice(b *binding, test schema.Expr) string {
	switch zeroed := cmp.Or(w.zeroed, w.wasZeroed); {
	case b.hidden && b.state == guessed:
		return zeros(b.field)
	case !b.given || b.field.Equated(test) == nil:
	case zeroed != nil && len(reads(test)) > 0:
		// A new checksum would hide the loss.
		return zeros(zeroed) + "; if that is meant, leave this out"
	default:
		return leaveOut
	}
	return ""
}
