package ctypes

import (
	"cmp"
	"debug/dwarf"
	"slices"
)

// An index has the names that stand outside functions. It is all that is read of every unit.
type index struct {
	units  []*unit
	byName map[string][]definition // with their scopes, as in ns::sample
	scoped []scopedEntry           // in the order of the file
	enums  []dwarf.Offset          // those with no name too

	isSplit bool // some unit has its types in another file
}

// A definition is a complete type, a typedef or a variable.
type definition struct {
	offset dwarf.Offset
	tag    dwarf.Tag
}

// A scopedEntry lies in a namespace or a class.
type scopedEntry struct {
	offset dwarf.Offset
	scope  *scope
}

// A scope is an entry whose children are being scanned.
type scope struct {
	prefix    string // as in "ns::"
	isSkipped bool
}

// A scanner makes the index.
type scanner struct {
	*debugInfo
	open       []*scope
	skipped    *scope
	unnamed    []dwarf.Offset // variables whose names are on their declarations
	hasClasses bool           // the unit is not C, in which no struct has names inside it
}

const attrGNUDwoName dwarf.Attr = 0x2130

func (info *debugInfo) scan() error {
	info.byName = map[string][]definition{}
	s := &scanner{debugInfo: info, skipped: &scope{isSkipped: true}}
	// Each entry takes a byte at least. On a number that has no end, the reader stays where it is.
	for range len(info.sections["info"]) {
		e, err := info.reader.Next()
		if err != nil {
			return damaged("%v", err)
		}
		if e == nil {
			return s.finish()
		}
		if err := s.visit(e); err != nil {
			return err
		}
	}
	return damaged("a unit has no end")
}

func (s *scanner) visit(e *dwarf.Entry) error {
	switch e.Tag {
	case 0:
		s.open = s.open[:max(len(s.open)-1, 0)]
		return nil
	case dwarf.TagTypeUnit:
		return errTypeUnits
	case dwarf.TagCompileUnit, dwarf.TagPartialUnit, dwarf.TagSkeletonUnit:
		s.startUnit(e)
		return nil
	}
	if len(s.open) == 0 {
		return damaged("the entry at %#x is outside every unit", e.Offset)
	}
	outer := s.open[len(s.open)-1]
	inner := s.skipped
	if !outer.isSkipped {
		s.add(e, outer)
		inner = s.scopeOf(e, outer)
	}
	if !e.Children {
		return nil
	}
	if sibling, _ := e.Val(dwarf.AttrSibling).(dwarf.Offset); inner.isSkipped && sibling > e.Offset {
		s.reader.Seek(sibling)
	} else {
		s.open = append(s.open, inner)
	}
	return nil
}

func (s *scanner) startUnit(e *dwarf.Entry) {
	s.units = append(s.units, &unit{entry: e, addressSize: int64(s.reader.AddressSize())})
	s.open = append(s.open[:0], &scope{})
	s.isSplit = s.isSplit || has(e, dwarf.AttrDwoName) || has(e, attrGNUDwoName)
	const c89, c, c99, c11, c17 = 0x01, 0x02, 0x0c, 0x1d, 0x2c
	language, _ := constant(e, dwarf.AttrLanguage)
	s.hasClasses = !slices.Contains([]int64{c89, c, c99, c11, c17}, language)
}

func (s *scanner) scopeOf(e *dwarf.Entry, outer *scope) *scope {
	isScope := e.Tag == dwarf.TagNamespace || s.hasClasses && keyword(e.Tag) != "" && e.Tag != dwarf.TagEnumerationType
	if !e.Children || !isScope || len(s.open) > maxDepth {
		return s.skipped
	}
	isInline, _ := e.Val(dwarf.AttrExportSymbols).(bool)
	if nameOf(e) == "" || isInline {
		return outer
	}
	return &scope{prefix: outer.prefix + nameOf(e) + "::"}
}

func (s *scanner) add(e *dwarf.Entry, outer *scope) {
	isStaticMember := e.Tag == dwarf.TagMember && isDeclaration(e)
	if keyword(e.Tag) == "" && e.Tag != dwarf.TagTypedef && e.Tag != dwarf.TagVariable && !isStaticMember {
		return
	}
	if outer.prefix != "" {
		s.scoped = append(s.scoped, scopedEntry{e.Offset, outer})
	}
	if isDeclaration(e) && e.Tag != dwarf.TagVariable {
		return
	}
	if e.Tag == dwarf.TagEnumerationType {
		s.enums = append(s.enums, e.Offset)
	}
	switch name := nameOf(e); {
	case has(e, dwarf.AttrSpecification) || has(e, dwarf.AttrAbstractOrigin):
		s.unnamed = append(s.unnamed, e.Offset)
	case name != "":
		s.define(outer.prefix+name, e)
	}
}

func (s *scanner) define(name string, e *dwarf.Entry) {
	s.byName[name] = append(s.byName[name], definition{e.Offset, e.Tag})
}

func (s *scanner) finish() error {
	for _, offset := range s.unnamed {
		e, err := s.entryAt(offset)
		if err != nil {
			return err
		}
		if name := s.fullName(e); name != "" {
			s.define(name, e)
		}
	}
	switch {
	case len(s.byName) > 0:
		return nil
	case s.isSplit:
		return errSplit
	}
	return errNoTypes
}

// declarations returns an entry, and then those that it completes.
func (info *debugInfo) declarations(e *dwarf.Entry) []*dwarf.Entry {
	const longest = 4 // optimising at link time makes three
	chain := []*dwarf.Entry{e}
	for len(chain) < longest {
		specification, _ := e.Val(dwarf.AttrSpecification).(dwarf.Offset)
		abstract, _ := e.Val(dwarf.AttrAbstractOrigin).(dwarf.Offset)
		if specification == void && abstract == void {
			break
		}
		earlier, err := info.entryAt(cmp.Or(specification, abstract))
		if err != nil {
			break // it then has no name, and so cannot be chosen
		}
		e = earlier
		chain = append(chain, e)
	}
	return chain
}

// fullName returns an entry's name with its scope, or "".
func (info *debugInfo) fullName(e *dwarf.Entry) string {
	chain := info.declarations(e)
	first := chain[len(chain)-1]
	if nameOf(first) == "" {
		return ""
	}
	return info.prefixOf(first.Offset) + nameOf(first)
}

func (x *index) prefixOf(offset dwarf.Offset) string {
	i, found := slices.BinarySearchFunc(x.scoped, offset, func(e scopedEntry, offset dwarf.Offset) int {
		return cmp.Compare(e.offset, offset)
	})
	if !found {
		return ""
	}
	return x.scoped[i].scope.prefix
}
