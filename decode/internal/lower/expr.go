package lower

import (
	"fmt"
	"slices"

	"bdec/schema"
)

// isOutside reports whether x stays the same while the elements are read.
func (l *lowering) isOutside(x schema.Expr) bool {
	return !schema.Contains(x, func(part schema.Expr) bool {
		switch part := part.(type) {
		case *schema.Variable:
			return part.Field.IsIn(l.top)
		case *schema.Measure:
			return part.What != schema.ElementCount || schema.TypeOf(part.Of).File
		}
		_, assigns := part.(*schema.After)
		return assigns
	})
}

// expr lowers an expression that is written on the field at.
func (l *lowering) expr(x schema.Expr, at *schema.Field) schema.Expr {
	if x == nil || l.why.Exists() {
		return nil
	}
	if c, isConst := x.(*schema.Const); isConst {
		return c
	}
	if l.isOutside(x) {
		f := &schema.Field{Name: fmt.Sprint(len(l.Inputs)), Int: schema.Int{Size: 8}}
		l.Inputs = append(l.Inputs, x)
		l.outer.Body.Items = append(l.outer.Body.Items, f)
		r := &schema.Ref{Name: f.Name}
		l.refs[r] = f
		return r
	}
	switch x := x.(type) {
	case *schema.Binary:
		return &schema.Binary{Op: x.Op, X: l.expr(x.X, at), Y: l.expr(x.Y, at)}
	case *schema.Typed:
		return &schema.Typed{Op: x.Op, Type: x.Type, X: l.expr(x.X, at), Y: l.expr(x.Y, at)}
	case *schema.Convert:
		return &schema.Convert{From: x.From, To: x.To, X: l.expr(x.X, at)}
	case *schema.Cond:
		return &schema.Cond{If: l.expr(x.If, at), Then: l.expr(x.Then, at), Else: l.expr(x.Else, at)}
	}
	if value := l.value(x, at); value != nil {
		return value
	}
	l.refuse("of "+x.Position().Excerpt(), x.Position())
	return nil
}

// value lowers the reading of a number, or of a few bytes or bits; or returns nil.
func (l *lowering) value(x schema.Expr, at *schema.Field) schema.Expr {
	parts := append(schema.Parts(x), x)
	v, _ := parts[0].(*schema.Variable)
	if v == nil || v.In != nil || l.made[v.Field].field == nil {
		return nil
	}
	f, out := v.Field, l.made[v.Field].field
	length, _ := f.Length.(*schema.Const)
	isBytes := f.Kind == schema.Buffer && length != nil && length.Value > 0
	switch x := x.(type) {
	case *schema.Variable:
		return l.ref(f, out, at)
	case *schema.NumberOf:
		if isBytes {
			return l.view(f, 0, length.Value, l.orderOf(f), at)
		} else if f.Kind == schema.BitString && out.Kind == schema.Number {
			return l.ref(f, out, at)
		}
	case *schema.Index:
		if i, ok := x.At.(*schema.Const); ok && isBytes {
			return l.view(f, i.Value, 1, schema.BigEndian, at)
		} else if ok && f.Kind == schema.BitString && out.Kind == schema.Number {
			return bitsOf(l.ref(f, out, at), length.Value-1-i.Value, 1)
		}
	case *schema.Alike:
		if text, ok := x.Y.(*schema.Literal); ok && isBytes && length.Value <= 8 && len(text.Bytes) == int(length.Value) {
			number := l.view(f, 0, length.Value, schema.BigEndian, at)
			return &schema.Binary{Op: schema.Equal, X: number, Y: constantOf(bigEndian(text.Bytes))}
		}
	}
	return nil
}

func bigEndian(text string) (v uint64) {
	for _, c := range []byte(text) {
		v = v<<8 | uint64(c)
	}
	return v
}

// view lays a number over some bytes of a buffer, and reads it.
func (l *lowering) view(f *schema.Field, offset, size uint64, order schema.Order, at *schema.Field) schema.Expr {
	b := l.made[f].block
	number := &schema.Field{
		Name: fmt.Sprint(f.Name, " ", len(b.Items)), Internal: true,
		Int: schema.Int{Size: int(size), Order: order},
	}
	b.Union = true
	b.Items = slices.Insert(b.Items, 0, after(offset, number))
	return l.ref(f, number, at)
}

// after places an item so many bytes into a union.
func after(bytes uint64, item schema.Item) schema.Item {
	if bytes == 0 {
		return item
	}
	gap := &schema.Field{Kind: schema.Buffer, Length: constantOf(bytes), Internal: true}
	return &schema.Block{Items: []schema.Item{gap, item}}
}

// ref reads out, which stands in the place of f, from the field at.
func (l *lowering) ref(f, out, at *schema.Field) schema.Expr {
	r := &schema.Ref{Name: out.Name}
	for f != l.top && (!at.IsIn(f.Holder()) || at == f.Holder()) {
		f = f.Holder()
		if l.made[f].field == nil {
			l.refuse("of "+r.Name, at.Pos)
			return nil
		}
		r.Steps = slices.Insert(r.Steps, 0, schema.Step{Member: r.Name})
		out = l.made[f].field
		r.Name = out.Name
	}
	l.refs[r] = out
	if f.If != nil {
		r.Else = constantOf(0)
	}
	return r
}
