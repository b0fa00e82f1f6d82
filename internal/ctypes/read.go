package ctypes

import (
	"debug/dwarf"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"strings"
)

// A typeReader makes types of entries. It reads what a type holds, and not what that points to.
// Data.Type of debug/dwarf would read both, and knows no base classes, references or atomic types.
type typeReader struct {
	*debugInfo
	read  map[dwarf.Offset]readType
	depth int
}

type readType struct {
	typ *cType
	err error
}

var (
	errIncomplete = errors.New("is declared, but defined nowhere")
	errNoData     = errors.New("void and functions have no layout")
)

func newTypeReader(info *debugInfo) *typeReader {
	return &typeReader{debugInfo: info, read: map[dwarf.Offset]readType{}}
}

func (r *typeReader) typeAt(offset dwarf.Offset) (*cType, error) {
	if offset == void {
		return nil, errNoData
	}
	if known, ok := r.read[offset]; ok {
		return known.typ, known.err
	}
	if r.depth >= maxDepth {
		return nil, tooDeep()
	}
	e, err := r.entryAt(offset)
	if err != nil {
		return nil, err
	}
	r.read[offset] = readType{err: errHoldsItself}
	r.depth++
	t, err := r.readEntry(e)
	r.depth--
	if err == nil && (t.size < 0 || t.size > maxSize) {
		err = r.tooLarge(e)
	}
	r.read[offset] = readType{t, err}
	return t, err
}

var errHoldsItself = errors.New("the debug information is damaged: a type holds itself")

func tooDeep() error {
	return fmt.Errorf("types are inside one another more than %d deep, which is the limit", maxDepth)
}

func (r *typeReader) tooLarge(e *dwarf.Entry) error {
	return fmt.Errorf("%s passes the limit of %d TiB", r.spell(e.Offset), maxSize>>40)
}

func (r *typeReader) typeOfEntry(e *dwarf.Entry) (*cType, error) {
	offset, err := typeOf(e)
	if err != nil {
		return nil, err
	}
	return r.typeAt(offset)
}

func (r *typeReader) readEntry(e *dwarf.Entry) (*cType, error) {
	size, hasSize := constant(e, dwarf.AttrByteSize)
	t := &cType{size: size, name: r.fullName(e), offset: e.Offset, place: placeOf(e)}
	switch {
	case has(e, dwarf.AttrSignature):
		return nil, errTypeUnits
	case qualifier(e.Tag) != "":
		return r.typeOfEntry(e)
	case keyword(e.Tag) != "" && isDeclaration(e):
		whole, err := r.complete(e)
		isSizedEnum := e.Tag == dwarf.TagEnumerationType && hasSize // C++ needs no more to use one
		if !isSizedEnum || !errors.Is(err, errIncomplete) {
			return whole, err
		}
	}
	switch e.Tag {
	case dwarf.TagTypedef:
		return r.readTypedef(e)
	case dwarf.TagSubroutineType:
		return nil, errNoData
	case dwarf.TagArrayType:
		return r.readArray(e)
	case dwarf.TagPointerType, dwarf.TagReferenceType, dwarf.TagRvalueReferenceType, dwarf.TagPtrToMemberType, dwarf.TagUnspecifiedType:
		return t, r.readPointer(e, t)
	}
	if !hasSize {
		return nil, fmt.Errorf("%s has no fixed size", r.describe(t))
	}
	switch e.Tag {
	case dwarf.TagBaseType:
		r.readBase(e, t)
	case dwarf.TagEnumerationType:
		return t, r.readEnum(e, t)
	case dwarf.TagStructType, dwarf.TagClassType, dwarf.TagUnionType:
		return t, r.readMembers(e, t)
	}
	return t, nil
}

func (r *typeReader) readTypedef(e *dwarf.Entry) (*cType, error) {
	t, err := r.typeOfEntry(e)
	if err != nil {
		return nil, err
	}
	if t.name == "" && (t.hasMembers() || t.kind == enum) {
		t.name = r.fullName(e)
	}
	if name := nameOf(e); t.isCharacter && (name == "int8_t" || name == "uint8_t") {
		number := *t
		number.isCharacter = false
		number.print = nil
		return &number, nil
	}
	return t, nil
}

// The values of DW_AT_encoding.
const (
	encodesBoolean      = 0x02
	encodesComplex      = 0x03
	encodesFloat        = 0x04
	encodesSigned       = 0x05
	encodesSignedChar   = 0x06
	encodesUnsigned     = 0x07
	encodesUnsignedChar = 0x08
	encodesUnicode      = 0x10
)

func (r *typeReader) readBase(e *dwarf.Entry, t *cType) {
	width, hasWidth := constant(e, dwarf.AttrBitSize)
	hasSpareBits := hasWidth && width != 8*t.size || strings.Contains(t.name, "_BitInt") || strings.Contains(t.name, "_ExtInt")
	if hasSpareBits || t.size == 0 || strings.Contains(t.name, "bf16") {
		return
	}
	t.isReversed = r.isReversed(e)
	encoding, _ := constant(e, dwarf.AttrEncoding)
	switch encoding {
	case encodesSigned, encodesSignedChar, encodesUnsigned, encodesUnsignedChar, encodesUnicode:
		if t.size <= 16 {
			t.kind = integer
			t.isSigned = encoding == encodesSigned || encoding == encodesSignedChar
			t.isCharacter = t.size == 1 && (t.name == "char" || t.name == "char8_t")
		}
	case encodesBoolean:
		if t.size <= 8 {
			t.kind = boolean
		}
	case encodesFloat:
		if t.size == 2 || t.size == 4 || t.size == 8 {
			t.kind = float
		}
	case encodesComplex:
		if t.size == 4 || t.size == 8 || t.size == 16 {
			t.kind = complexFloat
		}
	}
}

func (r *typeReader) isReversed(e *dwarf.Entry) bool {
	const big, little = 1, 2
	order, _ := constant(e, dwarf.AttrEndianity)
	return order == big && r.order != binary.BigEndian || order == little && r.order != binary.LittleEndian
}

func (r *typeReader) readPointer(e *dwarf.Entry, t *cType) (err error) {
	t.name = ""
	t.target, err = typeOf(e)
	if err != nil {
		return err
	}
	if e.Tag == dwarf.TagUnspecifiedType && !strings.Contains(nameOf(e), "nullptr") {
		return errNoData
	}
	if !has(e, dwarf.AttrByteSize) {
		t.size = r.unitOf(e.Offset).addressSize
	}
	if e.Tag == dwarf.TagPtrToMemberType {
		return r.sizeMemberPointer(e, t)
	}
	if 0 < t.size && t.size <= 8 {
		t.kind = pointer
	}
	return nil
}

// sizeMemberPointer follows the Itanium ABI, where one to a method takes two words. Microsoft's sizes vary.
func (r *typeReader) sizeMemberPointer(e *dwarf.Entry, t *cType) error {
	if has(e, dwarf.AttrByteSize) {
		return nil
	}
	if r.format == formatPE {
		return errors.New("the size of a pointer to a member is not recorded")
	}
	if r.aliasChain(t.target)[dwarf.TagSubroutineType] {
		t.size *= 2
	}
	return nil
}

// aliasChain returns the tags of a type's typedefs and qualifiers, and of what they lead to.
func (info *debugInfo) aliasChain(offset dwarf.Offset) map[dwarf.Tag]bool {
	tags := map[dwarf.Tag]bool{}
	for range maxDepth {
		e, err := info.entryAt(offset)
		if err != nil {
			break
		}
		tags[e.Tag] = true
		if e.Tag != dwarf.TagTypedef && qualifier(e.Tag) == "" {
			break
		}
		offset, _ = e.Val(dwarf.AttrType).(dwarf.Offset)
	}
	return tags
}

func (r *typeReader) readEnum(e *dwarf.Entry, t *cType) error {
	children, err := r.children(e)
	if err != nil || t.size == 0 || t.size > 8 {
		return err
	}
	t.kind = enum
	t.isReversed = r.isReversed(e)
	for _, child := range children {
		if value, ok := constant(child, dwarf.AttrConstValue); ok && child.Tag == dwarf.TagEnumerator {
			t.enumerators = append(t.enumerators, enumerator{nameOf(child), value})
			t.isSigned = t.isSigned || value < 0 // DWARF 2 has no other sign of it
		}
	}
	if has(e, dwarf.AttrType) {
		underlying, err := r.typeOfEntry(e)
		if err != nil {
			return err
		}
		t.isSigned = underlying.isSigned
	}
	for i := range t.enumerators {
		t.enumerators[i].value = truncate(t.enumerators[i].value, 8*t.size, t)
	}
	return nil
}

// truncate returns what a number of t's sign becomes in so many bits.
func truncate(value, width int64, t *cType) int64 {
	spare := uint(64 - width)
	if t.isSigned {
		return value << spare >> spare
	}
	return int64(uint64(value) << spare >> spare)
}

func (r *typeReader) readArray(e *dwarf.Entry) (*cType, error) {
	element, err := r.typeOfEntry(e)
	if err != nil {
		return nil, err
	}
	if r.mayBePadded(e, element) {
		return nil, fmt.Errorf("the size of %s is not recorded, since compilers differ on whether to pad its elements", r.spell(e.Offset))
	}
	counts, err := r.dimensions(e)
	if err != nil {
		return nil, err
	}
	t := element
	for i := len(counts) - 1; i >= 0; i-- {
		if counts[i] > maxSize/max(t.size, 1) {
			return nil, r.tooLarge(e)
		}
		t = &cType{kind: array, size: counts[i] * t.size, element: t, count: counts[i]}
	}
	t.offset = e.Offset
	// A vector may be padded, or have a bit for each element.
	if size, ok := constant(e, dwarf.AttrByteSize); ok {
		if size < t.size {
			return &cType{size: size, offset: e.Offset}, nil
		}
		t.size = size
	}
	return t, nil
}

// mayBePadded reports whether an array's elements are atomic, and of a size that clang rounds up and gcc does not.
func (r *typeReader) mayBePadded(e *dwarf.Entry, element *cType) bool {
	const largestAtomic = 16
	if element.size > largestAtomic || bits.OnesCount64(uint64(element.size)) <= 1 {
		return false
	}
	offset, _ := e.Val(dwarf.AttrType).(dwarf.Offset)
	return r.aliasChain(offset)[dwarf.TagAtomicType]
}

// dimensions returns at least one count, the outermost first.
func (info *debugInfo) dimensions(e *dwarf.Entry) ([]int64, error) {
	children, err := info.children(e)
	if err != nil {
		return nil, err
	}
	if len(children) == 0 {
		return []int64{0}, nil
	}
	if len(children) > maxDepth {
		return nil, tooDeep()
	}
	var counts []int64
	for _, child := range children {
		count, ok := info.countOf(child)
		isPlain := !has(e, dwarf.AttrStride) && !has(e, dwarf.AttrStrideSize) && !has(e, dwarf.AttrOrdering) && !has(child, dwarf.AttrStride)
		if !ok || !isPlain {
			return nil, errors.New("an array has no fixed size, or is not laid out as in C")
		}
		counts = append(counts, count)
	}
	return counts, nil
}

func (info *debugInfo) countOf(e *dwarf.Entry) (count int64, ok bool) {
	lower, _ := constant(e, dwarf.AttrLowerBound)
	switch {
	case e.Tag != dwarf.TagSubrangeType || lower != 0:
		return 0, false
	case has(e, dwarf.AttrCount):
		count, ok = constant(e, dwarf.AttrCount)
		return max(count, 0), ok
	case has(e, dwarf.AttrUpperBound):
		upper, ok := constant(e, dwarf.AttrUpperBound)
		if upper == 1<<32-1 && info.unitOf(e.Offset).addressSize == 4 { // how g++ writes -1 for a 32-bit target
			return 0, ok
		}
		return upper + 1, ok && upper+1 >= 0
	}
	return 0, true
}
