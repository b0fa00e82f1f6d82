package script

import (
	"fmt"
	"math"
	"slices"

	"bdec/internal/bitlayout"
	"bdec/schema"
)

// sequence returns the elements that a list still has.
func (v *variable) sequence(l *list) sequence {
	return sequence{data: l.data, bits: (l.count - l.first) * v.bits, unit: v.bits, big: l.big}
}

// isPresent says whether a variable counts as there when it is written or shown.
func (m *Machine) isPresent(v *variable, f *frame) bool {
	if s := f.slot(v).state; v.present == nil || !v.steadyPresent && s != unset {
		return s != absent
	}
	return v.present(m, f) != 0
}

// roomFor returns a variable's fieldsize for writing, or all.
func (m *Machine) roomFor(v *variable, f *frame) uint64 {
	switch read := f.slot(v).room; {
	case v.room == nil:
		return all
	case v.steadyRoom || read == 0 || read == math.MaxUint32:
		return m.size(v, f, v.room)
	default:
		return uint64(read - 1)
	}
}

// encode writes a variable as fill would read it.
func (m *Machine) encode(v *variable, f *frame, w *file) {
	// A size can ask for the size of what holds it.
	m.depth++
	if m.depth > 4*schema.MaxNesting {
		m.fail(&v.Pos, "the size of %q depends on itself", v.Name)
	}
	m.countCopy(&v.Pos)
	if m.isPresent(v, f) {
		if room := m.roomFor(v, f); v.kind <= shortBits {
			m.encodeNumber(v, f.slot(v).n, w, room)
		} else {
			m.encodeContainer(v, f, w, room)
		}
	}
	m.depth--
}

func (m *Machine) encodeNumber(v *variable, x uint64, w *file, room uint64) {
	place := m.slotIn(w, v, room)
	place.Bits = min(place.Bits, w.room())
	n := place.Bits
	narrow := schema.Scalar{Bits: uint8(n), Signed: int64(x) < 0 && v.scalar.Signed}
	switch {
	case n == 0:
	case v.scalar.Float && (n == 32 || n == 64):
		x = schema.Scalar{Bits: uint8(n), Float: true}.Convert(v.scalar, x)
	case narrow.Wrap(x) != x && !m.quiet:
		text := fmt.Sprintf("%q is %d, of which only %s can be written", v.Name, int64(x), inBits(n))
		m.host.Remark(m.fault(Doubtful, &v.Pos, text))
	}
	m.put(w, place, x, &v.Pos)
}

func (m *Machine) encodeContainer(v *variable, f *frame, w *file, room uint64) {
	limit, end := w.limit, schema.AddSizes(w.pos, room)
	w.limit = min(limit, end)
	if v.kind == aStruct {
		for _, member := range v.members {
			m.encode(member, f, w)
		}
	} else {
		m.encodeArray(v, f, w, room)
	}
	w.limit = limit
	if v.Exact && !v.isFree && room != all {
		m.pad(w, end-w.pos, &v.Pos)
	}
}

func (m *Machine) encodeArray(v *variable, f *frame, w *file, room uint64) {
	l := m.list(v, f)
	if v.count != nil && v.steadyCount && w.limit == all && !m.quiet {
		if declared := v.count(m, f); declared != l.count {
			text := fmt.Sprintf("%q is written with its %d elements, though its size is now %d", v.Name, l.count, int64(declared))
			m.host.Remark(m.fault(Doubtful, &v.Pos, text))
		}
	}
	if v.kind == structArray {
		for i := range l.count {
			m.encode(v.element, m.item(v, f, l, i), w)
		}
		return
	}
	q := v.sequence(l)
	if room < q.bits && !v.isFree {
		narrow := m.newSequence(schema.RoundUp(room, q.unit), q.unit, q.big, &v.Pos)
		narrow.assign(q)
		q = narrow
	}
	m.encodeSequence(q, w, w.isBig(v), &v.Pos)
}

func (m *Machine) newSequence(bits, unit uint64, big bool, pos *schema.Pos) sequence {
	q := sequence{data: m.extend(nil, bitlayout.Bytes(bits), pos), bits: bits, unit: unit, big: big}
	m.work(bits/bitsPerStep, pos)
	return q
}

// encodeSequence writes elements in order. One that the limit cuts gives its low bits.
func (m *Machine) encodeSequence(q sequence, w *file, big bool, pos *schema.Pos) {
	bits, data := min(q.bits, w.room()), q.data
	if big && q.unit > 8 {
		data = slices.Clone(data)
		swap(data, int(q.unit/8))
	}
	tail := bits % q.unit
	m.putAll(w, data, 0, bits-tail, pos)
	if tail > 0 {
		m.put(w, bitlayout.Slot{Bits: tail, Big: true}, q.element(bits/q.unit), pos)
	}
}

// An encoder writes a value.
type encoder func(m *Machine, f *frame, w *file)

// encoder compiles the writing of any expression. A number is of type t.
func (c compiler) encoder(e schema.Expr, t schema.Scalar) encoder {
	pos, own := new(e.Position()), schema.TypeOf(e)
	_, isVariable := e.(*schema.Variable)
	switch {
	case own.File:
		i := c.variableOf(e).file
		return func(m *Machine, _ *frame, w *file) {
			whole := *m.files[i].source
			if whole.isInput {
				m.copyFile(w, &file{source: &m.input}, pos)
				return
			}
			whole.data = slices.Clone(whole.data) // it may be the target
			m.copyFile(w, &file{source: &whole}, pos)
		}
	case isVariable || own.Def != nil:
		each := c.each(e)
		return func(m *Machine, f *frame, w *file) {
			each(m, f, func(v *variable, f *frame) { m.encode(v, f, w) })
		}
	case own.Array:
		value := c.sequence(e)
		return func(m *Machine, f *frame, w *file) { m.encodeSequence(value(m, f), w, w.big, pos) }
	}
	value := c.number(e)
	return func(m *Machine, f *frame, w *file) {
		x := value(m, f)
		m.put(w, bitlayout.Slot{Bits: uint64(t.Bits), Big: w.big}, x, pos)
	}
}

// bitsOf compiles a value's bits, as a file at their start. A struct has the byte
// order that it was read in.
func (c compiler) bitsOf(e schema.Expr, t schema.Scalar) func(*Machine, *frame) *file {
	own := schema.TypeOf(e)
	if own.Array && own.Def == nil {
		value := c.sequence(e)
		return func(m *Machine, f *frame) *file {
			q := value(m, f)
			return memoryFile(q.data, q.bits).withOrder(q.big)
		}
	}
	write := c.encoder(e, t)
	order := func(*Machine, *frame) bool { return false }
	if _, isSelection := e.(*schema.Selection); own.Def != nil && !isSelection {
		v, find := c.place(e)
		order = func(m *Machine, f *frame) bool {
			s := find(m, f).slot(v)
			return s.n != 0 || v.kind == structArray && s.list != nil && s.list.big
		}
	}
	return func(m *Machine, f *frame) *file {
		w := emptyFile().withOrder(order(m, f))
		write(m, f, w)
		w.pos = 0
		return w
	}
}
