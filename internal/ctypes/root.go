package ctypes

import (
	"debug/dwarf"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bdec/internal/diag"
)

// A root is a type or a variable that the user has named.
type root struct {
	name     string
	typ      *cType
	declared dwarf.Offset // the type as it was written
	place    place

	isVariable bool
	address    uint64
}

// A rootName is [UNIT:][KEYWORD ]NAME.
type rootName struct{ unit, keyword, name string }

func parseRootName(text string) (n rootName) {
	// The colons of a scope come in pairs.
	if i := strings.LastIndex(strings.ReplaceAll(text, "::", "  "), ":"); i >= 0 {
		n.unit = text[:i]
		text = text[i+1:]
	}
	n.name = strings.TrimSpace(text)
	word, rest, _ := strings.Cut(n.name, " ")
	if rest != "" && slices.Contains([]string{"struct", "class", "union", "enum"}, word) {
		n.keyword = word
		n.name = strings.TrimSpace(rest)
	}
	return n
}

// definitionsOf returns all that a name may mean. It needs no scope unless something has that very name.
func (info *debugInfo) definitionsOf(n rootName) []definition {
	name, isGlobal := strings.CutPrefix(n.name, "::")
	all := slices.Clone(info.byName[name])
	if all == nil && !isGlobal {
		suffix := "::" + name
		for full, definitions := range info.byName {
			if strings.HasSuffix(full, suffix) {
				all = append(all, definitions...)
			}
		}
		slices.SortFunc(all, func(a, b definition) int { return int(a.offset) - int(b.offset) })
	}
	return slices.DeleteFunc(all, func(d definition) bool {
		isInUnit := n.unit == "" || strings.HasSuffix("/"+info.unitOf(d.offset).name(), "/"+strings.TrimPrefix(n.unit, "/"))
		isOfKind := n.keyword == "" || n.keyword == keyword(d.tag) || isSameKind(d.tag, dwarf.TagClassType) && (n.keyword == "struct" || n.keyword == "class")
		return !isInUnit || !isOfKind
	})
}

func withTag(all []definition, wanted func(dwarf.Tag) bool) []definition {
	return slices.DeleteFunc(slices.Clone(all), func(d definition) bool { return !wanted(d.tag) })
}

func isVariable(tag dwarf.Tag) bool { return tag == dwarf.TagVariable }
func isTypedef(tag dwarf.Tag) bool  { return tag == dwarf.TagTypedef }
func isTagged(tag dwarf.Tag) bool   { return keyword(tag) != "" }
func isType(tag dwarf.Tag) bool     { return !isVariable(tag) }

// findRoot takes a bare name for a variable before a tag, as C does.
func (t *translator) findRoot(text string) (*root, error) {
	n := parseRootName(text)
	all := t.definitionsOf(n)
	if len(all) == 0 {
		return nil, t.unknownRoot(text, n)
	}
	variables, whyNone := t.placedVariables(withTag(all, isVariable))
	types := withTag(all, isType)
	switch {
	case len(variables) == 0 && len(types) == 0:
		return nil, whyNone
	case len(variables) == 0:
		return t.typeRoot(types)
	case len(variables) > 1 || len(withTag(all, isTypedef)) > 0:
		typedefs := withTag(all, isTypedef)
		return nil, t.ambiguity(append(variables, typedefs[:min(len(typedefs), 1)]...))
	case len(types) > 0:
		t.warnf("--root %s is taken as the variable; for the type, use --root '%s'", text, t.spell(types[0].offset))
	}
	return t.variableAt(variables[0].offset)
}

func (info *debugInfo) unknownRoot(text string, n rootName) error {
	switch {
	case info.isSplit:
		return fmt.Errorf("%q is not found: %w", text, errSplit)
	case info.byName[n.name] != nil:
		return fmt.Errorf("%q is not found, though --root %s would be", text, n.name)
	}
	hint := diag.DidYouMean(n.name, maps.Keys(info.byName))
	if hint == "" {
		hint = "; the compiler may leave out a type that no code uses, and with no --root the others are listed"
	}
	return fmt.Errorf("no complete type and no global variable is called %q%s", text, hint)
}

// typeRoot returns the one layout that some definitions have.
func (t *translator) typeRoot(definitions []definition) (*root, error) {
	// Where a unit only declares the struct, its typedef fails if the others disagree.
	layouts, err := t.distinctLayouts(definitions)
	if tagged := withTag(definitions, isTagged); err != nil && len(tagged) > 1 {
		if others, _ := t.distinctLayouts(tagged); len(others) > 1 {
			return nil, t.ambiguity(others)
		}
	}
	if err != nil {
		return nil, err
	}
	if len(layouts) > 1 {
		return nil, t.ambiguity(layouts)
	}
	e, err := t.entryAt(layouts[0].offset)
	if err != nil {
		return nil, err
	}
	typ, err := t.typeAt(e.Offset)
	return &root{name: t.fullName(e), typ: typ, declared: e.Offset, place: placeOf(e)}, err
}

func (t *translator) ambiguity(definitions []definition) error {
	var lines []string
	for _, d := range definitions {
		e, err := t.entryAt(d.offset)
		if err != nil {
			return err
		}
		name := t.fullName(e)
		what := "a variable"
		if isType(d.tag) {
			name = t.spell(d.offset)
			what = "a type"
			if typ, err := t.typeAt(d.offset); err == nil {
				what = fmt.Sprintf("%d bytes", typ.size)
			}
		}
		if len(t.units) > 1 {
			name = t.unitOf(d.offset).name() + ":" + name
		}
		lines = append(lines, cite(fmt.Sprintf("--root '%s'  %s", name, what), t.origin(placeOf(e))))
	}
	return errors.New("the name has several meanings; choose one:" + listed(lines))
}

// placedVariables returns a definition for each address. If there are none, the error says why.
func (t *translator) placedVariables(definitions []definition) (placed []definition, whyNone error) {
	seen := map[uint64]bool{}
	for _, d := range definitions {
		e, err := t.entryAt(d.offset)
		if err != nil {
			return nil, err
		}
		address, err := t.addressOf(e)
		switch {
		case err == nil && !seen[address]:
			seen[address] = true
			placed = append(placed, d)
		case err != nil && (whyNone == nil || !isDeclaration(e)):
			whyNone = fmt.Errorf("the variable %s has no address: %w", t.fullName(e), err)
		}
	}
	return placed, whyNone
}

func (t *translator) variableAt(offset dwarf.Offset) (*root, error) {
	e, err := t.entryAt(offset)
	if err != nil {
		return nil, err
	}
	v := &root{name: t.fullName(e), isVariable: true}
	v.address, err = t.addressOf(e)
	if err != nil {
		return nil, err
	}
	for _, declaration := range slices.Backward(t.declarations(e)) {
		if has(declaration, dwarf.AttrDeclFile) {
			v.place = placeOf(declaration)
		}
		if has(declaration, dwarf.AttrType) {
			v.declared, err = typeOf(declaration)
		}
	}
	if err != nil {
		return nil, err
	}
	if v.declared == void {
		return nil, errNoTypes
	}
	v.typ, err = t.typeAt(v.declared)
	return v, err
}

func (info *debugInfo) addressOf(variable *dwarf.Entry) (uint64, error) {
	location, _ := variable.Val(dwarf.AttrLocation).([]byte)
	switch {
	case !info.isLinked:
		return 0, errors.New("only a linked program has those; give that to -s, or name the variable's type")
	case isDeclaration(variable):
		return 0, errors.New("it is defined in a library, or in a unit that was built without -g")
	case len(location) == 0:
		return 0, errors.New("the compiler has optimised it away")
	}
	u := info.unitOf(variable.Offset)
	c := &cursor{rest: location[1:]}
	var address uint64
	switch location[0] {
	case opAddress:
		address = info.number(c.take(uint64(u.addressSize)))
	case opAddressIndex, opGNUAddressIndex:
		base, _ := constant(u.entry, dwarf.AttrAddrBase)
		table := &cursor{rest: info.sections["addr"]}
		table.take(uint64(base) + c.varint()*uint64(u.addressSize))
		address = info.number(table.take(uint64(u.addressSize)))
		c.failed = c.failed || table.failed
	default:
		c.failed = true
	}
	start := address
	if len(c.rest) > 0 && c.rest[0] == opPlusConstant { // the compiler has merged several variables
		c.take(1)
		address += c.varint()
	}
	if c.failed || len(c.rest) > 0 {
		return 0, errors.New("each thread has its own, or the compiler has taken it apart")
	}
	isLoaded := slices.ContainsFunc(info.loaded, func(r addressRange) bool { return start-r.start < r.size })
	if !isLoaded && (info.format == formatELF || start == 0) {
		return 0, errors.New("the linker has left it out")
	}
	return address, nil
}
