package be

import "bdec/schema"

// atRequirement reports whether the next item is one. A definition of that name comes first.
func (p *parser) atRequirement() bool {
	t := p.peek()
	if t.kind != tName || t.text != "require" && t.text != "expect" {
		return false
	}
	if p.defs[t.text] != nil || t.text == p.open.Name {
		return false
	}
	p.next()
	followed := p.peek().startsString()
	p.unread(t)
	return followed
}

// requirement = ( "require" | "expect" ) str str
func (p *parser) requirement(list *itemList) {
	word := p.next()
	condition := p.str("a condition in quotes after " + word.text)
	message := p.str("a message in quotes after the condition")
	pos := p.since(word.pos)
	f := &schema.Field{
		Pos:       pos,
		Kind:      schema.Computed,
		Int:       schema.Int{Size: 8},
		Value:     &schema.Const{Pos: pos},
		Internal:  true,
		Complaint: &schema.Complaint{Text: message.text, Warning: word.text == "expect"},
	}
	p.quote(&f.Assert, condition, p.lookingBack(p.open.fields))
	p.open.fields++
	list.add(f)
}
