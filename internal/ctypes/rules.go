package ctypes

import (
	"cmp"
	"debug/dwarf"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bdec/internal/betext"
	"bdec/internal/diag"
)

// A rule is what --when or --walk says of the member at the end of a path.
type rule struct {
	number    int // 0 for --walk, and then each --when
	path      []string
	when      *betext.When
	condition string // the when's, with numbers for its enumerators
	link      *link
}

// A link is the walked pointer. It leads to the next node, or to a member at some offset inside that.
type link struct {
	node   *cType
	offset int64
}

// below returns the use of a member's type, and what the rules say of the member itself, or nil.
func (u use) below(name string) (inner use, own *rule) {
	inner.follows = u.follows
	for _, r := range u.rules {
		switch {
		case r.path[0] != name:
		case len(r.path) > 1:
			r.path = r.path[1:]
			inner.rules = append(inner.rules, r)
		case own == nil:
			own = &r
		default:
			own.join(r)
		}
	}
	return inner, own
}

// join adds another rule for the same member. Any one of its conditions is enough.
func (r *rule) join(other rule) {
	r.link = cmp.Or(r.link, other.link)
	switch {
	case r.when == nil:
		r.when = other.when
		r.condition = other.condition
	case other.when != nil:
		either := *r.when
		either.Condition = fmt.Sprintf("(%s) || (%s)", r.when.Condition, other.when.Condition)
		r.when = &either
		r.condition = fmt.Sprintf("(%s) || (%s)", r.condition, other.condition)
	}
}

func (u use) namesMemberOf(t *cType) bool {
	return slices.ContainsFunc(u.rules, func(r rule) bool { return t.findPath(r.path) != nil })
}

// addWalk makes the root a list's first node, and returns the expression for that one's address.
func (t *translator) addWalk(main *root, walk, start string) (string, error) {
	for steps := 0; main.typ.kind == pointer && steps < maxDepth; steps++ {
		target, err := t.typeAt(main.typ.target)
		if err != nil {
			return "", fmt.Errorf("--walk: %s leads to no struct: %w", main.name, err)
		}
		if main.isVariable {
			start = fmt.Sprintf("[%s; %s]", t.number(main.typ), start)
		}
		main.typ = target
	}
	if !main.typ.hasMembers() {
		return "", fmt.Errorf("--walk needs a struct or a pointer to one, and %s is %s", main.name, t.spell(main.declared))
	}
	node := t.original(main.typ)
	path := strings.Split(walk, ".")
	along := node.findPath(path)
	if along == nil || along[len(along)-1].typ.kind != pointer {
		return start, nil // the plan says what is wrong, as for any schema
	}
	r := rule{path: path}
	if target, _ := t.targetOf(along[len(along)-1].typ); target != nil {
		r.link = t.linkInto(node, along, t.original(target))
	}
	t.rules[node] = append(t.rules[node], r)
	return start, nil
}

// linkInto returns the link of an intrusive list, whose pointer leads to a member on its own path; or nil.
func (t *translator) linkInto(node *cType, along []member, target *cType) *link {
	var offset int64
	for _, m := range along {
		offset += m.bit / 8
		if t.original(m.typ) == target {
			return &link{node, offset}
		}
	}
	return nil
}

func (t *translator) addWhens(whens []betext.When, roots []*root) error {
	if len(whens) == 0 {
		return nil
	}
	structs := t.structsReached(roots)
	isMember := map[string]bool{}
	for _, s := range structs {
		addMemberNames(isMember, s)
	}
	for i, w := range whens {
		owner, path, err := t.findItem(w.Item, structs)
		if err != nil {
			return fmt.Errorf("--when %s: %w", w.Item, err)
		}
		condition, err := t.withEnumerators(w.Condition, isMember, t.unitOf(owner.offset))
		if err != nil {
			return fmt.Errorf("--when %s: %w", w.Item, err)
		}
		t.rules[owner] = append(t.rules[owner], rule{number: i + 1, path: path, when: &w, condition: condition})
	}
	return nil
}

func addMemberNames(names map[string]bool, t *cType) {
	for _, m := range t.members {
		names[m.name] = true
		if m.name == "" {
			addMemberNames(names, m.typ)
		}
	}
}

// structsReached returns the structs and unions that get definitions, the nearest first.
func (t *translator) structsReached(roots []*root) (structs []*cType) {
	var queue []*cType
	for _, r := range roots {
		queue = append(queue, r.typ)
	}
	seen := map[*cType]bool{}
	for i := 0; i < len(queue); i++ {
		if queue[i] == nil || seen[t.original(queue[i])] {
			continue
		}
		typ := t.original(queue[i])
		seen[typ] = true
		if typ.hasMembers() {
			structs = append(structs, typ)
			queue = appendNamedMembers(queue, typ)
		} else {
			queue = append(queue, t.parts(typ)...)
		}
	}
	return structs
}

func appendNamedMembers(types []*cType, t *cType) []*cType {
	for _, m := range t.members {
		if m.name == "" {
			types = appendNamedMembers(types, m.typ)
		} else {
			types = append(types, m.typ)
		}
	}
	return types
}

// findItem returns the struct that a path starts in. The path may start with that struct's name.
func (t *translator) findItem(item string, structs []*cType) (owner *cType, path []string, err error) {
	path = strings.Split(item, ".")
	owners := slices.DeleteFunc(slices.Clone(structs), func(s *cType) bool { return s.findPath(path) == nil })
	if len(owners) == 0 && len(path) > 1 {
		name := path[0]
		path = path[1:]
		owners = slices.DeleteFunc(slices.Clone(structs), func(s *cType) bool {
			return !strings.HasSuffix("::"+s.name, "::"+name) || s.findPath(path) == nil
		})
	}
	switch {
	case len(owners) == 0:
		return nil, nil, fmt.Errorf("no struct or union that is decoded has such a member%s", nearMember(path[len(path)-1], structs))
	case len(owners) == 1 || owners[0] == structs[0]:
		return owners[0], path, nil
	}
	var lines []string
	for _, s := range owners {
		lines = append(lines, t.describe(s))
	}
	return nil, nil, fmt.Errorf("several types have that member; put the name of the type, or of the member that holds it, and a dot before it:%s", listed(lines))
}

func nearMember(name string, structs []*cType) string {
	names := map[string]bool{}
	for _, s := range structs {
		addMemberNames(names, s)
	}
	if names[name] {
		return ""
	}
	return diag.DidYouMean(name, maps.Keys(names))
}

// withEnumerators puts numbers for the enumerators in a condition. Their enums need not be
// reached, since a tag is often stored in a plain integer.
func (t *translator) withEnumerators(condition string, isMember map[string]bool, near *unit) (string, error) {
	var failure error
	rewritten := betext.Rewrite(condition, func(rest string) (int, string) {
		name := betext.FirstWord(rest)
		for strings.HasPrefix(rest[len(name):], "::") {
			name += "::" + betext.FirstWord(rest[len(name)+2:])
		}
		if isMember[name] || '0' <= name[0] && name[0] <= '9' {
			return 0, ""
		}
		values := t.enumeratorValues(name, func(offset dwarf.Offset) bool { return t.unitOf(offset) == near })
		if values == nil {
			values = t.enumeratorValues(name, func(dwarf.Offset) bool { return true })
		}
		if len(values) > 1 {
			failure = fmt.Errorf("%s is %s in one enum and %s in another; write the number", name, values[0], values[1])
		}
		if len(values) != 1 {
			return 0, ""
		}
		return len(name), values[0]
	})
	return rewritten, failure
}

// enumeratorValues returns the different values that a name has in some of the enums.
func (t *translator) enumeratorValues(name string, isSearched func(dwarf.Offset) bool) (values []string) {
	for _, offset := range t.enums {
		if !isSearched(offset) {
			continue
		}
		typ, err := newTypeReader(t.debugInfo).typeAt(offset)
		if err != nil {
			continue // BE reports a name that stays unknown
		}
		for _, e := range typ.enumerators {
			if !strings.HasSuffix(name, e.name) {
				continue
			}
			isNamed := strings.HasSuffix("::"+typ.name+"::"+e.name, "::"+name) || strings.HasSuffix("::"+t.prefixOf(offset)+e.name, "::"+name)
			if value := spellValue(e.value, typ); isNamed && !slices.Contains(values, value) {
				values = append(values, value)
			}
		}
	}
	return values
}
