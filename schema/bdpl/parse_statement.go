package bdpl

import (
	"slices"

	"bdec/internal/diag"
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// program = { declaration | statement }
func (p *parser) program() (all []*node) {
	for {
		all = append(all, p.list(func() *node {
			if startsDeclaration(p.peek()) {
				return p.declaration()
			}
			return p.statement()
		})...)
		if !p.peek().is("}") {
			return all
		}
		p.Errorf(p.next().pos, `this "}" closes nothing`)
	}
}

func (p *parser) block() *node {
	start := p.peek().pos
	p.expect("{")
	list := p.list(p.statement)
	p.closeBrace(start)
	return p.newNode("{", start, list...)
}

func (p *parser) closeBrace(open schema.Pos) {
	if p.accept("}") {
		return
	}
	if !p.Failed() {
		p.Errorf(open, `this "{" is not closed`)
	}
	syntax.Unwind()
}

func (p *parser) statement() *node {
	p.enter()
	t := p.peek()
	isCall := t.is("read", "write", "attrib", "print", "exit") || t.isWord("set", "printstring") && p.ahead(1).is("(")
	switch {
	case t.is("{"):
		return p.block()
	case t.is(";"):
		return p.newNode("{", p.next().pos)
	case startsDeclaration(t):
		p.fail(t.pos, "a declaration cannot stand inside a statement or a block; move it to the top level")
	case t.is("if"):
		return p.conditional()
	case t.is("for"):
		return p.loop()
	}
	var n *node
	switch {
	case t.is("break", "continue"):
		n = &node{token: p.next()}
	case isCall:
		n = p.call()
	case t.kind == tName && (p.ahead(1).kind == tName || p.ahead(1).is("(")):
		hint := diag.DidYouMean(t.text, slices.Values(keywords))
		if t.isWord("while", "do") {
			hint = "; the one loop is for (; condition; )"
		}
		p.fail(t.pos, "%s is no type and no statement%s", t, hint)
	default:
		n = p.expression()
	}
	p.expect(";")
	return n
}

// conditional = "if" "(" expression ")" statement [ "else" statement ]
func (p *parser) conditional() *node {
	start := p.next().pos
	p.expect("(")
	args := []*node{p.expression(), nil, nil}
	p.expect(")")
	args[1] = p.statement()
	if p.accept("else") {
		args[2] = p.statement()
	}
	return p.newNode("if", start, args...)
}

// loop = "for" "(" [ expression ] ";" [ expression ] ";" [ expression ] ")" statement
func (p *parser) loop() *node {
	start := p.next().pos
	p.expect("(")
	args := make([]*node, 4)
	for i, end := range []string{";", ";", ")"} {
		if !p.peek().is(end) {
			args[i] = p.expression()
		}
		p.expect(end)
	}
	args[3] = p.statement()
	return p.newNode("for", start, args...)
}

// call = name [ "(" [ argument { "," argument } ] ")" ]
// argument = expression [ "=>" expression ]
func (p *parser) call() *node {
	name := p.next()
	if name.is("exit") && p.peek().is(";") {
		return &node{token: name}
	}
	p.expect("(")
	var args []*node
	for more := !p.peek().is(")"); more; more = p.accept(",") {
		arg := p.expression()
		if p.accept("=>") {
			arg = p.newNode("=>", arg.pos, arg, p.expression())
		}
		args = append(args, arg)
	}
	p.expect(")")
	return p.newNode(name.text, name.pos, args...)
}
