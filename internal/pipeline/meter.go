package pipeline

import (
	"io/fs"
	"math"
	"os"
	"sync"
	"sync/atomic"
)

// A counter follows the decoding of one input, from any goroutine.
type counter struct {
	records  atomic.Uint64
	reached  atomic.Uint64 // the furthest offset that has been read
	from, to uint64        // the offsets of the shard; bytes outside it are not counted
}

func newCounter() *counter { return &counter{to: math.MaxUint64} }

func (c *counter) bytesRead() uint64 { return min(max(c.reached.Load(), c.from), c.to) - c.from }

// Totals are the figures of a run so far. Bytes are counted before unpacking, and records before the query.
type Totals struct {
	Files, Records, BytesRead uint64
}

// A Meter adds up the inputs of a run. Any goroutine may use it.
type Meter struct {
	mu       sync.Mutex
	finished Totals
	current  *counter // or nil
	forks    []*Meter // of the runs that count towards this one
}

func (m *Meter) include(fork *Meter) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.forks = append(m.forks, fork)
}

// Follow makes src the current input. The one before it is finished.
func (m *Meter) Follow(src *Source) { m.replace(src.counter) }

// Finish counts the last input as finished.
func (m *Meter) Finish() { m.replace(nil) }

func (m *Meter) replace(next *counter) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.current != nil {
		m.finished.Files++
		m.finished.add(m.current)
	}
	m.current = next
}

// Totals includes the records and bytes of the current input.
func (m *Meter) Totals() Totals {
	m.mu.Lock()
	defer m.mu.Unlock()
	t := m.finished
	if m.current != nil {
		t.add(m.current)
	}
	for _, fork := range m.forks {
		part := fork.Totals()
		t.Files += part.Files
		t.Records += part.Records
		t.BytesRead += part.BytesRead
	}
	return t
}

func (t *Totals) add(c *counter) {
	t.Records += c.records.Load()
	t.BytesRead += c.bytesRead()
}

// InputSize returns the bytes that the run will read, or 0 if that is unknown.
func (r *Run) InputSize() (total uint64) {
	for _, path := range r.Paths {
		info, err := r.Space.stat(path)
		if err != nil || info.IsDir() {
			continue
		}
		if !info.Mode().IsRegular() {
			return 0
		}
		total += uint64(info.Size()) / max(r.Shard.Of, 1)
	}
	return total
}

func (s *Space) stat(path string) (fs.FileInfo, error) {
	if path != "-" {
		return os.Stat(path)
	}
	if file, ok := s.Stdin.(*os.File); ok {
		return file.Stat()
	}
	return nil, fs.ErrInvalid
}
