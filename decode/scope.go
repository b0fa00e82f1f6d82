package decode

import "slices"

// A scope holds the values that expressions can read.
type scope struct {
	frames []frame
	slots  []slot
	lists  [][]slot // the elements of arrays
	listed int      // how many those are
	kept   []slot
	words  []keptWord
	frame  int // the current one
	fp     int // frames[frame].slots
	depth  int
}

// A frame is one decoding of a definition.
type frame struct {
	def   *defInfo
	start uint64
	slots int // where its slots start
	outer int // the nearest enclosing frame that inner definitions read, or -1
}

// A slot holds a field for the expressions that read it.
type slot struct {
	v     uint64 // a number, or an index in frames or lists
	at    uint64 // the field's address
	state slotState
}

type slotState uint8

const (
	absent  slotState = iota
	ready             // v is the value
	pending           // v says how to compute it: see machine.due
	unfit             // it was decoded, but is no 64-bit whole number
)

// A scopeMark lets go of the frames and lists made since.
type scopeMark struct{ frames, slots, lists, listed, words int }

func (s *scope) mark() scopeMark {
	return scopeMark{len(s.frames), len(s.slots), len(s.lists), s.listed, len(s.words)}
}

func (s *scope) release(k scopeMark) {
	s.frames, s.slots, s.lists = s.frames[:k.frames], s.slots[:k.slots], s.lists[:k.lists]
	s.listed, s.words = k.listed, s.words[:k.words]
}

// push makes a frame current, and returns the one that was.
func (s *scope) push(d *defInfo, start uint64) (caller int) {
	caller = s.frame
	outer := s.frames[caller].outer
	if s.frames[caller].def.readInside {
		outer = caller
	}
	s.frame, s.fp = len(s.frames), len(s.slots)
	s.frames = append(s.frames, frame{d, start, s.fp, outer})
	for range d.slots {
		s.slots = append(s.slots, slot{})
	}
	return caller
}

func (s *scope) enter(frame int) { s.frame, s.fp = frame, s.frames[frame].slots }

func (s *scope) newList() uint64 {
	n := len(s.lists)
	s.lists = slices.Grow(s.lists, 1)[:n+1]
	s.lists[n] = s.lists[n][:0]
	return uint64(n)
}

func (s *scope) addToList(list uint64, element slot) {
	s.lists[list] = append(s.lists[list], element)
	s.listed++
}

func (s *scope) clone() scope {
	c := *s
	c.frames, c.slots, c.kept = slices.Clone(s.frames), slices.Clone(s.slots), slices.Clone(s.kept)
	// The lists so far are complete or unreachable, so their elements can be shared.
	c.lists, c.words = slices.Clip(slices.Clone(s.lists)), slices.Clip(slices.Clone(s.words))
	return c
}
