package edit

import (
	"math"

	"bdec/decode"
	"bdec/emit"
)

// An arrayFilter keeps the elements of long arrays out of a partList, unless the update reads them whole. It
// sums up how they lie instead, and in a large document has them updated one by one. It is an emit.Visitor.
type arrayFilter struct {
	partList
	isRead   func(keys []string) bool // whether the update reads the array at a path
	listed   int                      // how many elements of any other array go into the list
	elements *elementEditor           // or nil
	unlisted digest

	keys []string // of the open containers below the root, down to a filtered array
	room []int    // for each container that the list has open, how many more parts it takes

	// Among the unlisted elements of an array:
	filtering bool
	index     int
	depth     int  // of the containers that are open in the element
	updating  bool // the element goes to the elementEditor
}

// A digest stands for the layout of parts that are not listed.
type digest struct {
	bounds  uint64 // where the elements start and end
	members uint64 // which there are
	places  uint64 // where those are
}

// mix adds a number to a hash, in which their order counts.
func mix(sum, n uint64) uint64 {
	sum = (sum + n + 1) * 0x9e3779b97f4a7c15
	return sum ^ sum>>29
}

func (f *arrayFilter) Begin(record int, addr uint64) {
	f.partList.Begin(record, addr)
	f.unlisted = digest{}
	f.keys = f.keys[:0]
	f.room = f.room[:0]
	f.filtering, f.updating = false, false
	f.index, f.depth = 0, 0
}

// countPart is called before each part, and starts the filtering once an array has no more room.
func (f *arrayFilter) countPart() {
	if last := len(f.room) - 1; last >= 0 && !f.filtering {
		f.filtering = f.room[last] == 0
		f.room[last]--
	}
}

func (f *arrayFilter) Open(it *emit.Item) bool {
	f.countPart()
	if f.filtering {
		f.enter(it)
		if f.updating && !f.elements.open(it) {
			return false
		}
		f.depth++
		return true
	}
	if !f.partList.Open(it) {
		return false
	}
	if len(f.room) > 0 {
		f.keys = append(f.keys, it.Key)
	}
	room := math.MaxInt
	if it.Kind == decode.Array && !f.isRead(f.keys) {
		room = f.listed
		f.elements.meet(f.keys)
	}
	f.room = append(f.room, room)
	return true
}

func (f *arrayFilter) Close(it *emit.Item) {
	if f.depth > 0 {
		f.depth--
		if f.updating {
			f.elements.close(it)
		}
		f.leave(it.Addr)
		return
	}
	f.partList.Close(it)
	f.filtering = false
	f.index = 0
	f.room = f.room[:len(f.room)-1]
	f.keys = f.keys[:max(len(f.room)-1, 0)]
}

func (f *arrayFilter) Leaf(it *emit.Item) {
	f.countPart()
	if !f.filtering {
		f.partList.Leaf(it)
		return
	}
	f.enter(it)
	size := uint64(0)
	if it.Kind == decode.Bytes {
		size = uint64(len(it.Bytes(it.Data, it.Values)))
	}
	f.unlisted.places = mix(f.unlisted.places, size)
	if f.updating {
		f.elements.leaf(it)
	}
	f.leave(it.Addr + size)
}

func (f *arrayFilter) Piece(it *emit.Item, which int) {
	if which == decode.FirstPiece {
		f.countPart()
	}
	if !f.filtering {
		f.partList.Piece(it, which)
		return
	}
	if which == decode.FirstPiece {
		f.enter(it)
	}
	if f.updating {
		f.elements.piece(it, which)
	}
	if which == decode.LastPiece {
		end := it.Addr + uint64(len(it.Data))
		f.unlisted.places = mix(f.unlisted.places, end)
		f.leave(end)
	}
}

// enter takes note of a part of an element, and starts the element if this is it.
func (f *arrayFilter) enter(it *emit.Item) {
	d := &f.unlisted
	if it.Field != nil {
		d.members = mix(mix(d.members, uint64(it.Field.Pos.Start)), uint64(it.Field.Index))
		d.places = mix(d.places, it.Addr)
	}
	if f.depth == 0 {
		d.bounds = mix(d.bounds, it.Addr)
		f.updating = f.elements.begin(f.keys, f.index, it.Addr)
	}
}

// leave ends the element, if a part that ends at an address is all of it.
func (f *arrayFilter) leave(addr uint64) {
	if f.depth > 0 {
		return
	}
	f.unlisted.bounds = mix(f.unlisted.bounds, addr)
	if f.updating {
		f.elements.end(f.keys, f.index, f.start)
	}
	f.updating = false
	f.index++
}
