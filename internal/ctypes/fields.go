package ctypes

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"bdec/internal/betext"
	"bdec/internal/diag"
)

// memberType returns all of a field that comes before its test and its name.
func (b *body) memberType(m member, u use, own *rule) string {
	switch {
	case m.width > 0:
		return fmt.Sprintf("b%d%s", m.width, b.numberAttributes(m.typ, m.width, m.name))
	case own != nil && own.link != nil:
		return b.number(m.typ) + " hex " + b.linkAttributes(own.link)
	}
	return b.fieldType(m.typ, u, m.name)
}

// fieldType returns a count, a type and attributes. The hint names a definition or a map for a type that has no name.
func (t *translator) fieldType(typ *cType, u use, hint string) string {
	switch {
	case typ.isText():
		return fmt.Sprintf("buf %d asc zterm", typ.count)
	case typ.kind != array:
		return t.elementType(typ, u, hint)
	case typ.element.isText() && typ.element.size == typ.element.count:
		return counted(typ.count, t.fieldType(typ.element, u, hint))
	}
	return counted(typ.count, t.elementType(typ.element, u, hint))
}

// countableType is fieldType, but has no count of its own, so that one may stand before it.
func (t *translator) countableType(typ *cType, u use, hint string) string {
	if typ.isText() || typ.size == 0 {
		return t.fieldType(typ, u, hint)
	}
	return t.elementType(typ, u, hint)
}

func counted(count int64, element string) string {
	if count == 1 {
		element += " array" // or BE would print one value
	}
	return fmt.Sprintf("%d %s", count, element)
}

// writtenSize is the size of a field of the type, which leaves out the padding of a vector.
func (t *cType) writtenSize() int64 {
	if t.kind == array {
		return t.count * t.element.size
	}
	return t.size
}

func (t *translator) elementType(typ *cType, u use, hint string) string {
	u.isRow = false
	switch typ.kind {
	case opaque:
		return fmt.Sprintf("buf %d", typ.size)
	case integer, boolean, float, enum:
		return t.number(typ) + t.numberAttributes(typ, 8*typ.size, hint)
	case pointer:
		return t.number(typ) + " hex" + t.pointerAttributes(typ, u, hint)
	case array:
		hint += "_row"
		u.isRow = !typ.isText() && typ.count > 0
	}
	d := t.defOf(typ, u, hint)
	t.write(d)
	return d.name
}

func (t *translator) number(typ *cType) string {
	code := fmt.Sprintf("n%d", 8*typ.size)
	if typ.size > 8 {
		code = fmt.Sprintf("buf %d as binary", typ.size)
	}
	if typ.isReversed {
		code += " " + t.orderWord(typ)
	}
	return code
}

func (t *translator) orderWord(typ *cType) string {
	isBig := t.order == binary.BigEndian
	if isBig != typ.isReversed {
		return "be"
	}
	return "le"
}

func (t *translator) numberAttributes(typ *cType, width int64, hint string) (code string) {
	if typ.isSigned {
		code = " signed"
	}
	switch {
	case typ.kind == boolean:
		code += " as bool"
	case typ.kind == float:
		code += " as float"
	case len(typ.enumerators) > 0:
		code += " map " + t.mapOf(typ, width, hint)
	}
	return code
}

func (t *translator) pointerAttributes(typ *cType, u use, hint string) string {
	if !u.follows {
		return ""
	}
	target, err := t.targetOf(typ)
	if err != nil {
		t.unfollowed = append(t.unfollowed, err.Error())
	}
	switch {
	case target == nil:
		return ""
	case target.isCharacter:
		return " ptr " + t.textDef()
	}
	return " ptr " + t.targetDef(target, hint+"_target")
}

func (t *translator) targetDef(target *cType, hint string) string {
	d := t.defOf(target, use{follows: true}, hint)
	t.targets = append(t.targets, d)
	return d.name
}

func (t *translator) linkAttributes(l *link) string {
	code := "ptr " + t.targetDef(l.node, "node")
	if l.offset > 0 {
		code += fmt.Sprintf(" add -%d", l.offset)
	}
	return code
}

func (t *translator) textDef() string {
	if t.textName == "" {
		t.textName = t.names.New("c_string")
		t.out.Blank()
		t.out.Line(diag.Origin{}, "def "+t.textName+` { buf ... asc zterm "text" }`, "")
	}
	return t.textName
}

// A mapKey is an enum in a field of some width, which is 0 if that holds all its values.
type mapKey struct {
	typ   *cType
	width int64
}

// mapOf returns the name of an enum's map. A map joins all the names that match within the
// field's width, so only the first of a value counts, and none whose value the field cannot hold.
func (t *translator) mapOf(typ *cType, width int64, hint string) string {
	key := mapKey{typ: t.original(typ)}
	for _, e := range typ.enumerators {
		if truncate(e.value, width, typ) != e.value {
			key.width = width
		}
	}
	if name, ok := t.maps[key]; ok {
		return name
	}
	name := t.names.New(strings.ReplaceAll(cmp.Or(typ.name, hint), "::", "_"))
	t.maps[key] = name
	origin := t.origin(typ.place)
	t.out.Blank()
	t.out.Open(origin, "map "+name, t.describe(typ))
	isTaken := map[int64]bool{}
	for _, e := range typ.enumerators {
		code := betext.String(e.name)
		if isTaken[e.value] || truncate(e.value, width, typ) != e.value {
			code += " suppress"
		}
		isTaken[e.value] = true
		t.out.Line(origin, code+" "+spellValue(e.value, typ), "")
	}
	t.out.Close()
	return name
}

func spellValue(value int64, typ *cType) string {
	if typ.isSigned {
		return strconv.FormatInt(value, 10)
	}
	return strconv.FormatUint(uint64(value), 10)
}
