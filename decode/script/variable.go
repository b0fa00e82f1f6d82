package script

import (
	"slices"

	"bdec/internal/bitlayout"
	"bdec/schema"
)

type kind uint8

const (
	aNumber   kind = iota
	shortBits      // an array of up to 64 bits, which its slot holds as a number
	numberArray
	aStruct
	structArray
	aFile
)

// A variable is a field, or the element of an array, with its place in a frame.
type variable struct {
	*schema.Field
	kind      kind
	scalar    schema.Scalar // of a number, or of an array's elements
	isElement bool
	parent    *variable
	members   []*variable
	element   *variable

	depth         int // how many arrays lie around it
	offset, width int // its slots, with those of its members
	file          int // in Machine.files

	number bitlayout.Number // how a file holds it, if it is a number or shortBits
	bits   uint64           // of a number, of shortBits, or of each number in an array
	least  uint64           // bits that it takes in a file
	isFree bool             // it is an array with no size
	keep   uint64           // how many of an array's latest elements the program can look at

	count, room, present number // its size, its fieldsize and its condition; each may be nil
	// Each of these is steady if it reads nothing outside the global that this variable is in.
	// It then holds when the variable is written, as it did when that was read.
	steadyCount, steadyRoom, steadyPresent bool
	roomFromData                           bool // the fieldsize reads a member
	check                                  *check
}

// A frame holds the globals, or one element of an array.
type frame struct {
	slots []slot
	outer *frame
	index uint64
}

type state uint8

const (
	unset state = iota
	beingRead
	present
	absent
)

// A slot holds one variable. A struct's has its byte order, and its members follow.
type slot struct {
	n     uint64
	list  *list  // made on first use
	start uint64 // the bit that it was read from
	room  uint32 // the fieldsize that it was read with, plus 1; or 0
	state state
}

// A list is the elements of an array, or just the position in another container.
type list struct {
	data  []byte   // numbers: bits from the most significant, bytes in order, the rest little-endian
	items []*frame // structs, in a ring if not all are kept; nil where none was needed yet
	count uint64
	first uint64 // the index of the element that data starts with
	at    uint64 // where a push or a pull goes on: in elements for structs, and otherwise in bits
	big   bool   // of bytes: the first is the most significant
	sized bool   // it has been given its elements
}

// What a frame and a slot take, and the least that a program may hold in all.
const frameCost, slotCost, leastHeld = 56, 32, 16 << 20

func (p *Program) layOut(holder *variable, d *schema.Def) {
	holder.width = 1
	for _, f := range d.Fields {
		t := f.Type()
		v := &variable{
			Field: f, scalar: t.Scalar, parent: holder, depth: holder.depth, offset: holder.offset + holder.width, width: 1,
			number: bitlayout.NumberOf(f), bits: uint64(t.Bits), least: f.Bits.Least, isFree: f.IsFree(),
		}
		switch {
		case t.File:
			v.kind = aFile
			v.file = len(p.files)
			p.files = append(p.files, v)
		case t.Array && bitlayout.IsOneNumber(f):
			v.kind = shortBits
			v.bits = v.number.Bits
			v.keep = all
		case t.Array:
			v.kind = numberArray
			v.element = &variable{
				Field: f, scalar: t.Scalar, isElement: true, parent: v, depth: v.depth + 1, width: 1,
				number: v.number, bits: v.bits, least: f.OneBits.Least,
			}
			if t.Def != nil {
				v.kind, v.element.kind = structArray, aStruct
				p.layOut(v.element, t.Def)
			}
		case t.Def != nil:
			v.kind = aStruct
			p.layOut(v, t.Def)
		}
		p.variables[f] = v
		holder.members = append(holder.members, v)
		holder.width += v.width
	}
}

func (p *Program) compileField(v *variable) {
	c := compiler{p, v.depth}
	v.count = c.number(v.Elements())
	v.room = c.number(v.Room)
	v.present = c.number(v.If)
	v.steadyCount = isSteady(v.Field, v.Elements())
	v.steadyRoom = isSteady(v.Field, v.Room)
	v.steadyPresent = isSteady(v.Field, v.If)
	schema.Walk(v.Room, func(x schema.Expr) {
		if named, ok := x.(*schema.Variable); ok && named.Field.Holder() != nil {
			v.roomFromData = true
		}
	})
	if k := v.Check; k != nil {
		v.check = &check{Check: k, id: p.checks, holds: c.number(k.Cond), then: c.statement(k.Then), otherwise: c.statement(k.Else)}
		v.check.pos = k.Cond.Position()
		p.checks++
	}
}

func isSteady(f *schema.Field, e schema.Expr) bool {
	for f.Holder() != nil {
		f = f.Holder()
	}
	steady := true
	schema.Walk(e, func(x schema.Expr) {
		switch x := x.(type) {
		case *schema.Measure:
			steady = false
		case *schema.Variable:
			steady = steady && x.Field.IsIn(f)
		}
	})
	return steady
}

func (f *frame) slot(v *variable) *slot { return &f.slots[v.offset] }

// clear makes a variable zero, and keeps its memory for the next value.
func (f *frame) clear(v *variable, to state) {
	for i := range f.slots[v.offset:][:v.width] {
		s := &f.slots[v.offset+i]
		s.n = 0
		s.room = 0
		s.state = unset
		if s.list != nil {
			s.list.reset()
			s.list.sized = false
		}
	}
	f.slot(v).state = to
}

func (l *list) reset() {
	l.data = l.data[:0]
	l.items = l.items[:0]
	l.count = 0
	l.first = 0
	l.at = 0
	l.sized = true
}

// rawList is list, but leaves an array that was never filled without elements.
func (m *Machine) rawList(v *variable, f *frame) *list {
	s := f.slot(v)
	if s.list == nil {
		m.charge(2*frameCost, &v.Pos)
		s.list = &list{big: v.Int.Order == schema.BigEndian}
	}
	return s.list
}

// list returns an array's elements. One that was never filled gets its zeros now.
func (m *Machine) list(v *variable, f *frame) *list {
	if l := f.slot(v).list; l != nil && l.sized {
		return l
	}
	l := m.rawList(v, f)
	l.sized = true
	if v.count != nil {
		m.resize(v, l, m.size(v, f, v.count))
	}
	return l
}

// size evaluates a count or a fieldsize.
func (m *Machine) size(v *variable, f *frame, size number) uint64 {
	n := size(m, f)
	if int64(n) < 0 {
		m.at, m.in = v, f
		m.fail(&v.Pos, "the size is %d, which is below zero", int64(n))
	}
	return n
}

// resize adds zeros to an array until it has n elements.
func (m *Machine) resize(v *variable, l *list, n uint64) {
	if n > l.count && v.kind == numberArray {
		l.data = m.extend(l.data, bitlayout.Bytes(schema.MulSizes(n-l.first, v.bits)), &v.Pos)
	}
	l.count = max(l.count, n)
}

// extend adds zeros to data until it has n bytes.
func (m *Machine) extend(data []byte, n uint64, pos *schema.Pos) []byte {
	have := uint64(len(data))
	if n <= have {
		return data
	}
	data = m.reserve(data, n, pos)[:n]
	clear(data[have:])
	return data
}

// reserve sees that data can hold n bytes.
func (m *Machine) reserve(data []byte, n uint64, pos *schema.Pos) []byte {
	if n > m.opts.MaxRecord {
		m.fail(pos, "this needs %d bytes, over the limit of %d (--max-record)", n, m.opts.MaxRecord)
	}
	if n > uint64(cap(data)) {
		m.charge(n-uint64(len(data)), pos)
		data = slices.Grow(data, int(n)-len(data))
		m.held += uint64(cap(data)) - n
	}
	return data
}

// item returns an element of an array of structs, which the caller knows is kept.
func (m *Machine) item(v *variable, f *frame, l *list, i uint64) *frame {
	at := i
	if v.keep != all {
		at %= v.keep + 1
	}
	if at < uint64(len(l.items)) && l.items[at] != nil && l.items[at].index == i {
		return l.items[at]
	}
	if at >= uint64(cap(l.items)) {
		m.charge(schema.MulSizes(at+1-uint64(len(l.items)), 8), &v.Pos)
		l.items = slices.Grow(l.items, int(at)+1-len(l.items))
	}
	// Frames of an earlier value wait past the end, to be used again.
	for uint64(len(l.items)) <= at {
		l.items = l.items[:len(l.items)+1]
		if l.items[len(l.items)-1] != nil {
			l.items[len(l.items)-1].index = all
		}
	}
	e := l.items[at]
	if e == nil {
		m.charge(frameCost+slotCost*uint64(v.element.width), &v.Pos)
		e = &frame{slots: make([]slot, v.element.width)}
		l.items[at] = e
	}
	e.outer, e.index = f, i
	e.clear(v.element, unset)
	return e
}

// charge counts memory that is about to be taken. Nothing is counted as it is
// given back, so at the limit all is counted afresh.
func (m *Machine) charge(n uint64, pos *schema.Pos) {
	limit := max(m.opts.MaxRecord, leastHeld)
	m.held = schema.AddSizes(m.held, n)
	if m.held <= limit {
		return
	}
	m.held = schema.AddSizes(n, m.top.trim())
	for i := range m.files {
		if r := &m.files[i]; !r.isInput {
			m.held += uint64(len(r.data))
		}
	}
	if m.held > limit {
		m.fail(pos, "the program's variables pass the limit of %d bytes (--max-record)", m.opts.MaxRecord)
	}
}

// trim lets go of what a frame keeps for later use, and returns the size of the rest.
func (f *frame) trim() uint64 {
	size := frameCost + slotCost*uint64(len(f.slots))
	for _, s := range f.slots {
		l := s.list
		if l == nil {
			continue
		}
		if cap(l.data) > 2*len(l.data)+4096 {
			l.data = slices.Clone(l.data)
		}
		clear(l.items[len(l.items):cap(l.items)])
		size += 2*frameCost + uint64(len(l.data)+8*len(l.items))
		for _, e := range l.items {
			if e != nil {
				size += e.trim()
			}
		}
	}
	return size
}
