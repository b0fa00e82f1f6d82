package script

import (
	"slices"

	"bdec/internal/bitlayout"
	"bdec/schema"
)

func (c compiler) assign(a *schema.Assign) action {
	to, from := schema.TypeOf(a.To), schema.TypeOf(a.From)
	if position, ok := a.To.(*schema.Measure); ok {
		return c.seek(position, c.number(a.From))
	}
	switch push := a.Mode == schema.Push; {
	case to.File:
		return c.intoFile(a)
	case from.File:
		return c.reading(a)
	case push && to.Array && to.Def == nil:
		return c.pushNumbers(a)
	case push && to.Def != nil && from.IsNumber():
		return c.pushIntoStruct(a)
	case to.Def != nil:
		return c.intoStructs(a)
	case push || from.Def != nil:
		return c.fromNextBits(a)
	case to.IsNumber():
		return c.intoNumber(a)
	}
	fromBytes := !from.IsNumber() && from.Bits == 8
	store := c.storer(a.To, fromBytes)
	value := c.asSequence(a.From, a.Scalar)
	return func(m *Machine, f *frame) { store(m, f, func(uint64) sequence { return value(m, f) }) }
}

// asSequence compiles an array of numbers, or a number as its bits.
func (c compiler) asSequence(e schema.Expr, t schema.Scalar) func(*Machine, *frame) sequence {
	if schema.TypeOf(e).Array {
		return c.sequence(e)
	}
	value := c.number(e)
	return func(m *Machine, f *frame) sequence { return sequenceOf(value(m, f), uint64(t.Bits)) }
}

func (c compiler) seek(p *schema.Measure, to number) action {
	within := func(m *Machine, f *frame, step uint64) uint64 {
		n := to(m, f)
		if n > furthest/step {
			m.fail(&p.Pos, "%s cannot be set to %d", p.Excerpt(), int64(n))
		}
		return n * step
	}
	if p.Of == nil {
		return func(m *Machine, f *frame) { m.reading.pos = within(m, f, 1) }
	}
	v, find := c.place(p.Of)
	if v.kind == aFile {
		return func(m *Machine, f *frame) { m.files[v.file].pos = within(m, f, 8) }
	}
	return func(m *Machine, f *frame) { m.rawList(v, find(m, f)).at = within(m, f, v.positionUnit()) }
}

// assigned ends an assignment to a variable, or to some of its elements.
func (m *Machine) assigned(v *variable, f *frame) {
	if v.isElement {
		v, f = v.parent, f.outer
	}
	for outer := v; outer.Field != nil && !outer.isElement && f.slot(outer).state != present; outer = outer.parent {
		if s := f.slot(outer); s.state != beingRead {
			s.state = present
		}
	}
	if v.check != nil {
		outer := m.mode
		m.testing = false
		m.runCheck(v, f)
		m.mode = outer
	}
}

// setter compiles the storing of a number, which has the place's type.
func (c compiler) setter(e schema.Expr) func(*Machine, *frame, uint64) {
	if index, ok := e.(*schema.Index); ok {
		v, find := c.place(index.Array)
		at := c.number(index.At)
		return func(m *Machine, f *frame, x uint64) {
			holder := find(m, f)
			m.setElement(v, holder, at(m, f), x, &index.Pos)
			m.assigned(v, holder)
		}
	}
	v, find := c.place(e)
	return func(m *Machine, f *frame, x uint64) {
		f = find(m, f)
		s := f.slot(v)
		s.n = x
		if s.state != present || v.check != nil {
			m.assigned(v, f)
		}
	}
}

// intoNumber converts a number's value, or copies an array's low bits.
func (c compiler) intoNumber(a *schema.Assign) action {
	set, t := c.setter(a.To), schema.TypeOf(a.To).Scalar
	if !schema.TypeOf(a.From).Array {
		value := c.number(a.From)
		if t == a.Scalar {
			return func(m *Machine, f *frame) { set(m, f, value(m, f)) }
		}
		return func(m *Machine, f *frame) { set(m, f, t.Convert(a.Scalar, value(m, f))) }
	}
	if v, ok := a.From.(*schema.Variable); ok && c.variableOf(v).kind == shortBits {
		value := c.slotNumber(v)
		return func(m *Machine, f *frame) { set(m, f, t.Wrap(value(m, f))) }
	}
	value := c.sequence(a.From)
	return func(m *Machine, f *frame) { set(m, f, t.Wrap(value(m, f).low())) }
}

// A storer assigns to an array of numbers, or to a selection from one. It tells
// value how many bits the target has, or all if that is for the value to decide.
type storer func(m *Machine, f *frame, value func(bits uint64) sequence)

// storer compiles one. Bytes that are copied keep their order, so that text stays
// text, and the target takes the source's byte order unless it has its own.
func (c compiler) storer(e schema.Expr, fromBytes bool) storer {
	if s, ok := e.(*schema.Selection); ok {
		v, pick := c.selection(s)
		return func(m *Machine, f *frame, value func(uint64) sequence) {
			holder, indexes := pick(m, f)
			whole := m.sequenceIn(v, holder)
			q := m.newSequence(uint64(len(indexes))*whole.unit, whole.unit, whole.big, &s.Pos)
			from := value(q.bits)
			if fromBytes && q.unit == 8 {
				q.big = from.big
			}
			q.assign(from)
			for i, at := range indexes {
				m.setElement(v, holder, at, q.element(uint64(i)), &s.Pos)
			}
			m.assigned(v, holder)
		}
	}
	v, find := c.place(e)
	pos := new(e.Position())
	return func(m *Machine, f *frame, value func(uint64) sequence) {
		f = find(m, f)
		if v.kind == shortBits {
			f.slot(v).n = value(v.bits).low() & (1<<v.bits - 1)
		} else {
			m.storeArray(v, f, value, fromBytes, pos)
		}
		m.assigned(v, f)
	}
}

func (m *Machine) storeArray(v *variable, f *frame, value func(uint64) sequence, fromBytes bool, pos *schema.Pos) {
	m.refuseIfBeingRead(v, f, pos)
	bits := uint64(all)
	if v.count != nil {
		bits = schema.MulSizes(m.size(v, f, v.count), v.bits)
	} else if v.room != nil {
		bits = schema.RoundUp(m.size(v, f, v.room), v.bits)
	}
	from, l := value(bits), m.rawList(v, f)
	if bits == all && v.isFree {
		bits = schema.RoundUp(from.bits, v.bits)
	}
	if fromBytes && v.bits == 8 && v.Int.Order == schema.GroupOrder {
		l.big = from.big
	}
	q := m.newSequence(bits, v.bits, l.big, pos)
	q.assign(from)
	l.reset()
	l.data, l.count = q.data, q.count()
}

// A shortage says what happens if a value has too few bits.
type shortage uint8

const (
	isFault shortage = iota
	givesZeros
)

// fromBits compiles the filling of a number, or of an array of them, from the next bits of a file.
func (c compiler) fromBits(a *schema.Assign, short shortage) func(*Machine, *frame, *file) {
	t := schema.TypeOf(a.To)
	next := func(m *Machine, r *file, bits uint64) sequence {
		w := emptyFile()
		got, _ := m.pass(r, bits, 1, func(data []byte, start, n uint64) { m.putAll(w, data, start, n, &a.Pos) })
		if short == isFault && got < bits && bits != all {
			m.fail(&a.Pos, "need %s, %d left", inBits(bits), got)
		}
		unit := uint64(min(t.Bits, 8))
		return sequence{data: w.data, bits: schema.RoundUp(got, unit), unit: unit, big: r.big && unit == 8}
	}
	if t.Array {
		const fromBytes = true
		store := c.storer(a.To, fromBytes)
		return func(m *Machine, f *frame, r *file) {
			store(m, f, func(bits uint64) sequence {
				q := next(m, r, bits)
				if q.big && t.Bits > 8 {
					swap(q.data, int(t.Bits/8))
					q.big = false
				}
				return q
			})
		}
	}
	// A float is made from a struct by way of an int.
	set, raw := c.setter(a.To), t.Scalar
	if t.Float && schema.TypeOf(a.From).Def != nil && short == givesZeros {
		raw = schema.Scalar{Bits: 32, Signed: true}
	}
	return func(m *Machine, f *frame, r *file) {
		set(m, f, t.Convert(raw, raw.Wrap(next(m, r, uint64(raw.Bits)).low())))
	}
}

// cursor compiles a container as a file at its own position, which done moves on.
// A value that is no variable is always at its start.
func (c compiler) cursor(a *schema.Assign) func(*Machine, *frame) (r *file, done func()) {
	bits := c.bitsOf(a.From, a.Scalar)
	_, isSelection := a.From.(*schema.Selection)
	if schema.Base(a.From) == nil || isSelection || a.Mode != schema.Push && schema.TypeOf(a.From).Array {
		return func(m *Machine, f *frame) (*file, func()) { return bits(m, f), func() {} }
	}
	v, find := c.place(a.From)
	return func(m *Machine, f *frame) (*file, func()) {
		r, l := bits(m, f), m.rawList(v, find(m, f))
		if v.kind == structArray {
			m.fail(&a.Pos, "only a struct can take the next element of %q", v.Name)
		}
		// An assignment starts again once it has had all.
		r.pos = l.at
		if a.Mode != schema.Push && r.pos >= r.bits {
			r.pos = 0
		}
		return r, func() { l.at = r.pos }
	}
}

func (c compiler) fromNextBits(a *schema.Assign) action {
	short := givesZeros
	if a.Mode == schema.Push {
		short = isFault
	}
	open, fill := c.cursor(a), c.fromBits(a, short)
	return func(m *Machine, f *frame) {
		r, done := open(m, f)
		fill(m, f, r)
		done()
	}
}

// pushNumbers adds to a free array, or writes at the position in another.
func (c compiler) pushNumbers(a *schema.Assign) action {
	v, find := c.place(a.To)
	unit := uint64(v.scalar.Bits)
	value := c.bitsOf(a.From, a.Scalar)
	if schema.TypeOf(a.From).IsNumber() {
		x := c.number(a.From)
		value = func(m *Machine, f *frame) *file {
			w := emptyFile()
			m.put(w, bitlayout.Slot{Bits: unit}, v.scalar.Convert(a.Scalar, x(m, f)), &a.Pos)
			return w
		}
	}
	return func(m *Machine, f *frame) {
		from := value(m, f)
		f = find(m, f)
		m.refuseIfBeingRead(v, f, &a.Pos)
		q, l := m.sequenceIn(v, f), m.rawList(v, f)
		w, bits := memoryFile(q.data, q.bits), schema.RoundUp(from.bits, unit)
		w.pos = l.at
		if v.isFree {
			w.pos = q.bits
		} else if l.at+bits > q.bits {
			m.fail(&a.Pos, "%q is full: it has a size of %d, and its position is %d", v.Name, q.count(), l.at/unit)
		}
		m.putAll(w, slices.Clone(from.data), 0, from.bits, &a.Pos)
		m.pad(w, bits-from.bits, &a.Pos)
		switch {
		case v.isFree:
			l.data, l.count = w.data, w.bits/unit
		case v.kind == shortBits:
			f.slot(v).n = q.low()
			fallthrough
		default:
			l.at = w.pos
		}
		m.assigned(v, f)
	}
}

// intoFile replaces a file's contents, or writes at its position.
func (c compiler) intoFile(a *schema.Assign) action {
	i, write := c.variableOf(a.To).file, c.encoder(a.From, a.Scalar)
	if schema.TypeOf(a.From).File && a.Mode != schema.Replace {
		from := c.variableOf(a.From).file
		write = func(m *Machine, _ *frame, w *file) {
			rest := emptyFile()
			m.copyFile(rest, &m.files[from], &a.Pos)
			m.putAll(w, rest.data, 0, rest.bits, &a.Pos)
		}
	}
	return func(m *Machine, f *frame) {
		w := m.fileToChange(i, &a.Pos)
		if a.Mode == schema.Push {
			m.makeWritable(w, &a.Pos)
			write(m, f, w)
			return
		}
		fresh := emptyFile().withOrder(w.big)
		write(m, f, fresh)
		*w = *fresh
	}
}
