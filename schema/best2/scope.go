package best2

import (
	"maps"
	"slices"

	"bdec/internal/diag"
)

// A scope has the values that names stand for, also by their significant parts.
// Names that share that part are told apart only if both are declared.
type scope map[string]*value

func (s scope) find(name string) *value {
	if v := s[name]; v != nil {
		return v
	}
	return s[significantPart(name)]
}

// lookUp returns what a name stands for, or nil.
func (p *parser) lookUp(name string) *value {
	for _, s := range slices.Backward(p.scopes) {
		if v := s.find(name); v != nil {
			return v
		}
	}
	return p.globals.find(name)
}

func (p *parser) unknown(name token) {
	var names []string
	for _, s := range append(slices.Clip(p.scopes), p.globals) {
		if !p.Full() {
			names = slices.AppendSeq(names, maps.Keys(s))
		}
	}
	p.Errorf(name.pos, "unknown name %q%s", name.text, diag.DidYouMean(name.text, slices.Values(names)))
}
