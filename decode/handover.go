package decode

import "sync"

// A document cannot be cut into chunks that threads decode apart. So once it has
// proved long, its tapes are handed over to a second thread, which formats them.

const (
	handoverDepth = 4 // tapes that may wait
	handoverAfter = 2 * readSize
)

// A handover is an Encoder that passes its work to another, in the background.
// The tapes change owners without a copy, and so do the windows that they point into.
type handover struct {
	todo    chan parcel
	tapes   chan Tape   // that are free again
	windows chan []byte // likewise
	pending sync.WaitGroup

	mu  sync.Mutex
	err error
}

// A parcel is a tape to encode, a window to free, or else a flush.
type parcel struct {
	tape   Tape
	window []byte
}

// considerHandover is called between reads.
func (m *machine) considerHandover() {
	if m.handover != nil || m.threads() < 2 || !m.rec.streaming || m.random || m.job.Reviser != nil ||
		m.top()-m.job.At < handoverAfter || m.plan.program != nil || m.plan.Mode != Document || m.plan.Schema.Tags != nil {
		return
	}
	h := &handover{todo: make(chan parcel, 3*handoverDepth), tapes: make(chan Tape, handoverDepth), windows: make(chan []byte, 4*handoverDepth)}
	for range handoverDepth {
		h.tapes <- Tape{}
	}
	go h.work(m.encoder)
	m.handover, m.encoder = h, h
}

func (h *handover) work(e Encoder) {
	for p := range h.todo {
		var err error
		switch {
		case p.window != nil:
			h.windows <- p.window
		case p.tape.Entries != nil:
			if h.failure() == nil {
				err = e.Encode(&p.tape)
			}
			p.tape.reset()
			h.tapes <- p.tape
		default:
			err = e.Flush()
		}
		if err != nil && h.failure() == nil {
			h.mu.Lock()
			h.err = err
			h.mu.Unlock()
		}
		h.pending.Done()
	}
}

func (h *handover) failure() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.err
}

func (h *handover) send(p parcel) error {
	h.pending.Add(1)
	h.todo <- p
	return h.failure()
}

// Encode leaves an empty tape in the place of t.
func (h *handover) Encode(t *Tape) error {
	full := *t
	*t = <-h.tapes
	err := h.send(parcel{tape: full})
	if full.holdsLarge || cap(full.arena) > largeBuffer || len(full.Entries) > largeBuffer/entryCost {
		h.pending.Wait()
	}
	return err
}

func (h *handover) Flush() error { return h.send(parcel{}) }

// exchange takes a window that waiting tapes may point into, and returns a free one or nil.
func (h *handover) exchange(window []byte) (free []byte) {
	select {
	case free = <-h.windows:
	default:
	}
	if window != nil {
		_ = h.send(parcel{window: window[:0]}) // a failure shows at the next tape
	}
	return free
}

// settle waits until all that was handed over is done.
func (m *machine) settle() {
	if m.handover != nil {
		m.handover.pending.Wait()
	}
}

func (m *machine) endHandover() {
	if h := m.handover; h != nil {
		m.settle()
		close(h.todo)
		m.outputOK(h.failure())
	}
}
