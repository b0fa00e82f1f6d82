package pack

// JSON that users have stored may spell a name from a schema in Windows-1252 as
// Latin-1 does, with a control for each of € – ’ and the like. Both spellings are read.

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"bdec/schema"
)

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
