package script

import (
	"slices"

	"bdec/internal/bitlayout"
	"bdec/schema"
)

// A finder returns the frame that holds a place.
type finder func(*Machine, *frame) *frame

// place compiles a variable, or an element of an array of structs.
func (c compiler) place(e schema.Expr) (*variable, finder) {
	v := c.variableOf(e)
	if index, ok := e.(*schema.Index); ok {
		array, find := c.place(index.Array)
		at := c.number(index.At)
		return v, func(m *Machine, f *frame) *frame {
			holder, i := find(m, f), at(m, f)
			return m.item(array, holder, m.listWith(array, holder, i, &index.Pos), i)
		}
	}
	if in := e.(*schema.Variable).In; in != nil {
		_, find := c.place(in)
		return v, find
	}
	if v.depth == 0 {
		return v, func(m *Machine, _ *frame) *frame { return m.top }
	}
	levels := c.depth - v.depth
	return v, func(_ *Machine, f *frame) *frame {
		for range levels {
			f = f.outer
		}
		return f
	}
}

// listWith returns an array's list, having checked that it has that element. The
// one that is being read counts.
func (m *Machine) listWith(v *variable, f *frame, i uint64, pos *schema.Pos) *list {
	l := m.list(v, f)
	if i < l.count || i == l.count && v.kind == structArray && f.slot(v).state == beingRead {
		return l
	}
	// A program that builds a value sets a length, and then the elements.
	if v.count != nil && v.steadyCount && f.slot(v).state != beingRead && m.depth == 0 {
		m.depth++
		n := v.count(m, f)
		m.depth--
		if int64(n) > 0 && i < n {
			m.resize(v, l, n)
			return l
		}
	}
	m.outOfRange(v, i, l.count, pos)
	return nil
}

func (m *Machine) outOfRange(v *variable, i, count uint64, pos *schema.Pos) {
	if m.testing && int64(i) < 0 {
		panic(noPrevious{})
	}
	m.fail(pos, "index %d is out of range: %q has a size of %d", int64(i), v.Name, count)
}

// element returns a number from an array.
func (m *Machine) element(v *variable, f *frame, i uint64, pos *schema.Pos) uint64 {
	if v.kind == numberArray {
		l := m.listWith(v, f, i, pos)
		return v.scalar.Wrap(v.sequence(l).element(i - l.first))
	}
	if i >= v.bits {
		m.outOfRange(v, i, v.bits, pos)
	}
	return f.slot(v).n >> (v.bits - 1 - i) & 1
}

func (m *Machine) setElement(v *variable, f *frame, i, x uint64, pos *schema.Pos) {
	if v.kind == numberArray {
		l := m.listWith(v, f, i, pos)
		v.sequence(l).set(i-l.first, x)
		return
	}
	f.slot(v).n ^= (m.element(v, f, i, pos) ^ x&1) << (v.bits - 1 - i)
}

// A picker returns an array's frame, and some of its indexes, which are all in range.
type picker func(*Machine, *frame) (*frame, []uint64)

func (c compiler) selection(s *schema.Selection) (*variable, picker) {
	v, find := c.place(s.Array)
	type ends struct{ from, to number }
	var ranges []ends
	for _, r := range s.Ranges {
		ranges = append(ranges, ends{c.number(r.From), c.number(r.To)})
	}
	return v, func(m *Machine, f *frame) (holder *frame, indexes []uint64) {
		holder = find(m, f)
		checked := func(end number) uint64 {
			i := end(m, f)
			if v.kind == shortBits {
				m.element(v, holder, i, &s.Pos)
			} else {
				m.listWith(v, holder, i, &s.Pos)
			}
			return i
		}
		for _, r := range ranges {
			from := checked(r.from)
			to := from
			if r.to != nil {
				to = checked(r.to)
			}
			low := min(from, to)
			n := max(from, to) - low + 1
			m.charge(schema.MulSizes(n, 8), &s.Pos)
			m.work(n/8, &s.Pos)
			indexes = slices.Grow(indexes, int(n))
			for i := range n {
				indexes = append(indexes, low+i)
			}
			if to < from {
				slices.Reverse(indexes[len(indexes)-int(n):])
			}
		}
		return holder, indexes
	}
}

// each compiles a visit to a place, or to each of a selection of structs.
func (c compiler) each(e schema.Expr) func(*Machine, *frame, func(*variable, *frame)) {
	s, isSelection := e.(*schema.Selection)
	if !isSelection {
		v, find := c.place(e)
		return func(m *Machine, f *frame, visit func(*variable, *frame)) { visit(v, find(m, f)) }
	}
	v, pick := c.selection(s)
	return func(m *Machine, f *frame, visit func(*variable, *frame)) {
		holder, indexes := pick(m, f)
		for _, i := range indexes {
			visit(v.element, m.item(v, holder, m.list(v, holder), i))
		}
	}
}

// sequenceIn returns the value of an array of numbers. It shares the array's data.
func (m *Machine) sequenceIn(v *variable, f *frame) sequence {
	if v.kind == numberArray {
		return v.sequence(m.list(v, f))
	}
	q := sequence{data: make([]byte, bitlayout.Bytes(v.bits)), bits: v.bits, unit: 1}
	bitlayout.Put(q.data, 0, v.bits, f.slot(v).n)
	return q
}

// sequence compiles an array of numbers.
func (c compiler) sequence(e schema.Expr) func(*Machine, *frame) sequence {
	switch e := e.(type) {
	case *schema.Literal:
		q := sequence{data: []byte(e.Bytes), bits: 8 * uint64(len(e.Bytes)), unit: 8}
		return func(*Machine, *frame) sequence { return q }
	case *schema.Convert: // a number that an array is compared with
		value := c.number(e)
		return func(m *Machine, f *frame) sequence { return sequenceOf(value(m, f), uint64(e.To.Bits)) }
	case *schema.Cond:
		test := c.number(e.If)
		then := c.sequence(e.Then)
		otherwise := c.sequence(e.Else)
		return func(m *Machine, f *frame) sequence {
			if test(m, f) != 0 {
				return then(m, f)
			}
			return otherwise(m, f)
		}
	case *schema.Shifted:
		array, count := c.sequence(e.Array), c.number(e.By)
		return func(m *Machine, f *frame) sequence {
			by := count(m, f)
			if int64(by) < 0 {
				m.failOp(e.Op, by, &e.Pos)
			}
			q := array(m, f)
			m.work(q.bits/64, &e.Pos)
			return q.shifted(e.Op, by)
		}
	case *schema.Selection:
		v, pick := c.selection(e)
		return func(m *Machine, f *frame) sequence {
			holder, indexes := pick(m, f)
			whole := m.sequenceIn(v, holder)
			q := m.newSequence(uint64(len(indexes))*whole.unit, whole.unit, whole.big, &e.Pos)
			for to, from := range indexes {
				q.set(uint64(to), m.element(v, holder, from, &e.Pos))
			}
			return q
		}
	}
	v, find := c.place(e)
	return func(m *Machine, f *frame) sequence { return m.sequenceIn(v, find(m, f)) }
}
