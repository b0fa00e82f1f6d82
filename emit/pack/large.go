package pack

import (
	"fmt"
	"math"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query"
)

// largeInput is the size from which a document's arrays are not held unless the update needs them whole.
const largeInput = 32 << 10

// valueCost is about what a value takes in memory, as the query counts it.
const valueCost = 48

// shortArray is how many elements of an array a layout has in any case, outside a large document.
const shortArray = 1000

// A digest stands for the layout of parts that are not kept.
type digest struct {
	bounds  uint64 // where the elements start and end
	members uint64 // which there are
	places  uint64 // where those are
}

func mix(sum, n uint64) uint64 { return idOf(sum, int(n)) }

// A sieve keeps long arrays out of a layout, unless the update reads them whole. It sums
// up how their elements lie, and in a large document passes them to the update one by one.
type sieve struct {
	*layout
	editor   *editor
	elements *query.ElementUpdater // or nil
	keeps    int                   // elements of each such array stay in the layout
	digest

	keys    []string // of the open containers below the root, down to such an array
	room    []int    // for each container that the layout has open, how many more parts it takes
	inArray bool
	depth   int // of the containers that are open in that array
	index   int
	values  emit.Visitor // of the current element, if it is to be updated
	element layout
}

func (s *sieve) Begin(record int, addr uint64) {
	s.layout.Begin(record, addr)
	*s = sieve{layout: s.layout, editor: s.editor, elements: s.elements, element: s.element, keeps: s.keeps, keys: s.keys[:0], room: s.room[:0]}
}

// sifts reports whether the next part is to stay out of the layout.
func (s *sieve) sifts() bool {
	if last := len(s.room) - 1; last >= 0 && !s.inArray {
		s.inArray = s.room[last] == 0
		s.room[last]--
	}
	return s.inArray
}

func (s *sieve) Open(it *emit.Item) bool {
	if s.sifts() {
		s.enter(it)
		// Past a limit the rest of the element is left out, and the record is refused.
		if s.values != nil && (s.element.isFull() || !s.values.Open(it)) {
			return false
		}
		if s.values != nil {
			s.element.Open(it)
		}
		s.depth++
		return true
	}
	if !s.layout.Open(it) {
		return false
	}
	if len(s.room) > 0 {
		s.keys = append(s.keys, it.Key)
	}
	room := math.MaxInt
	if it.Kind == decode.Array && !s.editor.updater.Reads(s.keys) {
		room = s.keeps
		if s.elements != nil {
			s.elements.Meet(s.keys)
		}
	}
	s.room = append(s.room, room)
	return true
}

func (s *sieve) Close(it *emit.Item) {
	if s.depth > 0 {
		s.depth--
		if s.values != nil {
			s.element.Close(it)
			s.values.Close(it)
		}
		s.leave(it.Addr)
		return
	}
	s.layout.Close(it)
	s.inArray, s.index = false, 0
	s.room = s.room[:len(s.room)-1]
	s.keys = s.keys[:max(len(s.room)-1, 0)]
}

func (s *sieve) Leaf(it *emit.Item) {
	if !s.sifts() {
		s.layout.Leaf(it)
		return
	}
	s.enter(it)
	size := uint64(0)
	if it.Kind == decode.Bytes {
		size = uint64(len(it.Bytes(it.Data, it.Values)))
	}
	s.places = mix(s.places, size)
	if s.values != nil {
		s.element.Leaf(it)
		s.values.Leaf(it)
	}
	s.leave(it.Addr + size)
}

func (s *sieve) Piece(it *emit.Item, which int) {
	if which == decode.FirstPiece {
		s.sifts()
	}
	if !s.inArray {
		s.layout.Piece(it, which)
		return
	}
	if which == decode.FirstPiece {
		s.enter(it)
	}
	if s.values != nil {
		s.element.Piece(it, which)
		s.values.Piece(it, which)
	}
	if which == decode.LastPiece {
		end := it.Addr + uint64(len(it.Data))
		s.places = mix(s.places, end)
		s.leave(end)
	}
}

// enter takes note of a part of an element, and starts the element if this is it.
func (s *sieve) enter(it *emit.Item) {
	if it.Field != nil {
		s.members = mix(mix(s.members, uint64(it.Field.Pos.Start)), uint64(it.Field.Index))
		s.places = mix(s.places, it.Addr)
	}
	if s.depth > 0 {
		return
	}
	s.bounds = mix(s.bounds, it.Addr)
	if e := s.editor; s.elements != nil && e.failure == nil && !e.queryFailed && e.halt == nil {
		s.values = s.elements.Begin(s.keys, s.index)
		s.element.Begin(0, it.Addr)
	}
}

// leave ends the element, if a part that ends at an address is all of it.
func (s *sieve) leave(addr uint64) {
	if s.depth > 0 {
		return
	}
	s.bounds = mix(s.bounds, addr)
	if s.values != nil {
		s.editor.updateElement(s)
	}
	s.values = nil
	s.index++
}

func (s *sieve) unmet() []query.Step {
	if s.elements == nil {
		return nil
	}
	return s.elements.Unmet()
}

// updateElement writes the changes at once, and keeps no list of them.
func (e *editor) updateElement(s *sieve) {
	var u query.Update
	u, e.halt = s.elements.End(s.keys, s.index, s.start)
	switch {
	case e.queryFailed || e.halt != nil:
	case s.element.isFull():
		e.failure = e.tooLarge()
	case u.Results != 1:
		e.failure = resultsError(u.Results)
	default:
		e.failure = e.apply(&s.element, len(s.keys)+1, u.Changes, e.Plan.Revises())
	}
	e.hasElementEdits = e.hasElementEdits || len(e.edits) > 0
	e.edits = e.edits[:0]
}

func (e *editor) tooLarge() error {
	return fmt.Errorf("the values that the update needs at once pass the limit of %d bytes (--max-record); use --each", e.valueLimit())
}

// compare reports a difference between the arrays before and after a change.
func (old digest) compare(now digest) (switched bool, err error) {
	if old.bounds != now.bounds || old.members == now.members && old.places != now.places {
		return false, fmt.Errorf("the change would move an array's elements, or alter their size or number; %s", useEncode)
	}
	return old.members != now.members, nil
}
