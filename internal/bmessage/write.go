// Package bmessage reads and writes the flattened messages of Haiku and BeOS,
// and knows their type codes.
package bmessage

import (
	"bytes"
	"encoding/binary"
	"math"
)

// A Message is a number, and named lists of values.
type Message struct {
	What   uint32
	Fields []Field
	Big    bool // the items are big-endian
}

// A Field has one item or more.
type Field struct {
	Name  string
	Code  Code
	Items []Item
}

// An Item is one value.
type Item struct {
	Data   []byte
	Offset int // in the message that it was read from
}

// MaxName is the length of the longest name, of a field or of a resource.
const MaxName = math.MaxUint16 - 1

// Haiku's format: a header, the fields' headers, and their names and items.
const (
	haikuMagic = "HMF1"
	headerSize = 68
	fieldSize  = 24
	buckets    = 5

	// Offsets in the header.
	atWhat, atFlags, atDataSize, atFieldCount, atBuckets = 4, 8, 36, 40, 48
	// Offsets in a field's header.
	atNameSize, atCode, atCount, atItemsSize, atName, atNext = 2, 4, 8, 12, 16, 20

	isValid, isFixed = 1, 2 // flags
)

// Flatten returns the message as Haiku's resource compiler writes it.
func (m *Message) Flatten() []byte {
	le := binary.LittleEndian
	dataStart := headerSize + fieldSize*len(m.Fields)
	out := bytes.Repeat([]byte{0xff}, dataStart)
	put := func(at int, v uint32) { le.PutUint32(out[at:], v) }
	copy(out, haikuMagic)
	put(atWhat, m.What)
	put(atFlags, isValid)
	put(atFieldCount, uint32(len(m.Fields)))
	put(atFieldCount+4, buckets)
	var chainEnds [buckets]int
	for i := range chainEnds {
		chainEnds[i] = atBuckets + 4*i
	}
	for i, f := range m.Fields {
		at := headerSize + fieldSize*i
		end := &chainEnds[hash(f.Name)%buckets]
		put(*end, uint32(i))
		*end = at + atNext
		put(at, isValid|uint32(len(f.Name)+1)<<16)
		put(at+atCode, uint32(f.Code))
		put(at+atCount, uint32(len(f.Items)))
		put(at+atName, uint32(len(out)-dataStart))
		out = append(append(out, f.Name...), 0)
		start := len(out)
		for _, item := range f.Items {
			out = append(le.AppendUint32(out, uint32(len(item.Data))), item.Data...)
		}
		put(at+atItemsSize, uint32(len(out)-start))
	}
	put(atDataSize, uint32(len(out)-dataStart))
	return out
}

func hash(name string) (h uint32) {
	for _, b := range []byte(name) {
		h = h<<7 ^ h>>24 ^ uint32(int8(b))
	}
	return h ^ h<<12
}
