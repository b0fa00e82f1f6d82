package pack

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"bdec/decode"
	"bdec/schema"
)

type leaf = *decode.Node

// maxPasses is ample for checksums over checksums over lengths.
const maxPasses = 32

// A writer makes the bytes of one record at a time.
type writer struct {
	*Encoding
	converter
	space
	limit         uint64
	head, written image // the output's start, and its latest part
	peeker        decode.Peeker

	scopes        []*scope // those in use, and then spare ones
	live          int
	depth         int
	steps         uint64
	keeps         []binding
	place         place // of the current value
	scratch, held []byte
	leaving       *schema.Jump // that a check has come to
	lenient       bool         // the record has failed a check when it was decoded
	streams       []*stream
	nextOne       int     // of streams, in this pass
	paused        *stream // at which this pass has stopped
	unpacked      map[uint64][]byte
	warned        map[*schema.Pos]bool

	pass        int
	stamp       uint16
	doubt       bool // something in this pass rests on the one before, or on nothing
	changed     bool
	repacked    int             // how many values this pass has compressed
	dropped     map[uint64]bool // the given values that were about the data as it was compressed before
	open        bool            // a value is left out
	epoch       uint64          // counts what is settled, and the passes
	stopped     bool
	fault       string // of the current expression
	failure     *failure
	warnings    []failure
	zeroed      *field              // a suppressed one that this pass has had to write as zeros
	wasZeroed   *field              // in the pass before, which a checksum that looks ahead has read
	sawZero     *field              // such a one that the current expression has read
	forgot      bool                // the current expression has read what was written too long ago
	solved, was map[uint64]solution // in this pass and the one before, by the ID of a field's value
}

// A failure is why a record cannot be written.
type failure struct {
	line    uint32
	text    string
	pos     *schema.Pos
	missing bool
}

// A place is a value's path, from a scope on.
type place struct {
	in    *trail
	field *field
	key   string
	index int // of an element, plus 1; or 0
	line  uint32
}

// A trail is a scope's path. It outlives the scope only if fields overlap.
type trail struct{ place }

func (p place) String() string {
	path := ""
	if p.in != nil {
		path = p.in.String()
	}
	if path != "" && p.key != "" {
		path += "."
	}
	if path += p.key; p.index > 0 {
		path += fmt.Sprintf("[%d]", p.index-1)
	}
	return path
}

func (w *writer) failAt(p place, format string, args ...any) {
	if w.failure == nil {
		w.failure = p.failure(format, args...)
	}
}

func (p place) failure(format string, args ...any) *failure {
	f := &failure{line: p.line, text: fmt.Sprintf(format, args...)}
	if path := p.String(); path != "" {
		f.text = path + ": " + f.text
	}
	if p.field != nil {
		f.pos = &p.field.Pos
	}
	return f
}

// warnf notes a doubt about the current value, once for each field.
func (w *writer) warnf(format string, args ...any) {
	if pos := &w.place.field.Pos; !w.warned[pos] && !slices.ContainsFunc(w.warnings, func(f failure) bool { return f.pos == pos }) {
		w.warnings = append(w.warnings, *w.place.failure(format, args...))
	}
}

// mistyped is for what should be a container. It outranks the lack of the members.
func (w *writer) mistyped(v value, want jsonKind) {
	if w.failure == nil || !w.failure.missing {
		w.failure = w.place.failure("%v", wrongType(v, want.String()))
		w.failure.missing = true
	}
}

// failf notes what is wrong with the current value. The pass goes on, since a later one may find all well.
func (w *writer) failf(format string, args ...any) { w.failAt(w.place, format, args...) }

// stopf is failf for what ends the pass, and outranks all else.
func (w *writer) stopf(format string, args ...any) {
	if !w.stopped {
		w.failure = nil
		w.failf(format, args...)
		w.stopped, w.failure.missing = true, true
	}
}

// missingAt outranks other failures, which the lack of the value may have caused.
func (w *writer) missingAt(p place) {
	if w.failure == nil || !w.failure.missing {
		w.failure = nil
		w.failAt(p, "this member is missing, and the schema does not settle it")
		w.failure.missing = true
	}
}

// converge runs passes until one has nothing new, and leaves any failure in w.failure.
func (w *writer) converge(start image, pos uint64, run func()) {
	live, keeps := w.live, slices.Clone(w.keeps)
	clear(w.solved)
	clear(w.unpacked)
	clear(w.dropped)
	w.zeroed = nil
	for w.pass = 0; ; w.pass++ {
		w.image, w.before = w.before, w.image
		w.base, w.data, w.firm, w.shared = start.base, append(w.data[:0], start.data...), w.firm[:0], w.shared[:0]
		w.solved, w.was = w.was, w.solved
		clear(w.solved)
		copy(w.keeps, keeps)
		w.pos, w.high, w.live, w.steps, w.nextOne, w.repacked = pos, pos, live, 0, 0, 0
		w.stamp, w.epoch, w.held, w.open, w.leaving = max(w.stamp+1, 1), w.epoch+1, w.held[:0], false, nil
		w.doubt, w.changed, w.stopped, w.failure, w.paused = false, false, false, nil, nil
		w.warnings, w.zeroed, w.wasZeroed = w.warnings[:0], nil, w.zeroed
		if run(); w.overlaps && !w.stopped {
			w.checkShared()
		}
		switch {
		case !w.doubt, w.pass > 0 && !w.changed && maps.Equal(w.solved, w.was) && bytes.Equal(w.data, w.before.data):
			return
		case w.pass == maxPasses:
			w.failAt(place{line: w.place.line}, "no bytes fit the record: its sizes, conditions or checksums keep changing each other after %d rounds, which is the limit", maxPasses)
			return
		}
	}
}

// A context is what surrounds the item that is being written.
type context struct {
	scope  *scope
	window *window
	big    bool
	hidden bool // inside a suppressed field
	inert  bool // inside a field that is not printed, and so is not tested
	routed bool // the way here may lead to a stream

	// In a field's own expressions, and in `until`.
	placed  bool
	here    uint64
	element *binding
}

// A scope is one definition, with its object.
type scope struct {
	def      *def
	outer    *scope
	trail    *trail
	id       uint64 // the same in each pass
	start    uint64
	object   value
	cursor   value // the member that is likely to be next
	byKey    map[string]value
	taken    []int // keys, by group
	members  int   // taken
	bindings []binding
	omitted  []*binding
	waiting  []*binding // whose tests look ahead
}

// idOf mixes a number into an ID.
func idOf(id uint64, n int) uint64 {
	id = (id + uint64(n) + 1) * 0x9e3779b97f4a7c15
	return id ^ id>>29
}

func (w *writer) push(d *def, outer *scope, object value, id uint64) *scope {
	if w.live == len(w.scopes) {
		w.scopes = append(w.scopes, &scope{trail: new(trail)})
	}
	s := w.scopes[w.live]
	if w.live++; w.overlaps {
		s.trail = new(trail)
	}
	s.def, s.outer, s.trail.place, s.id, s.start = d, outer, w.place, id, w.pos
	s.object, s.cursor, s.byKey, s.members, s.omitted, s.waiting = object, object.first(), nil, 0, s.omitted[:0], s.waiting[:0]
	s.taken, s.bindings = slices.Grow(s.taken[:0], len(d.keys))[:len(d.keys)], slices.Grow(s.bindings[:0], len(d.fields))[:len(d.fields)]
	clear(s.taken)
	for i := range s.bindings {
		s.bindings[i].state = unbound
	}
	return s
}

// release lets go of scopes, whose omitted values nothing can settle any more.
func (w *writer) release(live int) {
	for _, s := range w.scopes[live:w.live] {
		w.reportOmitted(s)
	}
	w.live = live
}

func (w *writer) reportOmitted(s *scope) {
	for _, b := range s.omitted {
		switch {
		case b.state == sure || b.hidden:
		case b.absence != nil && b.absence.addr >= w.base:
			w.shared = append(w.shared, *b.absence)
		case b.absence == nil:
			w.missingAt(b.place)
		}
	}
}

func (s *scope) member(key string) value {
	const few = 16
	switch {
	case s.cursor.present() && string(s.cursor.key()) == key:
		return s.cursor
	case s.object.count() <= few:
		return s.object.member(key)
	case s.byKey == nil:
		s.byKey = map[string]value{}
		for m := s.object.first(); m.present(); m = m.next() {
			s.byKey[string(m.key())] = m
		}
	}
	return s.byKey[key]
}

// offered returns the key and the member that a field would take now.
func (s *scope) offered(f *field) (key string, v value) {
	keys := s.def.keys[f.group][s.taken[f.group]:]
	// Without --all, a suppressed field has no key, and so must leave one for each that is printed.
	if f.Internal || f.Suppress && f.later > 0 && !s.member(keys[min(f.later, len(keys)-1)]).present() {
		return keys[0], value{}
	}
	return keys[0], s.member(keys[0])
}

func (w *writer) take(s *scope, f *field, v value) {
	if v.present() {
		v.node().used, s.cursor, s.members = w.stamp, v.next(), s.members+1
	}
	if v.present() || !f.Suppress && !f.Internal && !f.isGated() {
		s.taken[f.group]++
	}
}

var metaKeys = []string{"_file", "_record", "_offset", decode.InvalidKey}

// checkMembers reports those that no field has taken. If more fields are to come, it looks only at their names.
func (w *writer) checkMembers(s *scope, finished bool) {
	if s.members == s.object.count() {
		return
	}
	for m := s.object.first(); m.present(); m = m.next() {
		key := string(m.key())
		group, known := s.def.groups[key]
		p := place{in: s.trail, key: key, line: m.node().line}
		switch {
		case m.node().used == w.stamp, known && !finished, !known && slices.Contains(metaKeys, key):
		case key == decode.ErrorKey:
			w.place = place{in: s.trail, line: p.line}
			w.stopf("this value was damaged when it was decoded: %v", m)
		case !known:
			// A slip in a name explains the member that is missing.
			if w.failure != nil && w.failure.missing && !w.stopped {
				w.failure = nil
			}
			w.failAt(p, "%s has no such member%s", s.def.Name, schema.DidYouMean(key, maps.Keys(s.def.groups)))
			w.failure.missing = true
		case s.object.member(key) != m || s.member(key) != m:
			w.failAt(p, "this member is given twice")
		default:
			p.field = &s.def.fields[slices.IndexFunc(s.def.fields, func(f field) bool { return f.group == group })]
			w.failAt(p, "this member does not apply: with the other values, its condition is false")
		}
	}
}
