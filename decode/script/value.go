package script

import "bdec/schema"

// A Value is a variable or an element as it is now, for a Sink to look at.
type Value struct {
	v *variable
	f *frame
}

// Form says which of a Value's methods apply.
type Form uint8

// The forms.
const (
	OneNumber Form = iota // Number; it may be up to 64 bits of an array
	Numbers               // Len and Data
	Struct                // Len and Member
	Structs               // Len and Element
)

// Form returns the value's.
func (x Value) Form() Form {
	switch x.v.kind {
	case numberArray:
		return Numbers
	case aStruct:
		return Struct
	case structArray:
		return Structs
	}
	return OneNumber
}

// Field returns the field that the value is, or is an element of.
func (x Value) Field() *schema.Field { return x.v.Field }

// Present reports whether the value has been read, or is being read.
func (x Value) Present() bool {
	s := x.f.slot(x.v).state
	return s == present || s == beingRead
}

// Unfinished reports whether the value is still being read.
func (x Value) Unfinished() bool { return x.f.slot(x.v).state == beingRead }

// Span returns the bit that the value was read from, and how many bits a number took.
func (x Value) Span() (start, bits uint64) {
	s := x.f.slot(x.v)
	bits = x.v.bits
	if s.room > 0 && (x.v.Exact || uint64(s.room) <= bits) {
		bits = uint64(s.room - 1)
	}
	return s.start, bits
}

// Number returns a number in the form that schema.Scalar describes.
func (x Value) Number() uint64 { return x.f.slot(x.v).n }

// Len returns the number of members, or of complete elements.
func (x Value) Len() int {
	if x.v.kind == aStruct {
		return len(x.v.members)
	}
	return int(x.f.slot(x.v).list.count)
}

// Data returns an array's bits from the most significant, its bytes in order, or
// its other numbers little-endian.
func (x Value) Data() []byte { return x.f.slot(x.v).list.data }

// Member returns a struct's member, by its Field.Index.
func (x Value) Member(i int) Value { return Value{x.v.members[i], x.f} }

// Element returns an element that was read, or else one that is not Present. The
// one after the last is the one that is being read.
func (x Value) Element(i int) Value {
	items := x.f.slot(x.v).list.items
	at := uint64(i)
	if x.v.keep != all {
		at %= x.v.keep + 1
	}
	if at < uint64(len(items)) && items[at] != nil && items[at].index == uint64(i) {
		return Value{x.v.element, items[at]}
	}
	return Value{x.v.element, &frame{slots: make([]slot, x.v.element.width)}}
}
