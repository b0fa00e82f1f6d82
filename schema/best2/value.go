package best2

import (
	"bdec/schema"
)

type valueKind uint8

const (
	anInteger valueKind = iota
	aReal
	anArray
	aList  // constants in braces, which get their size from where they are used
	aFault // its fault has been reported
)

// A value is a compiled expression, or what a name stands for.
type value struct {
	pos   schema.Pos
	kind  valueKind
	x     schema.Expr
	t     schema.Scalar // of an integer, or of an array's elements
	items []int64       // of a list

	name      string
	writable  bool
	in, index *value      // for an element: its array, and its subscript
	given     schema.Expr // for an argument: whether the caller has given it
	wanted    schema.Expr // for a result: whether the caller has asked for it, which is what its name gives
	publish   schema.Stmt // for a result: puts it in the open set, after each change
}

func number(x schema.Expr, t schema.Scalar) *value { return &value{pos: x.Position(), x: x, t: t} }

func constant(pos schema.Pos, n int64) *schema.Const {
	return &schema.Const{Pos: pos, Value: uint64(n)}
}

func call(pos schema.Pos, name string, args ...schema.Expr) schema.Expr {
	return &schema.Call{Pos: pos, Name: name, Args: args}
}

func sequence(pos schema.Pos, all ...schema.Stmt) *schema.Sequence {
	s := &schema.Sequence{Pos: pos}
	for _, one := range all {
		if one != nil {
			s.List = append(s.List, one)
		}
	}
	return s
}

func after(first schema.Stmt, x schema.Expr) schema.Expr {
	if first == nil {
		return x
	}
	return &schema.After{Pos: first.Position(), First: first, X: x}
}

// effect returns what is left of an expression whose value is not used, or nil.
func effect(x schema.Expr) schema.Stmt {
	switch x := x.(type) {
	case *schema.Const, *schema.Variable, *schema.Array, *schema.Literal:
		return nil
	case *schema.After:
		return sequence(x.Pos, x.First, effect(x.X))
	}
	return x
}

func (p *parser) fault(pos schema.Pos, format string, args ...any) *value {
	p.Errorf(pos, format, args...)
	return bad(pos)
}

func bad(pos schema.Pos) *value {
	return &value{pos: pos, kind: aFault, x: constant(pos, 1), t: long}
}

// integer returns a value as an operand, of the type long or unsigned long.
func (p *parser) integer(v *value) *value {
	switch {
	case v.wanted != nil:
		return number(v.wanted, long)
	case v.kind == aReal:
		return p.fault(v.pos, "a real cannot stand for an integer or take an operator; use rtoi, realadd, realcomp and the like")
	case v.kind == anArray, v.kind == aList:
		return number(after(effect(v.x), constant(v.pos, 1)), long)
	case v.t.Signed || v.t.Bits == 8:
		return &value{pos: v.pos, kind: v.kind, x: v.x, t: long}
	}
	return &value{pos: v.pos, x: v.x, t: unsignedLong}
}

// storable is integer for what is to be assigned or passed on, where the 1 that an array gives is a likely slip.
func (p *parser) storable(v *value, t schema.Scalar) schema.Expr {
	if v.wanted != nil {
		p.Warnf(v.pos, "the name of a result gives 1 if it is wanted and otherwise 0, not its value")
	} else if v.kind == anArray || v.kind == aList {
		p.Warnf(v.pos, "an array gives 1 where a number is expected")
	}
	return convert(p.integer(v), t)
}

func convert(v *value, to schema.Scalar) schema.Expr {
	if v.t == to {
		return v.x
	}
	return folded(&schema.Convert{Pos: v.pos, From: v.t, To: to, X: v.x})
}

func (p *parser) constant(v *value) int64 {
	c, ok := p.integer(v).x.(*schema.Const)
	if !ok || v.kind == anArray || v.kind == aList {
		p.Errorf(v.pos, "expected a constant integer")
		return 1
	}
	return int64(c.Value)
}

func (p *parser) real(v *value) schema.Expr {
	switch v.kind {
	case aReal:
		return v.x
	case anArray, aList:
		return p.fault(v.pos, "expected a real; ator makes one from text").x
	}
	n := p.integer(v)
	return folded(&schema.Convert{Pos: v.pos, From: n.t, To: schema.Scalar{Bits: 64, Float: true}, X: n.x})
}

// array returns an array, or a list as elements of a type, little-endian.
func (p *parser) array(v *value, t schema.Scalar) schema.Expr {
	switch v.kind {
	case anArray:
		return v.x
	case anInteger, aReal:
		p.Errorf(v.pos, "expected an array or a string, not a number")
	}
	var bytes []byte
	for _, n := range v.items {
		if n>>t.Bits != 0 && n>>(t.Bits-1) != -1 {
			p.Warnf(v.pos, "%d does not fit in the %d bits of an element", n, t.Bits)
		}
		for i := range t.Bits / 8 {
			bytes = append(bytes, byte(n>>(8*i)))
		}
	}
	return p.literal(v.pos, string(bytes)).x
}

func (p *parser) literal(pos schema.Pos, bytes string) *value {
	if len(bytes) > p.description.MaxArray {
		p.Errorf(pos, "this has %d bytes, and an array holds %d; #pragma arraysize raises that",
			len(bytes), p.description.MaxArray)
	}
	return &value{pos: pos, kind: anArray, t: aByte, x: &schema.Literal{Pos: pos, Bytes: bytes}}
}

// checkWritable reports whether a value can be changed, and says why not.
func (p *parser) checkWritable(v *value) bool {
	switch {
	case v.writable, v.kind == aFault:
	case v.name != "":
		p.Errorf(v.pos, "%s is a constant, as all is that is declared outside a job or with const", v.name)
	default:
		p.Errorf(v.pos, "only a variable, a result or an element of one can be changed")
	}
	return v.writable
}

func (p *parser) assign(pos schema.Pos, to, from *value) *value {
	if !p.checkWritable(to) {
		return bad(pos)
	}
	var x schema.Expr
	switch to.kind {
	case anArray:
		if from.kind == anInteger && to.publish == nil {
			// A real file does this, and the manual converts to the left operand's type.
			p.Warnf(pos, "the array gets this number as its only element; itoad makes text of one")
			first, kept := p.storeInTemporary(number(p.storable(from, to.t), to.t))
			only := element(pos, to, number(constant(pos, 0), long))
			x = after(sequence(pos, first, call(pos, "dataclear", to.x), p.set(only, kept.x)), to.x)
			break
		}
		x = after(sequence(pos, call(pos, "=", to.x, p.array(from, to.t)), to.publish), to.x)
	case aReal:
		x = p.set(to, p.real(from))
	default:
		x = p.set(to, p.storable(from, to.t))
	}
	return &value{pos: pos, kind: to.kind, t: to.t, x: x}
}

// set stores a number of the place's own type, and gives it.
func (p *parser) set(to *value, x schema.Expr) schema.Expr {
	if to.in == nil {
		return after(sequence(to.pos, p.store(to, x), to.publish), to.x)
	}
	x = call(to.pos, "[]=", to.in.x, to.index.x, constant(to.pos, int64(to.t.Bits/8)), x)
	if to.in.publish == nil {
		return x
	}
	first, kept := p.storeInTemporary(number(x, to.t))
	return after(sequence(to.pos, first, to.in.publish), kept.x)
}

func (p *parser) store(variable *value, x schema.Expr) schema.Stmt {
	return &schema.Assign{Pos: variable.pos, To: variable.x, From: x, Scalar: variable.t}
}

// storeInTemporary returns a statement that evaluates an integer, and the variable that then has it.
func (p *parser) storeInTemporary(v *value) (schema.Stmt, *value) {
	kept := p.variable(v.pos, typeName{scalar: v.t})
	return p.store(kept, v.x), kept
}

func element(pos schema.Pos, array, index *value) *value {
	raw := call(pos, "[]", array.x, index.x, constant(pos, int64(array.t.Bits/8)))
	x := convert(number(raw, schema.Scalar{Bits: array.t.Bits}), array.t)
	return &value{pos: pos, x: x, t: array.t, in: array, index: index, writable: array.writable, name: array.name}
}
