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

// A Tree is a copy of as much of a value as expressions read. It is never changed, so threads share it.
type Tree struct {
	Field *schema.Field
	Slot             // of one value that is no definition
	Copy  value.Copy // of what the slot has a handle of
	Parts []Tree     // the elements of an array, or the members that were decoded
}

// Equal reports whether expressions would read the same of both.
func (k Kept) Equal(other Kept) bool {
	if k.Tree == nil || other.Tree == nil {
		return k.Tree == other.Tree && k.Value == other.Value && k.State == other.State
	}
	return k.Tree.equal(*other.Tree)
}

func (t Tree) equal(other Tree) bool {
	sameCopy := t.Copy.Decimal == other.Copy.Decimal && bytes.Equal(t.Copy.Bytes, other.Copy.Bytes)
	return t.Field == other.Field && t.Slot == other.Slot && sameCopy && slices.EqualFunc(t.Parts, other.Parts, Tree.equal)
}
