package pack

import (
	"io"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query"
)

// A scale finds the least that a document's values would take in a query, and builds none of them.
type scale struct {
	updater *query.Updater
	walker  emit.Walker
	keys    []string
	depth   int
	inArray int // the depth of the outermost array that is open, or 0
	size    uint64
}

// isTooLarge reports whether the update would be refused, once it had filled the memory.
func (e *editor) isTooLarge(job decode.Job) bool {
	const mostCostPerByte = 256
	if e.read(job.Base+e.valueLimit()/mostCostPerByte, 1) == nil {
		return false
	}
	s := &scale{updater: e.updater}
	job.Count, job.Threads = nil, 1
	job.Output, job.Writer, job.Report = s, io.Discard, func(decode.Note) {}
	job.Reviser = &framing{overlay: func([]byte, uint64) {}} // so that the input stays open
	e.Plan.Decode(job)
	return s.size > e.valueLimit()
}

func (s *scale) NewEncoder(io.Writer, func(decode.Note)) decode.Encoder { return s }

func (s *scale) Encode(t *decode.Tape) error {
	s.walker.Walk(t.Entries, t.Values, s)
	return nil
}

func (*scale) Flush() error          { return nil }
func (*scale) Begin(int, uint64)     {}
func (*scale) End(uint64)            {}
func (*scale) Piece(*emit.Item, int) {}

func (s *scale) Leaf(*emit.Item) { s.size += valueCost }

func (s *scale) Open(it *emit.Item) bool {
	if s.depth > 0 && s.inArray == 0 {
		s.keys = append(s.keys[:s.depth-1], it.Key)
		if !s.updater.Reads(s.keys) {
			return false
		}
	}
	s.depth++
	s.size += valueCost
	if it.Kind == decode.Object {
		s.size += 4 * valueCost
	} else if s.inArray == 0 {
		s.inArray = s.depth
	}
	return true
}

func (s *scale) Close(*emit.Item) {
	if s.inArray == s.depth {
		s.inArray = 0
	}
	s.depth--
}
