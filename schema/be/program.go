package be

import (
	"fmt"

	"bdec/schema"
)

// biasConstant is how far the program was moved as it was loaded.
const biasConstant = "load_bias"

// acceptName takes a word that is not reserved.
func (p *parser) acceptName(text string) bool {
	t := p.peek()
	if t.kind != tName || t.text != text {
		return false
	}
	p.next()
	return true
}

// program = "program" str
func (p *parser) programDecl() {
	name := p.fileName()
	if old := p.constants[biasConstant]; old != nil {
		p.Errorf(name.pos, "%s is already set, at %s; a schema has one program", biasConstant, old.FileLine())
		return
	}
	f, found := p.includes.find(name.text)
	if !found || f.bundled != nil {
		p.stop(name.pos, fmt.Sprintf("cannot find the program %q in the working directory, beside this file, or along -I", name.text))
	}
	bias := &schema.Const{Pos: name.pos}
	p.constants[biasConstant] = bias
	if p.UseProgram == nil {
		return
	}
	var err error
	bias.Value, err = p.UseProgram(f.path)
	if err != nil {
		p.stop(schema.Pos{}, err.Error())
	}
}

// start = "start" expr
func (p *parser) startDecl() {
	address := p.constant()
	if old := p.schema.Start; old != nil {
		p.Errorf(address.Pos, "the start is already given, at %s", old.FileLine())
	}
	p.schema.Start = address
}
