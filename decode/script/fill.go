package script

import (
	"math"

	"bdec/internal/bitlayout"
	"bdec/schema"
)

// A flow says how a statement, or the reading of a field, has ended.
type flow uint8

const (
	onward flow = iota
	continued
	broken
	returned
)

// A filling is how one variable is to be read.
type filling struct {
	route  Route
	append bool // to a free array
}

// fill reads a variable from a file, and runs its check.
func (m *Machine) fill(v *variable, f *frame, r *file, how filling) (out flow) {
	s := f.slot(v)
	if v.present != nil {
		m.at, m.in = v, f
		if v.present(m, f) == 0 {
			f.clear(v, absent)
			return onward
		}
	}
	start := r.pos
	if v.kind <= shortBits && v.room == nil {
		if raw, ok := r.quick(v.bits); ok {
			s.n = v.fromFile(raw, v.bits, r)
			s.start = start
			s.state = present
			if v.check == nil {
				return onward
			}
			return m.checkRead(v, f)
		}
	}
	m.at, m.in = v, f
	if r.pos >= r.limit && v.least > 0 {
		r.cut = true
		f.clear(v, absent)
		return onward
	}
	m.refuseIfBeingRead(v, f, &v.Pos)
	room := uint64(all)
	s.start, s.room = start, 0
	if v.room != nil {
		room = m.size(v, f, v.room)
		s.room = uint32(min(room+1, math.MaxUint32))
	}
	switch {
	case v.kind <= shortBits:
		m.fillNumber(v, f, r, room)
	case room == all:
		out = m.fillContainer(v, f, r, how)
	default:
		out = m.fillWithin(v, f, r, how, room)
	}
	if out != onward || v.check == nil || s.state == absent {
		return out
	}
	return m.checkRead(v, f)
}

func (m *Machine) refuseIfBeingRead(v *variable, f *frame, pos *schema.Pos) {
	if f.slot(v).state == beingRead {
		m.fail(pos, "%q cannot be replaced or added to while it is being read", v.Name)
	}
}

// fromFile returns the number that n bits of a file stand for.
func (v *variable) fromFile(raw, n uint64, r *file) uint64 {
	if v.kind == shortBits || n <= 8 {
		return raw & (1<<v.bits - 1)
	}
	if !r.isBig(v) {
		raw = bitlayout.LittleEndian(raw, n)
	}
	if v.scalar.Float {
		return v.scalar.Convert(schema.Scalar{Bits: uint8(n), Float: true}, raw)
	}
	return v.scalar.Wrap(raw)
}

// slotIn returns where a number lies in a file, under a fieldsize, which may be all.
func (m *Machine) slotIn(r *file, v *variable, room uint64) bitlayout.Slot {
	place, ok := v.number.Slot(room, r.isBig(v))
	if !ok {
		m.fail(&v.Pos, "the fieldsize is %d, and that of a number is 64 at most", room)
	}
	return place
}

func (m *Machine) fillNumber(v *variable, f *frame, r *file, room uint64) {
	place := m.slotIn(r, v, room)
	n := place.Bits
	s := f.slot(v)
	s.state = unset
	if n > r.room() {
		n, r.cut = r.room(), true
		if v.scalar.Float {
			m.skip(v, f, r, n)
			f.clear(v, absent)
			return
		}
	}
	s.n, s.state = v.fromFile(m.take(v, f, r, n), n, r), present
	m.skip(v, f, r, place.Padding)
}

func (m *Machine) skip(v *variable, f *frame, r *file, n uint64) {
	if n > r.room() {
		n, r.cut = r.room(), true
	}
	if passed, _ := m.pass(r, n, 1, nil); passed < n {
		m.failShort(v, f, n, passed)
	}
}

// fillWithin reads a struct or an array that has a fieldsize.
func (m *Machine) fillWithin(v *variable, f *frame, r *file, how filling, room uint64) flow {
	start, outer := r.pos, r.bound
	end := min(start+room, furthest)
	r.bound = bound{limit: min(outer.limit, end)}
	out := m.fillContainer(v, f, r, how)
	wasCut := r.cut
	r.bound = outer
	m.at, m.in = v, f
	switch {
	case outer.limit < end:
		r.cut = r.cut || wasCut
	case v.kind == numberArray && !v.isFree:
		m.widen(v, f, r.pos-start)
	case wasCut && (v.roomFromData || v.isFree):
		severity := Doubtful
		if v.roomFromData {
			severity = Bad
		}
		m.host.Remark(m.fault(severity, &v.Pos, "the fieldsize of "+inBits(room)+" ends inside a field"))
	case v.isFree && v.roomFromData && r.pos < end && m.available(r, 1) == 0:
		m.failShort(v, f, room, r.pos-min(start, r.pos))
	}
	if v.Exact && !v.isFree && r.pos < end && out == onward {
		m.skip(v, f, r, end-r.pos)
	}
	return out
}

// widen gives an array its declared size, after its fieldsize let in fewer bits.
func (m *Machine) widen(v *variable, f *frame, bits uint64) {
	l, count := f.slot(v).list, m.size(v, f, v.count)
	if l.count == count && bits%v.bits == 0 || l.first > 0 {
		l.count = count
		return
	}
	narrow := v.sequence(l)
	l.data, l.count = nil, 0
	m.resize(v, l, count)
	v.sequence(l).assign(narrow)
}

func (m *Machine) fillContainer(v *variable, f *frame, r *file, how filling) (out flow) {
	s := f.slot(v)
	rest, on := how.route[v.Field]
	if v.kind == aStruct {
		s.beginStruct()
		out = m.fillMembers(v, f, r, rest)
		s.endStruct(r)
		return out
	}
	l := m.rawList(v, f)
	count := uint64(all)
	if v.count != nil {
		count = m.size(v, f, v.count)
	}
	if !how.append || !v.isFree {
		l.reset()
	}
	s.state = beingRead
	l.sized = true
	l.big = v.kind == structArray && r.big || v.bits == 8 && r.isBig(v)
	isEnd := on && rest == nil && (v.kind == structArray || v.IsArray())
	if v.kind == numberArray && !isEnd {
		m.fillNumbers(v, f, r, l, count)
	} else {
		out = m.stream(Stream{array: v, element: v.element, frame: f, file: r, list: l, left: count, route: rest, isEnd: isEnd})
	}
	s.state = present
	return out
}

func (s *slot) beginStruct() {
	s.state = beingRead
	if s.list != nil {
		s.list.at = 0
	}
}

// endStruct keeps the byte order that a struct was read in.
func (s *slot) endStruct(r *file) {
	s.n = schema.Truth(r.big)
	s.state = present
}

func (m *Machine) fillMembers(v *variable, f *frame, r *file, route Route) (out flow) {
	for _, member := range v.members {
		switch {
		case out != onward:
			f.clear(member, absent)
		case route == nil:
			out = m.fill(member, f, r, filling{})
		default:
			out = m.fillOnRoute(member, f, r, filling{route: route})
		}
	}
	return out
}

// fillOnRoute is fill, which also makes a record of a single value at a route's end.
func (m *Machine) fillOnRoute(v *variable, f *frame, r *file, how filling) flow {
	if rest, on := how.route[v.Field]; !on || rest != nil || v.kind == structArray || v.IsArray() {
		return m.fill(v, f, r, how)
	}
	must(m.sink.Stream(&Stream{m: m, array: v, frame: f, file: r}))
	out := m.fill(v, f, r, filling{})
	if f.slot(v).state != absent {
		must(m.sink.Record(Value{v, f}))
	}
	return out
}

// fillNumbers reads an array of numbers all at once.
func (m *Machine) fillNumbers(v *variable, f *frame, r *file, l *list, count uint64) {
	want := schema.MulSizes(count, v.bits)
	limited := want > r.room() && r.limit != all
	if limited {
		r.cut = r.cut || !v.isFree || r.room()%v.bits != 0
		want = r.room()
	}
	if v.keep == all && !v.isFree && want/8 > m.opts.MaxRecord {
		m.reserve(nil, want/8, &v.Pos)
	}
	big := r.isBig(v)
	passed, left := m.pass(r, want-want%v.bits, v.bits, func(data []byte, start, bits uint64) {
		m.appendNumbers(v, l, data, start, bits, big)
	})
	switch tail := want % v.bits; {
	case passed == want-tail && limited && tail > 0:
		m.appendNumber(v, l, m.take(v, f, r, tail))
	case passed == want-tail:
	case !v.isFree:
		m.failShort(v, f, want, passed+left)
	case left >= 8:
		m.failShort(v, f, v.bits, left)
	}
}

func (m *Machine) appendNumber(v *variable, l *list, x uint64) {
	const big = false // as sequenceOf gives it
	m.appendNumbers(v, l, sequenceOf(x, v.bits).data, 0, v.bits, big)
}

// appendNumbers adds elements to an array, and drops those that are out of reach.
func (m *Machine) appendNumbers(v *variable, l *list, data []byte, start, bits uint64, big bool) {
	const spare = 4096 // elements; a multiple of 8
	if v.keep == 0 {
		l.count += bits / v.bits
		l.first = l.count
		return
	}
	have := (l.count - l.first) * v.bits
	if have%8 == 0 && start%8 == 0 && bits%8 == 0 {
		l.data = append(m.reserve(l.data, (have+bits)/8, &v.Pos), data[start/8:][:bits/8]...)
	} else {
		l.data = m.extend(l.data, bitlayout.Bytes(have+bits), &v.Pos)
		bitlayout.Copy(l.data, have, data, start, bits)
	}
	l.count += bits / v.bits
	if big && v.bits > 8 {
		swap(l.data[have/8:], int(v.bits/8))
	}
	if kept := l.count - l.first; v.keep != all && kept > 2*v.keep+spare {
		dropped := (kept - v.keep) / 8 * 8
		l.data = append(l.data[:0], l.data[dropped*v.bits/8:]...)
		l.first += dropped
	}
}
