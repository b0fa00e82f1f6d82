package pack

import (
	"maps"
	"slices"

	"bdec/decode"
	"bdec/schema"
)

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
	claims   []claim
}

// A claim is the value that a record gives for a computed field.
type claim struct {
	*binding
	value value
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
	s.claims = s.claims[:0]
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
	if f.Internal || f.Suppress && f.later > 0 && !s.memberOfField(keys[min(f.later, len(keys)-1)]).present() {
		return keys[0], value{}
	}
	return keys[0], s.memberOfField(keys[0])
}

func (w *writer) take(s *scope, f *field, v value) {
	if v.present() {
		v.node().used, s.cursor, s.members = w.stamp, v.next(), s.members+1
	}
	if v.present() || !f.Suppress && !f.Internal && !f.isGated() && !f.wasCondition {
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
			w.misshapenf(p, "this member does not apply: with the other values, its condition is false")
		}
	}
}
