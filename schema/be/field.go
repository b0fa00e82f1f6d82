package be

import (
	"maps"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// field = [ expr | "..." ] type { attribute } str
func (p *parser) field(list *itemList) {
	p.reads = p.reads[:0]
	f := &openField{Field: &schema.Field{}, defaults: p.defaults}
	start := p.peek().pos
	f.Endless = p.accept("...")
	if !f.Endless && !p.atType() {
		f.Count = p.bareExpr()
	}
	alignment := p.fieldType(f)
	for !p.peek().startsString() {
		p.checkMissingName()
		p.attribute(f)
	}
	name := p.str("the field's name in quotes")
	f.Name = name.text
	f.Pos = p.since(start)

	f.typed = f.typed || f.isTyped
	f.wrapBare()
	before := p.open.fields
	if f.Kind == schema.Nested && f.Def == nil {
		p.droppedFields[trim(f.Name)] = true
		p.place(list, f.controls, before, nil)
		return
	}
	p.applyAttributes(f)
	item := p.withOrder(f)
	p.quoteField(f)
	p.open.fields++
	p.open.numbers[trim(f.Name)] = p.open.numbers[trim(f.Name)] || f.IsNumeric()
	if f.Keep {
		p.visibleLater[trim(f.Name)] = true
	}

	var items []schema.Item
	if f.atSymbol {
		items = append(items, &schema.Seek{Pos: name.pos, Offset: p.symbol(trim(name.text), name.pos)})
	}
	items = append(items, aligned(f.Pos, alignment)...)
	p.place(list, f.controls, before, append(items, item))
}

// checkMissingName explains `expr "name"` and `valid "name"` with no second string.
func (p *parser) checkMissingName() {
	t := p.peek()
	if p.last.kind != tString || isAttribute(t) || t.kind == tInvalid || t.kind == tName && !t.startsLine {
		return
	}
	p.droppedFields[trim(p.last.text)] = true
	p.fail(p.last.pos, "this string is an expression, so the field's name must follow it")
}

// atType reports whether a field starts with its type, and not with a count.
func (p *parser) atType() bool {
	t := p.peek()
	switch {
	case t.numberSize() > 0, t.is("buf"), t.is("expr"):
		return true
	case t.kind != tName:
		if !startsOperand(t) {
			p.unexpected("a field")
		}
		return false
	}
	name := p.name("a field")
	next := p.peek()
	if next.is("{") && p.defs[name.text] == nil {
		p.unknown("word", name, maps.Keys(wordSet("struct union")))
		syntax.Unwind()
	}
	p.unread(token{kind: tName, text: name.text, pos: name.pos})
	if p.defs[name.text] != nil {
		return true
	}
	// After a count, the word of an extension may be a definition's name.
	isType := next.kind == tName && (p.defs[next.text] != nil || next.text == p.open.Name)
	return next.startsString() || isAttribute(next) && !isType
}

// type = "n8" | ... | "n64" | "b1" | ... | "b64" | "buf" ( expr | "..." ) | "expr" str | name
//
// It returns the type's automatic alignment.
func (p *parser) fieldType(f *openField) uint64 {
	switch t := p.peek(); {
	case t.numberSize() > 0:
		f.Kind = schema.Number
		f.Int.Size = p.next().numberSize()
		return p.align.number[f.Int.Size]
	case p.accept("buf"):
		f.Kind = schema.Buffer
		if !p.accept("...") {
			if !startsOperand(p.peek()) {
				p.unexpected(`the buffer's size, or "..."`)
			}
			f.Length = p.bareExpr()
		}
		return 1
	case p.accept("expr"):
		value := p.str("an expression in quotes after expr")
		f.Kind = schema.Computed
		f.Int.Size = 8
		f.value = &value
		return 1
	}
	name := p.name("a type after the count")
	f.Kind, f.Def = schema.Nested, p.defs[name.text]
	if f.Def == nil && name.text == p.open.Name {
		f.Def = p.open.Def
	}
	if width := bitWidth(name.text); f.Def == nil && 0 < width && width <= schema.MaxBitField {
		f.Kind = schema.Number
		f.Int.Width = uint8(width)
		return 1
	}
	if f.Def == nil {
		p.noDefinition(name)
	}
	return p.align.def
}

// applyAttributes moves the attributes into the field, and reports those that do not
// suit its type.
func (p *parser) applyAttributes(f *openField) {
	f.Within = f.within
	if f.within != nil && f.Kind == schema.Computed {
		p.Errorf(f.within.Position(), "an expr field takes no bytes, so it cannot fill a window")
	}
	if f.Int.HighBit != nil && f.Int.Size == 0 {
		p.Errorf(f.bitsWord.pos, "bits needs a field of type n8 to n64, or expr")
		f.Int.HighBit, f.Int.LowBit = nil, nil
	}
	p.applyToPointer(f)
	if f.Kind == schema.Nested {
		const why = "on a definition, whose fields keep the attributes they were written with"
		for _, g := range []group{displayGroup, orderGroup, signGroup, ztermGroup} {
			p.warnIfWritten(f.written[g], why)
		}
		p.warnIfWritten(f.mapWord, why)
		f.Map = nil
		return
	}
	f.Int.Order = f.order
	f.Int.Signed = f.signed
	f.Display = f.display
	if f.Map != nil {
		f.Display = schema.Named
	}
	if f.Kind == schema.Buffer && !f.IsNumeric() {
		p.applyToBytes(f)
	}
	if f.Kind == schema.Computed {
		p.warnIfWritten(f.written[orderGroup], "on an expr field, which reads no bytes")
	}
	// A default zterm is meant for text, and would cut other buffers short.
	written := f.written[ztermGroup]
	f.Zterm = f.zterm && (f.HoldsText() || f.Kind == schema.Buffer && written.is("zterm"))
	if f.zterm && !f.Zterm {
		p.warnIfWritten(written, "on a number that is not shown as text")
	}
}

// applyToBytes serves a buffer that no codec makes a number of.
func (p *parser) applyToBytes(f *openField) {
	const why = "on a buffer that no codec makes a number of"
	p.warnIfWritten(f.mapWord, why)
	p.warnIfWritten(f.written[signGroup], why)
	if len(f.Codecs) == 0 {
		p.warnIfWritten(f.written[orderGroup], why)
	}
	f.Map, f.Display = nil, f.display
	if f.Display != schema.ASCII && f.Display != schema.EBCDIC && f.Display != schema.Hex {
		p.warnIfWritten(f.written[displayGroup], why)
		f.Display = schema.Hex
	}
}

func (p *parser) applyToPointer(f *openField) {
	if f.target == nil {
		if f.step.kind == tKeyword {
			p.Errorf(f.step.pos, "as an attribute, %s is a step in following a pointer, and this field has no ptr", f.step.text)
		}
		p.warnIfWritten(f.written[pointerGroup], "without ptr")
		return
	}
	field, target := f.Field, f.target.text
	field.Pointer = &schema.Pointer{
		FollowZero: f.followZero, Scaled: f.scaled, Relative: f.relative, Segmented: f.segmented,
		Mult: f.mult, Add: f.add, Align: f.align, Typed: f.typed,
	}
	p.deferred = append(p.deferred, func() {
		field.Pointer.Target = p.defs[target]
		if field.Pointer.Target == nil {
			field.Pointer = nil // as in `ptr void`
		}
	})
}

// warnIfWritten warns of an attribute, if t is one and not the zero token.
func (p *parser) warnIfWritten(t token, why string) {
	if t.kind == tKeyword {
		p.Warnf(t.pos, "%s has no effect %s", t.text, why)
	}
}

// withOrder returns the field, inside a block of its own if it has be_if.
func (p *parser) withOrder(f *openField) schema.Item {
	if f.bigIf == nil {
		return f.Field
	}
	switch written := f.written[orderGroup]; {
	case f.Kind == schema.Nested:
		p.Warnf(f.bigIf.pos, "be_if has no effect on the fields of a definition; put it after that definition's struct")
	case written.kind == tKeyword:
		p.Warnf(f.bigIf.pos, "be_if has no effect on a field that has %s", written.text)
	default:
		f.Int.Order = schema.GroupOrder
	}
	for _, r := range p.reads {
		r.Int.Order = schema.GroupOrder
	}
	b := &schema.Block{Pos: f.Pos, Items: []schema.Item{f.Field}}
	p.quote(&b.BigIf, *f.bigIf, f.scope(p, p.open.fields))
	return b
}
