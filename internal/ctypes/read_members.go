package ctypes

import (
	"debug/dwarf"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

func tooManyMembers() error {
	return fmt.Errorf("there are more than %d members, which is the limit", maxMembers)
}

func (r *typeReader) readMembers(e *dwarf.Entry, t *cType) error {
	children, err := r.children(e)
	if err != nil {
		return err
	}
	if t.size < 0 || t.size > maxSize {
		return r.tooLarge(e)
	}
	if slices.ContainsFunc(children, func(child *dwarf.Entry) bool { return child.Tag == dwarf.TagVariantPart }) {
		return nil // other languages have these, and they stay bytes
	}
	t.kind = structure
	if e.Tag == dwarf.TagUnionType {
		t.kind = union
	}
	for _, child := range children {
		isStatic := isDeclaration(child) || has(child, dwarf.AttrExternal)
		if child.Tag != dwarf.TagMember && child.Tag != dwarf.TagInheritance || isStatic {
			continue
		}
		m, err := r.readMember(child, t)
		if err != nil {
			return r.blame(err, child, t)
		}
		if m.name == "" && !m.typ.hasMembers() {
			continue // padding
		}
		if t.endsInside(m) {
			return r.blame(errors.New("the compiler has recorded a place that overlaps the bit field before it; try gcc, or a later clang"), child, t)
		}
		t.members = append(t.members, m)
		t.hasPointer = t.hasPointer || m.typ.holdsPointer()
		t.flatCount++
		if m.name == "" {
			t.flatCount += m.typ.flatCount
		}
		if t.flatCount > maxMembers {
			return tooManyMembers()
		}
	}
	return r.checkByteOrder(t)
}

// endsInside reports whether a struct's latest bit field reaches into the next member. Older versions of
// clang describe a packed bit field that is as wide as its type as a plain member, at the byte before.
func (t *cType) endsInside(next member) bool {
	if t.kind != structure || len(t.members) == 0 || next.typ.hasMembers() {
		return false
	}
	last := t.members[len(t.members)-1]
	return last.bit <= next.bit+7 && next.bit < last.bit+last.width && next.width == 0 && next.typ.size > 0
}

// A memberError names the innermost member that is at fault.
type memberError struct{ text string }

func (e memberError) Error() string { return e.text }

func (r *typeReader) blame(err error, e *dwarf.Entry, owner *cType) error {
	if _, isBlamed := errors.AsType[memberError](err); isBlamed {
		return err
	}
	what := r.describe(owner)
	if nameOf(e) != "" {
		what = cite(fmt.Sprintf("%s in %s", nameOf(e), r.spell(owner.offset)), r.origin(placeOf(e)))
	}
	return memberError{fmt.Sprintf("%s: %v", what, err)}
}

func (r *typeReader) readMember(e *dwarf.Entry, owner *cType) (m member, err error) {
	m = member{name: nameOf(e), place: placeOf(e), isBase: e.Tag == dwarf.TagInheritance}
	if virtuality, _ := constant(e, dwarf.AttrVirtuality); m.isBase && virtuality != 0 {
		return m, errors.New("a virtual base class has no fixed place")
	}
	m.declared, err = typeOf(e)
	if err != nil {
		return m, err
	}
	m.typ, err = r.typeAt(m.declared)
	if err != nil {
		return m, err
	}
	if has(e, dwarf.AttrArtificial) && m.typ.kind == pointer {
		m.typ = &cType{kind: pointer, size: m.typ.size} // the table of virtual functions is not followed
	}
	m.width, _ = constant(e, dwarf.AttrBitSize)
	m.bit, err = r.firstBit(e, m)
	if err != nil {
		return m, err
	}
	return m, m.check(owner)
}

func (m member) check(owner *cType) error {
	length := m.width
	if m.width == 0 && !m.isBase { // an empty base takes no bytes
		length = 8 * m.typ.size
	}
	isWhole := m.typ.kind == integer || m.typ.kind == boolean || m.typ.kind == enum
	switch {
	case m.bit < 0 || m.bit > 8*owner.size || length < 0 || length > 8*owner.size-m.bit:
		return damaged("it lies outside its struct")
	case m.width == 0 && m.bit%8 != 0:
		return damaged("it starts inside a byte")
	case m.width > 64:
		return errors.New("a bit field of more than 64 bits cannot be decoded")
	case m.width > 8*m.typ.size || m.width > 0 && !isWhole:
		return errors.New("a bit field of this type and width cannot be decoded")
	}
	return nil
}

// firstBit counts from the lowest bit of a byte on a little-endian target, and from the highest on a big-endian one.
func (r *typeReader) firstBit(e *dwarf.Entry, m member) (int64, error) {
	if bit, ok := constant(e, dwarf.AttrDataBitOffset); ok {
		return bit, nil
	}
	offset, ok := byteOffset(e)
	if !ok || offset < -maxSize || offset > maxSize {
		return 0, errors.New("it has no fixed place")
	}
	// Before DWARF 4, a bit field is placed from the highest bit of a word that holds it.
	fromTop, ok := constant(e, dwarf.AttrBitOffset)
	if !ok {
		return 8 * offset, nil
	}
	fromTop = int64(int32(fromTop)) // in a packed struct it can be negative, whatever its form
	if r.order == binary.BigEndian {
		return 8*offset + fromTop, nil
	}
	word, ok := constant(e, dwarf.AttrByteSize)
	if !ok {
		word = m.typ.size
	}
	return 8*(offset+word) - fromTop - m.width, nil
}

// The operations that a fixed place is written with.
const (
	opAddress         = 0x03
	opPlusConstant    = 0x23
	opAddressIndex    = 0xa1
	opGNUAddressIndex = 0xfb
)

func byteOffset(e *dwarf.Entry) (offset int64, ok bool) {
	switch location := e.Val(dwarf.AttrDataMemberLoc).(type) {
	case nil:
		return 0, true
	case int64:
		return location, true
	case []byte:
		c := &cursor{rest: location}
		isSum := slices.Equal(c.take(1), []byte{opPlusConstant})
		offset = int64(c.varint())
		return offset, isSum && !c.failed && len(c.rest) == 0
	}
	return 0, false
}

// checkByteOrder refuses what gcc does not describe in a struct that has scalar_storage_order.
func (r *typeReader) checkByteOrder(t *cType) error {
	if !slices.ContainsFunc(t.members, func(m member) bool { return m.typ.innermost().isReversed }) {
		return nil
	}
	for _, m := range t.members {
		inner := m.typ.innermost()
		if m.width > 0 || inner.kind == enum && inner.size > 1 && !inner.isReversed {
			const text = "%s: the order of its bits is not recorded, since its struct has another byte order than the target"
			return memberError{fmt.Sprintf(text, cite(m.name, r.origin(m.place)))}
		}
	}
	return nil
}
