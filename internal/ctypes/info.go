package ctypes

import (
	"bytes"
	"cmp"
	"debug/dwarf"
	"slices"
)

// debugInfo gives the entries of a file's DWARF, by their offsets and by their names.
type debugInfo struct {
	*binaryFile
	data   *dwarf.Data
	reader *dwarf.Reader
	index

	completions map[string]*completion  // by the name of a struct that is only declared
	spellings   map[dwarf.Offset]string // of types, as C has them
}

// A unit is what one run of the compiler made.
type unit struct {
	entry       *dwarf.Entry
	addressSize int64
	files       []string // nil until they are needed
}

func (u *unit) name() string { return nameOf(u.entry) }

func newDebugInfo(b *binaryFile) (*debugInfo, error) {
	info := &debugInfo{binaryFile: b, completions: map[string]*completion{}, spellings: map[dwarf.Offset]string{}}
	err := guarded(func() (err error) {
		s := b.sections
		blankHeader(s["str_offsets"])
		info.data, err = dwarf.New(s["abbrev"], nil, nil, s["info"], s["line"], nil, nil, s["str"])
		if err != nil {
			return damaged("%v", err)
		}
		for key, data := range s {
			if err := info.data.AddSection(".debug_"+key, data); err != nil {
				return damaged("%v", err)
			}
		}
		info.reader = info.data.Reader()
		return nil
	})
	if err != nil {
		return nil, err
	}
	return info, info.scan()
}

// blankHeader clears the start of a table of string offsets. debug/dwarf first reads a unit's entry without knowing
// where its offsets start, and so takes this header for some. It fails if they lie past the strings, as big-endian ones do.
func blankHeader(table []byte) {
	size := 8
	if isDWARF64(table) {
		size = 16
	}
	clear(table[:min(size, len(table))])
}

func isDWARF64(section []byte) bool { return bytes.HasPrefix(section, []byte("\xff\xff\xff\xff")) }

func (info *debugInfo) entryAt(offset dwarf.Offset) (*dwarf.Entry, error) {
	info.reader.Seek(offset)
	e, err := info.reader.Next()
	if err != nil {
		return nil, damaged("%v", err)
	}
	if e == nil || e.Tag == 0 || e.Offset != offset {
		return nil, damaged("there is no entry at %#x", offset)
	}
	return e, nil
}

// children returns the entries that lie directly inside one.
func (info *debugInfo) children(parent *dwarf.Entry) ([]*dwarf.Entry, error) {
	if !parent.Children {
		return nil, nil
	}
	if _, err := info.entryAt(parent.Offset); err != nil {
		return nil, err
	}
	var all []*dwarf.Entry
	for depth := 1; depth > 0; {
		e, err := info.reader.Next()
		switch {
		case err != nil:
			return nil, damaged("%v", err)
		case e == nil:
			return nil, damaged("the entry at %#x has no end", parent.Offset)
		case e.Tag == 0:
			depth--
			continue
		case depth == 1:
			all = append(all, e)
		}
		if e.Children {
			depth++
		}
	}
	return all, nil
}

func (info *debugInfo) unitOf(offset dwarf.Offset) *unit {
	i, found := slices.BinarySearchFunc(info.units, offset, func(u *unit, offset dwarf.Offset) int {
		return cmp.Compare(u.entry.Offset, offset)
	})
	if !found {
		i = max(i-1, 0)
	}
	return info.units[i]
}

func nameOf(e *dwarf.Entry) string {
	name, _ := e.Val(dwarf.AttrName).(string)
	return name
}

func has(e *dwarf.Entry, a dwarf.Attr) bool { return e.AttrField(a) != nil }

func constant(e *dwarf.Entry, a dwarf.Attr) (n int64, ok bool) {
	n, ok = e.Val(a).(int64)
	return n, ok
}

func isDeclaration(e *dwarf.Entry) bool {
	is, _ := e.Val(dwarf.AttrDeclaration).(bool)
	return is
}

// void is the offset of no type. No entry is there, since a unit starts with a header.
const void dwarf.Offset = 0

// typeOf returns where an entry's type is.
func typeOf(e *dwarf.Entry) (dwarf.Offset, error) {
	switch to := e.Val(dwarf.AttrType).(type) {
	case nil:
		return void, nil
	case dwarf.Offset:
		return to, nil
	case uint64:
		return void, errTypeUnits
	}
	return void, damaged("the type of the entry at %#x is no reference", e.Offset)
}

// keyword returns the word that C puts before a type's tag, or "".
func keyword(tag dwarf.Tag) string {
	switch tag {
	case dwarf.TagStructType:
		return "struct"
	case dwarf.TagClassType:
		return "class"
	case dwarf.TagUnionType:
		return "union"
	case dwarf.TagEnumerationType:
		return "enum"
	}
	return ""
}

// qualifier returns the word for a tag that qualifies another type, or "".
func qualifier(tag dwarf.Tag) string {
	switch tag {
	case dwarf.TagConstType:
		return "const"
	case dwarf.TagVolatileType:
		return "volatile"
	case dwarf.TagRestrictType:
		return "restrict"
	case dwarf.TagAtomicType:
		return "_Atomic"
	}
	return ""
}
