package encode

import (
	"slices"
	"strings"

	"bdec/internal/fieldbytes"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

// This file is for JSON that users have stored, and that bdec no longer prints.

// wasCondition reports whether a check does not name its own field. Stored JSON
// may have no member for such a field, where the check has failed.
func wasCondition(f *schema.Field) bool {
	namesItself := false
	schema.Walk(f.Valid, func(x schema.Expr) {
		if r, ok := x.(*schema.Ref); ok && r.Scope == schema.Own && slices.Contains(r.Fields, f) {
			namesItself = true
		}
	})
	return f.Checks && !namesItself
}

// takesAsCondition reports whether a field's `valid` is to count as a condition, given the member on offer.
func (k *checker) takesAsCondition(f *field, v jsonscan.Value) bool {
	if !f.wasCondition {
		return f.hasCondition()
	}
	// A member that fails the check, in a record that is not marked, is for a later field of that name.
	return !v.Present() || f.hasNamesakes && !k.isMarkedInvalid
}

func (d *def) addFormerKeys() {
	for i := range d.fields {
		f := &d.fields[i]
		former := fieldbytes.FormerName(f.Name)
		if former == "" {
			continue
		}
		if d.formerKeys == nil {
			d.formerKeys = map[string]string{}
		}
		for _, key := range d.keys[f.group] {
			formerKey := former + strings.TrimPrefix(key, schema.UTF8Name(f.Name))
			d.formerKeys[key] = formerKey
			d.groups[formerKey] = f.group
		}
	}
}

// memberOfField is member for a field's key, in either spelling.
func (s *scope) memberOfField(key string) jsonscan.Value {
	v := s.member(key)
	if v.Present() || s.def.formerKeys[key] == "" {
		return v
	}
	return s.member(s.def.formerKeys[key])
}
