package engine

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/scope"
	"bdec/schema"
)

// keepParts copies a field's value out of the scope, which will let go of it.
func (m *Machine) keepParts(f *schema.Field, s scope.Slot, kept *scope.Kept) {
	// A text is often the same from record to record, and then needs no new copy.
	if old := kept.Tree; old != nil && old.Field == f && !f.IsArray() && !f.IsNumeric() && f.IsCopied && s.State == scope.Ready {
		if old.State == scope.Ready && bytes.Equal(old.Copy.Bytes, m.Scope.Values.Bytes(s.Value)) {
			return
		}
	}
	*kept = scope.Kept{Slot: scope.Slot{State: scope.Ready}, Tree: new(m.copyField(f, m.Scope.Current, s))}
}

// copyField takes the slot of a field of a frame.
func (m *Machine) copyField(f *schema.Field, frame int, s scope.Slot) scope.Tree {
	if !f.IsArray() {
		return m.copyValue(f, frame, s)
	}
	elements := m.Scope.List(s.Value)
	t := scope.Tree{Field: f, Parts: make([]scope.Tree, len(elements))}
	for i, element := range elements {
		t.Parts[i] = m.copyValue(f, frame, element)
	}
	return t
}

func (m *Machine) copyValue(f *schema.Field, frame int, s scope.Slot) scope.Tree {
	s = m.force(frame, s)
	if s.State == scope.Pending {
		m.Failed = m.Failed && !m.Fault.Kind.IsInData() // the fault is for whoever reads it
		s = scope.Slot{State: scope.Unfit}
	}
	t := scope.Tree{Field: f, Slot: scope.Slot{State: s.State}}
	switch {
	case s.Decimal != scope.NoDecimal:
		t.Value, t.Decimal = s.Value, 1
		t.Copy = m.Scope.Values.Copy(uint64(s.Decimal - 1))
	case s.State != scope.Ready:
	case f.Kind == schema.Nested:
		t.Parts = m.copyMembers(f.Def, int(s.Value))
	case holdsHandle(f):
		t.Copy = m.Scope.Values.Copy(s.Value)
	default:
		t.Value = s.Value
	}
	return t
}

// holdsHandle reports whether the Value of a field's slot is one.
func holdsHandle(f *schema.Field) bool { return f.GivesHandle() || f.IsCopied && !f.IsNumeric() }

func (m *Machine) copyMembers(d *schema.Def, frame int) (members []scope.Tree) {
	for _, f := range d.Fields {
		if !slices.ContainsFunc(f.Readers, func(r *schema.Ref) bool { return r.Kept != nil }) {
			continue
		}
		if s := *m.Scope.In(frame, m.Program.Slot(f)); s.State != scope.Absent {
			members = append(members, m.copyField(f, frame, s))
		}
	}
	return members
}

// A treeReader reads what a reference's steps lead to in a kept tree.
type treeReader func(m *Machine, here uint64, t *scope.Tree) uint64

// readTree compiles the steps from a field on, the first of which may be a subscript.
func (c exprCompiler) readTree(r *schema.Ref, steps []schema.Step, e analysis.Env) treeReader {
	subscript := Constant(0)
	if len(steps) > 0 && steps[0].Index != nil {
		subscript = c.compile(steps[0].Index, e)
	}
	element := c.readTreeElement(r, analysis.WithoutSubscript(steps), e)
	return func(m *Machine, here uint64, t *scope.Tree) uint64 {
		i, count := subscript(m, here), 1
		if t.Field.IsArray() {
			count = len(t.Parts)
		}
		switch {
		case i >= uint64(count):
			m.Fail(fault.BadData, &r.Pos, outOfRange(t.Field), i, uint64(count))
			return 0
		case t.Field.IsArray():
			return element(m, here, &t.Parts[i])
		}
		return element(m, here, t)
	}
}

func outOfRange(f *schema.Field) string {
	return "subscript %d is out of range: " + fault.Literal(strconv.Quote(f.Name)) + " has a count of %d"
}

func (c exprCompiler) readTreeElement(r *schema.Ref, steps []schema.Step, e analysis.Env) treeReader {
	if len(steps) == 0 {
		return readTreeLeaf(r, c.ifNull(r, r.Name, e))
	}
	name, rest := steps[0].Member, steps[1:]
	member, missing := c.readTree(r, rest, e), unreadable(r, name, notDecoded)
	return func(m *Machine, here uint64, t *scope.Tree) uint64 {
		for i := range t.Parts {
			if part := &t.Parts[i]; strings.Trim(part.Field.Name, " ") == name && r.Fits(part.Field, rest) {
				return member(m, here, part)
			}
		}
		return missing(m, here)
	}
}

func readTreeLeaf(r *schema.Ref, ifNull Expr) treeReader {
	unfit := unreadable(r, r.Name, notWhole)
	return func(m *Machine, here uint64, t *scope.Tree) uint64 {
		switch {
		case t.State == scope.Null:
			return ifNull(m, here)
		case r.View == schema.ItsPresence:
			return 1
		case r.View == schema.ItsDecimal && t.Decimal != scope.NoDecimal:
			return m.Scope.Values.Put(&t.Copy)
		case t.State != scope.Ready || r.View == schema.ItsDecimal || !r.Fits(t.Field, nil):
			return unfit(m, here)
		case holdsHandle(t.Field):
			return m.Scope.Values.Put(&t.Copy)
		}
		return t.Value
	}
}
