package decode_test

import "bdec/schema"

// hasTermAt reports whether a field's terminator lies at an address, inside the window.
func (c context) hasTermAt(f *schema.Field, at uint64) (has bool) {
	attempt(func() { has = string(c.bytes(at, uint64(len(f.Term)))) == string(f.Term) })
	return has
}

func termStep(f *schema.Field) uint64 {
	if f.Kind == schema.Buffer && f.Format.Unpack == nil {
		return uint64(unitOf(f))
	}
	return 1
}

// termAddress returns that of a field's next terminator.
func (c context) termAddress(f *schema.Field, at uint64) uint64 {
	for ; at < min(c.end(), uint64(len(*c.data))); at += termStep(f) {
		if c.hasTermAt(f, at) {
			return at
		}
	}
	panic(&fault{cut: c.limit > uint64(len(*c.data))})
}

// beforeTerm runs body on the bytes before a definition's terminator.
func (e *evaluator) beforeTerm(c context, f *schema.Field, at uint64, n *node, body func(context)) (end uint64) {
	end = c.termAddress(f, at)
	if f.Resync {
		body(c.inside(at, end))
	} else {
		e.window(c, &schema.Const{Value: end - at}, at, n, body)
	}
	return end + uint64(len(f.Term))
}

func (c context) pastEmptyFrames(f *schema.Field, at uint64) uint64 {
	for f.Term != nil && c.hasTermAt(f, at) {
		at += uint64(len(f.Term))
	}
	return at
}

// nextTry returns where resync goes on after a faulty element.
func (c context) nextTry(f *schema.Field, at uint64) (next uint64) {
	if f.Term == nil {
		return at + 1
	}
	next = min(c.end(), uint64(len(*c.data)))
	attempt(func() { next = c.pastEmptyFrames(f, c.termAddress(f, at)) })
	return next
}
