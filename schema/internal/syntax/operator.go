package syntax

import (
	"maps"

	"bdec/schema"
)

// A Rank says how tightly a binary operator binds. The zero Rank is no operator's.
type Rank uint8

// The ranks, from the loosest.
const (
	Loosest Rank = iota + 1
	LogicalXor
	and
	bitOr
	bitXor
	bitAnd
	equality
	Ordering
	Shift
	sum
	product
)

// An Operator is what a binary operator's mark means.
type Operator struct {
	Op   schema.Op
	Rank Rank
}

// Operators is a language's binary operators, by their marks.
type Operators map[string]Operator

// C has the operators of C, for numbers without a sign. A language that lacks
// one has no token for it.
var C = Operators{
	"||": {schema.Or, Loosest}, "&&": {schema.And, and},
	"|": {schema.BitOr, bitOr}, "^": {schema.BitXor, bitXor}, "&": {schema.BitAnd, bitAnd},
	"==": {schema.Equal, equality}, "!=": {schema.NotEqual, equality},
	"<": {schema.Less, Ordering}, "<=": {schema.LessEqual, Ordering},
	">": {schema.Greater, Ordering}, ">=": {schema.GreaterEqual, Ordering},
	"<<": {schema.ShiftLeft, Shift}, ">>": {schema.ShiftRight, Shift},
	"+": {schema.Add, sum}, "-": {schema.Sub, sum},
	"*": {schema.Mul, product}, "/": {schema.Div, product}, "%": {schema.Mod, product},
}

// With returns a copy in which some operators are added or replaced.
func (o Operators) With(others Operators) Operators {
	all := maps.Clone(o)
	maps.Copy(all, others)
	return all
}
