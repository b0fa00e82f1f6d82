package randschema

import (
	"fmt"
	"slices"
	"strings"
)

// A store is a kept text, array or definition.
type store struct {
	isFilled expr // a kept number, which is 0 until the store has a value
	numbers  []reference
	texts    []string
}

// keptParts makes a store, which only some records fill, and something that reads it.
func (g *generator) keptParts(at place) part {
	flag := g.name("k")
	s := &store{isFilled: expr{fmt.Sprintf("`%s 0`", flag), func(w *writer) uint64 { return w.kept[flag] }}}
	tag := g.tag(at)
	isDue := s.isFilled.with("==", literal(0)).with("||", g.condition(at))
	filling := perhaps(at, func() part { return g.filling(at.deeper(), s, flag) })
	if !g.oneIn(4) {
		filling = when(isDue, filling)
	}
	g.stores = append(g.stores, s)
	return join(tag, filling, g.reading(at, s))
}

func when(condition expr, p part) part {
	return part{braces(fmt.Sprintf(`struct if "%s"`, condition.text), p.text), func(w *writer) {
		if condition.value(w) != 0 {
			p.write(w)
		}
	}}
}

// filling makes the store's fields, in place or in a definition of their own.
func (g *generator) filling(at place, s *store, flag string) part {
	fields := func(at place) part {
		var parts []part
		for range 1 + g.IntN(3) {
			parts = append(parts, g.keptField(at, s))
		}
		last := part{fmt.Sprintf(`expr "1" keep suppress %q`, flag), func(w *writer) { w.kept[flag] = 1 }}
		return join(append(parts, last)...)
	}
	if g.oneIn(2) {
		return fields(at)
	}
	return g.ownDefinition(at, fields)
}

// ownDefinition puts fields in a definition that is used only here.
func (g *generator) ownDefinition(at place, fields func(place) part) part {
	d := g.definition(at, fields)
	g.reusable = slices.DeleteFunc(g.reusable, func(other *definition) bool { return other == d })
	return part{fmt.Sprintf("%s %q", d.name, g.name("k")), func(w *writer) { d.write(w) }}
}

func (g *generator) keptField(at place, s *store) part {
	f := field{name: g.name("k"), attributes: " keep" + pick(g.Rand, "", "", "", " suppress")}
	path := f.name
	if g.oneIn(2) {
		f.count = new(literal(1 + g.Uint64N(4)))
		if g.uses(variable, 2) {
			f.count = new(g.small(at).with("&", literal(3)).with("+", literal(1)))
		}
		path += "[0]"
	}
	switch kind := g.IntN(3); {
	case kind == 0:
		f.value = g.keptText(at)
		s.texts = append(s.texts, path)
	case kind == 1 && f.count != nil:
		f.value = pick(g.Rand, g.tagValue, g.number)(at)
	default:
		label := field{value: g.keptText(at), name: g.name("k")}
		f.value = definitionValue(g.definition(at, func(at place) part { return join(g.tag(at), g.place(at, label)) }))
		s.texts = append(s.texts, path+"."+label.name)
	}
	for _, r := range f.references() {
		if !strings.Contains(r.text, "->") { // a kept pointer cannot be followed
			s.numbers = append(s.numbers, r)
		}
	}
	return g.place(at, f)
}

func (g *generator) keptText(at place) value {
	size := literal(1 + g.Uint64N(12))
	if g.oneIn(2) {
		size = g.size(at)
	}
	charset := pick(g.Rand, "asc", "asc as trim", "asc zterm", "ebc")
	return value{text: fmt.Sprintf("buf %s %s", size.text, charset), write: func(w *writer) uint64 {
		w.offer(letters(w, int(size.value(w))))
		return 0
	}}
}

// reading makes fields that depend on a store, which must be filled.
func (g *generator) reading(at place, s *store) part {
	fields := func(at place) part {
		var parts []part
		names := operands{texts: slices.Clone(s.texts)}
		for _, r := range s.numbers {
			if r.unsure && !g.isRisky(at) {
				continue
			}
			x := g.read(r, true)
			parts = append(parts, computedPart(fmt.Sprintf(`expr "%s" %q`, x.text, g.name("k"))))
			if !r.opaque && !r.unsure && g.uses(variable, 2) {
				f := field{value: g.number(at), count: new(x.with("&", literal(3))), name: g.name("k")}
				parts = append(parts, g.place(at, f))
			}
		}
		for _, text := range s.texts {
			formula := pick(g.Rand, text+"+'/'+"+g.textFormula(&names), text+"+''", text+"<"+g.textFormula(&names))
			parts = append(parts, computedPart(fmt.Sprintf(`expr "%s" typed %q`, formula, g.name("k"))))
		}
		return join(append(parts, g.tag(at))...)
	}
	if g.oneIn(2) {
		return fields(at)
	}
	return g.ownDefinition(at, fields)
}

// laterReading reads a store from anywhere, as records do what their header has kept.
func (g *generator) laterReading(at place) part {
	s := pick(g.Rand, g.stores...)
	return when(s.isFilled, perhaps(at, func() part { return g.reading(at.deeper(), s) }))
}

func computedPart(text string) part { return part{text, func(*writer) {}} }
