package be

import (
	"maps"
	"math"

	"bdec/schema"
)

type namedMap struct {
	*schema.Map
	pos    schema.Pos
	values map[string]*schema.Const // by maplet; of several, the first
}

// A maplet is what a bare name may mean.
type maplet struct {
	value     *schema.Const
	in, other *namedMap // other is set if a second map has the name
}

// map = "map" name [ "add" ] "{" { maplet } "}"
func (p *parser) mapDecl() {
	p.next()
	name := p.name("the map's name")
	extends := p.accept("add")
	m := p.maps[name.text]
	switch {
	case m != nil && !extends:
		p.Errorf(name.pos, "map %q is already defined, at %s; `map %s add` extends it", name.text, m.pos.FileLine(), name.text)
	case m == nil:
		if extends {
			p.unknown("map", name, maps.Keys(p.maps))
		}
		m = &namedMap{&schema.Map{Name: name.text}, name.pos, map[string]*schema.Const{}}
		p.maps[name.text] = m
	}
	p.expect("{")
	brace := p.last.pos
	next := schema.Const{}
	for !p.accept("}") {
		if t := p.peek(); t.kind == tEnd || t.is("def") || t.is("map") || onlyDeclares(t) {
			p.Errorf(brace, `this "{" is never closed`)
			return
		}
		if !p.accept(";") && !p.try(func() { next = p.maplet(m, next) }) {
			for t := p.peek(); t.kind != tEnd && t.kind != tString && !t.is("}") && !t.is("def"); t = p.peek() {
				p.next()
			}
		}
	}
}

// maplet = str [ "suppress" ] expr [ ":" expr ]
//
// It is given the value of "." and returns that for the next maplet.
func (p *parser) maplet(m *namedMap, dot schema.Const) schema.Const {
	name := p.str(`a maplet's name in quotes, or "}"`)
	entry := schema.MapEntry{Name: name.text, Mask: math.MaxUint64, Suppress: p.accept("suppress")}
	value := &schema.Const{Value: 1}
	// Entered even after a syntax error, so that its uses are not faults too.
	defer func() { p.addMaplet(m, trim(name.text), value) }()
	value = p.Constant(p.exprIn(scope{dot: &dot}))
	entry.Value = value.Value
	if p.accept(":") {
		entry.Mask = p.Constant(p.exprIn(scope{dot: value})).Value
	}
	m.Entries = append(m.Entries, entry)
	return schema.Const{Value: value.Value + 1, Origin: value.Origin}
}

func (p *parser) addMaplet(m *namedMap, name string, value *schema.Const) {
	if m.values[name] != nil {
		return
	}
	m.values[name] = value
	if first := p.maplets[name]; first != nil {
		first.other = m
	} else {
		p.maplets[name] = &maplet{value: value, in: m}
	}
}

// mapName reads the name of a map. It returns nil after reporting an unknown one.
func (p *parser) mapName() *namedMap {
	name := p.name("a map's name")
	m := p.maps[name.text]
	if m == nil {
		p.deferred = append(p.deferred, func() {
			if m := p.maps[name.text]; m != nil {
				p.Errorf(name.pos, "map %q must come before its use, and is at %s", name.text, m.pos.FileLine())
			} else if !p.droppedNames[name.text] {
				p.unknown("map", name, maps.Keys(p.maps))
			}
		})
	}
	return m
}

// mapletValue = "map" name str
func (p *parser) mapletValue(start schema.Pos) schema.Expr {
	m := p.mapName()
	name := p.str("a maplet's name in quotes")
	if m == nil {
		return placeholder(p.since(start))
	}
	value := m.values[trim(name.text)]
	if value == nil {
		p.unknown("maplet", name, maps.Keys(m.values))
		return placeholder(p.since(start))
	}
	return valueAt(p.since(start), value)
}
