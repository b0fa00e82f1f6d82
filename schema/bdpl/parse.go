package bdpl

import (
	"slices"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// A node is an expression or a statement. Its token is its operator or keyword,
// with the place of all of it.
type node struct {
	token
	args []*node // nil for a part that is left out
	decl *declaration
}

// The symbols of nodes that have no token of their own.
const (
	negation    = "negation"
	declaring   = "declaration"
	parenthesis = "("
)

type parser struct {
	*schema.Loader
	tokens []token
	next   int
	depth  int
}

func (p *parser) peek() token { return p.ahead(0) }

func (p *parser) ahead(n int) token { return p.tokens[min(p.next+n, len(p.tokens)-1)] }

func (p *parser) take() token {
	t := p.peek()
	p.next = min(p.next+1, len(p.tokens)-1)
	return t
}

func (p *parser) accept(symbol string) bool {
	found := p.peek().is(symbol)
	if found {
		p.take()
	}
	return found
}

func (p *parser) expect(symbol string) {
	if p.accept(symbol) {
		return
	}
	if symbol == ";" && p.peek().pos.FileLine() != p.tokens[p.next-1].pos.FileLine() {
		p.Errorf(p.tokens[p.next-1].pos, `expected ";" after this`)
		return
	}
	p.expected(`"` + symbol + `"`)
}

func (p *parser) fail(pos schema.Pos, format string, args ...any) {
	p.Errorf(pos, format, args...)
	syntax.Unwind()
}

func (p *parser) expected(what string) {
	t := p.peek()
	if t.is(keywords...) {
		p.fail(t.pos, "expected %s, found the reserved word %s", what, t)
	}
	p.fail(t.pos, "expected %s, found %s", what, t)
}

func (p *parser) takeKind(kind tokenKind, what string) token {
	if p.peek().kind != kind {
		p.expected(what)
	}
	return p.take()
}

// make returns a node that reaches from start to the latest token.
func (p *parser) make(symbol string, start schema.Pos, args ...*node) *node {
	start.End = max(p.tokens[p.next-1].pos.End, start.End)
	return &node{token: token{tSymbol, symbol, start}, args: args}
}

// descend counts a level of nesting. The list that holds it takes it off again.
func (p *parser) descend() {
	if p.depth++; p.depth > schema.MaxNesting {
		p.Errorf(p.peek().pos, "this nests more than %d deep, which is the limit", schema.MaxNesting)
		p.next = len(p.tokens) - 1
		syntax.Unwind()
	}
}

// list parses items up to a closing brace or the end. A faulty one is left out.
func (p *parser) list(item func() *node) (all []*node) {
	for p.peek().kind != tEnd && !p.peek().is("}") && !p.Full() {
		if n := p.attempt(item); n != nil {
			all = append(all, n)
		}
	}
	return all
}

// attempt returns nil for a faulty item, and moves past it.
func (p *parser) attempt(item func() *node) (n *node) {
	start, depth := p.next, p.depth
	parsed := syntax.Try(func() {
		p.descend()
		n = item()
	})
	if p.depth = depth; !parsed {
		p.skipItem(start)
	}
	return n
}

// skipItem moves past the rest of the item that began at start.
func (p *parser) skipItem(start int) {
	braces, inHead := 0, false
	for i := start; i < len(p.tokens)-1; i++ {
		t := p.tokens[i]
		braces += int(schema.Truth(t.is("{"))) - int(schema.Truth(t.is("}")))
		inHead = t.is("for") || inHead && !t.is(")", "{")
		ends := t.is(";") && !inHead || t.is("}") && !startsDeclaration(p.tokens[start]) && !p.tokens[i+1].is("else")
		if i >= p.next && (braces < 0 || braces == 0 && ends) {
			p.next = i + 1 + min(braces, 0)
			return
		}
	}
	p.next = len(p.tokens) - 1
}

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
		p.Errorf(p.take().pos, `this "}" closes nothing`)
	}
}

func (p *parser) block() *node {
	start := p.peek().pos
	p.expect("{")
	list := p.list(p.statement)
	p.closeBrace(start)
	return p.make("{", start, list...)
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
	p.descend()
	t := p.peek()
	isCall := t.is("read", "write", "attrib", "print", "exit") || t.isWord("set", "printstring") && p.ahead(1).is("(")
	switch {
	case t.is("{"):
		return p.block()
	case t.is(";"):
		return p.make("{", p.take().pos)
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
		n = &node{token: p.take()}
	case isCall:
		n = p.call()
	case t.kind == tName && (p.ahead(1).kind == tName || p.ahead(1).is("(")):
		p.fail(t.pos, "%s is no type and no statement%s", t, schema.DidYouMean(t.text, slices.Values(keywords)))
	default:
		n = p.expression()
	}
	p.expect(";")
	return n
}

// conditional = "if" "(" expression ")" statement [ "else" statement ]
func (p *parser) conditional() *node {
	start := p.take().pos
	p.expect("(")
	args := []*node{p.expression(), nil, nil}
	p.expect(")")
	if args[1] = p.statement(); p.accept("else") {
		args[2] = p.statement()
	}
	return p.make("if", start, args...)
}

// loop = "for" "(" [ expression ] ";" [ expression ] ";" [ expression ] ")" statement
func (p *parser) loop() *node {
	start := p.take().pos
	p.expect("(")
	args := make([]*node, 4)
	for i, end := range []string{";", ";", ")"} {
		if !p.peek().is(end) {
			args[i] = p.expression()
		}
		p.expect(end)
	}
	args[3] = p.statement()
	return p.make("for", start, args...)
}

// call = name [ "(" [ argument { "," argument } ] ")" ]
// argument = expression [ "=>" expression ]
func (p *parser) call() *node {
	name := p.take()
	if name.is("exit") && p.peek().is(";") {
		return &node{token: name}
	}
	p.expect("(")
	var args []*node
	for more := !p.peek().is(")"); more; more = p.accept(",") {
		arg := p.expression()
		if p.accept("=>") {
			arg = p.make("=>", arg.pos, arg, p.expression())
		}
		args = append(args, arg)
	}
	p.expect(")")
	return p.make(name.text, name.pos, args...)
}
