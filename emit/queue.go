package emit

import (
	"unsafe"

	"bdec/internal/record"
)

const (
	queueSize = 64
	// maxQueuedRoom keeps what a queue writes in the cache, and far from maxRoom and longValue.
	maxQueuedRoom = 64 << 10
)

// startsQueue guesses whether the entries from a run on are worth one.
func startsQueue(entries []record.Entry, i int) bool {
	const least = 4
	last := i + least - 1
	return last < len(entries) && entries[last].Kind == entries[i].Kind && entries[i+1].Kind == entries[i].Kind
}

// runQueue formats entries that are each one run, as traces make them, in one call of the kernel. It takes
// them while they are of one kind and have a template for that depth, and returns how many that was.
func (f *formatter) runQueue(known *templates, depth int, entries []record.Entry, values []uint64) int {
	if f.kernel == careful {
		return 0
	}
	n, room := f.queue.fill(known.latest, depth, entries, values)
	if n > 0 {
		f.finishQueue(known.latest, entries[:n], values, room)
	}
	return n
}

type queue [queueSize]queuedRow

// fill returns how many entries it has taken, and the room that they need.
func (q *queue) fill(latest []placed, depth int, entries []record.Entry, values []uint64) (n, room int) {
	entries = entries[:min(len(entries), len(q))]
	kind := entries[0].Kind
	for n = range entries {
		e := &entries[n]
		if e.Kind != kind || e.Count != 1 || uint(e.Node.ID) >= uint(len(latest)) {
			return n, room
		}
		p, size := &latest[e.Node.ID], len(e.Data)
		if p.run != e.Node || p.queueDepth != depth || cap(e.Data)-size < overread {
			return n, room
		}
		t := p.template
		more := t.reserve + size*(2*t.varying+1)
		if room+more > maxQueuedRoom {
			return n, room
		}
		room += more
		t.rows++
		q[n] = queuedRow{unsafe.SliceData(t.ops), address(e.Data), address(values[e.Values:]), size}
	}
	return len(entries), room
}

func (f *formatter) finishQueue(latest []placed, entries []record.Entry, values []uint64, room int) {
	var c cursor
	c.queue = f.queue[:len(entries)]
	c.op = c.takeQueued()
	for f.resume(&c, room) {
		e := &entries[c.taken-1]
		f.out = f.assist(f.out, &c, e.Data, values[e.Values:], latest[e.Node.ID].template.rows)
		c.op = c.op.next()
	}
	f.relieve()
}
