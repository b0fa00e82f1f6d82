package program

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/outline"
	"bdec/decode/internal/state"
	"bdec/decode/internal/trace"
	"bdec/decode/script"
	"bdec/internal/buffers"
	"bdec/internal/record"
	"bdec/schema"
)

// longTape is the most entries that wait to be delivered, so that they stay in the cache.
const longTape = 512

// A sink makes records of one reading.
type sink struct {
	*host
	reading *reading
	root    script.Value
	reached *schema.Field // the latest end of the route, or nil

	// In a document.
	written   int          // members of the root
	openArray script.Value // the one that reached is
}

func (s *sink) isDocument() bool { return s.document == s }

func (s *sink) begin(root script.Value) {
	m := s.m
	s.root = root
	s.reached, s.written = nil, 0
	if m.Program.Mode != analysis.Document {
		return
	}
	if m.Job.First > 0 {
		m.Effect = state.Silent
	}
	s.document = s
	m.Pos = m.Job.At
	m.ResetRecord(record.NoRecord)
	m.Record.Streaming = true
	m.PutBegin(0)
	m.Open(m.Added.Record)
}

func (s *sink) Stream(elements *script.Stream) bool {
	m, array := s.m, elements.Value()
	isFirst := s.reached == nil
	if s.isDocument() {
		s.catchUp(array.Field())
		s.openArray = array
		m.Pos = s.values.address(array)
		m.Open(s.arrayNode(array.Field()))
	}
	s.reached = array.Field()
	if isFirst && printsOuter(m.Program.Analysis) && !s.putOuter(outline.Before) {
		return false
	}
	return !m.Failed && s.lend(elements, s.reading)
}

func (s *sink) arrayNode(f *schema.Field) *record.Node {
	return s.values.container(record.Array, f, s.m.Program.Key(f))
}

func (s *sink) Record(v script.Value) bool {
	m := s.m
	if s.isDocument() {
		s.values.put(v, analysis.Key{})
		return s.goOn()
	}
	if shard := m.Job.Shard; shard != nil && !s.inFork {
		addr := s.values.address(v)
		if m.HaltPastShard(addr) {
			return false
		}
		if m.Job.BeforeShard && addr >= shard.From {
			m.ReachShard()
		}
	}
	switch needsObject := v.Form() != script.Struct && (s.reading.route == nil || m.Options.Meta); {
	case m.Next < m.Job.First || m.Skim:
	case needsObject:
		s.values.putRecordInObject(v)
	default:
		s.values.putRecord(v)
	}
	if m.Failed {
		return false
	}
	m.Next++
	if m.Next >= m.End && !s.inFork {
		return m.Halt()
	}
	return s.goOn()
}

// goOn delivers a tape that has grown long.
func (s *sink) goOn() bool {
	t := &s.m.Tape
	isLong := len(t.Entries) > longTape || len(t.Values) > trace.BatchValues || t.Copied() > buffers.ReadSize
	return !s.m.Failed && (!isLong || s.inFork || s.deliver())
}

func (s *sink) End() bool {
	switch {
	case s.isDocument():
		return s.endDocument()
	case s.reading.route == nil:
		return s.run.repeats || !s.root.Present() || s.Record(s.root)
	case !printsOuter(s.m.Program.Analysis):
		return true
	case s.reached == nil:
		return s.putOuter(outline.Before)
	}
	return s.putOuter(outline.After)
}

// putOuter prints the header, or the trailer if there is one.
func (s *sink) putOuter(side outline.Side) bool {
	m, which := s.m, record.HeaderRecord
	if side == outline.After {
		which = record.TrailerRecord
	}
	m.Pos = s.values.address(s.root)
	m.BeginOuter(which)
	empty := len(m.Tape.Entries)
	if s.root.Form() == script.Struct {
		s.putAround(s.root, s.reading.route.After(s.reading.field), side)
	}
	if m.Failed || side == outline.After && len(m.Tape.Entries) == empty {
		m.DiscardRecord()
		return !m.Failed
	}
	return m.EndOuter(which)
}

// putAround puts the members of v that lie on one side of the route.
func (s *sink) putAround(v script.Value, r *analysis.Route, side outline.Side) {
	at := outline.Before
	for i := range v.Len() {
		member := v.Member(i)
		f := member.Field()
		leadsOn := r.After(f) != nil && member.Form() == script.Struct && member.Present()
		switch {
		case !r.Has(f) && at == side:
			s.values.putMember(member)
		case leadsOn && (side == outline.After || at == outline.Before):
			n := s.values.container(record.Object, f, s.m.Program.Key(f))
			s.m.Open(n)
			s.putAround(member, r.After(f), side)
			s.m.CloseOrDrop(n)
		}
		if r.Has(f) && (member.Present() || f == s.reached) {
			at = outline.After
		}
	}
}

// catchUp closes a document's open array, and puts the members from there up to next.
func (s *sink) catchUp(next *schema.Field) {
	if s.reached != nil {
		if s.values.failure != "" && s.openArray.Form() == script.Structs {
			s.values.put(s.openArray.Element(s.openArray.Len()), analysis.Key{})
		}
		s.m.Close(s.arrayNode(s.reached))
	}
	if s.root.Form() != script.Struct {
		if s.reading.route == nil {
			s.values.putMember(s.root)
		}
		return
	}
	for s.written < s.root.Len() {
		member := s.root.Member(s.written)
		s.written++
		if member.Field() == next {
			return
		}
		s.values.putMember(member)
	}
}

func (s *sink) endDocument() bool {
	m := s.m
	s.catchUp(nil)
	s.values.putFailure()
	m.Close(m.Added.Record)
	m.PutEnd(m.Pos)
	s.document = nil
	m.Record.Streaming = false
	m.Next++
	return m.Deliver() && !m.Failed
}

// abandon closes a document that the program has left.
func (s *sink) abandon(why string) {
	s.values.failure = why
	s.endDocument()
}
