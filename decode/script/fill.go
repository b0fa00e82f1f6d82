package script

import (
	"math"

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
		if m.at, m.in = v, f; v.present(m, f) == 0 {
			f.clear(v, absent)
			return onward
		}
	}
	start := r.pos
	if v.kind <= shortBits && v.room == nil {
		if raw, ok := r.quick(v.bits); ok {
			s.n, s.start, s.state = v.fromFile(raw, v.bits, r), start, present
			if v.check == nil {
				return onward
			}
			return m.checkRead(v, f)
		}
	}
	if m.at, m.in = v, f; r.pos >= r.limit && v.least > 0 {
		r.cut = true
		f.clear(v, absent)
		return onward
	}
	m.refuseIfBeingRead(v, f, &v.Pos)
	room := uint64(all)
	if s.start, s.room = start, 0; v.room != nil {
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
	raw = inOrder(raw, n, r.isBig(v))
	if v.scalar.Float {
		return v.scalar.Convert(schema.Scalar{Bits: uint8(n), Float: true}, raw)
	}
	return v.scalar.Wrap(raw)
}

// extent returns how many bits a number takes in a file, and how many more are
// passed over. The last are a fieldsize's padding, after an array of bits.
func (m *Machine) extent(v *variable, room uint64) (n, padding uint64) {
	switch {
	case room == all || !v.Exact && room > v.bits:
		return v.bits, 0
	case v.kind == shortBits && room > v.bits:
		return v.bits, room - v.bits
	case room > 64:
		m.fail(&v.Pos, "the fieldsize is %d, and that of a number is 64 at most", room)
	}
	return room, 0
}

func (m *Machine) fillNumber(v *variable, f *frame, r *file, room uint64) {
	n, padding := m.extent(v, room)
	s := f.slot(v)
	if s.state = unset; n > r.room() {
		if n, r.cut = r.room(), true; v.scalar.Float {
			m.skip(v, f, r, n)
			f.clear(v, absent)
			return
		}
	}
	s.n, s.state = v.fromFile(m.take(v, f, r, n), n, r), present
	m.skip(v, f, r, padding)
}

func (m *Machine) skip(v *variable, f *frame, r *file, n uint64) {
	if n > r.room() {
		n, r.cut = r.room(), true
	}
	if passed, _ := m.pass(r, n, 1, nil); passed < n {
		m.short(v, f, n, passed)
	}
}

// fillWithin reads a struct or an array that has a fieldsize.
func (m *Machine) fillWithin(v *variable, f *frame, r *file, how filling, room uint64) flow {
	start, limit, cut := r.pos, r.limit, r.cut
	end := min(start+room, furthest)
	r.limit, r.cut = min(limit, end), false
	out := m.fillContainer(v, f, r, how)
	wasCut := r.cut
	r.limit, r.cut = limit, cut || wasCut && limit < end
	switch m.at, m.in = v, f; {
	case limit < end:
	case v.kind == anArray && !v.isFree:
		m.widen(v, f, r.pos-start)
	case wasCut && (v.roomFromData || v.isFree):
		severity := Doubtful
		if v.roomFromData {
			severity = Bad
		}
		m.host.Remark(m.fault(severity, &v.Pos, "the fieldsize of "+amount(room, false)+" ends inside a field"))
	case v.isFree && v.roomFromData && r.pos < end && m.available(r, 1) == 0:
		m.short(v, f, room, r.pos-min(start, r.pos))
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
		if s.state = beingRead; s.list != nil {
			s.list.at = 0
		}
		out = m.fillMembers(v, f, r, rest)
		s.n, s.state = schema.Truth(r.big), present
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
	s.state, l.sized, l.big = beingRead, true, v.kind == structs && r.big || v.bits == 8 && r.isBig(v)
	isEnd := on && rest == nil && (v.kind == structs || v.IsArray())
	if v.kind == anArray && !isEnd {
		m.fillNumbers(v, f, r, l, count)
	} else {
		out = m.stream(Stream{array: v, element: v.element, frame: f, file: r, list: l, left: count, route: rest, isEnd: isEnd})
	}
	s.state = present
	return out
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
	if rest, on := how.route[v.Field]; !on || rest != nil || v.kind == structs || v.IsArray() {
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
		last := sequenceOf(m.take(v, f, r, tail), v.bits)
		m.appendNumbers(v, l, last.data, 0, v.bits, false)
	case passed == want-tail:
	case !v.isFree:
		m.short(v, f, want, passed+left)
	case left >= 8:
		m.short(v, f, v.bits, left)
	}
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
		l.data = m.extend(l.data, bytesFor(have+bits), &v.Pos)
		copyBits(l.data, have, data, start, bits)
	}
	if l.count += bits / v.bits; big && v.bits > 8 {
		swap(l.data[have/8:], int(v.bits/8))
	}
	if kept := l.count - l.first; v.keep != all && kept > 2*v.keep+spare {
		dropped := (kept - v.keep) / 8 * 8
		l.data, l.first = append(l.data[:0], l.data[dropped*v.bits/8:]...), l.first+dropped
	}
}

// A check is a schema.Check, compiled.
type check struct {
	*schema.Check
	id              int
	pos             schema.Pos
	holds           number
	then, otherwise statement
}

// noPrevious unwinds a check's condition that has asked for the element before the first.
type noPrevious struct{}

func (m *Machine) checkRead(v *variable, f *frame) flow {
	m.at, m.in = v, f
	out := m.runCheck(v, f)
	for outer := v.parent; out != onward && outer != nil; outer = outer.parent {
		if outer.isFree && outer.kind == structs {
			return out
		}
	}
	return onward
}

func (m *Machine) runCheck(v *variable, f *frame) (out flow) {
	c := v.check
	if c == nil || m.checking[c.id] || m.quiet {
		return onward
	}
	m.checking[c.id] = true
	switch holds, skipped := m.test(c, f); {
	case skipped:
	case holds && c.then != nil:
		out = c.then(m, f)
	case !holds && c.otherwise != nil:
		out = c.otherwise(m, f)
	case !holds && c.Warn:
		at, in := m.at, m.in
		m.at, m.in = v, f
		m.host.Remark(m.fault(Doubtful, &c.pos, "check failed: "+c.pos.Excerpt()+m.whereItIs(v, f)))
		m.at, m.in = at, in
	}
	m.checking[c.id] = false
	return out
}

func (m *Machine) test(c *check, f *frame) (holds, skipped bool) {
	was, depth, quiet := m.testing, m.depth, m.quiet
	defer func() {
		if m.testing, m.depth, m.quiet = was, depth, quiet; skipped {
			if r := recover(); r != (noPrevious{}) {
				panic(r)
			}
		}
	}()
	m.testing, skipped = true, true
	return c.holds(m, f) != 0, false
}
