package decode

import (
	"errors"
	"runtime"
	"sync"
	"time"

	"bdec/schema"
)

// Records are shared out in chunks. Each worker reads its own chunk, finds
// where its records end, and passes on the read turn; then it decodes and
// formats them, writes in its write turn, and passes that on. So a chunk stays
// in one core's cache from read to write, and the output is in order.

const (
	maxWorkers = 32 // writing is serial, so more would only take memory
	// chunkSize is the most input that a turn takes after its first record.
	chunkSize   = 2 * readSize
	longestSpin = 400 * time.Microsecond
)

var errStopped = errors.New("an earlier chunk ended the input")

// A worker is one thread's share. It lasts from one array to the next.
type worker struct {
	m                   *machine
	next                *worker
	relay               *relay
	readTurn, writeTurn chan struct{}
	writing             bool
	spoilt              bool // it decoded records that were not wanted
	waiting             []Note
	longWaits           int  // in a row
	waited              bool // in this chunk
}

// A relay is the state of one array that the read turn passes on.
type relay struct {
	array *array
	cores int
	place
	window window // only to be copied from

	stopped chan struct{}
	last    *worker // the one that met the end
	outcome outcome
	running sync.WaitGroup
}

// A place is a point between two records.
type place struct {
	pos, next, line uint64
	cursor          cursor
	kept            []slot
}

func (p *place) save(m *machine, c cursor) {
	p.pos, p.next, p.cursor, p.kept = m.pos, m.next, c, append(p.kept[:0], m.kept...)
	p.line = m.text.line
}

func (p *place) restore(m *machine) cursor {
	m.pos, m.next, m.text.line = p.pos, p.next, p.line
	m.rec.work = 0
	copy(m.kept, p.kept)
	return p.cursor
}

// threads leaves one for unpacking.
func (s *decoding) threads() int { return s.job.Threads - int(schema.Truth(s.in.RunsAhead())) }

// canShare reports whether records can be decoded apart from one another. With
// a small limit on records, a chunk's own size could make a difference.
func (m *machine) canShare() bool {
	return m.threads() > 1 && !m.random && !m.sealed && m.hold == Nowhere && m.plan.opts.MaxRecord >= minOverhead
}

// share decodes the rest of an array on all threads.
func (m *machine) share(a *array, c *cursor) outcome {
	if !m.flush() {
		return faulted
	}
	r := &relay{array: a, cores: runtime.GOMAXPROCS(0), window: m.window, stopped: make(chan struct{})}
	r.save(m, *c)
	m.hire(r)
	m.workers[0].readTurn <- struct{}{}
	m.workers[0].writeTurn <- struct{}{}
	for _, w := range m.workers {
		r.running.Go(w.work)
	}
	<-r.stopped

	last := r.last.m
	m.failed, m.fault, m.next = last.failed, last.fault, last.next
	last.fault = fault{}
	if m.failed && !m.contained() {
		// A worker may be waiting on an idle pipe, and is not worth waiting for.
		m.stragglers = &r.running
		return faulted
	}
	r.running.Wait()
	copy(m.kept, last.kept)
	m.pos, m.text.line = r.pos, r.line
	m.takeOver(r.window)
	return r.outcome
}

func (m *machine) hire(r *relay) {
	for len(m.workers) < min(m.threads(), maxWorkers) {
		w := &worker{m: newMachine(m.decoding, 0)}
		w.m.report = w.report
		w.m.encoder = m.job.Output.NewEncoder(w, w.report)
		m.workers = append(m.workers, w)
	}
	for i, w := range m.workers {
		w.relay, w.next, w.writing = r, m.workers[(i+1)%len(m.workers)], false
		w.readTurn, w.writeTurn = make(chan struct{}, 1), make(chan struct{}, 1)
		// What was decoded in vain after the last array's fault is dropped.
		if w.spoilt {
			w.m.encoder, w.waiting, w.spoilt = m.job.Output.NewEncoder(w, w.report), nil, false
		}
		w.m.tape.reset()
		w.m.scope, w.m.path = m.clone(), append(w.m.path[:0], m.path...)
		w.m.limit, w.m.windows, w.m.voice, w.m.failed, w.m.notes = m.limit, m.windows, hidden, false, nil
	}
}

// takeOver copies what is still needed of another window into the machine's.
func (m *machine) takeOver(from window) {
	keep := max(m.floor(), from.base)
	m.keepOnly(from.buffered(keep), keep)
	m.atEOF = from.atEOF
}

func (w *worker) work() {
	r, m := w.relay, w.m
	var begin, end place
	for w.await(w.readTurn) {
		c := r.restore(m)
		m.takeOver(r.window)
		for passed := false; !passed; {
			// The first record may wait for input, and may be of any size.
			m.end = m.decoding.end
			o := r.array.advance(m, &c)
			if o == more {
				w.frame(&c, &begin)
			}
			end.save(m, c)
			r.save(m, c)
			r.window = m.window
			// Copying a long tail to each worker in turn would take quadratic time,
			// and a large record in each would multiply the memory.
			passed = o == more && len(m.buffered(m.pos)) <= chunkSize && !m.holdsMuch()
			if passed {
				w.next.readTurn <- struct{}{}
			}
			if o = w.format(o, &begin, &end); o != more {
				w.stop(o)
				return
			}
			c = end.restore(m)
		}
		w.writing = false
		w.next.writeTurn <- struct{}{}
		w.balance()
	}
}

// holdsMuch reports whether the record at hand has more than one thread's share of the memory for large ones.
func (m *machine) holdsMuch() bool {
	held := max(m.rec.held, uint64(len(m.buf))) + uint64(len(m.tape.Entries))*entryCost
	return held > hugeBuffer/uint64(len(m.workers))
}

// balance gives longer chunks to a worker that waits for the others, or all
// would go at the pace of the slowest core. On shared cores that gains a fifteenth.
func (w *worker) balance() {
	const step = readSize / 16
	if w.waited {
		w.m.extraRead = min(w.m.extraRead+step, readSize*3/4)
	} else {
		w.m.extraRead = max(w.m.extraRead-step, -readSize/4)
	}
	w.waited = false
}

// frame moves past the whole records that are in memory, and leaves in begin
// the place from which they still have to be decoded. Anything unusual is left
// for the start of the next turn.
func (w *worker) frame(c *cursor, begin *place) {
	m, a := w.m, w.relay.array
	begin.save(m, *c)
	// Under resync, finding a record is decoding it, so the tape is kept.
	m.noWait, m.skim = true, a.resync == nil
	notes := len(m.notes)
	for held := uint64(0); m.pos-begin.pos < chunkSize && held < chunkSize; held += m.rec.held {
		saved, cursor, next := m.checkpoint(), *c, m.next
		if a.advance(m, c) != more {
			m.rollback(&saved)
			*c, m.next = cursor, next
			break
		}
		m.commit(&saved)
	}
	if m.skim {
		m.notes = m.notes[:notes]
	} else {
		begin.save(m, *c)
	}
	m.noWait, m.skim = false, false
}

// format prints the records on the tape and those from begin to end. It returns
// in the write turn, unless the run has been stopped.
func (w *worker) format(o outcome, begin, end *place) outcome {
	m := w.m
	if !m.deliver() {
		o = faulted
	}
	if o == more {
		c := begin.restore(m)
		m.noWait, m.end = true, end.next
		for o == more && m.next < end.next {
			if o = w.relay.array.advance(m, &c); !m.deliver() {
				o = faulted
			}
		}
		m.noWait = false
		if o == more && m.pos != end.pos || o != more && (o != faulted || m.fault.kind == starved) {
			m.failed = false
			o, _ = faulted, m.failWith(halted, errors.New("internal error: the threads disagree on where a record ends; try -j1"))
		}
	}
	if !m.flush() || !w.takeWriteTurn() {
		return faulted
	}
	return o
}

func (w *worker) stop(o outcome) {
	if w.spoilt = !w.takeWriteTurn(); !w.spoilt {
		w.relay.last, w.relay.outcome = w, o
		close(w.relay.stopped)
	}
}

// spin waits a little without sleeping, since waking a thread can take as long
// as a chunk does. It gives that up while the waits are long.
func (w *worker) spin(turn chan struct{}) {
	if len(turn) > 0 || len(w.m.workers) > w.relay.cores {
		return
	}
	// The programs at the ends of a pipe need the cores too.
	patience := longestSpin >> max(w.longWaits, 3*int(schema.Truth(w.m.mayBlock)))
	for start := time.Now(); len(turn) == 0; {
		if time.Since(start) > patience {
			w.longWaits = min(w.longWaits+1, 3)
			return
		}
	}
	w.longWaits = 0
}

func (w *worker) await(turn chan struct{}) bool {
	w.waited = w.waited || len(turn) == 0
	w.spin(turn)
	select {
	case <-turn:
	case <-w.relay.stopped:
	}
	select {
	case <-w.relay.stopped:
		return false
	default:
		return true
	}
}

func (w *worker) takeWriteTurn() bool {
	if !w.writing && w.await(w.writeTurn) {
		w.writing = true
		for _, n := range w.waiting {
			w.m.job.Report(n)
		}
		w.waiting = w.waiting[:0]
	}
	return w.writing
}

// Write waits for the write turn, and keeps it to the end of the chunk.
func (w *worker) Write(p []byte) (int, error) {
	if !w.takeWriteTurn() {
		return 0, errStopped
	}
	return w.m.job.Writer.Write(p)
}

func (w *worker) report(n Note) {
	if w.writing {
		w.m.job.Report(n)
	} else {
		w.waiting = append(w.waiting, n)
	}
}
