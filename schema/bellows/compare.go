package bellows

import "bdec/schema"

var comparisons = map[string]schema.Op{
	">": schema.Greater, ">=": schema.GreaterEqual, "<": schema.Less, "<=": schema.LessEqual,
	"==": schema.Equal, "!=": schema.NotEqual,
}

// kinds says whether an operand may be text, a number or both. After a fault it is neither.
type kinds struct{ text, number bool }

// test = operand comparison operand
func (p *parser) test() schema.Expr {
	first := p.line[0]
	c := &schema.Compare{Pos: first.pos, X: &schema.Text{}, Y: &schema.Text{}}
	left, ok := p.operand(&c.X)
	if !ok {
		return c
	}
	op := p.next()
	c.Op, ok = comparisons[op.text]
	if !ok || op.kind != tOperator {
		p.unexpected("one of == != < <= > >=", op)
		return c
	}
	second := p.line[0]
	right, ok := p.operand(&c.Y)
	c.End, c.Numeric = max(second.pos.End, c.Y.Position().End), left.number
	switch {
	case !ok:
	case first.kind != tName && second.kind != tName:
		p.Errorf(c.Pos, "a test cannot compare two literals")
	case (left.text || right.text) && (left.number || right.number):
		p.Errorf(c.Pos, "this compares text with a number; a field with no type is a String, and a literal in quotes is text")
	}
	p.endLine()
	return c
}

// operand = name | string | [ "-" ] number
func (p *parser) operand(x *schema.Expr) (k kinds, ok bool) {
	t := p.next()
	if t.is("-") && p.line[0].kind == tNumber {
		digits := p.next()
		t.kind, t.text = tNumber, "-"+digits.text
		t.pos.End = digits.pos.End
	}
	switch t.kind {
	case tString, tNumber:
		*x = &schema.Text{Pos: t.pos, Text: t.text}
		return kinds{t.kind == tString, t.kind == tNumber}, true
	case tName:
		var fields []*schema.Field
		*x, fields = p.reference(t, t.String()+noEarlierField)
		for _, f := range fields {
			k.number = k.number || f.Word.Syntax.IsNumber()
			k.text = k.text || f.Word.Syntax == schema.AnyWord && f.Word.Name != ""
		}
		return k, true
	default:
		p.unexpected("a name or a literal", t)
	}
	return k, false
}
