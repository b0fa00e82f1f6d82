package edit

import (
	"io"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query"
)

// A sizeEstimate finds the least that a document's values would take in a query, and builds none of them.
// It is a decode.Output and an emit.Visitor.
type sizeEstimate struct {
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
	if !e.patch.has(job.Base + e.valueLimit()/mostCostPerByte) {
		return false
	}
	s := &sizeEstimate{updater: e.updater}
	e.Plan.Decode(new(trial).job(job, s))
	return s.size > e.valueLimit()
}

func (s *sizeEstimate) NewEncoder(io.Writer, func(decode.Note)) decode.Encoder { return s }

func (s *sizeEstimate) Encode(t *decode.Tape) error {
	s.walker.Walk(t.Entries, t.Values, s)
	return nil
}

func (*sizeEstimate) Flush() error          { return nil }
func (*sizeEstimate) Begin(int, uint64)     {}
func (*sizeEstimate) End(uint64)            {}
func (*sizeEstimate) Piece(*emit.Item, int) {}

func (s *sizeEstimate) Leaf(*emit.Item) { s.size += valueCost }

func (s *sizeEstimate) Open(it *emit.Item) bool {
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

func (s *sizeEstimate) Close(*emit.Item) {
	if s.inArray == s.depth {
		s.inArray = 0
	}
	s.depth--
}
