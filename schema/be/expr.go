package be

import (
	"fmt"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// maxOperators bounds the operators and selectors in one expression, and so
// the depth of a tree that every later pass walks recursively.
const maxOperators = 10_000

// A mode says what an expression's names and "." can mean.
type mode uint8

const (
	constantMode mode = iota // no fields
	bareMode                 // in a definition: fields come last, "." is an offset
	quotedMode               // fields come first, "." is an address
)

type scope struct {
	mode   mode
	dot    *schema.Const // the value of ".", in a maplet
	fields quotedScope   // the fields that can be named, in quotedMode
	active bool          // an expression is being parsed
	// adjoining is set where a second expression may follow with no separator.
	adjoining bool
}

func (p *parser) constant() *schema.Const { return p.Constant(p.defaults.wrap(p.exprIn(scope{}))) }

func (p *parser) bareExpr() schema.Expr { return p.defaults.wrap(p.exprIn(scope{mode: bareMode})) }

func (p *parser) exprIn(s scope) schema.Expr {
	outer := p.scope
	if !outer.active {
		p.operators = 0
	}
	s.active, s.adjoining = true, s.mode != quotedMode
	p.scope = s
	e := p.expr()
	p.scope = outer
	return e
}

// operator takes the next token, which deepens the tree.
func (p *parser) operator() { p.countOperator(p.next().pos) }

func (p *parser) countOperator(pos schema.Pos) {
	p.operators++
	if p.operators > maxOperators {
		p.stop(pos, fmt.Sprintf("this expression has more than %d operators", maxOperators))
	}
}

// expr = binary [ "?" expr ":" expr ]
func (p *parser) expr() schema.Expr {
	start := p.peek().pos
	e := p.binary(syntax.Loosest)
	if !p.peek().is("?") {
		return e
	}
	p.operator()
	then := p.expr()
	p.expect(":")
	otherwise := p.expr()
	return &schema.Cond{Pos: p.since(start), If: e, Then: then, Else: otherwise}
}

var binaryOps = syntax.C.With(syntax.Operators{
	"^^":  {Op: schema.LogicalXor, Rank: syntax.LogicalXor},
	">>":  {Op: schema.ShiftRightSigned, Rank: syntax.Shift},
	">>>": {Op: schema.ShiftRight, Rank: syntax.Shift},
})

// binary = unary { operator unary }, for operators of that rank or more
func (p *parser) binary(lowest syntax.Rank) schema.Expr {
	start := p.peek().pos
	x := p.unary()
	for {
		t := p.peek()
		o := binaryOps[t.text]
		if t.kind != tPunct || o.Rank < lowest {
			return x
		}
		p.operator()
		y := p.binary(o.Rank + 1)
		x = &schema.Binary{Pos: p.since(start), Op: o.Op, X: x, Y: y}
	}
}

var unaryOps = map[string]schema.Op{"-": schema.Neg, "!": schema.Not, "~": schema.Complement}

// unary = ( "+" | "-" | "~" | "!" ) unary | operand
func (p *parser) unary() schema.Expr {
	p.enter()
	defer p.leave()
	t := p.peek()
	if p.accept("+") {
		return p.unary()
	}
	if op, ok := unaryOps[t.text]; ok && t.kind == tPunct {
		p.operator()
		x := p.unary()
		return &schema.Unary{Pos: p.since(t.pos), Op: op, X: x}
	}
	return p.operand()
}

var operandStarts = wordSet("+ - ~ ! ( [ ` . addr sizeof offsetof valof map sum xor sym_base sym_offset")

func startsOperand(t token) bool {
	return t.kind == tName || t.kind == tNumber || t.kind == tDecimal || t.kind == tCharacters ||
		(t.kind == tKeyword || t.kind == tPunct) && operandStarts[t.text]
}

// operand = number | "(" expr ")" | "." | "`" name expr "`" | fetch | search
// | keywordOperand | call | name steps
func (p *parser) operand() schema.Expr {
	switch t := p.peek(); {
	case t.kind == tNumber:
		return &schema.Const{Pos: p.next().pos, Value: t.value, Origin: t.origin}
	case t.kind == tDecimal:
		return &schema.DecimalLiteral{Pos: p.next().pos, Text: t.text}
	case t.kind == tCharacters:
		return &schema.TextLiteral{Pos: p.next().pos, Text: t.text}
	case p.accept("("):
		e := p.enclosed()
		p.expect(")")
		return e
	case p.accept("."):
		return p.dot(t.pos)
	case p.accept("`"):
		return p.optional(t.pos)
	case p.accept("["):
		if p.accept("[") {
			return p.search(t.pos)
		}
		return p.fetch(t.pos)
	case t.kind == tKeyword && operandStarts[t.text]:
		p.next()
		if p.scope.mode != quotedMode || takesOperand(t, p.peek()) {
			return p.keywordOperand(t)
		}
		p.unread(t)
	case t.startsString() && t.kind != tKeyword && p.scope.mode == quotedMode:
		return &schema.TextLiteral{Pos: p.next().pos, Text: t.text, IsBytes: t.kind == tBytes}
	}
	name := p.name("an expression")
	if p.peek().is("(") && p.isFunction(name.text) {
		return p.call(name)
	}
	return p.named(name)
}

// enclosed parses an expression that a bracket or a separator must follow.
func (p *parser) enclosed() schema.Expr {
	outer := p.scope.adjoining
	p.scope.adjoining = false
	e := p.expr()
	p.scope.adjoining = outer
	return e
}

// adjoining parses an expression in brackets that another may follow with no separator.
func (p *parser) adjoining() schema.Expr {
	outer := p.scope.adjoining
	p.scope.adjoining = true
	e := p.expr()
	p.scope.adjoining = outer
	return e
}

// takesOperand tells a keyword in a quoted text from a field of that name.
func takesOperand(keyword, next token) bool {
	switch keyword.text {
	case "addr", "valof":
		return next.startsString()
	case "sizeof", "offsetof", "map":
		return next.isWord()
	}
	return next.is("(")
}

// keywordOperand = "addr" str | "sizeof" name | "offsetof" name str
// | "valof" str steps | "map" name str | fold
// | ( "sym_base" | "sym_offset" ) "(" expr ")"
func (p *parser) keywordOperand(t token) schema.Expr {
	switch t.text {
	case "addr":
		name := p.str("a symbol's name in quotes")
		return p.symbol(name.text, p.since(t.pos))
	case "sizeof":
		return p.sizeOf(t.pos)
	case "offsetof":
		return p.offsetOf(t.pos)
	case "valof":
		name := p.str("a field's name in quotes")
		return p.ref(word{trim(name.text), p.since(t.pos)})
	case "map":
		return p.mapletValue(t.pos)
	case "sum":
		return p.sumOrXor(t.pos, schema.Sum)
	case "xor":
		return p.sumOrXor(t.pos, schema.Xor)
	}
	p.expect("(")
	x := p.enclosed()
	p.expect(")")
	return &schema.SymbolPart{Pos: p.since(t.pos), X: x, WantOffset: t.text == "sym_offset"}
}

func (p *parser) dot(pos schema.Pos) schema.Expr {
	switch {
	case p.scope.dot != nil:
		return valueAt(pos, p.scope.dot)
	case p.scope.mode == quotedMode:
		return &schema.Address{Pos: pos}
	case p.scope.mode == bareMode:
		return &schema.Offset{Pos: pos}
	}
	p.Errorf(pos, `"." has no value here`)
	return placeholder(pos)
}

// valueAt returns a use of a named value.
func valueAt(pos schema.Pos, c *schema.Const) *schema.Const {
	return &schema.Const{Pos: pos, Value: c.Value, Origin: c.Origin}
}

// placeholder stands for what is faulty or not yet parsed. The value 1 causes
// the fewest further faults.
func placeholder(pos schema.Pos) *schema.Const { return &schema.Const{Pos: pos, Value: 1} }
