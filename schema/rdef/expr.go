package rdef

import (
	"maps"
	"os"
	"slices"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// expr = operand { operator operand }
func (p *parser) expr() value { return p.binary(syntax.Loosest) }

func (p *parser) binary(least syntax.Rank) value {
	x := p.operand()
	for t := p.peek(0); t.kind == tWord && syntax.C[t.text].Rank >= least; t = p.peek(0) {
		o := syntax.C[p.next().text]
		y := p.binary(o.Rank + 1)
		x = p.apply(o.Op, x, y, p.since(x.pos))
	}
	return x
}

// operand = "~" operand | [ "(" datatype ")" ] data
func (p *parser) operand() (v value) {
	start := p.peek(0).pos
	p.depth++
	if p.depth > schema.MaxNesting {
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
		v = p.cast(p.data(true), to)
	default:
		v = p.data(false)
	}
	p.depth--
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
	if t.kind == tWord {
		return slices.Contains([]string{"-", "~", "(", "true", "false", "array", "import", "message", "archive"}, t.text)
	}
	return t.kind != tEnd && t.kind != tCode
}

// data = literal | array | import | message | archive | record | constant | "(" expr ")"
//
// A number keeps its 64 bits only straight after a cast.
func (p *parser) data(wide bool) (v value) {
	if t := p.peek(0); !startsValue(t) || t.is("~") {
		p.unexpected("a value")
	}
	t := p.next()
	switch {
	case t.is("-") || t.kind == tInteger || t.kind == tFloat:
		v = p.literal(t, wide)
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

func (p *parser) literal(t token, wide bool) value {
	negative := t.is("-")
	if negative {
		if k := p.peek(0).kind; k != tInteger && k != tFloat {
			p.unexpected("a number after the minus sign")
		}
		t = p.next()
	}
	v, narrow := number(uint64Type, t.number, t.pos), int32Type
	if t.kind == tFloat {
		v, narrow = number(doubleType, t.number^schema.Truth(negative)<<63, t.pos), floatType
	} else if negative {
		v = number(uint64Type, -t.number, t.pos)
	}
	if wide {
		return v
	}
	return p.cast(v, narrow)
}

// array = "array" [ "{" [ expr { "," expr } ] "}" ]
func (p *parser) array() value {
	all := value{of: rawType}
	if p.accept("{") {
		p.list(true, func() {
			v := p.expr()
			p.charge(uint64(len(v.data)), v.pos)
			all.data = append(all.data, v.data...)
		})
	}
	return all
}

// import = [ "array" ] "import" string
func (p *parser) imported() value {
	name := p.take(tString, "a file's name in quotes")
	name.text = p.fitting(name)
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
	r := filling{parser: p, of: p.typeNamed(name)}
	r.values = make([]*value, len(r.of.fields))
	if p.accept("{") {
		p.list(true, r.item)
	} else if hasItems {
		r.fillNext(p.expr())
	}
	parts := make([]lazy, len(r.values))
	for i, f := range r.of.fields {
		parts[i] = f.preset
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
		p.stop(name.pos, "unknown define %s%s", name.text, p.nearType(name.text, slices.Concat(LaunchModes, LaunchFlags, Varieties)...))
	}
	return number(int32Type, v, name.pos)
}

// A filling is a record whose items are being read.
type filling struct {
	*parser
	of     *dataType
	values []*value
	free   int // all before it are filled
}

// item = [ name "=" ] expr
func (r *filling) item() {
	if r.peek(0).kind != tName || !r.peek(1).is("=") {
		r.fillNext(r.expr())
		return
	}
	name := r.next()
	i, known := r.of.byName[name.text]
	r.next()
	if !known {
		r.stop(name.pos, "unknown field %s%s", name.text, schema.DidYouMean(name.text, maps.Keys(r.of.byName)))
	}
	r.values[i] = new(r.cast(r.expr(), r.of.fields[i].of))
}

func (r *filling) fillNext(v value) {
	for r.free < len(r.values) && r.values[r.free] != nil {
		r.free++
	}
	if r.free == len(r.values) {
		r.stop(v.pos, "too many fields: %s has %d", r.of.name, len(r.values))
	}
	r.values[r.free] = new(r.cast(v, r.of.fields[r.free].of))
}
