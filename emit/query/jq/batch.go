package jq

import (
	"slices"

	"github.com/itchyny/gojq"
)

// A batch collects the values for add(f). Numbers are handed back to be summed
// whenever there are enough, so that add(inputs) takes flat memory. Anything
// else is kept to the end, since + would copy the sum each time.
//
// gojq only passes it from one function to the next, and no query can see it.
type batch struct{ values []any }

const batchSize = 256

// keep takes a value. It returns nothing, or one array whose sum must be kept in its place.
func (b *batch) keep(v any) []any {
	b.values = append(b.values, v)
	if len(b.values) != batchSize || slices.ContainsFunc(b.values, isNoSummand) {
		return nil
	}
	full := b.values
	b.values = make([]any, 0, batchSize)
	return []any{full}
}

func isNoSummand(v any) bool { return v != nil && gojq.TypeOf(v) != "number" }
