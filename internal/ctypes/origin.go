package ctypes

import (
	"bytes"
	"debug/dwarf"
	"encoding/binary"
	"fmt"
	"path"
	"strings"

	"bdec/internal/diag"
)

// A place is where something is declared. Its file's name is looked up only if it is shown.
type place struct {
	entry      dwarf.Offset
	file, line int64
}

func placeOf(e *dwarf.Entry) place {
	file, ok := constant(e, dwarf.AttrDeclFile)
	if !ok {
		return place{}
	}
	line, _ := constant(e, dwarf.AttrDeclLine)
	return place{e.Offset, file, line}
}

func (info *debugInfo) origin(p place) diag.Origin {
	if p.line <= 0 {
		return diag.Origin{}
	}
	u := info.unitOf(p.entry)
	if u.files == nil {
		u.files = info.filesOf(u)
	}
	if p.file < 0 || p.file >= int64(len(u.files)) || u.files[p.file] == "" {
		return diag.Origin{}
	}
	return diag.Origin{File: u.files[p.file], Line: int(p.line)}
}

// cite returns a text with the place after it, if that is known.
func cite(text string, o diag.Origin) string {
	if o.File == "" {
		return text
	}
	return fmt.Sprintf("%s (%s:%d)", text, o.File, o.Line)
}

// filesOf returns no names if the table of lines is damaged, since no layout depends on it.
func (info *debugInfo) filesOf(u *unit) []string {
	names := []string{}
	start, ok := constant(u.entry, dwarf.AttrStmtList)
	if !ok || start < 0 || start >= int64(len(info.sections["line"])) || !info.hasSoundCounts(info.sections["line"][start:]) {
		return names
	}
	dir, _ := u.entry.Val(dwarf.AttrCompDir).(string)
	_ = guarded(func() error {
		lines, err := info.data.LineReader(u.entry)
		if lines == nil {
			return err
		}
		for _, file := range lines.Files() {
			name := ""
			if file != nil {
				name = strings.TrimPrefix(path.Clean(file.Name), dir+"/")
			}
			names = append(names, name)
		}
		return nil
	})
	return names
}

// hasSoundCounts reports whether a table of lines holds as many directories and files as it says.
// In DWARF 5 debug/dwarf allocates for them first, so a damaged count would exhaust the memory.
func (b *binaryFile) hasSoundCounts(table []byte) bool {
	c := &cursor{rest: table}
	offsetSize := uint64(4)
	if b.number(c.take(4)) == 0xffffffff {
		offsetSize = 8
		c.take(8)
	}
	if b.number(c.take(2)) < 5 {
		return true
	}
	c.take(2 + offsetSize + 5)
	opcodes := b.number(c.take(1))
	c.take(opcodes - 1)
	for range 2 {
		var forms []uint64
		for range b.number(c.take(1)) {
			c.varint()
			forms = append(forms, c.varint())
		}
		count := c.varint()
		if count > uint64(len(c.rest)) {
			return false
		}
		for i := uint64(0); i < count && !c.failed; i++ {
			for _, form := range forms {
				c.skipForm(form, offsetSize)
			}
		}
	}
	return !c.failed
}

// A cursor reads from the front of some bytes.
type cursor struct {
	rest   []byte
	failed bool
}

func (c *cursor) take(n uint64) []byte {
	if n > uint64(len(c.rest)) {
		c.failed = true
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) varint() uint64 {
	value, size := binary.Uvarint(c.rest)
	if size <= 0 {
		c.failed = true
		return 0
	}
	c.rest = c.rest[size:]
	return value
}

// skipForm knows the forms that compilers use in a table of lines.
func (c *cursor) skipForm(form, offsetSize uint64) {
	const data2, text, data1, textOffset, unsigned, data16, lineTextOffset = 0x05, 0x08, 0x0b, 0x0e, 0x0f, 0x1e, 0x1f
	switch form {
	case text:
		before, _, _ := bytes.Cut(c.rest, []byte{0})
		c.take(uint64(len(before)) + 1)
	case textOffset, lineTextOffset:
		c.take(offsetSize)
	case unsigned:
		c.varint()
	case data1:
		c.take(1)
	case data2:
		c.take(2)
	case data16:
		c.take(16)
	default:
		c.failed = true
	}
}
