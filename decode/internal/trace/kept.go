package trace

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/scope"
	"bdec/internal/record"
	"bdec/schema"
)

// A keptTerm is what an element leaves for later ones: a number, or else parts.
type keptTerm struct {
	slot  int
	value term
	parts *keptPart
}

// A keptPart is a scope.Tree with terms in the place of values.
type keptPart struct {
	field     *schema.Field
	state     scope.State
	value     term
	handle    term
	hasHandle bool
	isDecimal bool         // it has both a value and a handle
	text      *record.Node // instead of a handle, a buffer of the element
	parts     []keptPart
}

func (w *follower) keep(f *schema.Field, s *slot) {
	k := keptTerm{slot: w.KeptSlot(f)}
	switch {
	case f.KeepsParts():
		k.parts = new(w.keptField(f, s))
	case s.isNull:
		w.refuse()
	default:
		k.value = s.number()
	}
	w.kept = append(w.kept, k)
}

func (w *follower) keptField(f *schema.Field, s *slot) keptPart {
	if !f.IsArray() {
		return w.keptValue(f, s)
	}
	p := keptPart{field: f}
	for _, element := range s.list {
		p.parts = append(p.parts, w.keptValue(f, element))
	}
	return p
}

func (w *follower) keptValue(f *schema.Field, s *slot) keptPart {
	p := keptPart{field: f, state: scope.Ready}
	switch {
	case s.isNull:
		p.state = scope.Null
	case s.isUnfit:
		p.state = scope.Unfit
	case f.Kind == schema.Nested:
		for _, member := range f.Def.Fields {
			if decoded := s.frame.slots[member.Index]; decoded != nil && analysis.IsReadWhenKept(member) {
				p.parts = append(p.parts, w.keptField(member, decoded))
			}
		}
	case s.text != nil:
		p.text = s.text
	case analysis.HoldsHandle(f):
		p.handle, p.hasHandle = s.number(), true
	case f.IsCopied:
		p.value, p.isDecimal = s.number(), true
		p.handle, p.hasHandle = s.decimal, true
	default:
		p.value = s.number()
	}
	return p
}

// store puts the value in the scope, for an element at an address.
func (k *keptTerm) store(s *scope.Scope, r *registers, data []byte, at uint64) {
	if k.parts == nil {
		s.Kept[k.slot] = scope.Kept{Slot: scope.Slot{Value: k.value.in(r), At: at, State: scope.Ready}}
		return
	}
	k.parts.fill(s.SpareTree(), s, r, data)
	s.KeepSpareTree(k.slot)
}

func (p *keptPart) fill(t *scope.Tree, s *scope.Scope, r *registers, data []byte) {
	t.Reset(p.field, p.state)
	t.Value = p.value.in(r)
	t.IsDecimal = p.isDecimal
	if p.text != nil {
		t.Copy.Bytes = record.CodecText(p.text).AppendPrinted(t.Copy.Bytes, p.text.Bytes(data, r[:]))
	}
	if p.hasHandle {
		s.Values.CopyTo(&t.Copy, p.handle.in(r))
	}
	for i := range p.parts {
		p.parts[i].fill(t.AddPart(), s, r, data)
	}
}
