package ctypes

import (
	"slices"

	"bdec/internal/diag"
)

// An earlyField is a member that a condition needs before its turn, as a tag that follows its union.
// A definition sees only the earlier fields of the one around it, so that one starts with a hidden copy.
type earlyField struct {
	member
	code string
}

// noteReads finds whether a member is needed early, and what its own conditions and those inside it need.
func (b *body) noteReads(m member, code string, u use, own *rule) {
	if len(b.rules) == 0 {
		return
	}
	if b.readInside[m.name] {
		b.early = append(b.early, earlyField{m, code})
	}
	var names []string
	if own != nil {
		names = wordsOf(own.condition)
	}
	if inner := b.defs[b.keyOf(m.typ.innermost(), u)]; inner != nil {
		for _, name := range inner.readsOutside {
			b.readInside[name] = true
		}
		names = append(names, inner.readsOutside...)
	}
	for _, name := range names {
		if _, isOwn := b.def.typ.findMember(name); !isOwn && !slices.Contains(b.def.readsOutside, name) {
			b.def.readsOutside = append(b.def.readsOutside, name)
		}
	}
}

func (b *body) writeEarlyFields() {
	if b.early == nil {
		return
	}
	copies := b.newBody(b.def)
	for _, f := range b.early {
		copies.placed(f.member, func() {
			copies.line(f.member, b.origin(f.place), f.code+" hidden", "for a condition inside an earlier member")
		})
	}
	copies.w.Line(diag.Origin{}, "at 0;", "")
	b.out.Append(&copies.w)
}
