package best2

import "bdec/schema"

// statement never returns nil.
func (p *parser) statement() schema.Stmt {
	p.enter()
	defer func() { p.nesting-- }()
	switch t := p.peek(); {
	case t.kind == tAsm:
		return p.refusal(p.next().pos, "this #asm block is BEST/1 assembly, which bdec cannot run")
	case t.is("case"), t.is("default"):
		return p.labelled()
	case p.accept("{"):
		return p.block(t.pos)
	case p.accept(";"):
		return sequence(t.pos)
	case p.atDeclaration():
		return p.declaration()
	case p.accept("if"):
		s := &schema.If{Pos: t.pos, Cond: p.condition().x, Then: p.statement()}
		if p.accept("else") {
			// A chain of alternatives is flat to its reader.
			nesting := p.nesting
			if p.elseDepth%elsesPerLevel != 0 {
				p.nesting--
			}
			p.elseDepth++
			s.Else = p.statement()
			p.elseDepth--
			p.nesting = nesting
		}
		return s
	case p.accept("while"):
		return &schema.Loop{Pos: t.pos, Cond: p.condition().x, Body: p.loopBody()}
	case p.accept("do"):
		s := &schema.Loop{Pos: t.pos, BodyFirst: true, Body: p.loopBody()}
		p.expect("while")
		s.Cond = p.condition().x
		p.expect(";")
		return s
	case p.accept("switch"):
		return p.parseSwitch(t.pos)
	case p.accept("break"), p.accept("continue"):
		if p.loops == 0 && (t.is("continue") || p.switches == nil) {
			p.Errorf(t.pos, "%s has nothing around it to leave", t.text)
		}
		p.expect(";")
		return &schema.Jump{Pos: t.pos, Continue: t.is("continue")}
	case p.accept("return"):
		var status schema.Stmt
		if !p.peek().is(";") {
			status = call(t.pos, "(status)", p.array(p.expression(), aByte))
		}
		p.expect(";")
		return sequence(t.pos, status, &schema.Return{Pos: t.pos})
	}
	v := p.expression()
	p.expect(";")
	if s := effect(v.x); s != nil {
		return s
	}
	return sequence(v.pos)
}

// elsesPerLevel is how many of `else if` count as one level of nesting.
const elsesPerLevel = 10

func (p *parser) block(pos schema.Pos) schema.Stmt {
	s := sequence(pos)
	p.scopes = append(p.scopes, scope{})
	for !p.accept("}") {
		if p.peek().kind == tEnd || p.upcoming("job", "(") {
			p.fail(pos, "the block is never closed")
		}
		s.List = append(s.List, p.statement())
	}
	p.scopes = p.scopes[:len(p.scopes)-1]
	return s
}

func (p *parser) condition() *value {
	p.expect("(")
	v := p.integer(p.expression())
	p.expect(")")
	return v
}

func (p *parser) loopBody() schema.Stmt {
	p.loops++
	defer func() { p.loops-- }()
	return p.statement()
}
