package pack

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"bdec/decode"
	"bdec/emit"
	"bdec/schema"
)

// Options say how values are read, and what they may take.
type Options struct {
	Count     *atomic.Uint64 // if not nil, it follows the records that encode has read
	Values    emit.Options
	MaxRecord uint64
	Report    func(decode.Note)
	// OnLarge, if not nil, is called when a record proves to take megabytes, and as its buffers grow.
	OnLarge func()
}

// A stream is an array whose elements are records. A pass over the root pauses at
// it; once its records are written, the root is gone through again to what follows.
type stream struct {
	context
	place
	segment    image // what comes before it
	end, count uint64
	carry      []byte // the bits of the last byte, if it ends inside one
	keeps      []binding
	last, full bool // `until` has held; a record runs to the window's end
	waits      bool // something before it needs its size
	isHeld     bool // its bytes wait for that; see writeHeld
	heldSize   uint64
}

// An encoder writes one output.
type encoder struct {
	count *atomic.Uint64
	writer
	in      *jsonReader
	out     io.Writer
	flushed int // of written
	report  func(decode.Note)
	err     error

	record  value // the next, if it has been read
	ended   bool
	frame   value // the header and the trailer
	carried image // where the next bytes go, with those of a byte that is not full
	from    uint64
}

// Encode writes the bytes for the records in r. It returns only an error from out.
func (e *Encoding) Encode(r io.Reader, out io.Writer, o Options) error {
	c := &encoder{in: newJSONReader(r, o.MaxRecord), out: out, report: o.Report, count: cmp.Or(o.Count, new(atomic.Uint64))}
	c.writer = writer{
		Encoding: e, converter: converter{Speller: emit.Speller{Options: o.Values}}, limit: o.MaxRecord, keeps: make([]binding, len(e.kept)),
		solved: map[uint64]solution{}, was: map[uint64]solution{}, unpacked: map[uint64][]byte{}, dropped: map[uint64]bool{},
		warned: map[*schema.Pos]bool{},
	}
	c.in.beforeRead, c.in.onLarge, c.onLarge = c.flush, o.OnLarge, o.OnLarge
	switch c.peek(); {
	case c.ended:
	case e.plan.Mode == decode.Elements:
		c.framed()
	case e.plan.Mode == decode.Document:
		c.document(c.record)
		c.record = value{}
		c.refuseRest("the root is written once, so there can be no further record; with --repeat there can")
	default:
		c.records(&stream{context: context{window: &window{}}})
		c.refuseRest("the record before runs to the end of the output, so none can follow")
	}
	c.written.data = append(c.written.data, c.carried.data...)
	c.flush()
	return c.err
}

func (c *encoder) note(kind decode.NoteKind, line uint32, text string, pos *schema.Pos) {
	if line > 0 {
		text = fmt.Sprintf("line %d: %s", line, text)
	}
	if pos != nil && pos.Source != nil {
		text += " (" + pos.FileLine() + ")"
	}
	c.flush()
	c.report(decode.Note{Kind: kind, Record: -1, Offset: decode.Nowhere, Line: uint64(line), Text: text, Place: pos})
}

// peek reports whether there is a next record.
func (c *encoder) peek() bool {
	for !c.record.present() && !c.ended {
		var err error
		if c.record, err = c.in.next(); err == nil {
			c.count.Add(1)
		}
		if broken, ok := err.(syntaxError); ok { //nolint:errorlint // it is never wrapped, and this runs for each record
			if c.in.line > c.in.firstLine {
				broken += syntaxError(fmt.Sprintf(", in the value from line %d", c.in.firstLine))
			}
			c.note(decode.Nonconforming, c.in.line, "broken JSON: "+string(broken), nil)
		} else if c.ended = err != nil; c.ended && !errors.Is(err, io.EOF) {
			c.note(decode.ReadFailure, 0, err.Error(), nil)
		}
		c.ended = c.ended || c.err != nil
	}
	return !c.ended
}

func (c *encoder) refuseRest(why string) {
	if c.peek() {
		c.note(decode.Nonconforming, c.record.node().line, why, nil)
	}
}

// history is how much of the output stays at hand for expressions that look back.
const history = 64 << 10

func (c *encoder) flush() {
	if w := &c.written; c.err == nil && c.flushed < len(w.data) {
		_, c.err = c.out.Write(w.data[c.flushed:])
	}
	if drop := len(c.written.data) - history; drop > 2*history {
		if c.head.data == nil {
			c.head.data = bytes.Clone(c.written.data[:history])
		}
		c.written.base, c.written.data = c.written.base+uint64(drop), append(c.written.data[:0], c.written.data[drop:]...)
	}
	c.flushed = len(c.written.data)
}

// accept adds what the passes have made to the output, or else reports why not.
func (c *encoder) accept() bool {
	if f := c.failure; f != nil {
		c.note(decode.Nonconforming, f.line, c.withCure(f), f.pos)
		return false
	}
	if len(c.dropped) > 0 {
		c.note(decode.Warning, c.place.line, "compressed anew, the data has another size; that and the checksums which the schema asserts are worked out again", &c.root.Pos)
	}
	for _, f := range c.warnings {
		c.warned[f.pos] = true
		c.note(decode.Warning, f.line, f.text, f.pos)
	}
	whole := len(c.data)
	if c.packed && c.pos%8 != 0 {
		whole--
	}
	c.add(c.data[:whole])
	c.carried.base, c.carried.data, c.from = c.written.end(), append(c.carried.data[:0], c.data[whole:]...), c.pos
	if len(c.written.data)-c.flushed >= 4*history {
		c.flush()
	}
	return true
}

// add appends to the output. Of a large record it keeps only the ends.
func (c *encoder) add(data []byte) {
	if len(data) < largeBuffer {
		c.written.data = append(c.written.data, data...)
		return
	}
	const ends = 4 * history
	c.written.data = append(c.written.data, data[:ends]...)
	if c.flush(); c.err == nil {
		_, c.err = c.out.Write(data[ends : len(data)-ends])
	}
	c.written.base = c.written.end() + uint64(len(data)-2*ends)
	c.written.data, c.flushed = append(c.written.data[:0], data[len(data)-ends:]...), 0
}

// begin prepares a pass for a record.
func (w *writer) begin(v value) {
	w.place = place{line: v.node().line}
	w.lenient = w.checks && v.member(decode.InvalidKey).present()
}

// finish ends a pass that has written a whole record.
func (w *writer) finish(live int) {
	if w.going() {
		w.release(live)
		w.reach(w.bytePos())
	}
}

func (w *writer) checkFilled(in *window) {
	if in.filled < w.pos {
		w.misshapenf(in.by, "this runs to the end of its window or of the output, so nothing can follow it there")
	}
}

func (w *writer) wholeRoot(v value, routed bool) {
	c := context{window: &window{end: w.before.end(), known: w.whole && w.pass > 0, filled: nowhere}, routed: routed}
	w.begin(v)
	if w.rootOf(&c, v); w.going() {
		w.checkFilled(c.window)
	}
	w.finish(0)
}

func (w *writer) rootOf(c *context, v value) {
	if w.packed {
		w.variableOf(c, v)
	} else {
		w.definition(c, w.root.def, v, 0)
	}
}

func (c *encoder) document(v value) {
	c.whole, c.live = true, 0
	c.converge(image{}, 0, func() { c.wholeRoot(v, false) })
	c.accept()
}

// isFrame recognises a record that has only the header or the trailer.
func isFrame(v value, key string) bool {
	return v.kind() == anObject && v.count() <= 2 && v.member(key).present() && v.member(key).kind() == anObject
}

// takeFrame adds the next record to the frame, if it is that part.
func (c *encoder) takeFrame(key string) bool {
	if !c.peek() || !isFrame(c.record, key) {
		return false
	}
	c.frame.merge(c.record.member(key))
	if marks := c.record.member(decode.InvalidKey); marks.present() {
		c.frame.d.adopt(marks, c.frame, c.frame.last())
	}
	c.frame.node().line, c.record = c.record.node().line, value{}
	return true
}

func (c *encoder) framed() {
	c.frame = newDocument().add(node{kind: anObject, line: c.record.node().line}, value{}, value{})
	hasHeader := c.takeFrame(decode.HeaderKey)
	for {
		c.live = 0
		clear(c.keeps)
		c.converge(image{}, 0, func() {
			if c.wholeRoot(c.frame, true); c.paused != nil && !c.paused.waits {
				for _, s := range c.scopes[:c.live] {
					c.reportOmitted(s)
				}
			}
		})
		s := c.paused
		if s != nil && s.waits && c.streams == nil && !c.stopped {
			if c.standsAlone(s) {
				c.writeHeld(s)
			} else {
				c.collect(s)
			}
			return
		}
		if c.failure != nil && c.failure.missing && !hasHeader {
			c.failure.text += "; the fields around the records come from --header"
		}
		if !c.accept() {
			return
		}
		if s == nil {
			c.refuseRest("the schema has no place for a further record; if a count or a size is given, leave it out")
			return
		}
		s.segment = image{base: c.base, data: bytes.Clone(c.data)}
		c.freeze()
		c.records(s)
		s.end, s.carry, s.keeps = c.from, bytes.Clone(c.carried.data), slices.Clone(c.keeps)
		c.streams = append(c.streams, s)
		c.takeFrame(decode.TrailerKey)
	}
}

// freeze makes the values before a stream final.
func (w *writer) freeze() {
	for _, s := range w.scopes[:w.live] {
		for i := range s.bindings {
			if b := &s.bindings[i]; b.state == guessed || b.state == computed {
				if v, known := w.number(b); known {
					b.state, b.value = sure, v
				}
				w.fault = ""
			}
		}
	}
}

// passStream pauses at a stream, or passes over one that is written.
func (w *writer) passStream(c *context, f *field) {
	if !w.reach(w.bytePos()) {
		return
	}
	if w.nextOne == len(w.streams) {
		w.paused = &stream{context: *c, place: w.place, waits: c.window.soft || !f.Endless && w.isOpen(c, f.Count)}
		if w.pos < w.high || w.bytePos() < w.end() {
			w.stopf("the records overlap the fields around them; use --whole")
		}
		return
	}
	s := w.streams[w.nextOne]
	if w.nextOne++; w.overlaps {
		w.checkShared()
	}
	if s.isHeld {
		w.passHeld(s)
	} else if !bytes.Equal(w.data, s.segment.data) {
		w.failf("what comes before these records depends on what comes after; use --whole")
	}
	if !f.Endless {
		w.settle(c, f.Count, s.count, "record")
	}
	w.pos, w.firm = s.end, w.firm[:0]
	w.base, w.data = w.bytePos()-uint64(len(s.carry)), append(w.data[:0], s.carry...)
	if copy(w.keeps, s.keeps); s.full {
		w.fill(c)
	} else if f.Endless && !s.last {
		w.endArray(c, f)
	}
}

// records writes those of a stream. One that fails is left out.
func (c *encoder) records(s *stream) {
	f, most, live := s.field, uint64(nowhere), c.live
	if f != nil && !f.Endless && (!s.isHeld || !c.isOpen(&s.context, f.Count)) {
		most, _ = c.value(&s.context, f.Count)
	}
	var b binding
	var last, admitted bool
	outer, in := *s.window, s.context
	in.window, in.routed = new(window), false
	pass := func() {
		v := c.record
		*in.window = outer
		in.window.filled = nowhere
		if c.begin(v); f == nil {
			c.rootOf(&in, v)
		} else {
			if c.place.field = f; f.Kind != schema.Nested && v.kind() == anObject {
				c.place.key = s.key
				v = unwrapped(v, s.key)
			}
			admitted = c.admits(&in, f)
			last = c.item(&in, f, v, &b, 0)
		}
		if c.pos == c.from && f == nil {
			c.misshapenf(c.place, "this record takes no bytes, so a reader would not find it")
		}
		c.checkFilled(in.window)
		c.finish(live)
	}
	keeps, quick := slices.Clone(c.keeps), c.stencilFor(s)
	for ; !s.last && !s.full; c.record = (value{}) {
		if quick != nil && !c.record.present() && c.isReady(quick) {
			n := c.direct(quick, most-s.count)
			s.count += n
			c.count.Add(n)
		}
		if s.count == most || !c.peek() || f != nil && isFrame(c.record, decode.TrailerKey) {
			return
		}
		copy(keeps, c.keeps)
		c.live = live
		c.converge(c.carried, c.from, pass)
		if f != nil && (!admitted || outer.firm && c.pos > outer.end) {
			copy(c.keeps, keeps)
			return
		}
		if c.accept() {
			s.count, s.last, s.full = s.count+1, last, in.window.filled != nowhere
		} else {
			copy(c.keeps, keeps)
		}
	}
}

// unwrapped returns the value in what --meta has made an object.
func unwrapped(v value, key string) value {
	if inner := v.member(key); inner.present() {
		return inner
	}
	return v
}

// collect writes all as one document, as a size before the stream is left out.
func (c *encoder) collect(s *stream) {
	var keys []string
	for p := &s.place; p != nil && p.field != nil; p = &p.in.place {
		if keys = append(keys, p.key); p.in == nil {
			break
		}
	}
	d, in := c.frame.d, c.frame
	for i, key := range slices.Backward(keys) {
		inner := in.member(key)
		if !inner.present() && key != "" {
			inner = d.add(node{kind: anObject - jsonKind(schema.Truth(i == 0)), key: d.keep([]byte(key)), line: in.node().line}, in, in.last())
		}
		if inner.present() {
			in = inner
		}
	}
	// The records are the text of one long array.
	if in.kind() != anArray {
		c.note(decode.Nonconforming, in.node().line, "the header has a member with the name of the records", nil)
		return
	}
	start, line := len(d.text), in.node().line
	count := int32(0)
	for ; c.peek() && !isFrame(c.record, decode.TrailerKey); c.record = (value{}) {
		// Blank lines keep the numbers right for messages.
		gap := c.in.firstLine - min(line, c.in.firstLine)
		text := c.in.text[c.in.start:c.in.at]
		if uint64(len(d.text)+len(text))+uint64(gap) > min(schema.MulSizes(c.limit, 2), math.MaxInt32-readSize) {
			c.note(decode.Nonconforming, c.in.firstLine, fmt.Sprintf("a size before the records is left out, so they are all held, and they pass the limit of %d bytes (--max-record)", c.limit), nil)
			return
		}
		d.text = append(grown(d.text, 1+int(gap)+len(text), c.onLarge), ',')
		for range gap {
			d.text = append(d.text, '\n')
		}
		d.text = append(d.text, text...)
		line = c.in.line
		count++
	}
	d.text = append(d.text, ']')
	in.node().isLong, in.node().text = true, span{int32(start), count}
	c.takeFrame(decode.TrailerKey)
	clear(c.keeps)
	c.document(c.frame)
	c.refuseRest("no record can follow the trailer")
}
