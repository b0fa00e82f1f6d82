package script

import "bdec/schema"

// reading compiles the filling of a place from a file.
func (c compiler) reading(a *schema.Assign) action {
	i, fill := c.variableOf(a.From).file, c.filler(a)
	return func(m *Machine, f *frame) {
		r := &m.files[i]
		if a.Mode == schema.Replace {
			r.pos = 0
		}
		start := r.pos
		m.turnTo(r)
		m.readFrom(r, func() { fill(m, f, r) })
		m.advanced(r, start)
		if a == c.implied && c.opts.ToEnd && m.available(r, 8) >= 8 {
			const text = "the input goes on, but decoding ends with the variable; --repeat decodes that again and again"
			m.host.Remark(m.fault(Doubtful, &a.Pos, text))
		}
	}
}

// turnTo makes r the file that $$ and messages mean, unless another is being read.
func (m *Machine) turnTo(r *file) {
	if m.reading.readers > 0 {
		return
	}
	m.reading = r
	if r.isInput {
		m.inInput = r
	}
}

// readFrom makes r the file that is being read, with no fieldsize around it.
func (m *Machine) readFrom(r *file, read func()) {
	outerState, outerMode := m.readState, m.mode
	outerLimit := r.limit
	m.reading = r
	m.testing = false
	r.limit = all
	r.readers++
	read()
	r.readers--
	r.limit = outerLimit
	m.readState, m.mode = outerState, outerMode
}

// filler compiles what fills a place from the bits of a file, or of another value.
func (c compiler) filler(a *schema.Assign) func(*Machine, *frame, *file) {
	_, isVariable := a.To.(*schema.Variable)
	if !isVariable && schema.TypeOf(a.To).Def == nil {
		return c.fromBits(a, isFault)
	}
	each := c.each(a.To)
	reading, printed := c.opts.Readings[a]
	how := filling{route: reading.Route, append: a.Mode == schema.Push}
	repeats := a == c.implied && c.opts.Repeat
	return func(m *Machine, f *frame, r *file) {
		each(m, f, func(v *variable, f *frame) {
			if printed {
				m.sink = m.host.Begin(a, Value{v, f})
			}
			switch {
			case repeats:
				m.stream(Stream{array: v, element: v, frame: f, file: r, left: all, route: how.route, isEnd: how.route == nil})
			case v.isElement:
				m.fillElement(v, f, r, how.route[v.Field], &a.Pos)
				m.assigned(v, f)
			default:
				m.fillOnRoute(v, f, r, how)
			}
			must(!printed || m.sink.End())
		})
	}
}

func (m *Machine) fillElement(v *variable, f *frame, r *file, route Route, pos *schema.Pos) flow {
	m.refuseIfBeingRead(v, f, pos)
	head := f.slot(v)
	head.start = r.pos
	head.beginStruct()
	out := m.fillMembers(v, f, r, route)
	head.endStruct(r)
	return out
}

// intoStructs copies structs of the same type, and reads any other value's bits.
func (c compiler) intoStructs(a *schema.Assign) action {
	to, from := schema.TypeOf(a.To), schema.TypeOf(a.From)
	_, toSelection := a.To.(*schema.Selection)
	_, fromSelection := a.From.(*schema.Selection)
	same := from.Def != nil && from.Def.Pos == to.Def.Pos
	push := a.Mode == schema.Push
	switch {
	case push && to.Array:
		return c.pushStructs(a, same)
	case push && from.Array && from.Def != nil && !fromSelection:
		return c.nextStruct(a, same)
	case same && !to.Array && !from.Array:
		v, find := c.place(a.To)
		source, findSource := c.place(a.From)
		return func(m *Machine, f *frame) {
			from, to := findSource(m, f), find(m, f)
			m.copyValue(v, to, source, from, &a.Pos)
			m.assigned(v, to)
		}
	case same && to.Array && from.Array && !toSelection && !fromSelection:
		return c.copyStructs(a)
	}
	open, fill := c.cursor(a), c.filler(a)
	if !push {
		bits := c.bitsOf(a.From, a.Scalar)
		open = func(m *Machine, f *frame) (*file, func()) { return bits(m, f), func() {} }
	}
	return func(m *Machine, f *frame) {
		r, done := open(m, f)
		// The source may be a part of the target.
		r.data = append([]byte(nil), r.data...)
		m.readFrom(r, func() { fill(m, f, r) })
		done()
	}
}

func (c compiler) copyStructs(a *schema.Assign) action {
	v, find := c.place(a.To)
	source, findSource := c.place(a.From)
	return func(m *Machine, f *frame) {
		from, to := findSource(m, f), find(m, f)
		if v.count == nil {
			m.copyValue(v, to, source, from, &a.Pos)
		} else if count := m.size(v, to, v.count); v != source || to != from {
			m.copyValue(v, to, source, from, &a.Pos)
			l := m.rawList(v, to)
			l.count, l.items = count, l.items[:min(uint64(len(l.items)), count)]
		}
		m.assigned(v, to)
	}
}

// convertStruct gives one struct the value of another.
func (m *Machine) convertStruct(v *variable, to *frame, source *variable, from *frame, same bool, pos *schema.Pos) {
	if same {
		m.copyValue(v, to, source, from, pos)
		return
	}
	r := emptyFile().withOrder(from.slot(source).n != 0)
	m.encode(source, from, r)
	r.pos = 0
	m.readFrom(r, func() { m.fillElement(v, to, r, nil, pos) })
}

// pushStructs adds to a free array, or writes at the position in another.
func (c compiler) pushStructs(a *schema.Assign, same bool) action {
	v, find := c.place(a.To)
	add := func(m *Machine, f *frame, fill func(element *frame)) {
		m.refuseIfBeingRead(v, f, &a.Pos)
		l := m.list(v, f)
		at := &l.at
		m.countCopy(&a.Pos)
		if v.isFree {
			at = &l.count
		} else if l.at >= l.count {
			m.fail(&a.Pos, "%q is full: it has a size of %d, and its position is %d", v.Name, l.count, l.at)
		}
		fill(m.item(v, f, l, *at))
		*at++
	}
	if schema.TypeOf(a.From).Def == nil {
		bits := c.bitsOf(a.From, a.Scalar)
		return func(m *Machine, f *frame) {
			r, to := bits(m, f), find(m, f)
			for start := uint64(all); r.pos < r.bits && r.pos != start; {
				start = r.pos
				add(m, to, func(e *frame) { m.readFrom(r, func() { m.fillElement(v.element, e, r, nil, &a.Pos) }) })
			}
			m.assigned(v, to)
		}
	}
	each := c.each(a.From)
	return func(m *Machine, f *frame) {
		to := find(m, f)
		one := func(source *variable, from *frame) {
			add(m, to, func(e *frame) { m.convertStruct(v.element, e, source, from, same, &a.Pos) })
		}
		each(m, f, func(source *variable, from *frame) {
			if source.kind == aStruct {
				one(source, from)
				return
			}
			l := m.list(source, from)
			for i := range l.count {
				one(source.element, m.item(source, from, l, i))
			}
		})
		m.assigned(v, to)
	}
}

// nextStruct takes the element at an array's position.
func (c compiler) nextStruct(a *schema.Assign, same bool) action {
	v, find := c.place(a.To)
	array, findArray := c.place(a.From)
	return func(m *Machine, f *frame) {
		from, to := findArray(m, f), find(m, f)
		l := m.list(array, from)
		element := m.item(array, from, m.listWith(array, from, l.at, &a.Pos), l.at)
		m.convertStruct(v, to, array.element, element, same, &a.Pos)
		l.at++
		m.assigned(v, to)
	}
}

// pushIntoStruct writes a number over the bits at a struct's position.
func (c compiler) pushIntoStruct(a *schema.Assign) action {
	v, find := c.place(a.To)
	bits, write := c.bitsOf(a.To, schema.Scalar{}), c.encoder(a.From, a.Scalar)
	return func(m *Machine, f *frame) {
		w, to := bits(m, f), find(m, f)
		l, size := m.rawList(v, to), w.bits
		w.pos = l.at
		write(m, f, w)
		if w.bits > size {
			m.fail(&a.Pos, "%q is full: it has %s, and its position is %d", v.Name, inBytes(size), l.at/8)
		}
		end := w.pos
		w.pos = 0
		outer := m.mode
		m.quiet = true
		m.readFrom(w, func() { m.fillElement(v, to, w, nil, &a.Pos) })
		m.mode = outer
		l.at = end
		m.assigned(v, to)
	}
}

// copyValue copies between variables that were made from one declaration.
func (m *Machine) copyValue(v *variable, to *frame, source *variable, from *frame, pos *schema.Pos) {
	d, s := to.slot(v), from.slot(source)
	if d == s {
		return
	}
	m.refuseIfBeingRead(v, to, pos)
	m.countCopy(pos)
	d.n = s.n
	d.start = s.start
	d.room = s.room
	d.state = s.state
	if s.state == beingRead {
		d.state = present
	}
	if d.list != nil {
		d.list.reset()
		d.list.sized = false
	}
	if v.kind == aStruct {
		for i, member := range v.members {
			m.copyValue(member, to, source.members[i], from, pos)
		}
	} else if v.element != nil && s.state != absent {
		m.copyList(v, to, source, from, pos)
	}
}

func (m *Machine) copyList(v *variable, to *frame, source *variable, from *frame, pos *schema.Pos) {
	original, l := m.list(source, from), m.rawList(v, to)
	l.count = original.count
	l.big = original.big
	l.sized = true
	if v.kind == numberArray {
		l.data = append(m.reserve(l.data, uint64(len(original.data)), pos), original.data...)
		m.work(uint64(len(l.data))*8/bitsPerStep, pos)
		return
	}
	for i := range l.count {
		m.copyValue(v.element, m.item(v, to, l, i), source.element, m.item(source, from, original, i), pos)
	}
}
