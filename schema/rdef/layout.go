package rdef

import (
	"slices"

	"bdec/internal/bmessage"
	"bdec/schema"
)

// A Use says what a script is to decode.
type Use struct {
	Include []string
	Root    string // the type of a stream's records, or "" for a container of resources
	Once    bool   // the stream has only one record, which ends with the input
}

// Compile returns the IR of a script's types.
func Compile(l *schema.Loader, source *schema.Source, u Use) *schema.Schema {
	script := Parse(&l.Diagnostics, source, Options{Include: u.Include})
	if script == nil {
		return nil
	}
	c := &layouter{
		Loader:  l,
		Script:  script,
		defs:    map[placement]*schema.Def{},
		sizes:   map[*dataType]schema.Extent{},
		layouts: map[*dataType]schema.Tagged{},
	}
	c.schema = &schema.Schema{Root: u.Root, Tags: &schema.Tags{Container: u.Root == ""}}
	if u.Root != "" {
		c.root(u)
	}
	if c.schema.Tags.Container || c.hasMessage {
		c.tags()
	}
	if !l.Failed() {
		l.Check(c.schema)
	}
	return c.schema
}

type layouter struct {
	*schema.Loader
	*Script
	schema     *schema.Schema
	defs       map[placement]*schema.Def
	sizes      map[*dataType]schema.Extent
	layouts    map[*dataType]schema.Tagged
	hasMessage bool
}

// A placement is a type, with what is known of the bytes around a value of it.
type placement struct {
	of    *dataType
	after schema.Extent // the bytes from the value's end to the window's end
	cut   uint64        // the bytes that are kept of a longer value, or 0
}

var (
	atEnd = schema.Extent{Known: true}
	// beforePadding is after a value that zeros may follow. A last raw field takes
	// them, as one with a size does, but no field can be found by counting back.
	beforePadding = schema.Extent{Bytes: 1}
)

func (c *layouter) root(u Use) {
	t := c.lookUp(u.Root)
	switch after := (schema.Extent{Known: u.Once}); {
	case t == nil:
		c.Errorf(schema.Pos{}, "--root: the script has no type %q%s", u.Root, c.nearType(u.Root))
	case t.class == record:
		c.def(placement{of: t, after: after})
	default:
		// The values themselves are the records.
		f := c.value(field{name: t.name, of: t}, 0, after)
		f.Endless = true
		c.define(t.name, t.pos, f)
	}
}

// define adds a definition. Those that the root leads to come first, so its name finds it.
func (c *layouter) define(name string, pos schema.Pos, fields ...*schema.Field) *schema.Def {
	d := &schema.Def{Name: name, Pos: pos, Body: &schema.Block{Pos: pos}}
	for _, f := range fields {
		d.Body.Items = append(d.Body.Items, f)
	}
	c.Layout(d)
	c.schema.Defs = append(c.schema.Defs, d)
	return d
}

func (c *layouter) sizeOf(t *dataType) schema.Extent {
	if t.class != record {
		return schema.Extent{Bytes: t.defaultValue.size, Known: t.class < text}
	}
	size, done := c.sizes[t]
	if !done {
		size = atEnd
		for _, f := range t.fields {
			size = c.plus(size, f)
		}
		c.sizes[t] = size
	}
	return size
}

func (c *layouter) plus(size schema.Extent, f field) schema.Extent {
	own := schema.Extent{Bytes: f.size, Known: true}
	if f.size == 0 {
		own = c.sizeOf(f.of)
	}
	if !size.Known || !own.Known {
		return schema.Extent{}
	}
	return schema.Extent{Bytes: size.Bytes + own.Bytes, Known: true}
}

func (c *layouter) def(at placement) *schema.Def {
	t := at.of
	if c.sizeOf(t).Known {
		at.after = atEnd
	}
	if d := c.defs[at]; d != nil {
		return d
	}
	afters := make([]schema.Extent, len(t.fields))
	after := at.after
	for i, f := range slices.Backward(t.fields) {
		afters[i] = after
		after = c.plus(after, f)
	}
	var fields []*schema.Field
	left := at.cut
	for i, f := range t.fields {
		size := f.size
		if at.cut > 0 {
			size = min(c.plus(atEnd, f).Bytes, left)
			if size == 0 {
				break
			}
			left -= size
		}
		v := c.value(f, size, afters[i])
		// A number or a record that is shorter than its field is padded.
		fields = append(fields, v)
		if v.Within == nil && v.Kind != schema.Buffer && size > c.sizeOf(f.of).Bytes {
			padding := constantAt(size-c.sizeOf(f.of).Bytes, f.pos)
			fields = append(fields, &schema.Field{Pos: f.pos, Kind: schema.Buffer, Length: padding, Internal: true})
		}
	}
	c.defs[at] = c.define(t.name, t.pos, fields...)
	return c.defs[at]
}

func constantAt(n uint64, pos schema.Pos) schema.Expr { return &schema.Const{Pos: pos, Value: n} }

// value returns the IR of a field that has been given a size, or 0.
func (c *layouter) value(f field, size uint64, after schema.Extent) *schema.Field {
	v := &schema.Field{Name: f.name, Pos: f.pos, Kind: schema.Buffer, Display: schema.Dec}
	t := f.of
	own := c.sizeOf(f.of)
	var given schema.Expr
	if size > 0 {
		given = constantAt(size, f.pos)
		after = beforePadding
	}
	isCut := own.Known && 0 < size && size < own.Bytes
	switch {
	case t.class == record && isCut:
		v.Kind = schema.Nested
		v.Def = c.def(placement{of: t, cut: size})
	case t.class == record:
		v.Kind = schema.Nested
		v.Def = c.def(placement{of: t, after: after})
		if !own.Known {
			v.Within = given
		}
	case t.class == message:
		v.Kind = schema.Message
		v.Within = given
		c.hasMessage = true
	case t.class == text:
		v.Display = schema.ASCII
		v.Zterm = true
		v.Length = given
	case t.class == raw && size == 0:
		v.Length = c.rest(f, after)
	case t.class == raw, t.class == floating && isCut:
		v.Length = given
	default:
		v.Kind = schema.Number
		v.Int = (schema.Int{Size: int(own.Bytes), Signed: t.class == signed})
		if isCut {
			v.Int.Size = int(size)
		}
		if name := map[class]string{floating: "float", boolean: "bool"}[t.class]; name != "" {
			v.Codecs = []schema.Codec{{Pos: f.pos, Name: name}}
		}
	}
	return v
}

// rest returns the length of a raw field, which is what the fields after it leave.
func (c *layouter) rest(f field, after schema.Extent) schema.Expr {
	if after == atEnd || after == beforePadding {
		return nil
	}
	if !after.Known {
		c.Errorf(f.pos, "the bytes do not say where the raw field %q ends; give it a size, as in %s[16]", f.name, f.name)
	}
	left := func() schema.Expr {
		return &schema.Binary{
			Pos: f.pos,
			Op:  schema.Sub,
			X:   &schema.Read{Pos: f.pos, Func: schema.EndAddr},
			Y:   &schema.Address{Pos: f.pos},
		}
	}
	// In too short a value it is empty, so the fault names the field that is cut.
	needed := constantAt(after.Bytes, f.pos)
	return &schema.Cond{
		Pos: f.pos, If: &schema.Binary{Pos: f.pos, Op: schema.Less, X: left(), Y: needed},
		Then: constantAt(0, f.pos), Else: &schema.Binary{Pos: f.pos, Op: schema.Sub, X: left(), Y: needed},
	}
}

// layout returns that of a value which fills its window.
func (c *layouter) layout(t *dataType) schema.Tagged {
	if l, done := c.layouts[t]; done {
		return l
	}
	f := field{name: "value", pos: t.pos, of: t}
	// A built-in type of one field only gives that a code and a name.
	if t == builtInNames[t.name] && len(t.fields) == 1 {
		f.of = t.fields[0].of
	}
	v := c.value(f, 0, atEnd)
	v.Zterm = false
	c.define("", t.pos, v)
	c.layouts[t] = schema.Tagged{Name: t.name, Field: v, Binding: f.of.class == message}
	return c.layouts[t]
}

func (c *layouter) tags() {
	tags := c.schema.Tags
	tags.ByCode = map[bmessage.Code][]schema.Tagged{}
	tags.ByKey = map[bmessage.Key]schema.Tagged{}
	tags.Bytes = c.layout(rawType)
	builtInCodes := map[bmessage.Code]bool{}
	var builtIns []*dataType
	for _, t := range builtInTypes {
		if !builtInCodes[t.code] {
			builtIns = append(builtIns, t)
			builtInCodes[t.code] = true
		}
	}
	for _, t := range c.declared {
		// In a stream, a type with no code of its own is only a part of others.
		if tags.Container || t.code != rawType.code {
			l := c.layout(t)
			l.Binding = l.Binding || !builtInCodes[t.code]
			tags.ByCode[t.code] = append(tags.ByCode[t.code], l)
		}
	}
	for _, t := range append(builtIns, wideTypes()...) {
		tags.ByCode[t.code] = append(tags.ByCode[t.code], c.layout(t))
	}
	for _, r := range c.Resources {
		if tags.Container && (c.types[r.of.name] != nil || r.Code == rawType.code && r.of.class == raw) {
			tags.ByKey[r.Key] = c.layout(r.of)
		}
	}
}

// wideTypes are the forms that rc does not write: those of 64-bit programs, and
// the version of BeOS, which has a second one for the system.
func wideTypes() (all []*dataType) {
	for _, name := range []string{"size_t", "ssize_t", "time_t"} {
		wide := *builtInNames[name]
		wide.defaultValue = ready(make([]byte, 8))
		all = append(all, &wide)
	}
	version := builtInNames["app_version"]
	both := *version
	both.fields = append(slices.Clip(version.fields), field{name: "system", pos: version.pos, of: version})
	return append(all, &both)
}
