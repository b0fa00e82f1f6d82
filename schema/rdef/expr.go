package rdef

import (
	"maps"
	"os"
	"slices"

	"bdec/internal/diag"
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// expr = operand { operator operand }
func (p *parser) expr() value { return p.binary(syntax.Loosest) }

func (p *parser) binary(least syntax.Rank) value {
	x := p.operand()
	for t := p.peek(0); t.kind == tSymbol && syntax.C[t.text].Rank >= least; t = p.peek(0) {
		o := syntax.C[p.next().text]
		y := p.binary(o.Rank + 1)
		x = p.apply(o.Op, x, y, p.since(x.pos))
	}
	return x
}

// operand = "~" operand | [ "(" datatype ")" ] data
func (p *parser) operand() (v value) {
	start := p.peek(0).pos
	p.nesting++
	if p.nesting > schema.MaxNesting {
		p.stop(start, "values nest more than %d deep, which is the limit", schema.MaxNesting)
	}
	switch {
	case p.accept("~"):
		x := p.operand()
		v = p.apply(schema.Complement, x, x, start)
	case p.atCast():
		p.next()
		to := p.datatype()
		p.next()
		v = p.cast(p.data(keepWide), to)
	default:
		v = p.data(narrowTo32)
	}
	p.nesting--
	v.pos = p.since(start)
	return v
}

func (p *parser) atCast() bool {
	if !p.peek(0).is("(") {
		return false
	}
	t := p.peek(1)
	if t.is("archive") {
		return p.peek(2).kind == tName && p.peek(3).is(")")
	}
	return (t.kind == tName || t.is("array") || t.is("message")) && p.peek(2).is(")")
}

func startsValue(t token) bool {
	if t.kind == tSymbol {
		return slices.Contains([]string{"-", "~", "(", "true", "false", "array", "import", "message", "archive"}, t.text)
	}
	return t.kind != tEnd && t.kind != tCode
}

// A literalWidth says what becomes of a number's 64 bits.
type literalWidth uint8

const (
	narrowTo32 literalWidth = iota
	keepWide
)

// data = literal | array | import | message | archive | record | constant | "(" expr ")"
//
// A number keeps its 64 bits only straight after a cast.
func (p *parser) data(width literalWidth) (v value) {
	if t := p.peek(0); !startsValue(t) || t.is("~") {
		p.unexpected("a value")
	}
	t := p.next()
	switch {
	case t.is("-") || t.kind == tInteger || t.kind == tFloat:
		v = p.literal(t, width)
	case t.kind == tString:
		v = value{of: stringType, data: []byte(t.text + "\x00")}
	case t.kind == tRaw:
		v = value{of: rawType, data: []byte(t.text)}
	case t.kind == tName:
		v = p.named(t)
	case t.is("true"), t.is("false"):
		v = number(boolType, schema.Truth(t.is("true")), t.pos)
	case t.is("import"), t.is("array") && p.accept("import"):
		v = p.imported()
	case t.is("array"):
		v = p.array()
	case t.is("message"):
		v = p.message()
	case t.is("archive"):
		v = p.archive()
	default:
		v = p.expr()
		p.expect(")")
	}
	v.pos = p.since(t.pos)
	return v
}

func (p *parser) literal(t token, width literalWidth) value {
	negative := t.is("-")
	if negative {
		if k := p.peek(0).kind; k != tInteger && k != tFloat {
			p.unexpected("a number after the minus sign")
		}
		t = p.next()
	}
	bits := t.number
	wide, narrow := uint64Type, int32Type
	if t.kind == tFloat {
		wide, narrow = doubleType, floatType
	}
	switch {
	case negative && t.kind == tFloat:
		bits ^= 1 << 63
	case negative:
		bits = -bits
	}
	v := number(wide, bits, t.pos)
	if width == keepWide {
		return v
	}
	return p.cast(v, narrow)
}

// array = "array" [ "{" [ expr { "," expr } ] "}" ]
func (p *parser) array() value {
	all := value{of: rawType}
	if p.accept("{") {
		p.listOrNothing(func() {
			v := p.expr()
			p.charge(uint64(len(v.data)), v.pos)
			all.data = append(all.data, v.data...)
		})
	}
	return all
}

// import = [ "array" ] "import" string
func (p *parser) imported() value {
	name := p.expectKind(tString, "a file's name in quotes")
	name.text = p.nameIn(name)
	path, size := p.find(name, "cannot import")
	p.charge(uint64(size), name.pos)
	data, err := os.ReadFile(path)
	if err != nil {
		p.stop(name.pos, "cannot import %s: %v", name.text, err)
	}
	return value{of: rawType, data: data}
}

// record = name [ expr | "{" [ item { "," item } ] "}" ]
func (p *parser) named(name token) value {
	hasItems := p.peek(0).is("{") || startsValue(p.peek(0))
	if !hasItems && p.lookUp(name.text) == nil {
		return p.constant(name)
	}
	r := openRecord{parser: p, of: p.typeNamed(name)}
	r.values = make([]*value, len(r.of.fields))
	if p.accept("{") {
		p.listOrNothing(r.item)
	} else if hasItems {
		r.fillNext(p.expr())
	}
	parts := make([]lazyBytes, len(r.values))
	for i, f := range r.of.fields {
		parts[i] = f.defaultValue
		if r.values[i] != nil {
			parts[i] = p.resized(f, ready(r.values[i].data))
		}
	}
	return value{of: r.of, data: p.concat(parts, name.pos).bytes()}
}

func (p *parser) constant(name token) value {
	v, ok := constant(name.text)
	if _, isSymbol := p.symbols[name.text]; !ok && isSymbol {
		p.stop(name.pos, "unknown define %s; a symbol of an enum can only be an ID", name.text)
	} else if !ok {
		hint := p.nearType(name.text, slices.Concat(LaunchModes, LaunchFlags, Varieties)...)
		p.stop(name.pos, "unknown define %s%s", name.text, hint)
	}
	return number(int32Type, v, name.pos)
}

// An openRecord is a record whose items are being read.
type openRecord struct {
	*parser
	of     *dataType
	values []*value // by field; nil for one that has none yet
	free   int      // all the fields before this index have a value
}

// item = [ name "=" ] expr
func (r *openRecord) item() {
	if r.peek(0).kind != tName || !r.peek(1).is("=") {
		r.fillNext(r.expr())
		return
	}
	name := r.next()
	i, known := r.of.byName[name.text]
	r.next()
	if !known {
		r.stop(name.pos, "unknown field %s%s", name.text, diag.DidYouMean(name.text, maps.Keys(r.of.byName)))
	}
	r.values[i] = new(r.cast(r.expr(), r.of.fields[i].of))
}

func (r *openRecord) fillNext(v value) {
	for r.free < len(r.values) && r.values[r.free] != nil {
		r.free++
	}
	if r.free == len(r.values) {
		r.stop(v.pos, "too many fields: %s has %d", r.of.name, len(r.values))
	}
	r.values[r.free] = new(r.cast(v, r.of.fields[r.free].of))
}
