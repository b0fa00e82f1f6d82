package bellows

import (
	"maps"
	"slices"

	"bdec/schema"
)

// A record is the scope of the program, or of an `each`.
type record struct {
	outer  *record
	names  map[string][]variable
	branch *token // the innermost open `if`, or nil
}

type variable struct {
	field  *schema.Field
	branch *token
}

func (p *parser) declare(f *schema.Field) {
	r := p.record
	for _, old := range r.names[f.Name] {
		if old.branch == nil || r.branch == nil || old.branch == r.branch {
			p.Errorf(f.Pos, `%q is a field of this record already, at %s; a name can repeat only in different "if" blocks`, f.Name, old.field.Pos.FileLine())
			return
		}
	}
	r.names[f.Name] = append(r.names[f.Name], variable{f, r.branch})
}

// latest returns a record's fields of one name, the latest first.
func (r *record) latest(name string) (fields []*schema.Field) {
	for _, v := range slices.Backward(r.names[name]) {
		fields = append(fields, v.field)
	}
	return fields
}

// reference returns the latest value of a name in this record, or else in those
// around it; and the fields that it may come from.
func (p *parser) reference(name token, unknown string) (schema.Expr, []*schema.Field) {
	own, known := p.record.latest(name.text), slices.Collect(maps.Keys(p.record.names))
	var outer []*schema.Field
	for r := p.record.outer; r != nil; r = r.outer {
		outer, known = append(outer, r.latest(name.text)...), slices.AppendSeq(known, maps.Keys(r.names))
	}
	var x schema.Expr = &schema.Const{Pos: name.pos}
	if outer != nil {
		x = &schema.Ref{Pos: name.pos, Name: name.text, Else: x, Scope: schema.Outer, Fields: outer}
	}
	if own != nil {
		x = &schema.Ref{Pos: name.pos, Name: name.text, Else: x, Scope: schema.Own, Fields: own}
	}
	if own == nil && outer == nil {
		p.Errorf(name.pos, "%s%s", unknown, schema.DidYouMean(name.text, slices.Values(known)))
	}
	return x, append(own, outer...)
}

var comparisons = map[string]schema.Op{
	">": schema.Greater, ">=": schema.GreaterEqual, "<": schema.Less, "<=": schema.LessEqual,
	"==": schema.Equal, "!=": schema.NotEqual,
}

// kinds says what an operand may be. It is neither after a fault.
type kinds struct{ text, number bool }

// test = operand comparison operand
func (p *parser) test() schema.Expr {
	first := p.line[0]
	c := &schema.Compare{Pos: first.pos, X: &schema.Text{}, Y: &schema.Text{}}
	left, ok := p.operand(&c.X)
	if !ok {
		return c
	}
	op := p.take()
	if c.Op, ok = comparisons[op.text]; !ok || op.kind != tOperator {
		p.expected("one of == != < <= > >=", op)
		return c
	}
	second := p.line[0]
	right, ok := p.operand(&c.Y)
	c.End, c.Numeric = second.pos.End, left.number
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

// operand = name | string | number
func (p *parser) operand(x *schema.Expr) (k kinds, ok bool) {
	switch t := p.take(); t.kind {
	case tString, tNumber:
		*x = &schema.Text{Pos: t.pos, Text: t.text}
		return kinds{t.kind == tString, t.kind == tNumber}, true
	case tName:
		var fields []*schema.Field
		*x, fields = p.reference(t, t.String()+" is no earlier field of this record, or of one around it")
		for _, f := range fields {
			k.number = k.number || f.Word.Syntax.IsNumber()
			k.text = k.text || f.Word.Name == "String"
		}
		return k, true
	default:
		p.expected("a name or a literal", t)
	}
	return k, false
}
