package main

import "sync"

// These bound the memory for messages that wait for those of earlier inputs.
const (
	maxInputsAhead  = 256
	maxHeldBytes    = 16 << 10 // for one input; with more to say, it waits
	heldMessageCost = 256      // in bytes, beside the text
)

// A queue hands out inputs to threads, and prints their messages in the order of the inputs.
type queue struct {
	console *console
	length  int

	mu       sync.Mutex
	advanced sync.Cond
	next     int           // the first that is not handed out
	due      int           // the first that is not finished
	finished map[int]*turn // those after due
}

func newQueue(c *console, length int) *queue {
	q := &queue{console: c, length: length, finished: map[int]*turn{}}
	q.advanced.L = &q.mu
	return q
}

// A turn is one input's place in a queue. One goroutine at a time may use it.
type turn struct {
	queue *queue
	index int

	hasCome   bool
	held      []func(*console)
	heldBytes int
}

// take returns nil if no input is left.
func (q *queue) take() *turn {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.next >= q.due+maxInputsAhead {
		q.advanced.Wait()
	}
	if q.next == q.length {
		return nil
	}
	t := &turn{queue: q, index: q.next}
	q.next++
	return t
}

// say has a message of that size printed, once those of all earlier inputs are.
func (t *turn) say(size int, tell func(*console)) {
	t.held = append(t.held, tell)
	t.heldBytes += size + heldMessageCost
	if t.hasCome || t.heldBytes > maxHeldBytes {
		t.await()
	}
}

// await returns when all earlier inputs are finished. Messages are not held after that.
func (t *turn) await() {
	q := t.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.due != t.index {
		q.advanced.Wait()
	}
	t.hasCome = true
	t.release()
}

func (t *turn) release() {
	for _, tell := range t.held {
		tell(t.queue.console)
	}
	t.held = nil
}

func (t *turn) finish() {
	q := t.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	q.finished[t.index] = t
	for q.finished[q.due] != nil {
		q.finished[q.due].release()
		delete(q.finished, q.due)
		q.due++
	}
	q.advanced.Broadcast()
}
