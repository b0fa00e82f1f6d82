package script

import (
	"bdec/internal/bitlayout"
	"bdec/schema"
)

// A Stream reads the elements of an array in turn, or one variable again and again.
type Stream struct {
	m              *Machine
	array, element *variable // the same, for a variable that repeats
	frame          *frame
	file           *file
	list           *list  // nil for a variable that repeats
	left           uint64 // elements to come, or all
	route          Route  // inside an element
	isEnd          bool   // the elements are records
	start          uint64 // of the current element
	scratch        *frame // for an element that is a number
	leaving        flow   // a break or continue that is for an array further out
}

// stream reads all the elements.
func (m *Machine) stream(elements Stream) flow {
	if m.open == len(m.streams) {
		m.streams = append(m.streams, &Stream{})
	}
	s := m.streams[m.open]
	*s = elements
	s.m = m
	m.open++
	if s.isEnd {
		must(m.sink.Stream(s))
	}
	for more := true; more; {
		more = s.next()
	}
	m.open--
	return s.leaving
}

// atEnd reports whether a free array has no further element. Zeros that only
// fill up the last byte are none.
func (s *Stream) atEnd() bool {
	r := s.file
	if r.room() == 0 {
		return true
	}
	left := s.m.available(r, 8-r.pos%8)
	if r.pos%8 == 0 || left == 0 {
		return left == 0
	}
	if left >= s.element.least || s.m.available(r, 8) >= 8 {
		return false
	}
	return bitlayout.Get(r.data, r.pos-8*r.base, left) == 0
}

// next reads an element, and reports whether others may follow.
func (s *Stream) next() bool {
	m, r := s.m, s.file
	free := s.array.isFree || s.list == nil
	switch {
	case s.left == 0 || free && s.atEnd():
		return false
	case r.room() == 0 && s.element.least > 0:
		r.cut = true
		return false
	}
	outer := m.records
	s.start = r.pos
	if s.isEnd && !m.opts.Document {
		m.records = s
	}
	f, out := s.read()
	m.at, m.in = s.element, f
	m.work(1, &s.array.Pos)
	m.advanced(r, s.start)
	if free && r.pos == s.start && out != broken {
		s.endAtEmpty()
		m.records = outer
		return false
	}
	s.left--
	if s.list != nil {
		s.keep(f)
	}
	if s.isEnd {
		must(m.sink.Record(Value{s.element, f}))
	}
	m.records = outer
	if out != onward && !s.array.isFree {
		s.leaving = out
		return false
	}
	return out != broken
}

func (s *Stream) read() (f *frame, out flow) {
	m, r := s.m, s.file
	v := s.element
	if s.list == nil {
		return s.frame, m.fillOnRoute(v, s.frame, r, filling{route: s.route})
	}
	if v.kind == aNumber {
		if s.scratch == nil {
			s.scratch = &frame{slots: make([]slot, 1), outer: s.frame}
		}
		f = s.scratch
		f.index, f.slots[0].start = s.list.count, r.pos
		m.fillNumber(v, f, r, all)
		return f, onward
	}
	f = m.item(s.array, s.frame, s.list, s.list.count)
	return f, m.fillElement(v, f, r, s.route, &v.Pos)
}

func (s *Stream) keep(f *frame) {
	if s.array.kind == structArray || s.array.keep == 0 {
		s.countUnstored(1)
		return
	}
	s.m.appendNumber(s.array, s.list, f.slots[0].n)
}

// countUnstored adds so many elements to the list, and nothing to its data.
func (s *Stream) countUnstored(count uint64) {
	s.list.count += count
	if s.array.kind == numberArray {
		s.list.first += count
	}
}

// endAtEmpty is for an element that has taken no bits, and so ends a free array.
func (s *Stream) endAtEmpty() {
	m := s.m
	if s.list == nil {
		m.fail(&s.array.Pos, "%q takes no bits, so it cannot repeat to the end of the input", s.array.Name)
	}
	// The frame is not to pass for the next element's.
	m.item(s.array, s.frame, s.list, s.list.count).index = all
	m.at, m.records = nil, nil
	if s.isEnd {
		m.host.Remark(m.fault(Doubtful, &s.array.Pos, "an element takes no bits, which ends "+s.array.Name+" here"))
	}
}

// Value returns the array, or the variable that is a record.
func (s *Stream) Value() Value { return Value{s.array, s.frame} }

// Plain reports whether the elements are global, and are next in the input, on
// a byte's boundary and with no fieldsize around them. Only then can a Sink take them.
func (s *Stream) Plain() bool {
	r := s.file
	return s.element != nil && s.frame == s.m.top && r.isInput && r.pos%8 == 0 && r.limit == all
}

// Offset returns the position in the input, in bytes.
func (s *Stream) Offset() uint64 { return s.file.pos / 8 }

// Big returns the input's byte order.
func (s *Stream) Big() bool { return s.file.big }

// Left returns how many elements are still to come, which is math.MaxUint64 if they run to the end.
func (s *Stream) Left() uint64 { return s.left }

// A Number is a compiled expression that reads only globals.
type Number struct{ eval number }

// Number compiles such an expression.
func (p *Program) Number(x schema.Expr) Number { return Number{compiler{Program: p}.number(x)} }

// Eval returns a number's present value, unless there is a fault in it.
func (s *Stream) Eval(n Number) (v uint64, ok bool) {
	defer catch(new(Ending))
	return n.eval(s.m, s.m.top), true
}

// Took tells the stream that its sink has taken all of its elements: so many,
// up to that offset.
func (s *Stream) Took(count, offset uint64) {
	if s.list != nil {
		s.countUnstored(count)
	}
	s.file.pos = 8 * offset
	s.file.data = nil
	s.left = 0
	s.m.idle = 0
}

// Fork returns a stream that reads the same elements for another thread. They
// must change nothing outside themselves.
func (s *Stream) Fork(host Host, sink Sink) *Stream {
	m := s.m.NewMachine(host)
	m.sink = sink
	m.reading = &file{source: &m.input, bound: bound{limit: all}, big: s.file.big}
	m.inInput = m.reading
	copy(m.top.slots, s.m.top.slots)
	clear(m.top.slots[s.array.offset:][:s.array.width])
	fork := &Stream{m: m, array: s.array, element: s.element, frame: m.top, file: m.reading, left: all, isEnd: true}
	if s.list != nil {
		fork.list = m.rawList(s.array, m.top)
	}
	return fork
}

// Next reads a fork's element of that index at an offset, if there is one there.
// It returns the offset after it.
func (s *Stream) Next(index, offset uint64) (next uint64, found bool, e Ending) {
	defer catch(&e)
	m, r := s.m, s.file
	r.pos = 8 * offset
	r.limit = all
	r.data = nil
	m.idle = 0
	m.records = nil
	m.open = 0
	clear(m.checking)
	if s.list == nil {
		m.top.clear(s.array, unset)
	} else {
		s.list.reset()
		s.list.count = index
	}
	found = s.next()
	return r.pos / 8, found, e
}
