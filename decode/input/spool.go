package input

import (
	"errors"
	"fmt"
	"os"
	"sort"

	"bdec/internal/buffers"
)

// ErrSpoolLimit is wrapped by the error for a stream that would have to be
// kept beyond Options.MaxSpool.
var ErrSpoolLimit = errors.New("spool limit reached")

// spoolMemory is the size at which a spool moves to a temporary file.
const spoolMemory = 4 << 20

// A spool keeps parts of a stream, first in memory and then in a file.
type spool struct {
	size    uint64
	extents []extent // in order; one, unless retaining stopped and started again
	memory  []byte
	disk    *file
	remove  string // the file's name, where an open file cannot be unlinked
}

// An extent says that the stream's bytes from start to end are kept from
// position at.
type extent struct{ start, end, at uint64 }

// keep adds p, which came from offset off of the stream.
func (s *spool) keep(p []byte, off uint64) error {
	if err := s.store(p); err != nil {
		return fmt.Errorf("cannot spool the stream (TMPDIR says where): %w", err)
	}
	if n := len(s.extents); n == 0 || s.extents[n-1].end != off {
		s.extents = append(s.extents, extent{off, off, s.size})
	}
	s.extents[len(s.extents)-1].end += uint64(len(p))
	s.size += uint64(len(p))
	return nil
}

func (s *spool) store(p []byte) error {
	if s.disk == nil {
		if len(s.memory)+len(p) <= spoolMemory {
			s.memory = append(buffers.Grow(s.memory, len(p), spoolMemory), p...)
			return nil
		}
		if err := s.moveToDisk(); err != nil {
			return err
		}
	}
	n, err := s.disk.f.Write(p)
	s.disk.size += uint64(n)
	return err
}

func (s *spool) moveToDisk() error {
	f, err := openUnnamed(os.TempDir())
	if err != nil {
		f, err = os.CreateTemp("", "bdec-spool-")
		if err != nil {
			return err
		}
		if os.Remove(f.Name()) != nil {
			s.remove = f.Name()
		}
	}
	if _, err := f.Write(s.memory); err != nil {
		_ = f.Close()
		return err
	}
	s.disk, s.memory = &file{f: f, size: s.size}, nil
	return nil
}

func (s *spool) readAt(p []byte, off uint64) (int, error) {
	i := sort.Search(len(s.extents), func(i int) bool { return s.extents[i].end > off })
	if i == len(s.extents) || off < s.extents[i].start {
		return 0, fmt.Errorf("cannot go back to offset %d of a stream: those bytes were not kept", off)
	}
	e := s.extents[i]
	p, at := clip(p, e.end-off), e.at+off-e.start
	if s.disk != nil {
		return s.disk.readAt(p, at)
	}
	return copy(p, s.memory[at:]), nil
}

// forget drops the bytes before an offset, once they outweigh the rest.
func (s *spool) forget(off uint64) {
	if len(s.extents) != 1 {
		return
	}
	e := s.extents[0]
	off = min(off, e.end)
	if off < e.start+spoolMemory/4 || e.end-off > spoolMemory/4 {
		return
	}
	rest := s.memory
	if s.disk == nil {
		rest = rest[:copy(rest, rest[off-e.start:])]
	} else {
		rest = make([]byte, e.end-off)
		if _, err := s.disk.f.ReadAt(rest, int64(off-e.start)); err != nil {
			return // it shows when they are read
		}
	}
	_ = s.close() // nothing in it is needed any more
	*s = spool{size: uint64(len(rest)), extents: []extent{{off, e.end, 0}}, memory: rest}
}

func (s *spool) close() error {
	var err error
	if s.disk != nil {
		err = s.disk.f.Close()
	}
	if s.remove != "" {
		err = errors.Join(err, os.Remove(s.remove))
	}
	*s = spool{}
	return err
}
