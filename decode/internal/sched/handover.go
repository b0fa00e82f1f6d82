package sched

import (
	"sync"

	"bdec/internal/buffers"
	"bdec/internal/record"
)

// A document cannot be cut into chunks that threads decode apart. So once it has
// proved long, its tapes are handed over to a second thread, which formats them.

const (
	handoverAfter = 2 * buffers.ReadSize
	waitingTapes  = 4
	// With each tape, a buffer and a flush may wait.
	waitingTasks = 3 * waitingTapes
	// A buffer is made only when none is free, so there are no more than tasks can hold and a few
	// besides. There is room for them all, or the two threads could wait for each other.
	freeBuffers = 4 * waitingTapes
)

// A handover is an Encoder that passes its work to another, in the background.
// The tapes change owners without a copy, and so do the buffers that they point into.
type handover struct {
	tasks   chan task
	tapes   chan record.Builder // that are free again
	buffers chan []byte         // likewise
	pending sync.WaitGroup

	mu  sync.Mutex
	err error
}

// A task is a tape to encode, a buffer to free, or else a flush.
type task struct {
	tape   record.Builder
	buffer []byte
}

// considerHandover is called between reads.
func (d *decoding) considerHandover() {
	m := d.m
	if d.handover != nil || d.threads() < 2 || !m.Record.Streaming || m.Random || m.In.Top()-d.job.At < handoverAfter {
		return
	}
	h := &handover{
		tasks:   make(chan task, waitingTasks),
		tapes:   make(chan record.Builder, waitingTapes),
		buffers: make(chan []byte, freeBuffers),
	}
	for range waitingTapes {
		h.tapes <- record.Builder{}
	}
	go h.work(m.Encoder)
	d.handover = h
	m.Encoder, m.Background = h, h
}

func (d *decoding) endHandover() {
	if h := d.handover; h != nil {
		h.Wait()
		close(h.tasks)
		d.m.CheckOutput(h.failure())
	}
}

func (h *handover) work(e record.Encoder) {
	for t := range h.tasks {
		switch {
		case t.buffer != nil:
			h.buffers <- t.buffer
		case t.tape.Entries != nil:
			if h.failure() == nil {
				h.fail(e.Encode(t.tape.Tape()))
			}
			t.tape.Reset()
			h.tapes <- t.tape
		default:
			h.fail(e.Flush())
		}
		h.pending.Done()
	}
}

// fail keeps the first error.
func (h *handover) fail(err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.err == nil {
		h.err = err
	}
}

func (h *handover) failure() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.err
}

func (h *handover) send(t task) error {
	h.pending.Add(1)
	h.tasks <- t
	return h.failure()
}

// Encode leaves an empty tape in the place of t.
func (h *handover) Encode(t *record.Tape) error {
	full := record.Builder(*t)
	*t = record.Tape(<-h.tapes)
	isLarge := full.IsLarge()
	err := h.send(task{tape: full})
	if isLarge {
		h.Wait()
	}
	return err
}

func (h *handover) Flush() error { return h.send(task{}) }

func (h *handover) Wait() { h.pending.Wait() }

func (h *handover) Exchange(buffer []byte) (free []byte) {
	select {
	case free = <-h.buffers:
	default:
	}
	if buffer != nil {
		_ = h.send(task{buffer: buffer[:0]}) // a failure shows at the next tape
	}
	return free
}
