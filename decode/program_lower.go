package decode

import (
	"fmt"
	"slices"

	"bdec/schema"
)

// A lowering puts the elements of a packed array on the grid of bytes, where the
// fuser and the tracer can take them. Fields that share bytes become a union, in
// which each selects its bits. A check becomes an assertion: a trace gives up at
// one that fails, and the program then reads that element, and warns.
type lowering struct {
	top    *schema.Field // the array, or the variable that repeats
	big    bool
	stream *schema.Field
	// outer holds stream, after a field for each of inputs: the expressions that
	// read nothing in the elements, and so cannot change while these are read.
	outer  *schema.Def
	inputs []schema.Expr
	defs   []*schema.Def // inner ones first
	made   map[*schema.Field]lowered
	refs   map[*schema.Ref]*schema.Field // and what each must be bound to
	why    Reason                        // it cannot be done
}

// lowered is a field in its new form, alone in a block.
type lowered struct {
	field *schema.Field
	block *schema.Block
}

func lower(top *schema.Field, repeats, big bool) *lowering {
	l := &lowering{
		top: top, big: big, outer: &schema.Def{Body: &schema.Block{}},
		made: map[*schema.Field]lowered{}, refs: map[*schema.Ref]*schema.Field{},
	}
	l.stream = &schema.Field{Name: top.Name, Pos: top.Pos, Kind: schema.Nested, Display: top.Display}
	switch t := top.Type(); {
	case repeats && (t.Def == nil || t.Array):
		l.stream.Def = l.wholeDef(&schema.Def{Pos: top.Pos, Fields: []*schema.Field{top}})
	case repeats && top.Code() != nil:
		l.refuse("the variable has a condition, a fieldsize or a check", top.Pos)
	case t.Def != nil:
		l.stream.Def = l.wholeDef(t.Def)
	default:
		l.stream = l.number(top, 0, uint64(t.Bits), nil)
	}
	l.stream.Endless = true
	l.outer.Body.Items, l.defs = append(l.outer.Body.Items, l.stream), append(l.defs, l.outer)
	if l.why == (Reason{}) {
		l.check()
	}
	return l
}

func (l *lowering) refuse(why string, pos schema.Pos) {
	if l.why == (Reason{}) {
		l.why = Reason{why, pos}
	}
}

func (l *lowering) check() {
	var loader schema.Loader
	for _, d := range l.defs {
		loader.Layout(d)
	}
	if loader.Check(&schema.Schema{Defs: l.defs}); loader.Failed() {
		l.refuse("of what is declared", l.top.Pos)
	}
	for r, f := range l.refs {
		if !slices.Equal(r.Fields, []*schema.Field{f}) {
			l.refuse("a name that is read stands for several fields in what is declared", l.top.Pos)
		}
	}
}

const offGrid = "bits leave the grid of bytes in a way that is not fixed"

func (l *lowering) wholeDef(d *schema.Def) *schema.Def {
	out, phase := l.def(d, 0)
	if phase != 0 {
		l.refuse("an element is no whole number of bytes", d.Pos)
	}
	return out
}

// def lowers a definition that starts at that bit of its first byte, and returns
// how many bits of its last byte it takes, or 0 for all.
func (l *lowering) def(d *schema.Def, at uint64) (out *schema.Def, phase uint64) {
	out = &schema.Def{Name: d.Name, Pos: d.Pos, Body: &schema.Block{}}
	var shared *schema.Block
	for _, f := range d.Fields {
		if at == 0 && (!f.Bits.Known() || f.Bits.Least%8 == 0) {
			out.Body.Items = append(out.Body.Items, l.optional(f))
			continue
		}
		if f.If != nil || !f.Bits.Known() {
			l.refuse(offGrid, f.Pos)
		}
		if shared == nil {
			shared = &schema.Block{Union: true}
			out.Body.Items = append(out.Body.Items, shared)
		}
		shared.Items = append(shared.Items, after(at/8, l.member(f, at%8)))
		if at += f.Bits.Least; at%8 == 0 {
			at, shared = 0, nil
		}
	}
	l.defs = append(l.defs, out)
	return out, at % 8
}

func constantOf(n uint64) *schema.Const { return &schema.Const{Value: n} }

// after places an item so many bytes into a union.
func after(bytes uint64, item schema.Item) schema.Item {
	if bytes == 0 {
		return item
	}
	return &schema.Block{Items: []schema.Item{&schema.Field{Kind: schema.Buffer, Length: constantOf(bytes), Internal: true}, item}}
}

func (l *lowering) optional(f *schema.Field) schema.Item {
	if f.If == nil {
		return l.member(f, 0)
	}
	return &schema.Choice{Arms: []schema.Arm{{Cond: l.expr(f.If, f), Items: []schema.Item{l.member(f, 0)}}}}
}

func (l *lowering) member(f *schema.Field, phase uint64) schema.Item {
	b, t := &schema.Block{}, f.Type()
	var out *schema.Field
	if t.IsNumber() || f.Kind == schema.BitString && f.Format.Show != schema.ShowBytes {
		out = l.scalar(f, phase, b)
	} else {
		out = l.container(f, phase, b)
	}
	b.Items, l.made[f] = append(b.Items, out), lowered{out, b}
	if c := f.Check; c != nil && (c.Then != nil || c.Else != nil) {
		l.refuse("there are statements", c.Cond.Position())
	} else if c != nil {
		out.Assert = l.expr(c.Cond, f)
	}
	return b
}

func (l *lowering) scalar(f *schema.Field, phase uint64, b *schema.Block) *schema.Field {
	n, natural := f.Bits.Least, f.OneBits.Least
	count, counted := f.Length.(*schema.Const)
	if counted {
		natural = count.Value
	}
	switch {
	case !f.Bits.Known() || f.Kind == schema.BitString && !counted:
		l.refuse(offGrid, f.Pos)
	case n == 0 || n > natural || n < natural && (f.Codecs != nil || natural > safeBits):
		l.refuse("of the fieldsize", f.Pos)
	case phase+n > 64:
		l.refuse("a number lies in nine bytes", f.Pos)
	}
	return l.number(f, phase, n, b)
}

// number returns a field for n bits. It may add another to b, which that needs.
func (l *lowering) number(f *schema.Field, phase, n uint64, b *schema.Block) *schema.Field {
	size := (phase + n + 7) / 8
	out := &schema.Field{
		Name: f.Name, Pos: f.Pos, Display: f.Display, Codecs: f.Codecs,
		Int: schema.Int{Size: int(size), Order: schema.BigEndian, Signed: f.Int.Signed && n == 32},
	}
	if n < 8*size {
		out.Int.HighBit, out.Int.LowBit = constantOf(8*size-phase-1), constantOf(8*size-phase-n)
	}
	switch {
	case f.Kind == schema.BitString || n <= 8 || n%8 != 0 || l.isBig(f):
	case phase == 0:
		out.Int.Order = schema.LittleEndian
	default:
		raw := &schema.Field{Name: f.Name + " raw", Int: out.Int, Internal: true}
		out.Kind, out.Value, b.Items = schema.Computed, constantOf(0), append(b.Items, raw)
		out.Int.Size, out.Int.HighBit, out.Int.LowBit = 8, constantOf(n-1), constantOf(0)
		for i := uint64(0); i < n; i += 8 {
			low := bitsOf(&schema.Ref{Name: raw.Name}, i, 8)
			out.Value = &schema.Binary{Op: schema.BitOr, X: out.Value, Y: &schema.Binary{Op: schema.ShiftLeft, X: low, Y: constantOf(n - 8 - i)}}
		}
	}
	return out
}

func bitsOf(x schema.Expr, low, width uint64) schema.Expr {
	return &schema.Binary{Op: schema.BitAnd, X: &schema.Binary{Op: schema.ShiftRight, X: x, Y: constantOf(low)}, Y: constantOf(1<<width - 1)}
}

func (l *lowering) isBig(f *schema.Field) bool {
	return f.Int.Order == schema.BigEndian || f.Int.Order == schema.GroupOrder && l.big
}

func (l *lowering) container(f *schema.Field, phase uint64, b *schema.Block) *schema.Field {
	t, out := f.Type(), &schema.Field{Name: f.Name, Pos: f.Pos, Kind: f.Kind}
	if f.Room != nil {
		fills := f.IsFree() && f.OneBits.Least > 0 || f.Exact && !t.Array
		if b.Within = l.bytes(f.Room, f); !fills || phase != 0 {
			l.refuse("of the fieldsize", f.Pos)
		}
	}
	switch {
	case !t.Array && f.Bits.Known():
		out.Def, _ = l.def(f.Def, phase)
	case phase != 0:
		l.refuse("an array starts inside a byte", f.Pos)
	case t.Def != nil:
		out.Def = l.wholeDef(f.Def)
	case f.Kind == schema.BitString:
		out.Kind, out.Length = schema.Buffer, l.bytes(f.Length, f)
	case f.Kind == schema.Buffer:
		out.Length = l.expr(f.Length, f)
	default:
		out = l.number(f, 0, uint64(t.Bits), nil)
	}
	out.Count, out.Endless = l.expr(f.Count, f), f.Endless
	return out
}

// bytes lowers a number of bits, which must be written so that it is whole bytes.
func (l *lowering) bytes(bits schema.Expr, f *schema.Field) schema.Expr {
	if bits == nil {
		return nil
	}
	if !isWholeBytes(bits) {
		l.refuse(offGrid, f.Pos)
	}
	return &schema.Binary{Op: schema.ShiftRight, X: l.expr(bits, f), Y: constantOf(3)}
}

func isWholeBytes(bits schema.Expr) bool {
	var op schema.Op
	switch x := bits.(type) {
	case *schema.Const:
		return x.Value%8 == 0
	case *schema.Binary:
		op = x.Op
	case *schema.Typed:
		op = x.Op
	}
	switch parts := schema.Parts(bits); op {
	case schema.Mul:
		return isWholeBytes(parts[0]) || isWholeBytes(parts[1])
	case schema.Add, schema.Sub:
		return isWholeBytes(parts[0]) && isWholeBytes(parts[1])
	case schema.ShiftLeft:
		by, ok := parts[1].(*schema.Const)
		return ok && by.Value >= 3
	}
	return false
}

// isOutside reports whether x stays the same while the elements are read.
func (l *lowering) isOutside(x schema.Expr) bool {
	return !contains(x, func(part schema.Expr) bool {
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
	if c, isConst := x.(*schema.Const); x == nil || l.why != (Reason{}) {
		return nil
	} else if isConst {
		return c
	}
	if l.isOutside(x) {
		f := &schema.Field{Name: fmt.Sprint(len(l.inputs)), Int: schema.Int{Size: 8}}
		l.inputs, l.outer.Body.Items = append(l.inputs, x), append(l.outer.Body.Items, f)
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
			return l.view(f, 0, length.Value, l.isBig(f), at)
		} else if f.Kind == schema.BitString && out.Kind == schema.Number {
			return l.ref(f, out, at)
		}
	case *schema.Index:
		if i, ok := x.At.(*schema.Const); ok && isBytes {
			return l.view(f, i.Value, 1, true, at)
		} else if ok && f.Kind == schema.BitString && out.Kind == schema.Number {
			return bitsOf(l.ref(f, out, at), length.Value-1-i.Value, 1)
		}
	case *schema.Alike:
		if text, ok := x.Y.(*schema.Literal); ok && isBytes && length.Value <= 8 && len(text.Bytes) == int(length.Value) {
			return &schema.Binary{Op: schema.Equal, X: l.view(f, 0, length.Value, true, at), Y: constantOf(loadInt([]byte(text.Bytes), true))}
		}
	}
	return nil
}

// view lays a number over some bytes of a buffer, and reads it.
func (l *lowering) view(f *schema.Field, offset, size uint64, big bool, at *schema.Field) schema.Expr {
	b := l.made[f].block
	number := &schema.Field{
		Name: fmt.Sprint(f.Name, " ", len(b.Items)), Internal: true,
		Int: schema.Int{Size: int(size), Order: schema.Order(schema.Truth(big))},
	}
	b.Union, b.Items = true, slices.Insert(b.Items, 0, after(offset, number))
	return l.ref(f, number, at)
}

// ref reads out, which stands in the place of f, from the field at.
func (l *lowering) ref(f, out, at *schema.Field) schema.Expr {
	r := &schema.Ref{Name: out.Name}
	for f != l.top && !at.IsIn(f.Holder()) || f != l.top && at == f.Holder() {
		if f = f.Holder(); l.made[f].field == nil {
			l.refuse("of "+r.Name, at.Pos)
			return nil
		}
		r.Steps, out = slices.Insert(r.Steps, 0, schema.Step{Member: r.Name}), l.made[f].field
		r.Name = out.Name
	}
	if l.refs[r] = out; f.If != nil {
		r.Else = constantOf(0)
	}
	return r
}
