package program

import (
	"errors"

	"bdec/decode/internal/engine"
	"bdec/decode/internal/fault"
	"bdec/decode/script"
	"bdec/internal/buffers"
	"bdec/internal/record"
	"bdec/schema"
)

// A run is the program's running on one input.
type run struct {
	*program
	// hosts is by Machine.Thread, so each thread touches only its own.
	hosts [engine.MaxThreads + 1]*host
}

// A host is one thread's machine as the program sees it.
type host struct {
	run      *run
	m        *engine.Machine
	values   valuePrinter
	sinks    map[*schema.Assign]*sink
	document *sink // while it is open

	text    []byte // printed, and not yet written
	channel schema.Channel

	// A fork reads the elements of the stream that is lent to the engine.
	fork   *script.Stream
	forkOf *lentStream
	inFork bool // it is running, so the engine counts and delivers the records
}

func (r *run) hostOf(m *engine.Machine) *host {
	if r.hosts[m.Thread] == nil {
		h := &host{run: r, m: m, values: valuePrinter{m: m}, sinks: map[*schema.Assign]*sink{}}
		for _, reading := range r.readings {
			h.sinks[reading.assign] = &sink{host: h, reading: reading}
		}
		r.hosts[m.Thread] = h
	}
	return r.hosts[m.Thread]
}

func (p *program) Run(m *engine.Machine) {
	if !m.Prepare() {
		return
	}
	h := (&run{program: p}).hostOf(m)
	h.values.script = p.code.NewMachine(h)
	ending := h.values.script.Run()
	m.Job.Status = ending.Status
	h.takeFault(ending)
	switch {
	case h.document == nil:
	case !m.Failed:
		h.document.abandon("the program has exited")
	case m.Fault.Kind != fault.Halted:
		h.document.abandon(m.Fault.String())
	}
	if !m.OutputFailed() && m.Deliver() {
		h.writeText()
	}
}

// takeFault makes a program's fault, if it has one, the machine's.
func (h *host) takeFault(e script.Ending) {
	m, f := h.m, e.Fault
	if f == nil {
		return
	}
	n := h.note(f)
	if f.Severity == script.Unreadable {
		m.FailWith(fault.ReadFailed, errors.New(n.Text))
		m.Fault.Record, m.Fault.Addr = record.NoRecord, record.Nowhere
		return
	}
	kind := fault.BadData
	if f.Short {
		kind = fault.CutShort
	}
	m.Fail(kind, f.Pos, fault.Literal(f.Text))
	m.Fault.Record, m.Fault.Start = n.Record, n.Offset
	m.Fault.Addr = n.At
}

func (h *host) note(f *script.Fault) record.Note {
	at := h.m.Job.At + f.Offset
	n := record.Note{
		Kind: record.Nonconforming, Record: record.NoRecord, Offset: at, At: at,
		Text: fault.Describe(nil, f.Text, f.Pos), Place: f.Pos,
	}
	if f.InRecord {
		n.Record, n.Offset = int64(h.m.Next), h.m.Job.At+f.Start
	}
	if f.Severity == script.Doubtful {
		n.Kind = record.Warning
	}
	return n
}

func (h *host) Remark(f *script.Fault) {
	h.m.AddNote(h.note(f))
	if !h.inFork && h.writeText() {
		h.deliver()
	}
}

// deliver gives the encoder what is complete.
func (h *host) deliver() bool {
	if h.document != nil {
		return h.m.Drain()
	}
	return h.m.Deliver()
}

func (h *host) Input(offset, n uint64) ([]byte, bool) {
	m := h.m
	m.Pos = schema.AddSizes(m.Job.At, offset)
	if data := m.In.From(m.Pos); uint64(len(data)) >= n {
		return data, !m.Failed
	}
	// A jump in a file reads too little to be worth a write.
	if !h.inFork && m.Job.MayBlock && (!h.deliver() || !h.writeText()) {
		return nil, false
	}
	data := m.Load(m.Pos, n)
	return data, !m.Failed
}

func (h *host) InputSize() (uint64, bool) {
	m := h.m
	if m.Job.MayBlock && (!h.deliver() || !h.writeText() || !m.Flush()) {
		return 0, false
	}
	end, err := m.Job.Input.End()
	if err != nil {
		return 0, m.FailToRead(err)
	}
	return end - min(end, m.Job.At), true
}

func (h *host) Print(to schema.Channel, text []byte) bool {
	if h.m.Job.BeforeShard {
		return true
	}
	switch {
	case to != schema.Console:
	case h.m.Options.Silent: // no records need the standard output
		to = schema.Stdout
	default:
		to = schema.Stderr
	}
	if to != h.channel && !h.writeText() {
		return false
	}
	h.channel = to
	h.text = append(h.text, text...)
	return len(h.text) < buffers.ReadSize || h.writeText()
}

func (h *host) writeText() bool {
	text := h.text
	h.text = buffers.Emptied(h.text)
	switch {
	case len(text) == 0:
	case h.channel == schema.Stdout:
		_, err := h.m.Job.Writer.Write(text)
		return h.m.CheckOutput(err)
	default:
		h.m.Report(record.Note{Kind: record.Message, Text: string(text)})
	}
	return !h.m.OutputFailed()
}

func (h *host) Begin(a *schema.Assign, v script.Value) script.Sink {
	s := h.sinks[a]
	s.begin(v)
	return s
}
