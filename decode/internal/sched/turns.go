package sched

import (
	"time"

	"bdec/internal/record"
)

const (
	longestSpin = 400 * time.Microsecond
	// mostHalvings is how often the spin is halved while waits are long.
	mostHalvings = 3
)

// turns is a worker's place in the two rings.
type turns struct {
	readTurn, writeTurn chan struct{}
	writing             bool // it has the write turn
	waited              bool // in this chunk
	longWaits           int  // in a row
}

// spin waits a little without sleeping, since waking a thread can take as long
// as a chunk does. It gives that up while the waits are long.
func (w *worker) spin(turn chan struct{}) {
	if len(turn) > 0 || w.stream.workers > w.stream.cores {
		return
	}
	halvings := w.longWaits
	if w.job.MayBlock {
		halvings = mostHalvings // the programs at the ends of a pipe need the cores too
	}
	for start := time.Now(); len(turn) == 0; {
		if time.Since(start) > longestSpin>>halvings {
			w.longWaits = min(w.longWaits+1, mostHalvings)
			return
		}
	}
	w.longWaits = 0
}

// await returns false if the stream has been stopped.
func (w *worker) await(turn chan struct{}) bool {
	w.waited = w.waited || len(turn) == 0
	w.spin(turn)
	select {
	case <-turn:
	case <-w.stream.stopped:
	}
	select {
	case <-w.stream.stopped:
		return false
	default:
		return true
	}
}

// takeWriteTurn waits for it, and keeps it to the end of the chunk. It returns false if the stream has been stopped.
func (w *worker) takeWriteTurn() bool {
	if !w.writing && w.await(w.writeTurn) {
		w.writing = true
		for _, n := range w.notes {
			w.job.Report(n)
		}
		w.notes = w.notes[:0]
	}
	return w.writing
}

// Write writes in the write turn.
func (w *worker) Write(p []byte) (int, error) {
	if !w.takeWriteTurn() {
		return 0, errNotWanted
	}
	return w.job.Writer.Write(p)
}

func (w *worker) report(n record.Note) {
	if w.writing {
		w.job.Report(n)
	} else {
		w.notes = append(w.notes, n)
	}
}
