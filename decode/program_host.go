package decode

import (
	"errors"

	"bdec/decode/script"
	"bdec/schema"
)

// A host is a machine as a program sees it.
type host struct {
	*machine
	printer
	script   *script.Machine // nil in a fork
	sinks    map[*schema.Assign]*sink
	document *sink // while it is open

	text    []byte // printed, and not yet written
	channel schema.Channel

	// A fork reads the elements of the stream that the engine has taken.
	fork   *script.Stream
	forkOf *hastening
	forked bool // one is running
}

// A hastening is one stream that the engine has taken from a program.
type hastening struct {
	stream  *script.Stream
	reading *reading
}

func (m *machine) asHost() *host {
	if m.host == nil {
		m.host = &host{machine: m, sinks: map[*schema.Assign]*sink{}}
		m.host.m = m
		for _, r := range m.plan.program.readings {
			m.host.sinks[r.assign] = &sink{host: m.host, reading: r}
		}
	}
	return m.host
}

func (m *machine) runProgram() bool {
	h := m.asHost()
	h.script = m.plan.program.code.NewMachine(h)
	ending := h.script.Run()
	m.status = ending.Status
	h.end(ending)
	if h.document != nil && (!m.failed || m.fault.kind != halted) {
		why := "the program has exited"
		if m.failed {
			why = m.fault.String()
		}
		h.document.abandon(why)
	}
	if m.failed && m.fault.kind == halted && m.fault.err != nil {
		return false
	}
	return h.deliver() && h.writeText() && !m.failed
}

// end makes a program's fault the machine's.
func (h *host) end(e script.Ending) {
	f := e.Fault
	if f == nil {
		return
	}
	n, kind := h.note(f), badData
	if f.Severity == script.Unreadable {
		h.failWith(readFailed, errors.New(n.Text))
		h.fault.record, h.fault.addr = noRecord, Nowhere
		return
	}
	if f.Short {
		kind = cutShort
	}
	h.fail(kind, f.Pos, literal(f.Text))
	h.fault.record, h.fault.start, h.fault.addr = n.Record, n.Offset, n.At
}

func (h *host) note(f *script.Fault) Note {
	n := Note{Kind: Nonconforming, Record: noRecord, At: h.job.At + f.Offset, Text: describe(nil, f.Text, f.Pos), Place: f.Pos}
	if n.Offset = n.At; f.InRecord {
		n.Record, n.Offset = int64(h.next), h.job.At+f.Start
	}
	if f.Severity == script.Doubtful {
		n.Kind = Warning
	}
	return n
}

func (h *host) Remark(f *script.Fault) {
	if h.addNote(h.note(f)); !h.forked && h.writeText() {
		h.handOver()
	}
}

// handOver gives the encoder what is complete.
func (h *host) handOver() bool {
	if h.document != nil {
		return h.drain()
	}
	return h.deliver()
}

func (h *host) Input(offset, n uint64) ([]byte, bool) {
	h.pos = schema.AddSizes(h.job.At, offset)
	if data := h.buffered(h.pos); uint64(len(data)) >= n {
		return data, !h.failed
	}
	// A jump in a file reads too little to be worth a write.
	if !h.forked && h.mayBlock && (!h.handOver() || !h.writeText()) {
		return nil, false
	}
	data := h.load(h.pos, n)
	return data, !h.failed
}

func (h *host) InputSize() (uint64, bool) {
	if h.mayBlock && (!h.handOver() || !h.writeText() || !h.flush()) {
		return 0, false
	}
	end, err := h.in.End()
	if err != nil {
		return 0, h.failRead(err)
	}
	return end - min(end, h.job.At), true
}

func (h *host) Print(to schema.Channel, text []byte) bool {
	if h.passing {
		return true
	}
	if to == schema.Console {
		if to = schema.Stderr; h.plan.opts.Silent {
			to = schema.Stdout
		}
	}
	if to != h.channel && !h.writeText() {
		return false
	}
	h.channel, h.text = to, append(h.text, text...)
	return len(h.text) < readSize || h.writeText()
}

func (h *host) writeText() bool {
	text := h.text
	switch h.text = trimmed(h.text); {
	case len(text) == 0:
	case h.channel == schema.Stdout:
		_, err := h.job.Writer.Write(text)
		return h.outputOK(err)
	default:
		h.report(Note{Kind: Message, Text: string(text)})
	}
	return !h.failed || h.fault.kind != halted || h.fault.err == nil
}

func (h *host) Begin(a *schema.Assign, v script.Value) script.Sink {
	s := h.sinks[a]
	s.begin(v)
	return s
}

// take has the engine read a stream's elements, if there is a fast way for them.
func (h *host) take(s *script.Stream, r *reading) bool {
	way := r.fast[s.Value().Field()][schema.Truth(s.Big())]
	if way == nil || !s.Plain() {
		return true
	}
	if !h.handOver() || !h.writeText() {
		return false
	}
	m, mark := h.machine, h.mark()
	caller := m.push(way.outer, 0)
	defer func() {
		m.enter(caller)
		m.release(mark)
	}()
	for i, input := range way.inputs {
		v, ok := s.Eval(input)
		if !ok {
			return true
		}
		if way.outer.def.Fields[i].Readers != nil {
			m.slots[m.fp+way.outer.slotOf[i]] = slot{v: v, state: ready}
		}
	}
	a := *way.array
	if count := s.Left(); count != Nowhere {
		a.count = func(*machine) uint64 { return count }
	}
	m.pos, m.hastening = m.job.At+s.Offset(), &hastening{s, r}
	count, ok := a.takeAll(m)
	s.Took(count, m.pos-m.job.At)
	return ok
}

func (a *array) takeAll(m *machine) (count uint64, ok bool) {
	if first := m.next; a.records {
		ok = a.stream(m)
		return m.next - first, ok
	}
	c, _ := a.begin(m)
	o := more
	for m.rec.origin = m.pos; o == more; {
		o = a.advance(m, &c)
	}
	return c.index, o != faulted
}

// scriptedElement has the program read an element of the stream that the engine has taken.
func (m *machine) scriptedElement(c *cursor) outcome {
	h, start := m.asHost(), m.pos
	s := h.sinks[m.hastening.reading.assign]
	if h.forkOf != m.hastening {
		h.fork, h.forkOf = m.hastening.stream.Fork(h, s), m.hastening
	}
	h.forked = true
	next, found, ending := h.fork.Next(c.index, start-m.job.At)
	h.forked = false
	if h.end(ending); m.failed {
		if m.plan.Mode == Document {
			s.unfinished = h.fork.Value()
		}
		return faulted
	}
	if m.pos = m.job.At + next; !found {
		return ended
	}
	c.index++
	return more
}
