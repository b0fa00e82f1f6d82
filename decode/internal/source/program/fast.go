package program

import (
	"fmt"
	"slices"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/engine"
	"bdec/decode/internal/lower"
	"bdec/decode/internal/scope"
	"bdec/decode/script"
	"bdec/internal/record"
	"bdec/schema"
)

const slow = "field by field, because "

// A fastWay lets the engine take those elements of a stream that need no care.
type fastWay struct {
	field *schema.Field // the stream's, in the program
	order schema.Order  // of the input
	lower.Stream

	array  *engine.Array
	inputs []script.Number // by the index of their fields
}

// findFastWays lowers what it can of a reading's streams, and notes what its records are.
func (p *program) findFastWays(b analysis.Builder, r *reading) {
	note := func(pos schema.Pos, format string, args ...any) {
		p.ways = append(p.ways, analysis.Reason{Text: fmt.Sprintf(format, args...), Pos: pos})
	}
	switch {
	case r.route == nil && p.repeats:
		note(r.field.Pos, "%q, which repeats to the end of the input, %s", r.field.Name, r.addFastWays(b, r.field, lower.Repeats))
	case r.route == nil || b.Mode == analysis.Document:
		note(r.assign.Pos, "%q, as one record", r.field.Name)
	}
	arraysAround := 0
	var visit func(route *analysis.Route)
	visit = func(route *analysis.Route) {
		for _, f := range route.Fields() {
			switch {
			case !route.EndsAt(f) && f.Type().Array:
				arraysAround++
				visit(route.After(f))
				arraysAround--
			case !route.EndsAt(f):
				visit(route.After(f))
			case !f.IsArray():
				note(f.Pos, "%q", f.Name)
			default:
				way := slow + "it lies in an array"
				if arraysAround == 0 {
					way = p.addFastElements(b, r, f)
				}
				if b.Mode != analysis.Document {
					note(f.Pos, "the elements of %q, %s", f.Name, way)
				}
			}
		}
	}
	visit(r.route)
}

// addFastElements is addFastWays for an array, whose elements the program may look back at.
func (p *program) addFastElements(b analysis.Builder, r *reading, f *schema.Field) string {
	switch kept := p.code.Keeps(f); {
	case kept == record.Nowhere:
		return slow + "the program can look at any element, so all are kept"
	case kept > 0:
		return fmt.Sprintf(slow+"the program looks back, so the latest %d are kept", kept)
	}
	return r.addFastWays(b, f, lower.Elements)
}

type lowerFunc func(*schema.Field, schema.Order) (lower.Stream, analysis.Reason)

// addFastWays adds one for each byte order, and returns words for how the stream is decoded.
func (r *reading) addFastWays(b analysis.Builder, f *schema.Field, lowered lowerFunc) string {
	var ways []*fastWay
	for _, order := range []schema.Order{schema.LittleEndian, schema.BigEndian} {
		stream, why := lowered(f, order)
		if why.Exists() {
			return fmt.Sprintf("%s%s at %s", slow, why.Text, why.Pos.FileLine())
		}
		for _, d := range stream.Defs {
			b.Add(d)
		}
		ways = append(ways, &fastWay{field: f, order: order, Stream: stream})
	}
	if !b.Options.Untraced {
		r.fast = append(r.fast, ways...)
	}
	return "on the tuned path"
}

func (r *reading) compileFastWays(c *engine.Compiler, code *script.Program) {
	for _, w := range r.fast {
		w.array = c.FastArray(w.Array)
		for _, x := range w.Inputs {
			w.inputs = append(w.inputs, code.Number(x))
		}
	}
}

// fastWayFor returns nil if there is none.
func (r *reading) fastWayFor(s *script.Stream) *fastWay {
	order := schema.LittleEndian
	if s.Big() {
		order = schema.BigEndian
	}
	i := slices.IndexFunc(r.fast, func(w *fastWay) bool { return w.field == s.Value().Field() && w.order == order })
	if i < 0 || !s.Plain() {
		return nil
	}
	return r.fast[i]
}

// A lentStream is one whose elements the engine is taking.
type lentStream struct {
	run     *run
	stream  *script.Stream
	reading *reading
}

// lend has the engine read a stream's elements, if there is a fast way for them.
func (h *host) lend(s *script.Stream, r *reading) bool {
	way := r.fastWayFor(s)
	if way == nil {
		return true
	}
	if !h.deliver() || !h.writeText() {
		return false
	}
	m := h.m
	outer := m.Program.Def(way.Array.Owner)
	mark := m.Scope.Mark()
	caller := m.Scope.Push(outer, 0)
	defer func() {
		m.Scope.Enter(caller)
		m.Scope.Release(mark)
	}()
	for i, input := range way.inputs {
		v, ok := s.Eval(input)
		if !ok {
			return true // the program meets the fault for itself
		}
		if f := outer.Fields[i]; f.Readers != nil {
			*m.Scope.Own(m.Program.Slot(f)) = scope.Slot{Value: v, State: scope.Ready}
		}
	}
	array := *way.array
	array.Fallback = (&lentStream{h.run, s, r}).readElement
	if count := s.Left(); count != record.Nowhere {
		array.Count = engine.Constant(count)
	}
	m.Pos = m.Job.At + s.Offset()
	count, ok := takeAll(m, &array)
	s.Took(count, m.Pos-m.Job.At)
	return ok
}

func takeAll(m *engine.Machine, a *engine.Array) (count uint64, ok bool) {
	if a.Records {
		first := m.Next
		ok = a.Stream(m)
		return m.Next - first, ok
	}
	c, _ := a.Begin(m)
	m.Record.Work.Origin = m.Pos
	o := engine.More
	for o == engine.More {
		o = a.Advance(m, &c)
	}
	return c.Index, o != engine.Faulted
}

// readElement has this thread's fork of the program read an element that the fast ways have left.
func (l *lentStream) readElement(m *engine.Machine, index uint64) engine.Outcome {
	h := l.run.hostOf(m)
	sink := h.sinks[l.reading.assign]
	if h.forkOf != l {
		h.fork, h.forkOf = l.stream.Fork(h, sink), l
	}
	h.inFork = true
	next, found, ending := h.fork.Next(index, m.Pos-m.Job.At)
	h.inFork = false
	h.takeFault(ending)
	if m.Failed {
		if m.Program.Mode == analysis.Document {
			sink.openArray = h.fork.Value()
		}
		return engine.Faulted
	}
	m.Pos = m.Job.At + next
	if !found {
		return engine.Ended
	}
	return engine.More
}
