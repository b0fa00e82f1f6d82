package bdpl

import (
	"slices"

	"bdec/internal/diag"
	"bdec/schema"
)

// variable returns a field as it is in the elements that are being read.
func variable(pos schema.Pos, f *schema.Field) value {
	v := typed(&schema.Variable{Pos: pos, Field: f}, f.Type())
	if n, ok := f.Elements().(*schema.Const); ok {
		v.width = schema.MulSizes(n.Value, uint64(v.t.Bits))
	}
	v.isPlace = true
	return v
}

// named is variable for a field that the program names.
func (c *compiler) named(pos schema.Pos, f *schema.Field) value {
	if c.fields[f].broken {
		return bad(pos)
	}
	top := f
	for top.Holder() != nil {
		top = top.Holder()
	}
	c.used[top] = c.used[top] || !c.field.IsIn(top)
	c.bindSize(f)
	return variable(pos, f)
}

// findBefore is find, for code that comes after that many of the fields.
func (c *compiler) findBefore(d *schema.Def, name string, bound int) *schema.Field {
	f := c.find(d, name)
	for f != nil && f.Index >= bound && c.fields[f].hides != nil {
		f = c.fields[f].hides
	}
	return f
}

// lookUp finds a name among the siblings, then outwards. What is declared
// earlier comes first; code in a declaration can also see what follows.
func (c *compiler) lookUp(name string) *schema.Field {
	if c.field == nil {
		if f := c.findBefore(c.program.Globals, name, c.visibleGlobals); f != nil && f.Index < c.visibleGlobals {
			return f
		}
		return nil
	}
	var later *schema.Field
	for at := c.field; at != nil; at = at.Holder() {
		switch f := c.findBefore(at.Owner, name, at.Index); {
		case f == nil:
		case f.Index < at.Index || f == at && (at != c.field || c.inCheck):
			return f
		case later == nil:
			later = f
		}
	}
	return later
}

func (c *compiler) name(n *node) value {
	f := c.lookUp(n.text)
	if f == nil {
		return c.unknown(n)
	}
	// Such a member would have its value from the record before, or none.
	if f.Holder() != nil && !c.inCheck && c.field.IsIn(f.Holder()) && !c.isRead(f) {
		return c.fault(n.pos, "%q is not read yet, and what decides the layout may only look back", n.text)
	}
	return c.named(n.pos, f)
}

// isRead reports whether a member of an enclosing struct is begun before the current field.
func (c *compiler) isRead(f *schema.Field) bool {
	at := c.field
	for at.Owner != f.Owner {
		at = at.Holder()
	}
	return f.Index < at.Index || f == at && at != c.field
}

func (c *compiler) unknown(n *node) value {
	if f := c.find(c.program.Globals, n.text); f != nil {
		return c.fault(n.pos, "%q is declared later, at %s", n.text, f.Pos.FileLine())
	}
	if c.types[n.text] != nil {
		return c.fault(n.pos, "%q is a type, not a variable", n.text)
	}
	if c.Full() {
		return c.fault(n.pos, "unknown name %q", n.text)
	}
	names := namesOf(c.globals)
	for at := c.field; at != nil; at = at.Holder() {
		names = append(names, namesOf(at.Owner.Fields)...)
	}
	return c.fault(n.pos, "unknown name %q%s", n.text, diag.DidYouMean(n.text, slices.Values(names)))
}

// structAround returns the struct, or the current element, that f stands for.
func (c *compiler) structAround(pos schema.Pos, f *schema.Field) value {
	v := c.named(pos, f)
	v.x.(*schema.Variable).Current = v.t.Array
	v.t.Array = false
	return v
}

func (c *compiler) this(n *node) value {
	switch {
	case c.field != nil && c.field.Holder() != nil:
		return c.structAround(n.pos, c.field.Holder())
	case c.field != nil && c.field.Def != nil && !c.field.Type().Array:
		return c.named(n.pos, c.field)
	}
	return c.fault(n.pos, "there is no struct around this")
}

// parentMember compiles this::name, which looks in the struct around the current one.
func (c *compiler) parentMember(n *node) value {
	if !n.args[0].is("this") {
		return c.fault(n.pos, `"::" follows only this; a member is selected with "."`)
	}
	if c.field == nil || c.field.Holder() == nil {
		return c.fault(n.pos, "there is no struct around this")
	}
	return c.memberOf(n, c.field.Holder().Owner, nil)
}

func (c *compiler) member(n *node) value {
	v := c.expr(n.args[0])
	switch {
	case v.bad:
		return v
	case v.t.Def == nil:
		return c.fault(n.args[0].pos, "%s has no members", describe(v.t))
	case v.t.Array:
		return c.fault(n.args[0].pos, "this is an array; pick an element, as in %s[0].%s",
			n.args[0].pos.Excerpt(), n.args[1].text)
	}
	in, isElement := v.x.(*schema.Index)
	if !isElement {
		in = v.x.(*schema.Variable).In
	}
	return c.memberOf(n, v.t.Def, in)
}

func (c *compiler) memberOf(n *node, d *schema.Def, in *schema.Index) value {
	name := n.args[1]
	f := c.find(d, name.text)
	if f == nil {
		hint := diag.DidYouMean(name.text, slices.Values(namesOf(d.Fields)))
		return c.fault(name.pos, "%s has no member %q%s", d.Name, name.text, hint)
	}
	v := c.named(n.pos, f)
	if !v.bad {
		v.x.(*schema.Variable).In = in
	}
	return v
}

func (c *compiler) subscript(n *node) value {
	array := c.expr(n.args[0])
	list := n.args[1:]
	var ranges []schema.Range
	elements := uint64(0)
	known := true
	for _, item := range list {
		if !item.is("..") {
			ranges = append(ranges, schema.Range{From: c.integer(item, "an index").x})
			elements++
			continue
		}
		r := schema.Range{From: c.integer(item.args[0], "an index").x, To: c.integer(item.args[1], "an index").x}
		from, fromKnown := r.From.(*schema.Const)
		to, toKnown := r.To.(*schema.Const)
		ranges = append(ranges, r)
		known = known && fromKnown && toKnown
		if known {
			elements += max(from.Value, to.Value) - min(from.Value, to.Value) + 1
		}
	}
	_, isVariable := array.x.(*schema.Variable)
	switch {
	case array.bad:
		return array
	case !array.t.Array:
		return c.fault(n.args[0].pos, "%s has no elements", describe(array.t))
	case !isVariable:
		return c.fault(n.args[0].pos, "only an array that is a variable takes an index; assign this to one")
	case !c.inBounds(array, ranges):
		return bad(n.pos)
	}
	v := typed(&schema.Selection{Pos: n.pos, Array: array.x, Ranges: ranges}, array.t)
	if len(ranges) == 1 && ranges[0].To == nil {
		element := schema.Type{Scalar: array.t.Scalar, Def: array.t.Def}
		v = typed(&schema.Index{Pos: n.pos, Array: array.x, At: ranges[0].From}, element)
	} else if known {
		v.width = schema.MulSizes(elements, uint64(v.t.Bits))
	}
	v.isPlace = true
	return v
}

func (c *compiler) inBounds(array value, ranges []schema.Range) bool {
	f := schema.Base(array.x).Field
	count, counted := f.Elements().(*schema.Const)
	for _, r := range ranges {
		for _, end := range []schema.Expr{r.From, r.To} {
			if i, ok := end.(*schema.Const); ok && counted && i.Value >= count.Value {
				c.Errorf(i.Pos, "index %d is out of range: %q has a size of %d", int64(i.Value), f.Name, count.Value)
				return false
			}
		}
	}
	return true
}

// measure compiles $, $# and #.
func (c *compiler) measure(n *node) value {
	v := c.expr(n.args[0])
	_, isSelection := v.x.(*schema.Selection)
	m := &schema.Measure{Pos: n.pos, Of: v.x}
	switch {
	case v.bad:
		return v
	case !v.isPlace || schema.Base(v.x) == nil:
		return c.fault(n.args[0].pos, "%s needs a variable", n.text)
	case n.is("#"):
		m.What = schema.ByteSize
	case n.is("$#") && !v.t.Array && !v.t.File:
		return c.fault(n.args[0].pos, "$# counts the elements of an array or the bytes of a file, and this is %s", describe(v.t))
	case n.is("$") && (v.t.IsNumber() || isSelection):
		return c.fault(n.args[0].pos, "only a file, a struct or a whole array has a position")
	case n.is("$"):
		m.What = schema.Position
	}
	return position(m)
}

func position(m *schema.Measure) value {
	v := typed(m, schema.Type{Scalar: long})
	v.magnitude, v.isPlace = 62, m.What == schema.Position || m.What == schema.BitPosition
	return v
}
