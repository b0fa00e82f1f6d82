package schema

import (
	"cmp"
	"math"
)

// The fields of a packed definition follow one another bit by bit, most
// significant first, with no regard for bytes. Its items are fields, and choices
// of one arm that holds one field. A number takes as many bits as its Int
// selects, and GroupOrder is the order of the file that it is read from.
//
// One field holds each such definition, so a field is a variable: naming it says
// where it is, except for the subscripts of the arrays around it.

// A PackedPart is what only a field of a packed definition has.
type PackedPart struct {
	// Room, if not nil, is the most bits that the field takes in a file. If Exact
	// is set, a field of a fixed size takes all of them, however few it needs.
	Room  Expr
	Exact bool
	Check *Check

	// Set by LayoutPacked.
	If      Expr    // the condition of its arm, or nil
	Start   BitSpan // its offset in its definition
	Bits    BitSpan // its size, if it is present
	OneBits BitSpan // the size of one element
}

// A Check runs after its field is read or assigned to.
type Check struct {
	Cond       Expr
	Then, Else Stmt // may be nil
	Warn       bool // a failure gives a warning
}

// A BitSpan bounds an offset or a size in bits.
type BitSpan struct{ Least, Most uint64 }

// Known reports whether the data has no say in it.
func (s BitSpan) Known() bool { return s.Least == s.Most }

func (s span) bits() BitSpan { return BitSpan{s.least, s.most} }

func (s span) bytes() Extent { return Extent{s.least / 8, s.least == s.most && s.least%8 == 0} }

// A Type is that of a variable, or of an expression in a program.
type Type struct {
	Scalar      // of a number, or of an array's elements
	Def    *Def // of a struct, or of an array's elements
	Array  bool
	File   bool
}

// IsNumber reports whether it is one number.
func (t Type) IsNumber() bool { return t.Def == nil && !t.Array && !t.File }

var scalarNames = map[Scalar]string{
	{Bits: 1}:                "bit",
	{Bits: 8}:                "byte",
	{Bits: 32, Signed: true}: "int",
	{Bits: 32, Float: true}:  "float",
	{Bits: 64, Float: true}:  "double",
}

// Element names the type, or that of its elements.
func (t Type) Element() string {
	switch {
	case t.File:
		return "file"
	case t.Def != nil:
		return "struct " + t.Def.Name
	}
	return cmp.Or(scalarNames[t.Scalar], "number")
}

// Type returns that of a packed field. A buffer is an array of bytes.
func (f *Field) Type() Type {
	switch f.Kind {
	case File:
		return Type{File: true}
	case Nested:
		return Type{Def: f.Def, Array: f.Endless || f.Count != nil}
	case Buffer:
		return Type{Scalar: Scalar{Bits: 8}, Array: true}
	case BitString:
		return Type{Scalar: Scalar{Bits: 1}, Array: true}
	}
	_, width := f.Int.Bits()
	return Type{Scalar: Scalar{uint8(width), f.Int.Signed, f.Codecs != nil}, Array: f.Endless || f.Count != nil}
}

// Elements returns the number of a packed array's elements, or nil if it is free.
func (f *Field) Elements() Expr {
	if f.Kind == Buffer || f.Kind == BitString {
		return f.Length
	}
	return f.Count
}

// IsFree reports whether the field is an array that runs to an end.
func (f *Field) IsFree() bool { return f.Type().Array && f.Elements() == nil }

// Holder returns the field that holds a packed field, or nil for a global one.
func (f *Field) Holder() *Field { return f.Owner.Holder }

// IsIn reports whether a packed field is outer, or a part of it.
func (f *Field) IsIn(outer *Field) bool {
	for f != nil && f != outer {
		f = f.Holder()
	}
	return f != nil
}

// LayoutPacked is Layout and Check for a packed definition and all inside it.
// The front end has bound and folded their expressions.
func (l *Loader) LayoutPacked(d *Def) BitSpan {
	d.Fields = nil
	d.byName = map[string][]*Field{}
	var at span
	for _, item := range d.Body.Items {
		f, always := item.(*Field)
		if !always {
			arm := item.(*Choice).Arms[0]
			f = arm.Items[0].(*Field)
			f.If, f.Conditional = arm.Cond, true
		}
		f.Owner = d
		f.Index = len(d.Fields)
		f.Needs = len(d.Fields)
		d.Fields = append(d.Fields, f)
		d.byName[f.Name] = []*Field{f}
		size := l.packedSize(f)
		f.Start = at.bits()
		f.Bits = size.bits()
		f.Offset = at.bytes()
		f.Size = size.bytes()
		l.format(f)
		if f.Kind == BitString && f.Bits.Most > 64 && (f.Length == nil || f.Bits.Known()) {
			f.Format.Show = ShowBytes
		}
		if !always {
			size.least = 0
		}
		at = at.plus(size)
	}
	d.Size = at.bytes()
	return at.bits()
}

func (l *Loader) packedSize(f *Field) span {
	bounds := func(e Expr) span {
		if c, ok := e.(*Const); ok {
			return exactly(c.Value)
		}
		return anySize
	}
	t := f.Type()
	size := exactly(uint64(t.Bits))
	if t.Def != nil {
		inner := l.LayoutPacked(t.Def)
		size = span{inner.Least, inner.Most}
	}
	f.OneBits = size.bits()
	if t.Array {
		size = size.times(bounds(f.Elements()))
	}
	switch room := bounds(f.Room); {
	case f.Room == nil:
		return size
	case f.Exact && !f.IsFree():
		return room
	case room.most == math.MaxUint64:
		return span{0, size.most}
	default:
		return span{min(size.least, room.least), min(size.most, room.most)}
	}
}
