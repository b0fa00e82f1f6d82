package bdpl

import (
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// A node is an expression or a statement. Its token has the text of its operator
// or keyword, and the position of the whole node.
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
	tokens  []token
	at      int
	nesting int
}

func (p *parser) peek() token { return p.ahead(0) }

func (p *parser) ahead(n int) token { return p.tokens[min(p.at+n, len(p.tokens)-1)] }

func (p *parser) next() token {
	t := p.peek()
	p.at = min(p.at+1, len(p.tokens)-1)
	return t
}

func (p *parser) accept(symbol string) bool {
	found := p.peek().is(symbol)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(symbol string) {
	if p.accept(symbol) {
		return
	}
	if symbol == ";" && p.peek().pos.FileLine() != p.tokens[p.at-1].pos.FileLine() {
		p.Errorf(p.tokens[p.at-1].pos, `expected ";" after this`)
		return
	}
	p.unexpected(`"` + symbol + `"`)
}

func (p *parser) fail(pos schema.Pos, format string, args ...any) {
	p.Errorf(pos, format, args...)
	syntax.Unwind()
}

func (p *parser) unexpected(what string) {
	t := p.peek()
	if t.is(keywords...) {
		p.fail(t.pos, "expected %s, found the reserved word %s", what, t)
	}
	p.fail(t.pos, "expected %s, found %s", what, t)
}

func (p *parser) expectKind(kind tokenKind, what string) token {
	if p.peek().kind != kind {
		p.unexpected(what)
	}
	return p.next()
}

// newNode returns a node that reaches from start to the latest token.
func (p *parser) newNode(symbol string, start schema.Pos, args ...*node) *node {
	start.End = max(p.tokens[p.at-1].pos.End, start.End)
	return &node{token: token{tSymbol, symbol, start}, args: args}
}

// enter counts a level of nesting. The list that holds it takes it off again.
func (p *parser) enter() {
	p.nesting++
	if p.nesting > schema.MaxNesting {
		p.Errorf(p.peek().pos, "this nests more than %d deep, which is the limit", schema.MaxNesting)
		p.at = len(p.tokens) - 1
		syntax.Unwind()
	}
}

// list parses items up to a closing brace or the end. A faulty one is left out.
func (p *parser) list(item func() *node) (all []*node) {
	for p.peek().kind != tEnd && !p.peek().is("}") && !p.Full() {
		if n := p.try(item); n != nil {
			all = append(all, n)
		}
	}
	return all
}

// try returns nil for a faulty item, and moves past it.
func (p *parser) try(item func() *node) (n *node) {
	start, depth := p.at, p.nesting
	parsed := syntax.Try(func() {
		p.enter()
		n = item()
	})
	p.nesting = depth
	if !parsed {
		p.skipItem(start)
	}
	return n
}

// skipItem moves past the rest of the item that began at start.
func (p *parser) skipItem(start int) {
	braces, inHead := 0, false
	for i := start; i < len(p.tokens)-1; i++ {
		t := p.tokens[i]
		if t.is("{") {
			braces++
		} else if t.is("}") {
			braces--
		}
		inHead = t.is("for") || inHead && !t.is(")", "{")
		ends := t.is(";") && !inHead || t.is("}") && !startsDeclaration(p.tokens[start]) && !p.tokens[i+1].is("else")
		if i >= p.at && (braces < 0 || braces == 0 && ends) {
			p.at = i + 1 + min(braces, 0)
			return
		}
	}
	p.at = len(p.tokens) - 1
}
