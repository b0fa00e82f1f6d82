package ctypes

import (
	"cmp"
	"debug/dwarf"
	"fmt"
	"strings"
)

// spell returns a type's name for a comment or a message, much as C writes it.
func (info *debugInfo) spell(offset dwarf.Offset) string {
	const mostSteps = 16
	text, known := info.spellings[offset]
	if !known {
		text = info.spellWithin(offset, mostSteps)
		info.spellings[offset] = text
	}
	return text
}

func (info *debugInfo) spellWithin(offset dwarf.Offset, steps int) string {
	if offset == void {
		return "void"
	}
	e, err := info.entryAt(offset)
	if err != nil || steps == 0 {
		return "?"
	}
	switch name := info.fullName(e); {
	case keyword(e.Tag) != "":
		return strings.TrimSpace(keyword(e.Tag) + " " + name)
	case name != "":
		return name
	case e.Tag == dwarf.TagSubroutineType:
		return "function"
	}
	innerOffset, _ := e.Val(dwarf.AttrType).(dwarf.Offset)
	inner := info.spellWithin(innerOffset, steps-1)
	switch e.Tag {
	case dwarf.TagPointerType:
		return strings.ReplaceAll(inner+" *", "* *", "**")
	case dwarf.TagReferenceType:
		return inner + " &"
	case dwarf.TagRvalueReferenceType:
		return inner + " &&"
	case dwarf.TagPtrToMemberType:
		return inner + " ::*"
	case dwarf.TagArrayType:
		counts, _ := info.dimensions(e) // reading the type reports it
		for _, count := range counts {
			inner += strings.ReplaceAll(fmt.Sprintf("[%d]", count), "[0]", "[]")
		}
		return inner
	}
	word := cmp.Or(qualifier(e.Tag), "?")
	if strings.HasSuffix(inner, "*") {
		return inner + word
	}
	return word + " " + strings.TrimPrefix(inner, word+" ")
}

// describe returns a type's name and place.
func (info *debugInfo) describe(t *cType) string {
	return cite(info.title(t), info.origin(t.place))
}

// title is spell, with the typedef of a type that has no tag.
func (info *debugInfo) title(t *cType) string {
	text := info.spell(t.offset)
	if t.name != "" && !strings.HasSuffix(text, t.name) {
		return t.name
	}
	return text
}
