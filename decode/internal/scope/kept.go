package scope

import (
	"bytes"
	"slices"

	"bdec/internal/value"
	"bdec/schema"
)

// A Kept is the latest value of the kept fields of one name.
type Kept struct {
	Slot
	Tree *Tree // instead of the slot's Value, if the field keeps parts
}

// A Tree is a copy of as much of a value as expressions read.
type Tree struct {
	Field     *schema.Field
	State     State      // of one value
	Value     uint64     // of a number
	IsDecimal bool       // Copy is the exact number of a numeral
	Copy      value.Copy // of what the field's slot had a handle of
	Parts     []Tree     // the elements of an array, or the members that were decoded

	// Once a root is shared it never changes. Until then, a later value may use its memory.
	isShared bool
}

// Reset makes the tree that of a field with no value and no parts, and keeps its memory.
func (t *Tree) Reset(f *schema.Field, s State) {
	t.Field, t.State = f, s
	t.Value, t.IsDecimal = 0, false
	t.Copy = value.Copy{Bytes: t.Copy.Bytes[:0]}
	t.Parts = t.Parts[:0]
}

// AddPart returns a new last part, which must be Reset. It lasts until the next.
func (t *Tree) AddPart() *Tree {
	n := len(t.Parts)
	t.Parts = slices.Grow(t.Parts, 1)[:n+1]
	return &t.Parts[n]
}

// SpareTree returns a tree to fill, which nothing reads until KeepSpareTree.
func (s *Scope) SpareTree() *Tree {
	if s.spare == nil {
		s.spare = new(Tree)
	}
	return s.spare
}

// KeepSpareTree makes that tree a kept value.
func (s *Scope) KeepSpareTree(slot int) {
	old := s.Kept[slot].Tree
	if old != nil && old.isShared {
		if old.equal(s.spare) {
			return
		}
		old = nil
	}
	s.Kept[slot] = Kept{Slot: Slot{State: Ready}, Tree: s.spare}
	s.spare = old
}

// AppendKept appends the kept values, for a later time or another thread.
func (s *Scope) AppendKept(dst []Kept) []Kept {
	for _, k := range s.Kept {
		if k.Tree != nil && !k.Tree.isShared { // other threads may be reading one that is
			k.Tree.isShared = true
		}
	}
	return append(dst, s.Kept...)
}

// Equal reports whether expressions would read the same of both.
func (k Kept) Equal(other Kept) bool {
	if k.Tree == nil || other.Tree == nil {
		return k.Tree == other.Tree && k.Value == other.Value && k.State == other.State
	}
	return k.Tree.equal(other.Tree)
}

func (t *Tree) equal(other *Tree) bool {
	sameValue := t.State == other.State && t.Value == other.Value && t.IsDecimal == other.IsDecimal
	sameCopy := t.Copy.Decimal == other.Copy.Decimal && bytes.Equal(t.Copy.Bytes, other.Copy.Bytes)
	if t.Field != other.Field || !sameValue || !sameCopy || len(t.Parts) != len(other.Parts) {
		return false
	}
	for i := range t.Parts {
		if !t.Parts[i].equal(&other.Parts[i]) {
			return false
		}
	}
	return true
}
