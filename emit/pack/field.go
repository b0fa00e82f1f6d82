package pack

import (
	"encoding/binary"
	"math/bits"

	"bdec/schema"
)

// field writes a field, and tests it once it can.
func (w *writer) field(c *context, f *field) {
	s := c.scope
	key, v := s.offered(f)
	b, id := &s.bindings[f.Index], idOf(s.id, f.Index)
	w.place = place{in: s.trail, field: f, key: key, line: s.trail.line}
	if v.present() {
		if w.place.line = v.node().line; f.plain {
			w.take(s, f, v)
			w.element(c, f, v, b, id)
			return
		}
	}
	*b = binding{context: *c, place: w.place, id: id}
	b.here, b.gated, b.required = w.pos, w.isGatedHere(f, v) && !c.inert, !c.hidden && !f.Suppress && !f.Internal
	// Where its condition was false in the pass before, the member may be for a later field of that name.
	if _, shut := w.was[^id]; b.gated && (shut || b.required && !v.present() && f.Kind != schema.Computed) {
		v, b.inert = value{}, true
	}
	if w.take(s, f, v); w.dropped[id] {
		v = value{}
	}
	b.given, b.hidden = v.present(), !v.present() && (!b.required || b.inert)
	switch {
	case f.Kind == schema.Computed:
		w.compute(f, v, b)
	case f.array:
		w.array(&b.context, f, v, b)
	default:
		w.element(&b.context, f, v, b, id)
	}
	if !w.going() {
		return
	}
	if f.Keep && !b.inert {
		kept := binding{state: unknown}
		if n, known := w.number(b); known {
			kept = binding{state: sure, value: n}
		}
		w.keeps[w.kept[f.Name]], w.fault = kept, ""
	}
	if f.Needs > f.Index {
		s.waiting = append(s.waiting, b)
	} else {
		w.test(b)
	}
}

// compute binds a field that has no bytes, and whose member is no more than a hint.
func (w *writer) compute(f *field, v value, b *binding) {
	b.state = computed
	if f.peeks && w.pass == 0 && v.present() {
		// Several layouts may fit the record, as two byte orders do. This starts from the one that it had.
		if n, err := w.converter.number(f.leaves[0], v); err == nil {
			b.state, b.value, w.doubt, w.changed = sure, n, true, true
			return
		}
	}
	if v.present() && !b.inert {
		b.scope.claims = append(b.scope.claims, claim{b, v})
	}
	if f.ValueReach != schema.Later && b.required && !b.inert {
		w.number(b)
		w.blame()
	}
}

// element writes one value of a field, and binds it.
func (w *writer) element(c *context, f *field, v value, b *binding, id uint64) {
	if f.Within == nil {
		w.bare(c, f, v, b, id)
	} else {
		w.within(c, f.Within, func(c *context) { w.bare(c, f, v, b, id) })
	}
}

func (w *writer) bare(c *context, f *field, v value, b *binding, id uint64) {
	if f.Kind == schema.Nested {
		w.nested(c, f, v, b, id)
		return
	}
	n := f.leaves[schema.Truth(f.Int.Order == schema.BigEndian || f.Int.Order == schema.GroupOrder && c.big)]
	switch b.state = sure; {
	case f.Kind == schema.Computed:
	case !v.present():
		w.omit(c, f, n, b, id)
	case f.Kind == schema.Number:
		var err error
		if b.value, err = w.converter.number(n, v); err != nil {
			w.failf("%v", err)
		}
		w.putNumber(n, b.value)
	case f.Kind == schema.Word:
		w.word(f, v, b)
	default:
		scratch := w.scratch
		// A large value is made where it is to lie, and so is in memory only once.
		inPlace := v.kind() == aString && len(v.text()) >= largeBuffer && !w.overlaps && w.pos == w.end()
		if inPlace {
			w.data = grown(w.data, len(v.text())*n.Format.Charset.Unit()+2, w.onLarge)
			w.scratch = w.data[len(w.data):]
		}
		w.sized(c, f, n, b, func(dst []byte, r room) ([]byte, error) { return w.buffer(dst, n, v, r) })
		if inPlace {
			w.scratch = scratch
		}
	}
}

func (w *writer) nested(c *context, f *field, v value, b *binding, id uint64) {
	if c.routed && !w.leads(f) {
		inner := *c
		c, inner.routed = &inner, false
	}
	if !v.present() && !c.hidden && !c.routed && !f.InUnion && !w.isInUnion() {
		w.missingAt(w.place)
	}
	live := w.live
	if f.Format.Unpack == nil {
		b.members = w.definition(c, f.def, v, id)
	} else {
		w.compressed(c, f, id, func(c *context) { b.members = w.definition(c, f.def, v, id) })
	}
	if b.state = unfit; !f.read && f.Until == nil && w.going() {
		w.release(live)
	}
}

// isInUnion reports whether the current value lies in a member of one.
func (w *writer) isInUnion() bool {
	for t := w.place.in; t != nil; t = t.in {
		if t.field != nil && t.field.InUnion {
			return true
		}
	}
	return false
}

func (w *writer) leads(f *field) bool {
	_, on := w.route[f.Field]
	return on
}

// compressed writes a definition in a space of its own, and then packs that.
func (w *writer) compressed(c *context, f *field, id uint64, contents func(*context)) {
	outer, inner := w.space, *c
	w.space = space{before: image{data: w.unpacked[id]}, whole: true}
	inner.window = &window{end: w.before.end(), known: w.pass > 0, filled: nowhere}
	if contents(&inner); w.reach(w.pos) && w.overlaps && !w.stopped {
		w.checkShared()
	}
	w.checkFilled(inner.window)
	data := w.data
	w.changed = w.changed || string(data) != string(w.unpacked[id])
	w.space, w.unpacked[id] = outer, data
	_, fixed := f.Within.(*schema.Const)
	w.repacked++
	w.put(compress(data, f.Format, room{size: c.rest(w.pos), fixed: fixed}), nil, false)
	if !fixed || f.Format.Unpack[0] > schema.Deflate {
		w.fill(c)
	}
}

// rest returns what is left of a firm window, or 0.
func (c *context) rest(pos uint64) int {
	if !c.window.firm || pos > c.window.end {
		return 0
	}
	return int(min(c.window.end-pos, 1<<31-1))
}

// wordBytes returns a word as a field of a number holds it.
func wordBytes(n leaf, word uint64, to *[8]byte) []byte {
	if n.Big {
		word = bits.ReverseBytes64(word << (64 - 8*n.Size))
	}
	binary.LittleEndian.PutUint64(to[:], word)
	return to[:n.Size]
}

// isLoose reports whether other bytes can give the same value.
func isLoose(n leaf) bool {
	show := n.Format.Show
	return show == schema.ShowBool || show == schema.ShowFloat || show == schema.ShowText || show == schema.ShowMap ||
		n.Format.Numeral != schema.NoNumeral || n.Format.Unpack != nil
}

func (w *writer) putNumber(n leaf, number uint64) {
	var own, mask [8]byte
	b := wordBytes(n, stored(n, number)<<n.Low, &own)
	if !w.overlaps {
		w.put(b, nil, false)
		return
	}
	w.share(n, b, wordBytes(n, lowBits(n.Width)<<n.Low, &mask))
}

// share is put for a value that may overlap another.
func (w *writer) share(n leaf, b, mask []byte) {
	addr := w.pos
	if w.put(b, mask, isLoose(n)); w.overlaps && !w.stopped {
		w.shared = append(w.shared, sharing{place: w.place, leaf: n, addr: addr, own: w.hold(b), mask: w.hold(mask)})
	}
}

// hold returns a copy that lasts for the pass.
func (w *writer) hold(b []byte) []byte {
	if b == nil {
		return nil
	}
	w.held = append(w.held, b...)
	return w.held[len(w.held)-len(b):]
}

// omit writes a value that the record does not have: what the pass before has
// worked out, or else zeros.
func (w *writer) omit(c *context, f *field, n leaf, b *binding, id uint64) {
	if f.Word.Syntax == schema.Verbatim {
		w.putWord([]byte(f.Word.Literal))
		return
	}
	start := w.pos
	known, solved := w.guess(c, f, b, id)
	var mask []byte
	switch numeral := n.Format.Numeral != schema.NoNumeral; {
	case f.Kind == schema.Word:
		b.data = exactOf(b.value, false).magnitude().Append(nil, 10)
		w.putWord(b.data)
	case f.Kind == schema.Number && solved:
		w.putNumber(n, w.fitted(n, known.number))
	case f.Kind == schema.Number:
		mask = w.hold(wordBytes(n, lowBits(n.Width)<<n.Low, new([8]byte)))
		w.at(uint64(n.Size))
	case numeral && (solved || !w.overlaps || f.Length == nil):
		w.sized(c, f, n, b, func(dst []byte, r room) ([]byte, error) {
			dst, err := appendNumeral(dst, n, numeralOf(n, b.value), r)
			return terminate(dst, n, r, err)
		})
	case f.isTerminated():
		w.at(uint64(f.Format.Charset.Unit()))
	case f.Length == nil:
		w.at(uint64(c.rest(w.pos)))
		w.fill(c)
	default:
		size, _ := w.value(c, f.Length)
		w.at(size)
	}
	if c.hidden && !solved && w.pos > start {
		w.zeroed = f
	}
	isLost := c.hidden && !c.inert && !solved
	switch {
	case !isLost:
	case w.pos == start && w.mayHaveHadData(c, f), f.isTerminated():
		w.lose(w.place, leftOut)
	case w.pos > start && !w.overlaps:
		w.lose(w.place, asZeros)
	}
	if !w.overlaps || w.stopped {
		return
	}
	// Another member of a union may have given its bytes.
	size := w.pos - start
	if there := w.before.from(start); !solved && b.state == guessed && uint64(len(there)) >= size {
		_, _, b.value, _ = n.Read(there[:size])
	}
	absence := sharing{place: w.place, addr: start, own: w.from(start)[:size], mask: mask, isAbsent: true}
	switch {
	case c.hidden:
		if isLost {
			absence.isSuppressed = true
			w.shared = append(w.shared, absence)
		}
	case size == 0:
		w.missingAt(w.place)
	case b.state == unfit || f.array:
		w.shared = append(w.shared, absence)
	default:
		b.absence = &absence
	}
}

// fitted checks a number that has been worked out.
func (w *writer) fitted(n leaf, number uint64) uint64 {
	if i := integerOf(number, n.Signed); !i.fits(n.Width, n.Signed) {
		w.failf("it is worked out, but %v", misfit(integerOf(number, true), n))
	}
	return number
}
