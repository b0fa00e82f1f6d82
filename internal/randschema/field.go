package randschema

import (
	"fmt"
	"strings"
)

// A field is a value with a count, attributes and a name.
type field struct {
	value
	count      *expr // nil for a single value
	attributes string
	name       string
}

func (g *generator) tag(at place) part {
	return g.place(at, field{value: g.tagValue(at), name: g.name("f")})
}

// fulfil makes the fields that earlier ones have referred to.
func (g *generator) fulfil(at place) part {
	var parts []part
	for _, name := range at.def.promised {
		parts = append(parts, g.place(at, field{value: g.number(at), name: name}))
	}
	at.def.promised = nil
	return join(parts...)
}

var oddNames = []string{"twin", "twin", "twin", "twin_2", "a b", "é<&>", "", "_error", "1st"}

// finish makes a field of a value. Control is its `if` or `else`, if any.
func (g *generator) finish(at place, v value, control string) part {
	f := field{value: v, attributes: control, name: g.name("f")}
	isComputed := strings.HasPrefix(v.text, "expr")
	if g.oneIn(6) && (!isComputed || g.oneIn(4)) {
		// No end of the data bounds a damaged count of elements that take no bytes.
		f.count = new(g.size(at))
		if len(f.count.text) > 1 && (v.empty || g.features&windows != 0) {
			f.count = new(f.count.with("&", literal(31)))
		}
		if v.as.waits && f.count.text == "0" {
			f.count = nil // it would have nothing to wait for
		}
	}
	if !isComputed && !at.overlay && g.uses(windows, 10) {
		f.inWindow(g.size(at).with("+", literal(g.Uint64N(30))))
	}
	if g.oneIn(8) {
		f.attributes += " suppress"
	}
	if g.uses(duplicates, 4) {
		f.name = pick(g.Rand, oddNames...)
		f.numeric, f.def = false, nil
	}
	if g.uses(tests, 4) {
		f.attributes += g.test(at, f)
	}
	if f.numeric && f.count == nil && !f.as.waits && g.uses(keeps, 4) {
		f.attributes += " keep"
		g.kept = append(g.kept, reference{
			text:   f.name,
			small:  f.as.small,
			opaque: f.as.opaque || f.as.unsure,
			unsure: true,
			outer:  true,
		})
	}
	return g.place(at, f)
}

// inWindow gives each element a window, which may be too small for it.
func (f *field) inWindow(size expr) {
	f.text += " within " + size.text
	f.write, f.as.unsure, f.as.opaque = windowed(size, f.write), true, true
	if f.numeric && !strings.HasPrefix(f.text, "n8") {
		f.numeric, f.def = false, nil // too often spoiled to be read
	}
}

func windowed(size expr, write func(*writer) uint64) func(*writer) uint64 {
	return func(w *writer) uint64 {
		end, have := w.pos+int(size.value(w)), len(w.data)
		targets := len(w.targets)
		v := write(w)
		if len(w.data) > max(end, have) {
			w.data, w.targets = w.data[:max(end, have)], w.targets[:targets]
		}
		w.seek(end)
		return v
	}
}

// test returns a valid or an assert.
func (g *generator) test(at place, f field) string {
	self := f.name
	if f.def != nil && !f.numeric {
		self += "." + f.def.own[0].text
	}
	// An array may be empty, and then cannot be read.
	readable := (f.numeric || f.def != nil && len(f.def.own) > 0) && (f.count == nil || g.isRisky(at))
	switch g.IntN(5) {
	case 0:
		return fmt.Sprintf(` valid "%s"`, g.condition(at).text)
	case 1:
		return fmt.Sprintf(` valid "%s&1"`, g.formula(at, 2))
	case 2, 3:
		if readable {
			return fmt.Sprintf(` valid "(%s^%s)%%%d"`, self, g.formula(at, 1), pick(g.Rand, 3, 29, 251))
		}
	}
	if readable && g.isRisky(at) {
		return fmt.Sprintf(` assert "(%s+%s)%%29!=7"`, self, g.formula(at, 1))
	}
	return fmt.Sprintf(` assert "%s|1"`, g.formula(at, 1))
}

// place writes the field's text, and lets later expressions read it.
func (g *generator) place(at place, f field) part {
	text := fmt.Sprintf("%s%s %q", f.text, f.attributes, f.name)
	if f.count != nil {
		text = f.count.text + " " + text
	}
	at.def.own = append(at.def.own, f.references()...)
	return part{text, func(w *writer) {
		count := uint64(1)
		if f.count != nil {
			count = f.count.value(w)
		}
		for i := range count {
			v := f.write(w)
			if f.count != nil {
				f.note(w, fmt.Sprintf("[%d]", i), v)
			}
			if i == 0 {
				f.remember(w, v)
			}
		}
	}}
}

func (f field) remember(w *writer, v uint64) {
	f.note(w, "", v)
	if f.members != nil {
		for member, v := range *f.members {
			f.note(w, "."+member, v)
		}
	}
}

// note tells the writer the number that some steps lead to from the field.
func (f field) note(w *writer, steps string, v uint64) {
	w.frame.values[f.name+steps] = v
	if strings.Contains(f.attributes, " keep") {
		w.kept[f.name+steps] = v
	}
}

func (f field) references() (all []reference) {
	self := f.as
	self.text = f.name
	if f.count != nil {
		if _, err := fmt.Sscanf(f.count.text, "%d", &self.count); err != nil || self.count == 0 {
			self.count, self.unsure = 1, true
		}
	}
	if f.numeric {
		all = append(all, self)
	}
	if f.def == nil {
		return all
	}
	for _, r := range f.def.own[:min(len(f.def.own), 4)] {
		step := "."
		if f.numeric {
			step = "->"
		}
		r.text = f.name + step + r.text
		r.mark = false
		r.waits = false
		r.unsure, r.opaque = r.unsure || self.unsure, r.opaque || self.opaque
		all = append(all, r)
	}
	return all
}
