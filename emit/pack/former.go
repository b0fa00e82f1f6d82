package pack

// JSON that users have stored may spell a name from a schema in Windows-1252 as
// Latin-1 does, with a control for each of € – ’ and the like. Both spellings are read.

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"bdec/schema"
)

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

// isGatedHere reports whether a field's `valid` is to be taken as a condition, given the member on offer.
func (w *writer) isGatedHere(f *field, v value) bool {
	if !f.wasCondition {
		return f.isGated()
	}
	// A member that fails the check, in a record that is not marked, is for a later field of that name.
	return !v.present() || f.hasNamesakes && !w.lenient
}

// formerName returns the other spelling of a schema's name, or "" if there is none.
func formerName(name string) string {
	if utf8.ValidString(name) {
		return ""
	}
	former, _ := charmap.ISO8859_1.NewDecoder().String(name) // every byte is a character
	if former == schema.UTF8Name(name) {
		return ""
	}
	return former
}

func (d *def) addFormerKeys() {
	for i := range d.fields {
		f := &d.fields[i]
		former := formerName(f.Name)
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
func (s *scope) memberOfField(key string) value {
	v := s.member(key)
	if v.present() || s.def.formerKeys[key] == "" {
		return v
	}
	return s.member(s.def.formerKeys[key])
}
