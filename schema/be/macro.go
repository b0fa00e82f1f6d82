package be

import (
	"fmt"
	"slices"

	"bdec/schema"
)

const (
	// maxMacroDepth bounds calls made from the bodies of other macros.
	maxMacroDepth = 100
	// maxExpansion bounds the bytes of text that all macro calls produce.
	maxExpansion = 8 << 20
)

type macro struct {
	pos    schema.Pos
	params map[string]int // positions by name; nil if a call has no brackets
	body   []token
}

// macro = "defm" name [ "(" name { "," name } ")" ] { token } "endm"
func (p *parser) macroDecl() {
	start := p.next()
	p.verbatim = true
	defer func() { p.verbatim = false }()
	var name word
	named := p.try(func() { name = p.name("the macro's name") })
	m := &macro{pos: name.pos}
	for !p.accept("endm") {
		t := p.next()
		if t.kind == tEnd {
			p.stop(start.pos, "defm has no endm")
		}
		if t.is("defm") {
			p.stop(t.pos, "defm inside a macro; is an endm missing before it?")
		}
		m.body = append(m.body, t)
	}
	if !named {
		return
	}
	p.takeParameters(m)
	if old := p.macros[name.text]; old != nil {
		p.Errorf(name.pos, "macro %q is already defined, at %s", name.text, old.pos.FileLine())
		return
	}
	p.macros[name.text] = m
}

// takeParameters moves a leading list of names out of the body. Other text in
// brackets, as in `defm SIZE (2*N) endm`, stays.
func (p *parser) takeParameters(m *macro) {
	end := slices.IndexFunc(m.body, func(t token) bool { return t.is(")") })
	if end < 0 || !m.body[0].is("(") {
		return
	}
	list := m.body[1:end]
	for i, t := range list {
		if i%2 == 0 && t.isWord() || i%2 == 1 && t.is(",") && i+1 < len(list) {
			continue
		}
		if m.body[0].pos.Start != m.pos.End {
			return
		}
		p.stop(t.pos, "a macro's parameters are names with commas between them")
	}
	m.params = map[string]int{}
	m.body = m.body[end+1:]
	for i := 0; i < len(list); i += 2 {
		if _, repeated := m.params[list[i].text]; repeated {
			p.stop(list[i].pos, fmt.Sprintf("parameter %q is named twice", list[i].text))
		}
		m.params[list[i].text] = i / 2
	}
}

// expand replaces a call with the macro's body. Without its brackets, the name
// of a macro that has parameters is no call, and may be part of a longer name.
func (s *stream) expand(m *macro, name token) bool {
	call := name.pos
	var args [][]token
	if m.params != nil {
		if !s.peekRaw().is("(") {
			return false
		}
		args, call = s.macroArguments(name)
	}
	if len(args) != len(m.params) {
		s.stop(call, fmt.Sprintf("macro %q takes %s, and is given %d", name.text, plural(len(m.params), "argument"), len(args)))
	}
	if name.depth >= maxMacroDepth {
		s.stop(call, fmt.Sprintf("macro calls nest more than %d deep; does %q call itself?", maxMacroDepth, name.text))
	}
	for _, t := range slices.Backward(m.body) {
		if i, ok := m.params[t.text]; ok && t.isWord() {
			s.charge(t, call) // even an empty argument takes time
			for _, arg := range slices.Backward(args[i]) {
				s.charge(arg, call)
				s.pending = append(s.pending, arg)
			}
			continue
		}
		t.pos.Call, t.depth = &call, name.depth+1
		s.charge(t, call)
		s.pending = append(s.pending, t)
	}
	return true
}

func (s *stream) charge(t token, call schema.Pos) {
	s.expanded += len(t.text) + 1
	if s.expanded > maxExpansion {
		s.stop(call, fmt.Sprintf("macros expand to more than %d MiB of text", maxExpansion>>20))
	}
}

// macroArguments = "(" [ { token } { "," { token } } ] ")"
func (s *stream) macroArguments(name token) (args [][]token, call schema.Pos) {
	s.unexpanded()
	var arg []token
	for nested := 0; ; {
		t := s.unexpanded()
		switch {
		case t.kind == tEnd:
			s.stop(name.pos, fmt.Sprintf("the call of macro %q is never closed", name.text))
		case nested == 0 && t.is(")"):
			if arg != nil || args != nil {
				args = append(args, arg)
			}
			return args, span(name.pos, t.pos)
		case nested == 0 && t.is(","):
			args = append(args, arg)
			arg = nil
			continue
		case t.is("(") || t.is("[") || t.is("{"):
			nested++
		case nested > 0 && (t.is(")") || t.is("]") || t.is("}")):
			nested--
		}
		arg = append(arg, t)
	}
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
