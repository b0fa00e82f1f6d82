package bellows

import (
	"slices"
	"strconv"

	"bdec/schema"
)

// maxCountTokens bounds the depth of a count's tree, and so of all that walks it.
const maxCountTokens = schema.MaxNesting

var (
	sums     = map[string]schema.Op{"+": schema.Add, "-": schema.Sub}
	products = map[string]schema.Op{"*": schema.Mul, "/": schema.Div}
)

// count = product { ( "+" | "-" ) product }
func (p *parser) count() *schema.Count {
	tokens := p.line
	c := &schema.Count{Pos: tokens[0].pos, X: &schema.Const{}}
	isLast := func(t token) bool { return t.is("]") || t.kind == tEnd }
	if slices.IndexFunc(tokens, isLast) > maxCountTokens {
		p.Errorf(c.Pos, "this count has more than %d parts, which is the limit", maxCountTokens)
		p.dropLine()
		return c
	}
	c.X = p.sum()
	if t := p.line[0]; t.is("%") || t.is("^") {
		p.reject(t, "a count has no operators but + - * and /")
	}
	for _, t := range tokens[:len(tokens)-len(p.line)] {
		c.Name += t.text
		c.End = t.pos.End
	}
	if word, isAlone := c.X.(*schema.WordValue); isAlone {
		c.X = word.X
	}
	return c
}

func (p *parser) sum() schema.Expr { return p.operations(sums, p.product) }

// product = factor { ( "*" | "/" ) factor }
func (p *parser) product() schema.Expr { return p.operations(products, p.factor) }

func (p *parser) operations(ops map[string]schema.Op, operand func() schema.Expr) schema.Expr {
	x := operand()
	for {
		op, ok := ops[p.line[0].text]
		if !ok || p.line[0].kind != tOperator {
			return x
		}
		t := p.next()
		x = &schema.Checked{Pos: t.pos, Op: op, X: x, Y: operand()}
	}
}

// factor = name | number | "-" factor | "(" count ")"
func (p *parser) factor() schema.Expr {
	t := p.next()
	zero := &schema.Const{Pos: t.pos}
	switch {
	case t.is("-"):
		return &schema.Checked{Pos: t.pos, Op: schema.Sub, X: zero, Y: p.factor()}
	case t.is("("):
		x := p.sum()
		p.expect(")")
		return x
	case t.kind == tName:
		return p.wordValue(t)
	case t.kind != tNumber:
		p.unexpected("a field's name or a number", t)
		return zero
	}
	n, err := strconv.ParseUint(t.text, 10, 63)
	if err != nil {
		p.Errorf(t.pos, "a number in a count must be a whole one that fits in 63 bits")
	}
	return &schema.Const{Pos: t.pos, Value: n}
}

func (p *parser) wordValue(name token) schema.Expr {
	x, fields := p.reference(name, name.String()+noEarlierField)
	for _, f := range fields {
		isWhole := f.Word.Syntax == schema.IntegerWord || f.Word.Syntax == schema.BitWord
		if !isWhole && f.Word.Name != "" {
			p.Errorf(name.pos, "%s is a %s, and a count needs an Integer", name, f.Word.Name)
			break
		}
	}
	return &schema.WordValue{Pos: name.pos, Name: name.text, X: x}
}
