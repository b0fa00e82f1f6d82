package sched

import (
	"errors"

	"bdec/decode/internal/engine"
	"bdec/decode/internal/fault"
	"bdec/internal/buffers"
	"bdec/internal/record"
)

// chunkSize is the most input that a turn takes after its first record.
const chunkSize = 2 * buffers.ReadSize

var errDisagree = errors.New("internal error: the threads disagree on where a record ends; try -j1")

// A worker is one thread's share. It lasts from one array to the next.
type worker struct {
	m      *engine.Machine
	job    *Job
	stream *sharedStream
	next   *worker

	turns
	notes []record.Note // they wait for the write turn
	// needsEncoder is set at first, and after it has encoded records that were not wanted.
	needsEncoder bool
}

// join prepares the worker for an array.
func (w *worker) join(s *sharedStream, next *worker) {
	w.stream, w.next = s, next
	w.readTurn = make(chan struct{}, 1)
	w.writeTurn = make(chan struct{}, 1)
	w.writing = false
	if w.needsEncoder {
		w.m.Encoder = newEncoder(w.job.Output, w, w.report, w.takeWriteTurn)
		w.notes, w.needsEncoder = nil, false
	}
}

func (w *worker) work() {
	var begin, end boundary
	for w.await(w.readTurn) {
		c := w.stream.reached.restore(w.m)
		takeOver(w.m, w.stream.input)
		for passedOn := false; !passedOn; {
			o := w.readChunk(&c, &begin, &end)
			passedOn = o == engine.More && w.mayPassOn()
			if passedOn {
				w.next.readTurn <- struct{}{}
			}
			o = w.format(o, &begin, &end)
			if o != engine.More {
				w.stop(o)
				return
			}
			c = end.restore(w.m)
		}
		w.writing = false
		w.next.writeTurn <- struct{}{}
		w.balance()
	}
}

// readChunk decodes one record, which may wait for input and may be of any size. Then it finds
// the whole records that are in memory, which lie from begin to end.
func (w *worker) readChunk(c *engine.Cursor, begin, end *boundary) engine.Outcome {
	m, s := w.m, w.stream
	m.End = m.Job.End
	o := s.array.Advance(m, c)
	if o == engine.More {
		w.findRecordEnds(c, begin)
	}
	end.save(m, *c)
	s.reached.save(m, *c)
	s.input = m.In
	return o
}

// mayPassOn reports whether the next worker may read before this one has written. Copying a long
// tail to each worker in turn would take quadratic time, and a large record in each would multiply the memory.
func (w *worker) mayPassOn() bool {
	m := w.m
	held := max(m.Record.Held, uint64(len(m.In.Bytes))) + uint64(len(m.Tape.Entries))*record.EntrySize
	return len(m.In.From(m.Pos)) <= chunkSize && held <= buffers.Huge/uint64(w.stream.workers)
}

// balance gives longer chunks to a worker that waits for the others, or all
// would go at the pace of the slowest core. On shared cores that gains a fifteenth.
func (w *worker) balance() {
	const step = buffers.ReadSize / 16
	if w.waited {
		w.m.ExtraRead = min(w.m.ExtraRead+step, buffers.ReadSize*3/4)
	} else {
		w.m.ExtraRead = max(w.m.ExtraRead-step, -buffers.ReadSize/4)
	}
	w.waited = false
}

// findRecordEnds moves past the whole records that are in memory, and leaves in begin the place
// from which they still have to be decoded. Anything unusual is left for the start of the next turn.
func (w *worker) findRecordEnds(c *engine.Cursor, begin *boundary) {
	m, a := w.m, w.stream.array
	begin.save(m, *c)
	was, notes := m.Modes, len(m.Notes)
	m.NoWait = true
	// Under resync, finding a record is decoding it, so the tape is kept.
	m.Skim = !a.Resyncs()
	for held := uint64(0); m.Pos-begin.pos < chunkSize && held < chunkSize; held += m.Record.Held {
		try := beginAttempt(m, c)
		if a.Advance(m, c) != engine.More {
			try.undo(m, c)
			break
		}
		try.keep(m)
	}
	if m.Skim {
		m.Notes = m.Notes[:notes]
	} else {
		begin.save(m, *c)
	}
	m.Modes = was
}

// format prints the records on the tape and those from begin to end. It returns
// in the write turn, unless the stream has been stopped.
func (w *worker) format(o engine.Outcome, begin, end *boundary) engine.Outcome {
	if !w.m.Deliver() {
		o = engine.Faulted
	}
	if o == engine.More {
		o = w.decodeBetween(begin, end)
	}
	if !w.m.Flush() || !w.takeWriteTurn() {
		return engine.Faulted
	}
	return o
}

func (w *worker) decodeBetween(begin, end *boundary) engine.Outcome {
	m, o := w.m, engine.More
	c, was := begin.restore(m), m.Modes
	m.NoWait = true
	m.End = end.next
	for o == engine.More && m.Next < end.next {
		o = advanceAndDeliver(m, w.stream.array, &c)
	}
	m.Modes = was
	if o == engine.More && m.Pos == end.pos || o == engine.Faulted && m.Fault.Kind != fault.Starved {
		return o
	}
	m.CheckOutput(errDisagree)
	return engine.Faulted
}

func (w *worker) stop(o engine.Outcome) {
	if !w.takeWriteTurn() {
		w.needsEncoder = true
		return
	}
	w.stream.last, w.stream.outcome = w, o
	close(w.stream.stopped)
}
