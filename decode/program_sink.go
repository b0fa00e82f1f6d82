package decode

import (
	"bdec/decode/script"
	"bdec/schema"
)

// A sink makes records of one reading.
type sink struct {
	*host
	reading *reading
	root    script.Value
	reached *schema.Field // the latest end of the route, or nil

	// In a document.
	written    int          // members of the root
	unfinished script.Value // the array that is open
}

func (s *sink) begin(root script.Value) {
	s.root, s.reached, s.written = root, nil, 0
	if s.plan.Mode != Document {
		return
	}
	if s.first > 0 {
		s.voice = hidden
	}
	s.document, s.pos = s, s.job.At
	s.rec.reset(s.machine, noRecord)
	s.rec.streaming = true
	s.putBegin(0)
	s.open(s.plan.extras.wrapper)
}

func (s *sink) Stream(elements *script.Stream) bool {
	f, isFirst := elements.Value().Field(), s.reached == nil
	if s.document == s {
		s.catchUp(f)
		s.unfinished = elements.Value()
		s.openArray(s.unfinished)
	}
	if s.reached = f; isFirst && s.plan.hasFrames() && !s.frame(false) {
		return false
	}
	return !s.failed && s.take(elements, s.reading)
}

func (s *sink) Record(v script.Value) bool {
	if s.document == s {
		s.value(v, key{})
		return s.goOn()
	}
	if shard := s.job.Shard; shard != nil && !s.forked {
		if s.pastShard(s.address(v)) {
			return false
		} else if s.passing && s.address(v) >= shard.From {
			s.arrive()
		}
	}
	if s.next >= s.first && !s.skim {
		s.record(v, v.Form() != script.Struct && (s.reading.route == nil || s.plan.opts.Meta))
	}
	if s.failed {
		return false
	}
	// The engine counts and delivers for itself.
	if s.next++; s.next >= s.machine.end && !s.forked {
		return s.fail(halted, nil, "")
	}
	return s.goOn()
}

// goOn keeps the tape short enough for the cache.
func (s *sink) goOn() bool {
	isLong := len(s.tape.Entries) > 2*auditEvery || len(s.tape.Values) > batchValues || len(s.tape.arena) > readSize
	return !s.failed && (!isLong || s.forked || s.handOver())
}

func (s *sink) End() bool {
	switch {
	case s.document == s:
		s.catchUp(nil)
		return s.endDocument()
	case s.reading.route == nil:
		return s.plan.program.repeats || !s.root.Present() || s.Record(s.root)
	case s.plan.hasFrames():
		return (s.reached != nil || s.frame(false)) && (s.reached == nil || s.frame(true))
	}
	return true
}

// frame prints the header, or the trailer if there is one.
func (s *sink) frame(isTrailer bool) bool {
	number, body := HeaderRecord, s.plan.extras.header
	if isTrailer {
		number, body = TrailerRecord, s.plan.extras.trailer
	}
	s.pos = s.address(s.root)
	s.beginFrame(number, body)
	empty := len(s.tape.Entries)
	if inner, _ := s.reading.route.through(s.reading.field); s.root.Form() == script.Struct {
		s.around(s.root, inner, isTrailer)
	}
	if s.failed || isTrailer && len(s.tape.Entries) == empty {
		s.discardRecord()
		return !s.failed
	}
	return s.endFrame(body)
}

// around puts the members of v that come before the route, or after it.
func (s *sink) around(v script.Value, r *route, after bool) {
	passed := false
	for i := range v.Len() {
		member := v.Member(i)
		rest, on := r.through(member.Field())
		if !on && passed == after {
			s.member(member)
		} else if rest != nil && member.Form() == script.Struct && member.Present() && (after || !passed) {
			n := s.container(Object, member.Field(), s.keyOf(member.Field()))
			s.open(n)
			s.around(member, rest, after)
			s.close(n, false) // which drops it if it is empty
		}
		passed = passed || on && (member.Present() || member.Field() == s.reached)
	}
}

func (s *sink) openArray(v script.Value) {
	s.pos = s.address(v)
	s.open(s.container(Array, v.Field(), s.keyOf(v.Field())))
}

// catchUp closes a document's open array, and puts the members from there up to next.
func (s *sink) catchUp(next *schema.Field) {
	if f := s.reached; f != nil {
		if s.failure != "" && s.unfinished.Form() == script.Structs {
			s.value(s.unfinished.Element(s.unfinished.Len()), key{})
		}
		s.close(s.container(Array, f, s.keyOf(f)), true)
	}
	if s.root.Form() != script.Struct {
		if s.reading.route == nil {
			s.member(s.root)
		}
		return
	}
	for s.written < s.root.Len() {
		member := s.root.Member(s.written)
		if s.written++; member.Field() == next {
			return
		}
		s.member(member)
	}
}

func (s *sink) endDocument() bool {
	s.putFailure()
	s.close(s.plan.extras.wrapper, true)
	s.put(End, nil, s.pos, nil, len(s.tape.Values), 0)
	s.document, s.rec.streaming = nil, false
	s.next++
	return s.deliver() && !s.failed
}

// abandon closes a document that the program has left.
func (s *sink) abandon(why string) {
	s.failure = why
	s.catchUp(nil)
	s.endDocument()
}
