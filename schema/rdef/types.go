package rdef

import (
	"maps"
	"slices"

	"bdec/internal/bmessage"
	"bdec/internal/diag"
	"bdec/schema"
)

// A class says what a type's bytes are.
type class uint8

const (
	record class = iota
	boolean
	signed
	unsigned
	floating
	text
	raw
	message
)

type dataType struct {
	name  string
	pos   schema.Pos
	code  bmessage.Code
	class class
	label
	defaultValue lazyBytes // the default value; for a number, its size is the type's

	fields []field
	byName map[string]int
	depth  int
}

type field struct {
	name         string
	pos          schema.Pos
	of           *dataType
	size         uint64 // in bytes, or 0 for the value's own
	defaultValue lazyBytes
}

func (s *Script) lookUp(name string) *dataType {
	if t := builtInNames[name]; t != nil {
		return t
	}
	return s.types[name]
}

// nearType suggests a type, or one of some other names.
func (s *Script) nearType(name string, others ...string) string {
	all := slices.AppendSeq(slices.AppendSeq(others, maps.Keys(s.types)), maps.Keys(builtInNames))
	return diag.DidYouMean(name, slices.Values(all))
}

func (p *parser) typeNamed(name token) *dataType {
	t := p.lookUp(name.text)
	if _, isConstant := constant(name.text); t == nil && isConstant {
		p.stop(name.pos, "unknown type %s; a constant cannot stand alone in parentheses, or before a minus sign", name.text)
	} else if t == nil {
		p.stop(name.pos, "unknown type %s%s", name.text, p.nearType(name.text))
	}
	return t
}
