package ctypes

import (
	"fmt"
	"path"
	"slices"

	"bdec/internal/betext"
	"bdec/internal/diag"
)

// A body is a definition that is being written. It keeps track of the place as BE will.
type body struct {
	*translator
	def     *def
	w       betext.Writer
	at      int64 // in bits
	reached int64 // the most bytes that the innermost block has reached
	inUnion bool  // directly

	readInside map[string]bool // names in the conditions of the definitions that it holds so far
	early      []earlyField
}

// A group is the members of a struct, or of one of its bases or anonymous members.
type group struct {
	typ  *cType
	bit  int64 // in the definition
	use  use
	base string // the class that it belongs to, if that is a base
}

func (t *translator) writeStruct(d *def) {
	b := t.newBody(d)
	head := "def " + d.name
	if b.inUnion {
		head += " union"
	}
	origin := t.origin(d.typ.place)
	u := d.use
	u.rules = slices.Concat(u.rules, t.rules[d.typ])
	b.group(group{typ: d.typ, use: u})
	b.finish(origin, head, cite(fmt.Sprintf("%s, %s", t.title(d.typ), byteCount(d.typ.size)), origin))
}

func (t *translator) newBody(d *def) *body {
	return &body{translator: t, def: d, inUnion: d.typ.kind == union, readInside: map[string]bool{}}
}

// writeValue writes a definition for a type that has no members of its own.
func (t *translator) writeValue(d *def, fields ...member) {
	b := t.newBody(d)
	for _, m := range fields {
		b.field(m, d.use, nil)
	}
	head := "def " + d.name
	if d.use.isRow {
		head += " array"
	}
	b.finish(t.origin(fields[0].place), head, "")
}

func byteCount(n int64) string {
	if n == 1 {
		return "1 byte"
	}
	return fmt.Sprintf("%d bytes", n)
}

func (b *body) finish(origin diag.Origin, head, comment string) {
	if b.reached < b.def.typ.size {
		b.w.Line(origin, fmt.Sprintf("at %d", b.def.typ.size), "padding")
	}
	b.out.Blank()
	b.out.Open(origin, head, comment)
	b.writeEarlyFields()
	b.out.Append(&b.w)
	b.out.Close()
}

func (b *body) group(g group) {
	for _, m := range g.typ.members {
		b.members++
		m.bit += g.bit
		if m.name == "" {
			b.inner(g, m)
			continue
		}
		// A member that another hides is named as C++ would name it.
		if g.base != "" && b.isHidden(m) {
			m.name = g.base + "::" + m.name
		}
		u, own := g.use.below(m.name)
		// Only one member of a union holds a true address.
		if g.typ.kind == union && own == nil && u.rules == nil {
			u.follows = false
		}
		b.field(m, u, own)
	}
}

func (b *body) isHidden(m member) bool {
	visible, _ := b.def.typ.findMember(m.name)
	return visible.bit != m.bit || visible.typ != m.typ
}

// inner writes a base class or an anonymous member.
func (b *body) inner(outer group, m member) {
	if m.typ.flatCount == 0 {
		return
	}
	g := group{typ: m.typ, bit: m.bit, use: outer.use, base: outer.base}
	comment := ""
	if m.isBase {
		g.base = m.typ.name
		g.use.rules = slices.Concat(g.use.rules, b.rules[b.original(m.typ)])
		comment = "the base " + b.describe(m.typ)
	}
	if outer.typ.kind == union && !g.use.namesMemberOf(m.typ) {
		g.use.follows = false
	}
	kind := "struct"
	if m.typ.kind == union {
		kind = "union"
	}
	b.placed(m, func() { b.block(kind, comment, func() { b.group(g) }) })
}

// block writes a struct or a union that starts at the present byte.
func (b *body) block(kind, comment string, fill func()) {
	b.endByte()
	start := b.at
	outerReached := b.reached
	outerInUnion := b.inUnion
	b.w.Open(diag.Origin{}, kind, comment)
	b.reached = start / 8
	b.inUnion = kind == "union"
	fill()
	if !outerInUnion {
		b.endByte()
	}
	b.w.Close()
	b.at = 8 * b.reached
	b.reached = max(b.reached, outerReached)
	b.inUnion = outerInUnion
	if b.inUnion {
		b.at = start
	}
}

// endByte drops the rest of a byte that bit fields have begun, which a block would not do.
func (b *body) endByte() {
	if b.at%8 != 0 {
		b.w.Line(diag.Origin{}, "align 1;", "")
		b.at = roundUp(b.at)
	}
}

func roundUp(bit int64) int64 { return (bit + 7) / 8 * 8 }

// placed moves to a member's first bit, and writes it.
func (b *body) placed(m member, write func()) {
	if b.inUnion && m.bit != b.at {
		b.block("struct", "", func() { b.placed(m, write) })
		return
	}
	origin := b.origin(m.place)
	isNextByte := m.width == 0 && m.bit == roundUp(b.at)
	if isNextByte {
		write()
		return
	}
	if m.bit < b.at || m.bit/8 > b.at/8 {
		// The semicolon keeps a count that follows out of the offset.
		b.w.Line(origin, fmt.Sprintf("at %d;", m.bit/8), "")
		b.at = m.bit / 8 * 8
		b.reached = max(b.reached, m.bit/8)
	}
	if m.bit > b.at {
		b.w.Line(origin, fmt.Sprintf(`b%d hidden ""`, m.bit-b.at), "padding")
		b.at = m.bit
	}
	write()
}

func (b *body) field(m member, u use, own *rule) {
	origin := b.origin(m.place)
	comment := ""
	if m.declared != void {
		comment = cite(b.spell(m.declared), diag.Origin{File: shortName(origin.File), Line: origin.Line})
	}
	if m.typ.kind == array && m.typ.size == 0 {
		b.w.Comment(fmt.Sprintf("%s has no size, at %d: %s", m.name, m.bit/8, comment))
		return
	}
	code := b.memberType(m, u, own)
	b.noteReads(m, code, u, own)
	if own == nil || own.when == nil {
		b.placed(m, func() { b.line(m, origin, code, comment) })
		return
	}
	code += " typed valid " + betext.String(own.condition)
	if own.condition != own.when.Condition {
		comment += ", if " + own.when.Condition
	}
	write := func() { b.placed(m, func() { b.line(m, own.when.Origin, code, comment) }) }
	if b.inUnion {
		write()
		return
	}
	// Outside a union, a test that reads its own field would be a check.
	b.placed(member{bit: m.bit / 8 * 8, place: m.place}, func() { b.block("union", "", write) })
}

func (b *body) line(m member, origin diag.Origin, code, comment string) {
	b.w.Line(origin, code+" "+betext.String(m.name), comment)
	end := b.at + m.width
	if m.width == 0 {
		end = roundUp(b.at) + 8*m.typ.writtenSize()
	}
	b.reached = max(b.reached, (end+7)/8)
	if !b.inUnion {
		b.at = end
	}
}

func shortName(file string) string {
	if file == "" {
		return ""
	}
	return path.Base(file)
}
