package bdpl

import (
	"cmp"
	"maps"
	"slices"

	"bdec/internal/diag"
	"bdec/schema"
)

// maxFields bounds the members of all variables together, as each use of a
// struct multiplies them.
const maxFields = 100_000

// An instance is what a field was made from.
type instance struct {
	*declaration
	*declarator
	structure *structure
	broken    bool          // its type is unknown, which has been reported
	present   schema.Expr   // the condition of `optional on`, or nil
	hides     *schema.Field // an earlier file of the same name
}

func isFile(f *schema.Field) bool { return f.Kind == schema.File }

type memberName struct {
	owner *schema.Def
	name  string
}

// find returns a definition's field of that name, or nil.
func (c *compiler) find(d *schema.Def, name string) *schema.Field {
	return c.members[memberName{d, name}]
}

func namesOf(fields []*schema.Field) (names []string) {
	for _, f := range fields {
		names = append(names, f.Name)
	}
	return names
}

// declare adds a field to owner for each name. Their expressions are bound later.
func (c *compiler) declare(owner *schema.Def, d *declaration, order schema.Order) {
	for _, name := range d.names {
		if len(c.fields) >= maxFields {
			if !c.Failed() {
				c.Errorf(name.name.pos, "the variables have more than %d members in all, which is the limit", maxFields)
			}
			return
		}
		// Declaring a file again is how a program for the interpreter goes back to its start.
		earlier := c.find(owner, name.name.text)
		if earlier != nil && (d.path == nil || !isFile(earlier)) {
			c.Errorf(name.name.pos, "%q is declared already, at %s", earlier.Name, earlier.Pos.FileLine())
			continue
		}
		f := &schema.Field{Name: name.name.text, Pos: name.name.pos, Owner: owner, Index: len(owner.Fields), Display: schema.Dec}
		owner.Fields = append(owner.Fields, f)
		c.fields[f] = &instance{declaration: d, declarator: name, hides: earlier}
		c.members[memberName{owner, f.Name}] = f
		f.Int.Order = order
		for _, pair := range name.properties {
			if c.isEndian(pair) {
				f.Int.Order = c.orderNamed(pair.args[1], order)
			}
		}
		c.setType(f, d)
	}
}

func (c *compiler) isEndian(pair *node) bool {
	key := pair.args[0]
	if key.text != "endian" {
		c.Warnf(key.pos, `this is ignored: the only property is "endian"`)
	}
	return key.text == "endian"
}

func (c *compiler) orderNamed(n *node, otherwise schema.Order) schema.Order {
	switch n.text {
	case "big":
		return schema.BigEndian
	case "little":
		return schema.LittleEndian
	}
	c.Warnf(n.pos, `this is ignored: "endian" is "big" or "little"`)
	return otherwise
}

func (c *compiler) setType(f *schema.Field, d *declaration) {
	switch base := d.base.text; {
	case base == "file":
		f.Kind = schema.File
	case base == "bit" && d.isArray:
		f.Kind = schema.BitString
	case base == "byte" && d.isArray:
		f.Kind = schema.Buffer
	case base == "bit":
		f.Int.Size = 1
		f.Int.HighBit = &schema.Const{}
		f.Int.LowBit = &schema.Const{}
	case base == "byte":
		f.Int.Size, f.Display = 1, schema.Hex
	case base == "int":
		f.Int.Size, f.Int.Signed = 4, true
	case base == "float":
		f.Int.Size = 4
		f.Codecs = []schema.Codec{{Name: "float"}}
	case base == "double":
		f.Int.Size = 8
		f.Codecs = []schema.Codec{{Name: "float"}}
	default:
		c.setStructType(f, d)
	}
	// Until its size is bound, an array is free.
	f.Endless = d.isArray && (f.Kind == schema.Number || f.Kind == schema.Nested)
}

func (c *compiler) setStructType(f *schema.Field, d *declaration) {
	s := d.structure
	if s == nil {
		s = c.structNamed(f, d)
	}
	in := c.fields[f]
	in.structure, in.broken = s, s == nil
	if s == nil {
		f.Int.Size = 4
		return
	}
	depth := 0
	for outer := f; outer != nil; outer = outer.Holder() {
		depth++
	}
	f.Kind = schema.Nested
	f.Def = &schema.Def{Name: s.name.text, Pos: s.name.pos, Holder: f}
	if depth > schema.MaxNesting {
		c.Errorf(f.Pos, "structs nest more than %d deep, which is the limit", schema.MaxNesting)
		return
	}
	for _, m := range s.members {
		c.declare(f.Def, m.decl, f.Int.Order)
	}
	if d.structure != nil {
		c.define(f, s)
	}
}

// A structName is a name inside a struct or, if that is nil, at the top level.
type structName struct {
	within *structure
	name   string
}

func (c *compiler) nameBeside(f *schema.Field, name string) structName {
	if f.Holder() == nil {
		return structName{nil, name}
	}
	return structName{c.fields[f.Holder()].structure, name}
}

func (c *compiler) define(f *schema.Field, s *structure) {
	key := c.nameBeside(f, s.name.text)
	if earlier := c.defined[key]; earlier == nil {
		c.defined[key], c.types[key.name] = s, cmp.Or(c.defined[structName{nil, key.name}], s)
	} else if earlier != s {
		c.Errorf(s.name.pos, "struct %s is defined already, at %s", key.name, earlier.name.pos.FileLine())
	}
}

// structNamed resolves `type struct` where it is written, which is where it is
// first met: a later use of the struct around it changes nothing.
func (c *compiler) structNamed(f *schema.Field, d *declaration) *structure {
	s, known := c.resolved[d]
	if known {
		return s
	}
	name := d.typeName.text
	for at := f; at != nil && s == nil; at = at.Holder() {
		s = c.defined[c.nameBeside(at, name)]
	}
	s = cmp.Or(s, c.types[name])
	if s == nil {
		c.Errorf(d.typeName.pos, "no struct %q is complete before this%s", name, diag.DidYouMean(name, maps.Keys(c.types)))
	}
	c.resolved[d] = s
	return s
}

// bindGlobals binds the expressions of all declarations. A struct cannot be
// defined without a variable, which is no fault if the struct's names make sense
// only where it is used again. Such a variable is dropped.
func (c *compiler) bindGlobals(root *schema.Field) {
	instances := map[*structure]int{}
	for _, in := range c.fields {
		instances[in.structure]++
	}
	var spare []*schema.Field
	for _, f := range slices.Clone(c.program.Globals.Fields) {
		if in := c.fields[f]; in != nil && in.declaration.structure != nil && instances[in.structure] > 1 && f != root {
			spare = append(spare, f)
		} else if in != nil {
			c.bind(f)
		}
	}
	for len(spare) > 0 {
		i := slices.IndexFunc(spare, func(f *schema.Field) bool { return c.used[f] })
		if i < 0 {
			break
		}
		c.bind(spare[i])
		spare = slices.Delete(spare, i, i+1)
	}
	globals := c.program.Globals
	globals.Fields = slices.DeleteFunc(globals.Fields, func(f *schema.Field) bool { return slices.Contains(spare, f) })
}

// bindSize binds the size of an array, which other expressions need for its type.
func (c *compiler) bindSize(f *schema.Field) {
	in := c.fields[f]
	if in.count == nil || f.Elements() != nil {
		return
	}
	size := &f.Count
	f.Endless = false
	if f.Kind == schema.Buffer || f.Kind == schema.BitString {
		size = &f.Length
	}
	// The size may mention its own array.
	*size = &schema.Address{}
	outer := c.scope
	c.scope = scope{field: f}
	*size = c.size(in.count, "an array's size")
	c.scope = outer
}

func (c *compiler) size(n *node, what string) schema.Expr {
	v := c.integer(n, what)
	if k, ok := v.x.(*schema.Const); ok && int64(k.Value) < 0 {
		c.Errorf(n.pos, "%s cannot be %d", what, int64(k.Value))
	}
	return v.x
}

func (c *compiler) bind(f *schema.Field) {
	in := c.fields[f]
	c.bindSize(f)
	c.scope = scope{field: f}
	if in.optional != nil {
		in.present = c.truth(c.expr(in.optional)).x
	}
	if in.fieldSize != nil {
		f.Room = c.size(in.fieldSize, "a fieldsize")
		f.Exact = !in.bracketed
		c.checkFieldSize(f)
	}
	if f.Def != nil {
		for _, inner := range f.Def.Fields {
			c.bind(inner)
		}
		f.Def.Body = c.items(f.Def)
	}
	if in.check != nil {
		c.scope = scope{field: f, inCheck: true}
		f.Check = c.check(f, in.check)
	}
	c.scope = scope{}
}

func (c *compiler) checkFieldSize(f *schema.Field) {
	v := variable(f.Pos, f)
	room, constant := f.Room.(*schema.Const)
	switch {
	case isFile(f):
		c.Errorf(f.Pos, "a file has no fieldsize")
	case v.t.IsNumber() && v.t.Float && (!constant || room.Value != 32 && room.Value != 64):
		c.Errorf(f.Room.Position(), "the fieldsize of a float or a double is 32 or 64")
	case !constant || v.t.Def != nil || v.width == 0 || room.Value <= v.width:
	case !f.Exact:
		c.Warnf(room.Pos, "%q has %d bits, and a fieldsize in parentheses reads no more; without them it takes all %d",
			f.Name, v.width, room.Value)
	case v.t.IsNumber() && room.Value > 64:
		c.Errorf(room.Pos, "the fieldsize of a number is 64 at most")
	}
}

// items returns a definition's body.
func (c *compiler) items(d *schema.Def) *schema.Block {
	b := &schema.Block{Pos: d.Pos}
	for _, f := range d.Fields {
		var item schema.Item = f
		if in := c.fields[f]; in != nil && in.present != nil {
			item = &schema.Choice{Arms: []schema.Arm{{Cond: in.present, Items: []schema.Item{f}}}}
		}
		b.Items = append(b.Items, item)
	}
	return b
}

func (c *compiler) check(f *schema.Field, k *check) *schema.Check {
	out := &schema.Check{Warn: k.onFail == nil && (k.condition == nil || k.onPass == nil)}
	if k.condition != nil {
		out.Cond = c.truth(c.expr(k.condition)).x
	} else {
		out.Cond = c.isOneOf(k.pos, c.named(k.pos, f), k.values).x
	}
	if k.onPass != nil && len(k.onPass.args) > 0 {
		out.Then = c.statement(k.onPass)
	}
	if k.onFail != nil && len(k.onFail.args) > 0 {
		out.Else = c.statement(k.onFail)
	}
	if out.Then == nil && out.Else == nil && !out.Warn {
		return nil
	}
	return out
}

// isOneOf returns whether v is one of the values, or in one of the ranges. It
// halves the list, so that a long one does not nest deeply.
func (c *compiler) isOneOf(pos schema.Pos, v value, list []*node) value {
	if v.t.Def != nil {
		return c.fault(pos, "a struct has no value to look for in a list; write a condition, as in satisfies {a < b}")
	}
	if half := len(list) / 2; half > 0 {
		return c.binary(pos, "||", c.isOneOf(pos, v, list[:half]), c.isOneOf(pos, v, list[half:]))
	}
	n := list[0]
	if !n.is("..") {
		return c.binary(pos, "==", v, c.expr(n))
	}
	from := c.expr(n.args[0])
	to := c.expr(n.args[1])
	between := func(low, high value) value {
		return c.binary(pos, "&&", c.binary(pos, ">=", v, low), c.binary(pos, "<=", v, high))
	}
	rising, known := c.binary(pos, "<=", from, to).x.(*schema.Const)
	if known && rising.Value == 0 {
		return between(to, from)
	}
	return between(from, to)
}
