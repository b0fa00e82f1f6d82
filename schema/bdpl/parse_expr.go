package bdpl

import (
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

var operators = syntax.C.With(syntax.Operators{
	"<<<": {Op: schema.ShiftLeft, Rank: syntax.Shift},
	">>>": {Op: schema.ShiftRightSigned, Rank: syntax.Shift},
	"<-<": {Op: schema.RotateLeft, Rank: syntax.Shift},
	">->": {Op: schema.RotateRight, Rank: syntax.Shift},
})

// rankOf returns 0 for a token that is no binary operator.
func rankOf(t token) syntax.Rank {
	if t.kind != tSymbol {
		return 0
	}
	return operators[t.text].Rank
}

// expression = choice [ ( "=" | "<-" ) expression ]
func (p *parser) expression() *node {
	depth := p.nesting
	p.enter()
	n := p.choice()
	if t := p.peek(); t.is("=", "<-") {
		p.next()
		n = p.newNode(t.text, n.pos, n, p.expression())
	}
	p.nesting = depth
	return n
}

// choice = binary [ "?" expression ":" choice ]
func (p *parser) choice() *node {
	n := p.binary(syntax.Loosest)
	if !p.accept("?") {
		return n
	}
	p.enter()
	then := p.expression()
	p.expect(":")
	return p.newNode("?", n.pos, n, then, p.choice())
}

func (p *parser) binary(loosest syntax.Rank) *node {
	n := p.unary()
	for rankOf(p.peek()) >= loosest {
		p.enter()
		op := p.next()
		switch next := p.peek(); {
		case rankOf(op) == syntax.Ordering && rankOf(n.token) == syntax.Ordering:
			p.fail(op.pos, "comparisons cannot be chained; join them with &&")
		case next.pos.Start == op.pos.End && (next.is("=") || op.is("+", "-") && next.is(op.text) && p.ahead(1).is(";", ")")):
			p.fail(op.pos, "there is no %s%s; write it out, as in i = i + 1", op.text, next.text)
		}
		n = p.newNode(op.text, n.pos, n, p.binary(rankOf(op)+1))
	}
	return n
}

// unary = ( "~" | "!" | "-" | "$" | "$#" | "#" ) unary | postfix
func (p *parser) unary() *node {
	t := p.peek()
	if !t.is("~", "!", "-", "$", "$#", "#") {
		return p.postfix()
	}
	p.enter()
	p.next()
	if t.is("-") {
		t.text = negation
	}
	return p.newNode(t.text, t.pos, p.unary())
}

// postfix = primary { "[" ranges "]" | "." name | "::" name }
func (p *parser) postfix() *node {
	n := p.primary()
	for t := p.peek(); t.is("[", ".", "::"); t = p.peek() {
		p.enter()
		p.next()
		if t.is("[") {
			ranges := p.ranges()
			p.expect("]")
			n = p.newNode("[", n.pos, append([]*node{n}, ranges...)...)
		} else {
			n = p.newNode(t.text, n.pos, n, &node{token: p.expectKind(tName, "the name of a member")})
		}
	}
	return n
}

func (p *parser) primary() *node {
	switch t := p.peek(); {
	case t.kind == tName || t.kind == tNumber || t.kind == tString || t.is("this", "$$"):
		return &node{token: p.next()}
	case t.is("::"):
		return &node{token: token{tSymbol, "this", t.pos}}
	case !t.is("("):
		p.unexpected("a value")
	}
	start := p.next().pos
	inner := p.expression()
	p.expect(")")
	return p.newNode(parenthesis, start, inner)
}

// ranges = range { "," range }
// range = expression [ ".." expression ]
func (p *parser) ranges() (all []*node) {
	for more := true; more; more = p.accept(",") {
		n := p.expression()
		if p.accept("..") {
			n = p.newNode("..", n.pos, n, p.expression())
		}
		all = append(all, n)
	}
	return all
}
