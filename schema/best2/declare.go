package best2

import (
	"maps"

	"bdec/internal/diag"
	"bdec/schema"
)

var (
	long         = schema.Scalar{Bits: 32, Signed: true}
	unsignedLong = schema.Scalar{Bits: 32}
	aByte        = schema.Scalar{Bits: 8}
)

type typeName struct {
	name   string
	show   schema.Show
	scalar schema.Scalar
}

var typeNames = map[string]typeName{
	"char":   {"char", schema.ShowInteger, schema.Scalar{Bits: 8, Signed: true}},
	"int":    {"int", schema.ShowInteger, schema.Scalar{Bits: 16, Signed: true}},
	"long":   {"long", schema.ShowInteger, long},
	"real":   {"real", schema.ShowFloat, schema.Scalar{Bits: 64}},
	"string": {"string", schema.ShowText, aByte},
	"data":   {"data", schema.ShowBytes, aByte},
}

func (p *parser) atType() bool {
	t := p.peek()
	_, isType := typeNames[t.text]
	return t.is("unsigned") || t.kind == tName && isType && p.lookUp(t.text) == nil
}

func (p *parser) atDeclaration() bool { return p.atType() || p.peek().is("const") }

// type = [ "unsigned" ] ( "char" | "int" | "long" ) | "real" | "string" | "data"
func (p *parser) typeName() typeName {
	unsigned := p.accept("unsigned")
	word := p.peek()
	t, known := typeNames[word.text]
	known = known && word.kind == tName
	switch {
	case unsigned && (!known || t.show != schema.ShowInteger):
		t = typeNames["int"]
	case !known:
		p.fail(word.pos, "expected a type, not %v%s", word, diag.DidYouMean(word.text, maps.Keys(typeNames)))
	default:
		p.next()
	}
	if unsigned {
		t.name, t.scalar.Signed = "unsigned "+t.name, false
	}
	return t
}

// declaration = [ "const" ] type declarator [ "=" assignment ] { "," ... } ";"
func (p *parser) declaration() schema.Stmt {
	pos := p.peek().pos
	fixed := p.accept("const")
	t := p.typeName()
	var all []schema.Stmt
	for more := true; more; more = p.accept(",") {
		name, isArray := p.declarator()
		if isArray && t.show == schema.ShowFloat {
			p.Errorf(name.pos, "there are no arrays of reals")
		}
		isArray = isArray || t.show == schema.ShowText || t.show == schema.ShowBytes
		var initial *value
		if p.accept("=") {
			initial = p.assignment()
		}
		if p.job == nil {
			p.declare(p.globals, name.text, p.globalConstant(name.pos, t, isArray, initial))
			continue
		}
		var v *value
		if isArray {
			v = p.localArray(name, t)
		} else {
			v = p.variable(name.pos, t)
			p.declare(p.scopes[len(p.scopes)-1], name.text, v)
		}
		if initial != nil {
			all = append(all, effect(p.assign(name.pos, v, initial).x))
		}
		v.writable = !fixed
	}
	p.expect(";")
	return sequence(pos, all...)
}

// declarator = name { "[" "]" } | "(" declarator ")"
func (p *parser) declarator() (name token, isArray bool) {
	if p.accept("(") {
		p.enter()
		name, isArray = p.declarator()
		p.nesting--
		p.expect(")")
	} else {
		name = p.name()
	}
	for ; p.accept("["); isArray = true {
		if !p.accept("]") {
			p.fail(p.peek().pos, "an array has no declared size; write %s[]", name.text)
		}
	}
	return name, isArray
}

func (p *parser) declare(s scope, name string, v *value) {
	if old := s[name]; old != nil && old.name == name {
		p.Errorf(v.pos, "%q is declared already, at %s", name, old.pos.FileLine())
	}
	v.name, s[name] = name, v
	if s[significantPart(name)] == nil {
		s[significantPart(name)] = v
	}
}

// localArray declares an array. It belongs to the whole job, so a second
// declaration names the same bytes.
func (p *parser) localArray(name token, t typeName) *value {
	v := p.arrayVariable(name.pos, t)
	job := p.scopes[0]
	block := p.scopes[len(p.scopes)-1]
	if old := job[name.text]; old != nil && old.kind == anArray && old.publish == nil && old.given == nil {
		v.x = old.x
		old.name = ""
	}
	// It must also hide, or clash with, what the blocks around it have declared.
	if block[name.text] != nil || p.lookUp(name.text) != job.find(name.text) {
		p.declare(block, name.text, v)
	}
	p.declare(job, name.text, v)
	return v
}

// arrayVariable returns a new array of the current job.
func (p *parser) arrayVariable(pos schema.Pos, t typeName) *value {
	x := &schema.Array{Pos: pos, Index: p.job.Arrays}
	p.job.Arrays++
	return &value{pos: pos, kind: anArray, x: x, t: t.scalar, writable: true}
}

// variable returns a new integer or real of the current job.
func (p *parser) variable(pos schema.Pos, t typeName) *value {
	v := &value{pos: pos, t: t.scalar, writable: true}
	if t.show == schema.ShowFloat {
		v.kind = aReal
	}
	f := &schema.Field{Pos: pos, Int: schema.Int{Size: int(t.scalar.Bits / 8), Signed: t.scalar.Signed}}
	items := &p.job.Program.Globals.Body.Items
	*items, v.x = append(*items, f), &schema.Variable{Pos: pos, Field: f}
	return v
}

func (p *parser) globalConstant(pos schema.Pos, t typeName, isArray bool, initial *value) *value {
	switch {
	case isArray && initial == nil:
		return &value{pos: pos, kind: anArray, t: t.scalar, x: &schema.Literal{Pos: pos}}
	case isArray:
		return &value{pos: pos, kind: anArray, t: t.scalar, x: p.array(initial, t.scalar)}
	case t.show == schema.ShowFloat && initial == nil:
		return &value{pos: pos, kind: aReal, x: constant(pos, 0)}
	case t.show == schema.ShowFloat:
		return &value{pos: pos, kind: aReal, x: p.real(initial)}
	case initial == nil:
		return number(constant(pos, 0), t.scalar)
	}
	written := number(constant(pos, p.constant(initial)), schema.Scalar{Bits: 64})
	return number(convert(written, t.scalar), t.scalar)
}
