package bdpl

import "bdec/schema"

// A declaration gives some names one type.
type declaration struct {
	base      token // its first keyword
	structure *structure
	typeName  token // after "type struct"
	isArray   bool
	count     *node // nil for [*]
	names     []*declarator
	check     *check
	optional  *node
	path      *token // of a file, in the interpreter's form
}

type structure struct {
	name    token
	members []*node
}

type declarator struct {
	name       token
	properties []*node // pairs
	fieldSize  *node
	bracketed  bool // the room is written in parentheses
}

// A check is `valid` with its values, or `satisfies` with its condition.
type check struct {
	pos            schema.Pos
	values         []*node
	condition      *node
	onPass, onFail *node
}

func startsDeclaration(t token) bool {
	return t.is("bit", "byte", "int", "float", "double", "struct", "type", "file")
}

// declaration = type [ "[" ( expression | "*" ) "]" ] declarator { "," declarator } [ check ] [ optional ] ";"
func (p *parser) declaration() *node {
	d := &declaration{base: p.next()}
	switch {
	case d.base.is("struct"):
		d.structure = p.structure()
	case d.base.is("type"):
		p.expect("struct")
		d.typeName = p.expectKind(tName, "the name of a struct")
	case d.base.is("file") && p.peek().kind == tString:
		d.path = new(p.next())
	}
	d.isArray = !d.base.is("file") && p.accept("[")
	if d.isArray {
		if !p.accept("*") {
			d.count = p.expression()
		}
		p.expect("]")
		if p.peek().is("[") {
			p.fail(p.peek().pos, "an array has one dimension; for two, make an array of structs")
		}
	}
	if d.structure != nil && p.peek().is(";") {
		p.fail(p.peek().pos, "a struct is defined together with a variable of it, as in struct %s { … } first;",
			d.structure.name.text)
	}
	for more := true; more; more = d.path == nil && p.accept(",") {
		d.names = append(d.names, p.declarator())
	}
	if !d.base.is("file") {
		p.clauses(d)
	}
	p.expect(";")
	n := p.newNode(declaring, d.base.pos)
	n.decl = d
	return n
}

// structure = "struct" name "{" { declaration } "}"
func (p *parser) structure() *structure {
	s := &structure{name: p.expectKind(tName, "a name for the struct")}
	open := p.peek().pos
	if p.peek().kind == tName || p.peek().is("[") {
		p.fail(s.name.pos, "a struct that is defined already is written `type struct %s`", s.name.text)
	}
	p.expect("{")
	s.members = p.list(func() *node {
		switch t := p.peek(); {
		case t.is("file"):
			p.fail(t.pos, "a file cannot be a member of a struct")
		case t.is("if", "for", "print"):
			p.fail(t.pos, "a struct holds only declarations; use `optional on`, an array, or a block after `valid`")
		case !startsDeclaration(t):
			p.unexpected("a type: bit, byte, int, float, double, struct or type struct")
		}
		return p.declaration()
	})
	p.closeBrace(open)
	return s
}

// declarator = ( name | "(" declarator ")" ) { properties } [ "fieldsize" expression | "(" "fieldsize" expression ")" ]
func (p *parser) declarator() (d *declarator) {
	if p.accept("(") {
		p.enter()
		d = p.declarator()
		p.expect(")")
	} else {
		d = &declarator{name: p.expectKind(tName, "a name")}
	}
	for {
		switch t := p.peek(); {
		case t.is("["):
			p.fail(t.pos, "an array's size follows its type, as in byte[4] %s", d.name.text)
		case t.is("="):
			p.fail(t.pos, "a declaration gives no value; assign it in a statement")
		case t.is("(") && p.ahead(1).kind == tString:
			p.properties(d)
		case t.is(",") && p.ahead(1).is("(") && p.ahead(2).kind == tString:
			p.next()
		case d.fieldSize == nil && (t.is("fieldsize") || t.is("(") && p.ahead(1).is("fieldsize")):
			d.bracketed = p.accept("(")
			p.next()
			d.fieldSize = p.expression()
			if d.bracketed {
				p.expect(")")
			}
		default:
			return d
		}
	}
}

// properties = "(" string "=>" string { "," string "=>" string } ")"
func (p *parser) properties(d *declarator) {
	for more := p.accept("("); more; more = p.accept(",") {
		key := &node{token: p.expectKind(tString, "a string")}
		p.expect("=>")
		d.properties = append(d.properties, p.newNode("=>", key.pos, key, &node{token: p.expectKind(tString, "a string")}))
	}
	p.expect(")")
}

// optional = "optional" "on" expression
func (p *parser) clauses(d *declaration) {
	for {
		switch t := p.peek(); {
		case d.check == nil && (t.is("valid") || t.isWord("satisfies")):
			d.check = p.check()
		case d.optional == nil && p.accept("optional"):
			p.expect("on")
			d.optional = p.expression()
		default:
			return
		}
	}
}

// check = ( "valid" "{" ranges "}" | "satisfies" "{" expression "}" ) [ ( "ok" | "then" ) block ] [ ( "nok" | "else" ) block ]
func (p *parser) check() *check {
	keyword := p.next()
	c := &check{}
	p.expect("{")
	if keyword.is("valid") {
		c.values = p.ranges()
	} else {
		c.condition = p.expression()
	}
	p.expect("}")
	c.pos = p.newNode("", keyword.pos).pos
	if p.peek().is("ok") || p.peek().isWord("then") {
		p.next()
		c.onPass = p.block()
	}
	if p.peek().is("nok", "else") {
		p.next()
		c.onFail = p.block()
	}
	return c
}
