package cobol

import (
	"fmt"
	"slices"
	"strings"

	"bdec/internal/betext"
)

// A subject is what an expression reads: an item, or the bytes from one item to the end of another.
type subject struct {
	first, last *item
	asBytes     bool
}

func (s subject) isElementary() bool { return s.first == s.last && !s.first.isGroup() }

func (s subject) size() int { return s.last.offset + s.last.totalSize() - s.first.offset }

func (s subject) class() class {
	switch {
	case s.asBytes:
		return bytesClass
	case s.isElementary():
		return s.first.class
	}
	return textClass
}

// subjectOf looks through a name of level 66.
func (t *translator) subjectOf(it *item) (subject, *fault) {
	if it.level != renamesLevel {
		return subject{first: it, last: it}, nil
	}
	var ends []*item
	for _, r := range it.renames {
		end, err := t.names.findItem(r.names, it)
		if err != nil {
			return subject{}, faultAt(r.start.pos, "%s", err.text)
		}
		ends = append(ends, end)
	}
	s := subject{first: ends[0], last: ends[len(ends)-1]}
	if s.last.offset < s.first.offset {
		return s, faultAt(it.start.pos, "%s ends before it starts", it.name)
	}
	return s, nil
}

// An operand is how an expression spells a subject.
type operand struct {
	plain     string // a fault if it is null or absent
	orDefault string // then less than any number, or empty
}

// A peek is a hidden copy of a subject, which is read before the items from some slot on.
type peek struct {
	subject
	storage
	name      string
	defaulted string // as in an item, or ""
	skip      int    // from the slot's start
	mayBeCut  bool   // the record may end before it
}

// operandFor lets the condition or the count of an item read a subject. BE sees the earlier members of the
// groups around the item, and what lies in those. For anything else there is a peek, in the deepest group that BE sees.
func (t *translator) operandFor(user *item, s subject) (operand, *fault) {
	shared := user.parent
	for !shared.holds(s.first) || !shared.holds(s.last) {
		shared = shared.parent
	}
	steps := stepsTo(s.first, shared)
	for _, step := range append(stepsTo(s.last, shared), steps...) {
		if step.isTable() {
			return operand{}, faultOfFlags("%s occurs many times, and %s is not inside %s", s.first.member(), user.member(), step.member())
		}
	}
	if steps == nil {
		return operand{}, faultOfFlags("%s holds %s, so it cannot decide on it", s.first.member(), user.member())
	}
	own := stepsTo(user, shared)[0]
	seen := 0
	for seen < len(steps) && steps[seen].holds(s.last) && isSeen(steps[seen], own, user) {
		seen++
	}
	if seen == len(steps) && s.isElementary() && !s.asBytes {
		return t.direct(user, steps), nil
	}
	seen = min(seen, len(steps)-1)
	start := steps[seen].slot
	if seen == 0 && own.slot.offset < start.offset {
		start = own.slot
	}
	p, err := t.peekAt(start, steps[seen].parent, s)
	if err != nil {
		return operand{}, err
	}
	path := pathOf(steps[:seen])
	if p.defaulted == "" {
		return operand{path + p.name, path + p.name}, nil
	}
	return operand{path + p.name, path + p.defaulted}, nil
}

// stepsTo returns the items that lead from a group down to an item, without the group.
func stepsTo(it, group *item) (steps []*item) {
	for ; it != group; it = it.parent {
		steps = append(steps, it)
	}
	slices.Reverse(steps)
	return steps
}

// object returns the group whose definition has the item as a field.
func (it *item) object() *item {
	group := it.parent
	for group.isInline() {
		group = group.parent
	}
	return group
}

// isSeen reports whether a step is always decoded before the user, whose own step is given, and whether its name means it there.
func isSeen(step, own, user *item) bool {
	isEarlier := step.parent != own.parent || step.slot.offset < own.slot.offset
	isOptional := step.whens != nil || step.endsRecord && step.isAlternative()
	switch {
	case !isEarlier || isOptional || step.isFiller():
		return false
	case step.isInline():
		return true
	case betext.Field(step.member()) != step.member() || step.object().fieldsNamed(step.member()) > 1:
		return false
	}
	startsPath := step.object().holds(user)
	for inner := user.object(); startsPath && inner != step.object(); inner = inner.object() {
		if inner.fieldsNamed(step.member()) > 0 {
			return false
		}
	}
	return true
}

func (it *item) fieldsNamed(member string) (n int) {
	for _, s := range it.slots {
		for _, inner := range s.items {
			if inner.isInline() {
				n += inner.fieldsNamed(member)
			} else if inner.member() == member {
				n++
			}
		}
	}
	return n
}

// pathOf returns the names of some groups, each with a dot after it.
func pathOf(groups []*item) string {
	var path strings.Builder
	for _, group := range groups {
		if !group.isInline() {
			path.WriteString(group.member() + ".")
		}
	}
	return path.String()
}

// direct reads the last of some steps, which BE sees. A default in back quotes works only in the field's own definition.
func (t *translator) direct(user *item, steps []*item) operand {
	it := steps[len(steps)-1]
	path := pathOf(steps[:len(steps)-1])
	switch {
	case !it.isNullable:
		return operand{path + it.member(), path + it.member()}
	case it.object() == user.object():
		return operand{it.member(), withDefault(it.member(), it.storage)}
	case it.defaulted == "":
		it.defaulted = t.helperName(it, "value")
	}
	return operand{path + it.member(), path + it.defaulted}
}

func withDefault(name string, s storage) string {
	switch s.class {
	case textClass:
		return "`" + name + " ''`"
	case bytesClass:
		return "`" + name + " @" + strings.Repeat("00", s.size+1) + "`" // too long to equal any
	}
	return "`" + name + " (" + s.belowAll + ")`"
}

func (t *translator) peekAt(start *slot, group *item, s subject) (*peek, *fault) {
	if i := slices.IndexFunc(start.peeks, func(p *peek) bool { return p.subject == s }); i >= 0 {
		return start.peeks[i], nil
	}
	if !hasFixedPlace(s.first, group, start) || !hasFixedPlace(s.last, group, start) {
		return nil, faultOfFlags("%s cannot be read in time, since a table before it has a size that varies", s.first.member())
	}
	p := &peek{subject: s, storage: s.first.storage, name: t.helperName(s.first, "ahead"), skip: s.first.offset - start.offset}
	switch {
	case s.asBytes:
		p.storage = storage{size: s.size(), beType: fmt.Sprint("buf ", s.size()), class: bytesClass}
	case !s.isElementary():
		p.storage = t.plainText(s.size())
	}
	p.mayBeCut = group.endsRecord && group.sizeVaries
	if p.mayBeCut || p.isNullable {
		p.defaulted = t.helperName(s.first, "value")
	}
	start.peeks = append(start.peeks, p)
	return p, nil
}

// hasFixedPlace reports whether an item always lies equally far from a slot of a group around it.
func hasFixedPlace(it, group *item, start *slot) bool {
	for _, step := range stepsTo(it, group) {
		for _, s := range step.parent.slots {
			if s.varies && s.offset >= start.offset && s.offset < step.offset {
				return false
			}
		}
	}
	return true
}

// helperName returns a name for a hidden field that no other field has.
func (t *translator) helperName(about *item, purpose string) string {
	stem := about.member()
	if betext.Field(stem) != stem {
		stem = "item"
	}
	for {
		t.helperNames++
		name := fmt.Sprintf("%s_%s_%d", stem, purpose, t.helperNames)
		if !t.names.has(name) {
			return name
		}
	}
}
