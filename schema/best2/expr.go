package best2

import (
	"strings"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// expression = assignment { "," assignment }
func (p *parser) expression() *value {
	v := p.assignment()
	var before []schema.Stmt
	for p.accept(",") {
		before = append(before, effect(v.x))
		v = p.assignment()
	}
	if before == nil {
		return v
	}
	if v.wanted != nil {
		v = p.integer(v)
	} else if v.kind == aList {
		v = &value{pos: v.pos, kind: anArray, t: aByte, x: p.array(v, aByte)}
	}
	return &value{pos: v.pos, kind: v.kind, t: v.t, x: after(sequence(v.pos, before...), v.x)}
}

// assignment = binary | unary ( "=" | "+=" | ... ) assignment
func (p *parser) assignment() *value {
	p.enter()
	defer func() { p.nesting-- }()
	left := p.binary(syntax.Loosest)
	sign, compound := strings.CutSuffix(p.peek().text, "=")
	if p.peek().is("?") {
		p.fail(p.peek().pos, "there is no ?: operator; use if")
	}
	if !compound || p.peek().kind != tPunct {
		return left
	}
	p.next()
	right := p.assignment()
	if sign == "" {
		return p.assign(p.since(left.pos), left, right)
	}
	return p.update(p.since(left.pos), left, syntax.C[sign].Op, right, newValue)
}

func (p *parser) binary(lowest syntax.Rank) *value {
	defer func(nesting int) { p.nesting = nesting }(p.nesting)
	left := p.unary()
	for o := syntax.C[p.peek().text]; p.peek().kind == tPunct && o.Rank >= lowest; o = syntax.C[p.peek().text] {
		p.next()
		p.enter()
		right := p.binary(o.Rank + 1)
		if o.Op.IsComparison() && (left.kind == anArray && left.wanted == nil || right.kind == anArray && right.wanted == nil) {
			p.Warnf(p.since(left.pos), "an array gives 1 in a comparison; strcmp and datacmp compare contents")
		}
		left = p.apply(p.since(left.pos), o.Op, left, right)
	}
	return left
}

var steps = map[string]schema.Op{"++": schema.Add, "--": schema.Sub}

// unary = ( "-" | "!" | "~" | "++" | "--" | "sizeof" ) unary | "exist" name | postfix
func (p *parser) unary() *value {
	t := p.peek()
	of := func(n int64) *value { return number(constant(t.pos, n), long) }
	operand := func() *value {
		p.enter()
		defer func() { p.nesting-- }()
		return p.unary()
	}
	var v *value
	switch {
	case p.accept("-"):
		v = p.apply(t.pos, schema.Sub, of(0), operand())
	case p.accept("+"):
		v = p.integer(operand())
	case p.accept("!"):
		v = p.apply(t.pos, schema.Equal, of(0), operand())
	case p.accept("~"):
		v = p.apply(t.pos, schema.BitXor, of(-1), operand())
	case p.accept("++"), p.accept("--"):
		v = p.update(t.pos, operand(), steps[t.text], of(1), newValue)
	case p.accept("exist"):
		v = operand()
		switch {
		case v.name == "" && v.kind != aFault:
			return p.fault(v.pos, "exist takes a name")
		case v.given == nil:
			v = of(1)
		default:
			v = number(v.given, long)
		}
	case p.accept("sizeof"):
		v = p.sizeOf(t.pos, operand)
	default:
		return p.postfix(p.primary())
	}
	v.pos = p.since(t.pos)
	return v
}

func (p *parser) sizeOf(pos schema.Pos, operand func() *value) *value {
	if p.accept("(") {
		if p.atType() {
			t := p.typeName()
			p.expect(")")
			return number(constant(pos, int64(t.scalar.Bits/8)), long)
		}
		p.at--
	}
	v := operand()
	switch v.kind {
	case aReal:
		return number(constant(pos, 8), long)
	case anInteger, aFault:
		return number(constant(pos, int64(v.t.Bits/8)), long)
	}
	x := p.array(v, aByte)
	if l, ok := x.(*schema.Literal); ok {
		return number(constant(pos, int64(len(l.Bytes))), long)
	}
	return number(call(pos, "datalen", x), long)
}

// postfix = primary { "[" expression "]" | "++" | "--" }
func (p *parser) postfix(v *value) *value {
	for {
		switch t := p.peek(); {
		case p.accept("["):
			index := p.integer(p.expression())
			p.expect("]")
			switch pos := p.since(v.pos); {
			case v.kind == anArray && p.job != nil:
				v = element(pos, v, index)
			case v.kind != aFault:
				v = p.fault(pos, "only an array has elements, and only a job can read them")
			}
		case p.accept("++"), p.accept("--"):
			v = p.update(p.since(v.pos), v, steps[t.text], number(constant(t.pos, 1), long), oldValue)
		default:
			return v
		}
	}
}

// primary = name | call | integer | character | string | list | "(" expression ")"
func (p *parser) primary() *value {
	switch t := p.peek(); {
	case t.kind == tNumber, t.kind == tChar:
		return number(constant(p.next().pos, int64(int32(t.value))), long)
	case t.kind == tString:
		return p.literal(p.next().pos, p.description.Bytes(t.text)+"\x00")
	case t.is("{"):
		return p.list()
	case p.accept("("):
		if p.atType() {
			p.fail(p.peek().pos, "there are no casts; assign to a variable of that type")
		}
		v := p.expression()
		p.expect(")")
		return v
	case t.kind != tName:
		p.unexpected("an expression")
	}
	name := p.name()
	if p.peek().is("(") {
		return p.call(name)
	}
	if declared := p.lookUp(name.text); declared != nil {
		v := *declared
		v.pos = name.pos
		return &v
	}
	if key, ok := predefined[name.text]; ok {
		return p.literal(name.pos, p.description.Bytes(p.headerText(key))+"\x00")
	}
	p.unknown(name)
	return bad(name.pos)
}

// list = "{" [ constant { "," constant } ] "}"
func (p *parser) list() *value {
	v := &value{pos: p.peek().pos, kind: aList, t: aByte}
	p.braced(func() {
		item := p.assignment()
		l, isText := item.x.(*schema.Literal)
		if !isText {
			v.items = append(v.items, int64(int32(p.constant(item))))
			return
		}
		if len(v.items) > maxArraySize {
			p.fail(item.pos, "the list is longer than any array")
		}
		for _, c := range []byte(strings.TrimSuffix(l.Bytes, "\x00")) {
			v.items = append(v.items, int64(c))
		}
	})
	v.pos = p.since(v.pos)
	v.x = constant(v.pos, 1)
	return v
}
