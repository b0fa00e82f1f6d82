package ctypes

import (
	"debug/dwarf"
	"errors"
	"fmt"
	"slices"
)

// Each unit has its own copy of a type, or only a declaration, or another type of the same name.

// A completion is the definition of a type that some unit only declares.
type completion struct {
	offset dwarf.Offset
	err    error
}

// complete returns the type that a declaration stands for, if all its definitions agree.
func (r *typeReader) complete(e *dwarf.Entry) (*cType, error) {
	name := r.fullName(e)
	key := r.spell(e.Offset)
	c := r.completions[key]
	if c == nil {
		c = &completion{err: errHoldsItself}
		r.completions[key] = c
		definitions := slices.DeleteFunc(slices.Clone(r.byName[name]), func(d definition) bool { return !isSameKind(d.tag, e.Tag) })
		layouts, err := r.distinctLayouts(definitions)
		switch {
		case err != nil:
			c.err = err
		case len(layouts) == 0:
			c.err = fmt.Errorf("%s %w", key, errIncomplete)
		case len(layouts) > 1:
			c.err = fmt.Errorf("%s has one layout in %s and another in %s", key, r.unitOf(layouts[0].offset).name(), r.unitOf(layouts[1].offset).name())
		default:
			*c = completion{offset: layouts[0].offset}
		}
	}
	if c.err != nil {
		return nil, c.err
	}
	return r.typeAt(c.offset)
}

func isSameKind(a, b dwarf.Tag) bool {
	isClass := func(tag dwarf.Tag) bool { return tag == dwarf.TagStructType || tag == dwarf.TagClassType }
	return a == b || isClass(a) && isClass(b)
}

// distinctLayouts returns the first definition of each layout.
func (r *typeReader) distinctLayouts(definitions []definition) ([]definition, error) {
	if len(definitions) == 1 {
		return definitions, nil
	}
	var distinct []definition
	seen := map[fingerprint]bool{}
	for _, d := range definitions {
		// There may be thousands of copies, so none is kept.
		scratch := newTypeReader(r.debugInfo)
		scratch.depth = r.depth
		t, err := scratch.typeAt(d.offset)
		if err != nil {
			return nil, err
		}
		if !seen[t.fingerprint()] {
			seen[t.fingerprint()] = true
			distinct = append(distinct, d)
		}
	}
	return distinct, nil
}

// A merger finds the copies of a type, so that they get one definition.
type merger struct {
	*typeReader
	followsPointers bool
	originals       map[*cType]*cType
	alike           map[likeness][]*cType
	unequal         map[typePair]bool
}

type likeness struct {
	name  string
	print fingerprint
}

type typePair struct{ a, b *cType }

// original returns the first type that was met of all those that are the same as t.
func (m *merger) original(t *cType) *cType {
	if known := m.originals[t]; known != nil {
		return known
	}
	// Types with no name may look alike by chance, and --when must be able to tell them apart.
	if t.name == "" && t.kind != enum {
		return t
	}
	like := likeness{t.name, t.fingerprint()}
	for _, earlier := range m.alike[like] {
		if !m.followsPointers || m.leadAlike(earlier, t) {
			m.originals[t] = earlier
			return earlier
		}
	}
	m.alike[like] = append(m.alike[like], t)
	m.originals[t] = t
	return t
}

// leadAlike reports whether all that two types lead to is laid out alike. If so, it merges all of that.
func (m *merger) leadAlike(a, b *cType) bool {
	from := map[typePair]typePair{{a, b}: {}}
	queue := []typePair{{a, b}}
	for i := 0; i < len(queue); i++ {
		p := queue[i]
		if p.a == p.b || m.originals[p.a] != nil && m.originals[p.a] == m.originals[p.b] {
			continue
		}
		if p.a == nil || p.b == nil || m.unequal[p] || p.a.fingerprint() != p.b.fingerprint() {
			for ; p != (typePair{}); p = from[p] {
				m.unequal[p] = true
			}
			return false
		}
		partsOfB := m.parts(p.b)
		for j, part := range m.parts(p.a) {
			next := typePair{part, partsOfB[j]}
			if _, isQueued := from[next]; !isQueued {
				from[next] = p
				queue = append(queue, next)
			}
		}
	}
	for _, p := range queue {
		if p.a != nil && m.originals[p.b] == nil && m.originals[p.a] != nil && p.a.name == p.b.name && p.a.name != "" {
			m.originals[p.b] = m.originals[p.a]
		}
	}
	return true
}

// parts returns the types that one holds or points to. A target that is not followed is nil.
func (m *merger) parts(t *cType) (all []*cType) {
	switch {
	case t.kind == array:
		return []*cType{t.element}
	case t.kind == pointer && m.followsPointers:
		target, _ := m.targetOf(t) // the translation says why
		return []*cType{target}
	}
	for _, member := range t.members {
		all = append(all, member.typ)
	}
	return all
}

// targetOf returns nil if there is nothing to decode behind a pointer. An error is a reason that the user would not expect.
func (m *merger) targetOf(t *cType) (*cType, error) {
	target, err := m.typeAt(t.target)
	switch {
	case errors.Is(err, errNoData) || errors.Is(err, errIncomplete):
		return nil, nil
	case err != nil:
		return nil, err
	case target.size == 0:
		return nil, nil
	}
	return target, nil
}
