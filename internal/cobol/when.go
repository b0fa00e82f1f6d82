package cobol

import (
	"fmt"
	"slices"
	"strings"

	"bdec/internal/betext"
	"bdec/internal/lazyregexp"
)

func faultOfWhen(w betext.When, err *fault) *fault {
	return faultAt(err.pos, "--when %s: %s", w.Item, err.text)
}

func (t *translator) attachWhens(root *item, whens []betext.When) *fault {
	for _, w := range whens {
		it, err := t.names.findItem(splitName(w.Item), nil)
		if it == root {
			err = faultOfFlags("this is the whole record; to leave records out, use a query, as in -q 'select(...)'")
		}
		if err != nil {
			return faultOfWhen(w, err)
		}
		it.whens = append(it.whens, w)
	}
	return nil
}

// writeExpressions gives each item its condition and its count, in BE.
func (t *translator) writeExpressions(root *item) *fault {
	for it := range root.all() {
		var conditions []string
		for _, w := range it.whens {
			condition, err := t.rewrite(w.Condition, it)
			if err != nil {
				return faultOfWhen(w, err)
			}
			conditions = append(conditions, condition)
		}
		it.condition = joined(conditions, " || ")
		if err := t.writeCount(it); err != nil {
			return faultAt(it.occurs.dependingOn.start.pos, "%s", err.text)
		}
	}
	return nil
}

// joined puts an operator between conditions, with brackets if there are several.
func joined(conditions []string, operator string) string {
	if len(conditions) < 2 {
		return strings.Join(conditions, "")
	}
	return "(" + strings.Join(conditions, ")"+operator+"(") + ")"
}

func (t *translator) writeCount(table *item) (err *fault) {
	switch counter := table.counter; {
	case counter != nil && (counter.isGroup() || counter.class != wholeClass):
		return faultOfFlags("%s is no whole number, so it cannot count elements", counter.name)
	case counter != nil:
		table.count, err = t.operandFor(table, subject{first: counter, last: counter})
	case table.countVaries && (table.sizeVaries || table.size == 0):
		return faultOfFlags("the record has no %s, and its length does not tell the count", table.occurs.dependingOn.names[0])
	case table.countVaries:
		count := fmt.Sprintf("(%s)/%d", bytesLeft, table.size)
		table.count = operand{count, count}
	}
	return err
}

var (
	qualifiedName = lazyregexp.New(`^(?i)[\pL\d_#$-]+(?:\.[\pL\d_#$-]+)*(?:\s+(?:OF|IN)\s+[\pL\d_#$-]+)*`)
	textLiteral   = lazyregexp.New(`'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"`)

	// These match what stands after a name, or before it.
	textAfter        = lazyregexp.New(`^` + comparison + `['"]`)
	textBefore       = lazyregexp.New(`['"]` + comparison + `$`)
	numberAfter      = lazyregexp.New(`^` + comparison + `\d+(?:$|[\s)&|])`)
	comparisonAfter  = lazyregexp.New(`^` + comparison)
	comparisonBefore = lazyregexp.New(comparison + `$`)
)

const comparison = `\s*(?:[=!<>]=|[<>])\s*`

// withoutPadding takes the trailing blanks off each text that is compared. An item has lost its own, and COBOL ignores both.
func withoutPadding(condition string) string {
	for _, span := range slices.Backward(textLiteral().FindAllStringIndex(condition, -1)) {
		before, after := condition[:span[0]], condition[span[1]:]
		if comparisonBefore().MatchString(before) || comparisonAfter().MatchString(after) {
			closingQuote := span[1] - 1
			condition = strings.TrimRight(condition[:closingQuote], " ") + condition[closingQuote:]
		}
	}
	return condition
}

// rewrite replaces the names of COBOL in a condition on an item.
func (t *translator) rewrite(condition string, user *item) (rewritten string, err *fault) {
	condition = withoutPadding(condition)
	rewritten = betext.Rewrite(condition, func(rest string) (taken int, with string) {
		if err != nil {
			return 0, ""
		}
		name := t.leadingName(rest)
		isNumberOrCall := isDigits(rest[:1]) || strings.HasPrefix(rest[len(name):], "(")
		if isNumberOrCall && !t.isKnown(name) {
			return 0, ""
		}
		before := strings.TrimSuffix(condition, rest)
		with, err = t.expressionFor(before, name, rest[len(name):], user)
		return len(name), with
	})
	return rewritten, err
}

func (t *translator) isKnown(name string) bool { return t.names.has(splitName(name)[0]) }

// leadingName returns the name that a text starts with. A hyphen is a minus only if no name has it, and no letter follows it.
func (t *translator) leadingName(text string) string {
	whole := qualifiedName().FindString(text)
	for name := whole; ; {
		hyphen := strings.LastIndexByte(name, '-')
		switch {
		case t.isKnown(name):
			return name
		case hyphen < 0 || isName(name[hyphen+1:]) && !t.isKnown(name[hyphen+1:]):
			return whole
		}
		name = name[:hyphen]
	}
}

func (t *translator) expressionFor(before, name, after string, user *item) (string, *fault) {
	m, err := t.names.find(splitName(name), user)
	if err != nil {
		if advice, isThere := otherSpellings[canonical(name)]; isThere && !t.isKnown(name) {
			return "", faultOfFlags("write %s in the place of %s", advice, name)
		}
		return "", err
	}
	s, err := t.subjectOf(m.item)
	switch {
	case err != nil:
		return "", err
	case m.condition != nil:
		return t.conditionFor(user, s, m.condition)
	case s.class().isNumber() && (textAfter().MatchString(after) || textBefore().MatchString(before)):
		return "", faultOfFlags("%s is a number, so compare it with one that has no quotes", name)
	case s.class() == textClass && numberAfter().MatchString(after):
		return "", faultOfFlags("%s is text, so put quotes around what it is compared with", name)
	}
	o, err := t.operandFor(user, s)
	return o.orDefault, err
}

var otherSpellings = map[string]string{"AND": "&&", "OR": "||", "NOT": "!", "SPACE": "''", "SPACES": "''", "ZERO": "0", "ZEROS": "0"}
