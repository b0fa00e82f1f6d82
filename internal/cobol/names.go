package cobol

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"bdec/internal/diag"
)

// A meaning is what a name stands for: an item, an alias of level 66, or a condition on either.
type meaning struct {
	item      *item
	condition *entry // or nil
}

// An index has the meanings of each name, in its canonical spelling.
type index struct{ meanings map[string][]meaning }

func indexOf(records ...*item) *index {
	x := &index{meanings: map[string][]meaning{}}
	for _, record := range records {
		for it := range record.all() {
			x.addItem(it)
			for _, alias := range it.aliases {
				x.addItem(alias)
			}
		}
	}
	return x
}

func (x *index) addItem(it *item) {
	x.add(it.name, meaning{item: it})
	for _, c := range it.conditions {
		x.add(c.name, meaning{it, c})
	}
}

func (x *index) add(name string, m meaning) {
	if name != "" {
		x.meanings[canonical(name)] = append(x.meanings[canonical(name)], m)
	}
}

func (x *index) has(name string) bool { return x.meanings[canonical(name)] != nil }

func (x *index) spellings() iter.Seq[string] { return maps.Keys(x.meanings) }

func (x *index) near(name string) string { return diag.DidYouMean(canonical(name), x.spellings()) }

// find takes a name and its qualifiers, from the inside out. If the name is used in an item, a meaning in
// the same table or record as that comes before the others, as when each record of a file has its own.
func (x *index) find(names []string, user *item) (meaning, *fault) {
	for _, name := range names {
		if !x.has(name) {
			return meaning{}, faultOfFlags("the record has no %s%s", name, x.near(name))
		}
	}
	found := slices.DeleteFunc(slices.Clone(x.meanings[canonical(names[0])]), func(m meaning) bool { return !m.liesIn(names[1:]) })
	for outer := user; outer != nil && len(found) > 1; outer = outer.parent {
		near := slices.DeleteFunc(slices.Clone(found), func(m meaning) bool { return !outer.holds(m.item) })
		if len(near) == 1 && (outer.level == recordLevel || outer.isTable()) {
			found = near
		}
	}
	switch len(found) {
	case 0:
		return meaning{}, faultOfFlags("there is no %s", strings.Join(names, " in "))
	case 1:
		return found[0], nil
	}
	const mostShown = 5
	var choices []string
	for _, m := range found[:min(len(found), mostShown)] {
		choices = append(choices, m.path())
	}
	return meaning{}, faultOfFlags("%s is the name of %d items; say which, as in %s", names[0], len(found), strings.Join(choices, " or "))
}

// findItem is find for a name that must have storage of its own.
func (x *index) findItem(names []string, user *item) (*item, *fault) {
	m, err := x.find(names, user)
	if err == nil && (m.condition != nil || m.item.level == renamesLevel) {
		return nil, faultOfFlags("%s is of level 66 or 88, and an item of the record is needed here", names[0])
	}
	return m.item, err
}

func (m meaning) liesIn(qualifiers []string) bool {
	outer := m.item.parent
	if m.condition != nil {
		outer = m.item
	}
	for ; outer != nil && len(qualifiers) > 0; outer = outer.parent {
		if canonical(outer.name) == canonical(qualifiers[0]) {
			qualifiers = qualifiers[1:]
		}
	}
	return len(qualifiers) == 0
}

// path returns the names that lead to it from the record, with dots between them.
func (m meaning) path() string {
	var names []string
	if m.condition != nil {
		names = append(names, memberOf(m.condition.name))
	}
	for it := m.item; it != nil; it = it.parent {
		if it.name != "" && (it.parent != nil || len(names) < 2) {
			names = append(names, it.member())
		}
	}
	slices.Reverse(names)
	return strings.Join(names, ".")
}

// splitName takes "A OF B" or "B.A" from the command line, and returns the names from the inside out. There is at least one.
func splitName(text string) (names []string) {
	for _, word := range strings.Fields(text) {
		if !strings.EqualFold(word, "OF") && !strings.EqualFold(word, "IN") {
			parts := strings.Split(strings.TrimPrefix(word, "."), ".")
			slices.Reverse(parts)
			names = append(names, parts...)
		}
	}
	if names == nil {
		return []string{text}
	}
	return names
}
