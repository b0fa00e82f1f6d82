package rdef

import (
	"cmp"
	"maps"
	"strings"

	"bdec/internal/bmessage"
	"bdec/internal/diag"
	"bdec/schema"
)

// script = { statement }
func (p *parser) script() {
	for p.peek(0).kind != tEnd {
		p.statement()
	}
}

// statement = ( enum | typedef | resource ) ";"
func (p *parser) statement() {
	switch start := p.peek(0).pos; {
	case p.accept("enum"):
		p.enum()
	case p.accept("type"):
		p.typedef()
	case p.accept("resource"):
		p.resource(start)
	default:
		p.unexpected("resource, type or enum")
	}
	p.expect(";")
}

// enum = "enum" "{" [ name [ "=" integer ] { "," name [ "=" integer ] } [ "," ] ] "}"
func (p *parser) enum() {
	p.expect("{")
	counter := int32(0)
	isFirst := true
	p.listOrNothing(func() {
		if !isFirst && p.peek(0).is("}") {
			return
		}
		name := p.expectKind(tName, "a symbol")
		if p.accept("=") {
			counter = int32(p.integer())
		}
		if _, taken := p.symbols[name.text]; taken {
			p.stop(name.pos, "duplicate symbol %s", name.text)
		}
		p.symbols[name.text] = counter
		counter++
		isFirst = false
	})
}

// integer = [ "-" ] INTEGER
func (p *parser) integer() uint64 {
	if p.accept("-") {
		return -p.expectKind(tInteger, "an integer").number
	}
	return p.expectKind(tInteger, "an integer").number
}

// A label is an ID and a name, each of which may be left to a default.
type label struct {
	id   *int32
	name *string
}

func (l label) or(defaults label) label {
	return label{cmp.Or(l.id, defaults.id), cmp.Or(l.name, defaults.name)}
}

var plainLabel = label{new(int32(1)), new("")}

// id = [ "(" [ ( integer | name ) [ "," string ] | string ] ")" ]
func (p *parser) id() (l label) {
	if !p.accept("(") || p.accept(")") {
		return l
	}
	switch t := p.peek(0); t.kind {
	case tString:
	case tName:
		id, known := p.symbols[p.next().text]
		if !known && p.lookUp(t.text) != nil {
			p.stop(t.pos, "unknown symbol %s; the first parentheses hold the ID, so write () before a cast", t.text)
		} else if !known {
			p.stop(t.pos, "unknown symbol %s%s", t.text, diag.DidYouMean(t.text, maps.Keys(p.symbols)))
		}
		l.id = &id
		if p.AutoNames {
			l.name = new(p.nameIn(t))
		}
	default:
		l.id = new(int32(p.integer()))
	}
	if l.id == nil || p.accept(",") {
		l.name = new(p.nameIn(p.expectKind(tString, "a name in quotes")))
	}
	p.expect(")")
	return l
}

// nameIn returns a name, which ends at a NUL.
func (p *parser) nameIn(t token) string {
	name, _, _ := strings.Cut(t.text, "\x00")
	if len(name) > bmessage.MaxName {
		p.stop(t.pos, "a name can have %d bytes at most", bmessage.MaxName)
	}
	return name
}

// code = [ TYPECODE ]
func (p *parser) code() *bmessage.Code {
	if p.peek(0).kind != tCode {
		return nil
	}
	return new(bmessage.Code(p.next().number))
}

// resource = "resource" id ( code | "(" TYPECODE ")" ) expr
func (p *parser) resource(start schema.Pos) {
	l := p.id()
	inParentheses := p.peek(0).is("(") && p.peek(1).kind == tCode && p.accept("(")
	code := p.code()
	if inParentheses {
		p.expect(")")
	}
	r := Resource{Pos: p.since(start)}
	v := p.expr()
	l = l.or(v.of.label)
	r.Code = *cmp.Or(code, &v.of.code)
	r.ID = *l.id
	r.Name = *l.name
	r.Data = v.data
	r.of = v.of
	p.charge(uint64(len(r.Data)+len(r.Name)), r.Pos)
	p.Resources = append(p.Resources, r)
}

// typedef = "type" id code name "{" field { "," field } "}"
func (p *parser) typedef() {
	t := &dataType{label: p.id().or(plainLabel), byName: map[string]int{}}
	t.code = *cmp.Or(p.code(), &rawType.code)
	name := p.expectKind(tName, "the type's name")
	t.name, t.pos = name.text, name.pos
	if p.lookUp(t.name) != nil {
		p.stop(name.pos, "duplicate type %s", t.name)
	}
	p.expect("{")
	var presets []lazyBytes
	p.list(func() {
		f := p.field()
		if _, taken := t.byName[f.name]; !taken {
			t.byName[f.name] = len(t.fields)
		}
		t.fields = append(t.fields, f)
		t.depth = max(t.depth, f.of.depth+1)
		if t.depth >= schema.MaxNesting {
			p.stop(f.pos, "types nest more than %d deep, which is the limit", schema.MaxNesting-1)
		}
		presets = append(presets, f.defaultValue)
	})
	t.defaultValue = p.concat(presets, t.pos)
	p.types[t.name] = t
	p.declared = append(p.declared, t)
}

// field = datatype name [ "[" INTEGER "]" ] [ "=" expr ]
func (p *parser) field() (f field) {
	f.of = p.datatype()
	name := p.expectKind(tName, "the field's name")
	f.name = name.text
	f.pos = name.pos
	f.defaultValue = f.of.defaultValue
	if p.accept("[") {
		size := p.expectKind(tInteger, "a size in bytes")
		f.size = size.number
		if f.size == 0 {
			p.stop(size.pos, "invalid size 0")
		}
		p.expect("]")
	}
	if p.accept("=") {
		f.defaultValue = ready(p.cast(p.expr(), f.of).data)
	}
	f.defaultValue = p.resized(f, f.defaultValue)
	return f
}

// datatype = "array" | "message" | "archive" name | name
func (p *parser) datatype() *dataType {
	switch {
	case p.accept("array"):
		return rawType
	case p.accept("archive"):
		p.expectKind(tName, "a class")
		return messageType
	case p.accept("message"):
		return messageType
	}
	return p.typeNamed(p.expectKind(tName, "a type"))
}
