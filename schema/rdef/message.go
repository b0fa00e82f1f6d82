package rdef

import (
	"cmp"

	"bdec/internal/bmessage"
	"bdec/schema"
)

// anyType is the code of an item that joins a field of any type.
var anyType = bmessage.CodeOf("ANYT")

// An openMessage is a message whose items are being read.
type openMessage struct {
	*parser
	bmessage.Message
	byName map[string]int
}

// message = "message" [ "(" integer ")" ] [ "{" [ item { "," item } ] "}" ]
func (p *parser) message() value {
	d := openMessage{parser: p, byName: map[string]int{}}
	if p.accept("(") {
		d.What = uint32(p.integer())
		p.expect(")")
	}
	if p.accept("{") {
		p.listOrNothing(d.item)
	}
	return value{of: messageType, data: d.Flatten()}
}

// archive = "archive" [ "(" ( string | [ string ] "," integer ) ")" ] name "{" item { "," item } "}"
func (p *parser) archive() value {
	d := openMessage{parser: p, byName: map[string]int{}}
	var addOn token
	if p.accept("(") {
		if !p.peek(0).is(",") {
			addOn = p.expectKind(tString, `an add-on's signature, or ","`)
		}
		if p.accept(",") {
			d.What = uint32(p.integer())
		}
		p.expect(")")
	}
	class := p.expectKind(tName, "a class")
	p.expect("{")
	p.list(d.item)
	d.add("class", stringType.code, []byte(class.text+"\x00"), class.pos)
	if addOn.kind == tString {
		d.add("add_on", stringType.code, []byte(p.nameIn(addOn)+"\x00"), addOn.pos)
	}
	return value{of: messageType, data: d.Flatten()}
}

// item = code [ datatype ] string "=" expr
func (d *openMessage) item() {
	code := d.code()
	var to *dataType
	if t := d.peek(0); t.kind == tName || t.is("array") || t.is("message") || t.is("archive") {
		to = d.datatype()
	}
	name := d.expectKind(tString, "an item's name in quotes")
	d.expect("=")
	v := d.expr()
	v = d.cast(v, cmp.Or(to, v.of))
	d.add(d.nameIn(name), *cmp.Or(code, &v.of.code), v.data, name.pos)
}

func (d *openMessage) add(name string, code bmessage.Code, data []byte, pos schema.Pos) {
	i, exists := d.byName[name]
	switch {
	case len(data) == 0:
		d.Warnf(pos, "this item is left out, as rc does, because it has no bytes")
		return
	case !exists:
		i = len(d.Fields)
		d.Fields = append(d.Fields, bmessage.Field{Name: name, Code: code})
		d.byName[name] = i
	case code != d.Fields[i].Code && code != anyType:
		d.Warnf(pos, "this item is left out, as rc does, because it is %s and the field %q is %s", code, name, d.Fields[i].Code)
		return
	}
	d.charge(uint64(len(data)), pos)
	d.Fields[i].Items = append(d.Fields[i].Items, bmessage.Item{Data: data})
}
