package schema

import (
	"cmp"
	"slices"

	"bdec/internal/value"
)

// Equations returns the pairs that a condition states to be equal. Of alternatives it
// takes the first, if that is computed and not one of a list of constants.
func Equations(cond Expr) [][2]Expr {
	switch x := cond.(type) {
	case *Alike:
		return [][2]Expr{{x.X, x.Y}}
	case *Convert:
		return Equations(x.X)
	case *Typed:
		return Equations(&Binary{Op: x.Op, X: x.X, Y: x.Y})
	case *Binary:
		switch x.Op {
		case Equal:
			if one, ok := x.Y.(*Const); ok && one.Value == 1 && isAlike(x.X) {
				return Equations(x.X)
			}
			return [][2]Expr{{x.X, x.Y}}
		case And:
			return append(Equations(x.X), Equations(x.Y)...)
		case Or:
			if first := Equations(x.X); len(first) == 1 && (readsBytes(first[0][0]) || readsBytes(first[0][1])) {
				return first
			}
		}
	}
	return nil
}

func isAlike(x Expr) bool {
	if c, ok := x.(*Convert); ok {
		x = c.X
	}
	_, ok := x.(*Alike)
	return ok
}

func readsBytes(x Expr) (reads bool) {
	Walk(x, func(part Expr) {
		_, isRead := part.(*Read)
		reads = reads || isRead
	})
	return reads
}

// Equated returns what a test states the field to equal, or nil.
func (f *Field) Equated(test Expr) Expr {
	for _, pair := range Equations(test) {
		for i, side := range pair {
			if r, ok := side.(*Ref); ok && r.Scope == Own && r.Steps == nil && r.Name == f.Name {
				return pair[1-i]
			}
		}
	}
	return nil
}

// EquatedString returns the constant text or bytes that a test states a buffer to hold, or nil.
func (f *Field) EquatedString(test Expr) *value.Copy {
	switch x := test.(type) {
	case *Binary:
		if x.Op == And {
			return cmp.Or(f.EquatedString(x.X), f.EquatedString(x.Y))
		}
	case *Operation:
		r, isRef := x.X.(*Ref)
		isEquality := x.Code == value.CompareBytes && x.Holds == value.Equal
		if isEquality && isRef && r.Scope == Own && r.Steps == nil && slices.Equal(r.Fields, []*Field{f}) {
			return x.Constant
		}
	}
	return nil
}
