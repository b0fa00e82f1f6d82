package ctypes

import (
	"debug/dwarf"
	"fmt"
	"hash/fnv"
)

type kind int

const (
	opaque kind = iota // bytes, for what cannot be decoded exactly
	integer
	boolean
	float
	complexFloat
	enum
	pointer
	array
	structure
	union
)

// A cType is a layout, with its typedefs and qualifiers taken off.
type cType struct {
	kind   kind
	size   int64
	name   string // its tag, or else its first typedef; or ""
	offset dwarf.Offset
	place  place

	isSigned    bool
	isCharacter bool // an array of them is text
	isReversed  bool // it has the other byte order than the target

	element     *cType // of an array
	count       int64  // 0 for a flexible one too
	target      dwarf.Offset
	enumerators []enumerator
	members     []member
	flatCount   int  // of members, with those of its bases and its anonymous members
	hasPointer  bool // in some member

	print *fingerprint // nil until it is needed
}

type enumerator struct {
	name  string
	value int64
}

// A member with no name is a base class or an anonymous struct or union. Its members join its owner's.
type member struct {
	name     string
	typ      *cType
	declared dwarf.Offset // its type as it was written
	place    place
	bit      int64 // where it starts, in the target's order of bits
	width    int64 // of a bit field, or 0
	isBase   bool
}

func (t *cType) hasMembers() bool { return t.kind == structure || t.kind == union }

func (t *cType) holdsPointer() bool {
	inner := t.innermost()
	return inner.kind == pointer || inner.hasPointer
}

func (t *cType) isText() bool { return t.kind == array && t.element.isCharacter }

// innermost returns the type with all its dimensions taken off.
func (t *cType) innermost() *cType {
	for t.kind == array {
		t = t.element
	}
	return t
}

// A fingerprint is the same for types that give the same records, as long as no pointer is followed.
type fingerprint [16]byte

func (t *cType) fingerprint() fingerprint {
	if t.print != nil {
		return *t.print
	}
	text := fmt.Append(nil, t.kind, t.size, t.isSigned, t.isCharacter, t.isReversed, t.count, t.enumerators)
	if t.element != nil {
		inner := t.element.fingerprint()
		text = append(text, inner[:]...)
	}
	for _, m := range t.members {
		inner := m.typ.fingerprint()
		text = fmt.Appendf(text, "%q %d %d ", m.name, m.bit, m.width)
		text = append(text, inner[:]...)
	}
	hash := fnv.New128a()
	_, _ = hash.Write(text) // it cannot fail
	sum := fingerprint(hash.Sum(nil))
	t.print = &sum
	return sum
}

// findMember returns the member with a name, with its bit counted from the start of t. As in C++,
// a member hides those of the base classes.
func (t *cType) findMember(name string) (found member, ok bool) {
	for _, m := range t.members {
		if m.name == name {
			return m, name != ""
		}
	}
	for i := len(t.members) - 1; i >= 0; i-- {
		if m := t.members[i]; m.name == "" {
			if found, ok = m.typ.findMember(name); ok {
				found.bit += m.bit
				return found, true
			}
		}
	}
	return member{}, false
}

// findPath returns the members along a path, or nil. It leads through arrays, and not through pointers.
func (t *cType) findPath(path []string) (along []member) {
	for _, name := range path {
		m, ok := t.innermost().findMember(name)
		if !ok {
			return nil
		}
		along = append(along, m)
		t = m.typ
	}
	return along
}
