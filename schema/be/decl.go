package be

import (
	"maps"
	"slices"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

var declarationWords = []string{"def", "map", "defm", "set", "unset", "include", "tryinclude", "align", "program", "start"}

// alignments are the automatic ones in force. 0 and 1 both mean none.
type alignments struct {
	number          [9]uint64 // by size
	def, start, end uint64
}

// file = { map | def | include | attr | align | set | unset | macro }
func (p *parser) declarations() {
	for p.peek().kind != tEnd {
		before := p.taken
		if !p.try(p.declaration) {
			p.skipDeclaration(before)
		}
	}
}

func (p *parser) declaration() {
	switch t := p.peek(); {
	case t.is("def"):
		p.defDecl()
	case t.is("map"):
		p.mapDecl()
	case t.is("defm"):
		p.macroDecl()
	case t.is("include"), t.is("tryinclude"):
		p.include()
	case p.accept("set"):
		name := p.name("the constant's name")
		if p.accept("=") {
			p.Errorf(p.last.pos, `set takes no "="`)
		}
		p.set(name)
	case p.accept("unset"):
		name := p.name("the constant's name")
		delete(p.constants, name.text)
		delete(p.otherConstants, name.text)
	case p.accept("align"):
		p.alignDecl()
	case p.accept(";"):
	case p.defaults.apply(t):
		p.next()
	case p.acceptTyped():
	case p.acceptName("program"):
		p.programDecl()
	case p.acceptName("start"):
		p.startDecl()
	case t.kind == tName:
		candidates := chain(slices.Values(declarationWords), maps.Keys(defaultWords), maps.Keys(p.macros))
		p.unknown("declaration", word{t.text, t.pos}, candidates)
		syntax.Unwind()
	case t.numberSize() > 0, t.is("buf"), t.is("expr"):
		p.fail(t.pos, "a field must stand inside a definition, as in def main { ... }")
	default:
		p.unexpected("a declaration")
	}
}

// skipDeclaration moves to where the next declaration seems to start. Some
// words count only first on a line and outside braces, as fields use them too.
func (p *parser) skipDeclaration(before int) {
	for nested := 0; ; {
		switch t := p.peek(); {
		case t.kind == tEnd:
			return
		case p.taken == before:
		case t.is("def"), onlyDeclares(t):
			return
		case nested == 0 && t.startsLine && (t.is("map") || t.is("align")):
			return
		}
		switch t := p.next(); {
		case t.is("{"):
			nested++
		case t.is("}") && nested > 0:
			nested--
		case t.kind == tString:
			p.droppedFields[trim(t.text)] = true
		case t.kind == tName:
			p.droppedNames[t.text] = true
		}
	}
}

// onlyDeclares reports whether t starts a declaration, other than def, and can
// start nothing else.
func onlyDeclares(t token) bool {
	return t.is("defm") || t.is("set") || t.is("unset") || t.is("include") || t.is("tryinclude")
}

// set = "set" name expr
func (p *parser) set(name word) {
	old := p.constants[name.text]
	value := schema.Const{Value: 1}
	switch {
	case old == nil:
		// Set even after a syntax error, so that its uses are not faults too.
		defer func() {
			p.constants[name.text] = &schema.Const{Pos: name.pos, Value: value.Value, Origin: value.Origin}
		}()
	case old.Source.Name == "-S":
		p.Errorf(name.pos, "constant %q is already set, by -S; to give it a default, use `%s VALUE`", name.text, name.text)
	default:
		p.Errorf(name.pos, "constant %q is already set, at %s; unset it first", name.text, old.FileLine())
	}
	whole, other := p.setValue()
	value = *whole
	if old == nil && other != nil {
		p.otherConstants[name.text] = other
	}
}

// align = "align" ( "n8" | ... | "n64" | "def" | "{" | "}" ) expr
func (p *parser) alignDecl() {
	var setting *uint64
	switch t := p.peek(); {
	case t.numberSize() > 0:
		setting = &p.align.number[t.numberSize()]
	case t.is("def"):
		setting = &p.align.def
	case t.is("{"):
		setting = &p.align.start
	case t.is("}"):
		setting = &p.align.end
	default:
		p.unexpected(`what to align: n8 to n64, def, "{" or "}"`)
	}
	p.next()
	to := p.constant()
	if to.Value == 0 {
		p.Errorf(to.Pos, "cannot align to a multiple of 0")
	}
	*setting = to.Value
}

// aligned returns the items that precede one with an automatic alignment.
func aligned(pos schema.Pos, to uint64) []schema.Item {
	if to <= 1 {
		return nil
	}
	return []schema.Item{&schema.Align{Pos: pos, To: &schema.Const{Pos: pos, Value: to}}}
}
