// Package depend finds what a schema's expressions rest on, by following them
// through the computed fields that they read, and whether they can fail.
package depend

import (
	"slices"

	"bdec/schema"
)

// Walk visits the parts of some expressions, and those of the computed fields
// that they read. It returns every field that any of them may read. visit may be nil.
func Walk(visit func(schema.Expr), all ...schema.Expr) map[*schema.Field]bool {
	read := map[*schema.Field]bool{}
	var visitPart func(schema.Expr)
	visitPart = func(part schema.Expr) {
		if visit != nil {
			visit(part)
		}
		r, isRef := part.(*schema.Ref)
		if !isRef {
			return
		}
		for _, f := range targets(r) {
			if !read[f] {
				read[f] = true
				schema.Walk(f.Value, visitPart)
			}
		}
	}
	for _, x := range all {
		schema.Walk(x, visitPart)
	}
	return read
}

// targets returns the fields that a reference may pass through or end at.
func targets(r *schema.Ref) []*schema.Field {
	fields := slices.Concat(r.Fields, r.Kept)
	for _, step := range r.Steps {
		for _, f := range fields {
			if f.Def != nil && step.Index == nil {
				fields = append(fields, f.Def.Lookup(step.Member)...)
			}
		}
	}
	return fields
}

// ByteReads returns the functions by which an expression reads the input's bytes themselves.
func ByteReads(x schema.Expr) map[schema.Func]bool {
	funcs := map[schema.Func]bool{}
	Walk(func(part schema.Expr) {
		if r, ok := part.(*schema.Read); ok {
			funcs[r.Func] = true
		}
	}, x)
	return funcs
}
