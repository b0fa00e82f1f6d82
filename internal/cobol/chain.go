package cobol

import (
	"slices"

	"bdec/internal/betext"
	"bdec/internal/lazyregexp"
)

// An equality is a condition that compares one operand with a literal. Its two sides are as BE spells them.
type equality struct{ operand, operator, literal string }

// plainEquality takes only literals that have no other spelling, and that every type of number holds exactly.
var plainEquality = lazyregexp.New(`^\(?([\w.]+|` + "`[^`]*`" + `)\s*([=!]=)\s*('[^'\\]*'|0|[1-9]\d{0,6})\)?$`)

// A chain has the equalities of some alternatives in a row, of which no two can hold. They are joined by else,
// so that a record is not tested again once its kind is known.
type chain []equality

// head returns the attributes that test the next alternative's condition, and adds that to the chain or starts another.
func (c *chain) head(condition string) string {
	test := "if " + betext.String(condition)
	parts := plainEquality().FindStringSubmatch(condition)
	if parts == nil {
		*c = nil
		return test
	}
	next := equality{parts[1], parts[2], parts[3]}
	if len(*c) == 0 || slices.ContainsFunc(*c, next.mayHoldWith) {
		*c = chain{next}
		return test
	}
	isOpposite := next.operator != (*c)[0].operator
	*c = append(*c, next)
	if isOpposite {
		return "else"
	}
	return "else " + test
}

func (e equality) mayHoldWith(other equality) bool {
	switch {
	case e.operand != other.operand:
		return true
	case e.operator != other.operator:
		return e.literal != other.literal
	}
	return e.operator == "!=" || e.literal == other.literal
}
