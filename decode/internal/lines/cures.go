package lines

import (
	"bytes"
	"slices"
	"strings"

	"bdec/internal/textenc"
	"bdec/internal/words"
	"bdec/schema"
)

var (
	usualCommentMarks = []string{"#", "%", "!", ";", "//", "--", "*"}
	usualSeparators   = []string{",", ";", ":", "=", "|", ":,", "=,"}
)

// likelyCure names a form of the language with which the line would match, or returns "".
func (x *mismatch) likelyCure() string {
	if len(x.line) > mostExamined || bytes.IndexByte(x.line, 0) >= 0 {
		return ""
	}
	for _, cure := range []func() string{
		x.asComment, x.withSeparators, x.withQuotes, x.inColumns, x.withArray, x.withRest, x.asOptional,
	} {
		if text := cure(); text != "" {
			return text
		}
	}
	return ""
}

func (x *mismatch) asComment() string {
	text := strings.TrimLeft(string(x.line), words.Blanks)
	for _, mark := range usualCommentMarks {
		if strings.HasPrefix(text, mark) && !slices.Contains(x.rules.Comments, mark) {
			return "if this is a comment, add comments '" + mark + "' to the name line"
		}
	}
	return ""
}

func (x *mismatch) withSeparators() string {
	for _, more := range usualSeparators {
		rules := x.rules.TextRules
		rules.Separators += more
		if strings.ContainsAny(string(x.line), more) && x.fits(words.RulesOf(&schema.Schema{Rules: &rules}), x.types()) {
			return "separators '" + rules.Separators + "' on the name line would part these fields"
		}
	}
	return ""
}

func (x *mismatch) withQuotes() string {
	types := x.types()
	for i := range types {
		if types[i].Syntax == schema.AnyWord && types[i].Cut == schema.AtBlanks {
			types[i].Cut = schema.InQuotes
		}
	}
	if x.fits(x.rules, types) {
		return "a field of the type Quoted may stand in quotes"
	}
	return ""
}

func (x *mismatch) withRest() string {
	types := x.types()
	last := len(types) - 1
	if last < 0 || types[last].Cut != schema.AtBlanks || x.spec.field(last).IsArray() {
		return ""
	}
	if types[last].Syntax != schema.AnyWord {
		if x.index == surplusWord {
			return "a last field of the type Rest would take what is left of the line"
		}
		return ""
	}
	types[last].Cut = schema.RestOfLine
	if x.fits(x.rules, types) && !x.atEnd {
		return x.spec.field(last).Name + "::Rest would take the rest of the line, however many words that has"
	}
	return ""
}

func (x *mismatch) withArray() string {
	last := len(x.spec.Fields) - 1
	if x.surplus == 0 || x.atEnd || last < 0 || !x.spec.Fields[last].Syntax.IsNumber() {
		return ""
	}
	t := x.spec.Fields[last]
	array := x.spec.field(last).Name + "::" + t.Name
	all := x.rules.Split(x.line)
	isUnfit := func(word []byte) bool { return !t.Accepts(word) }
	switch {
	case x.index == surplusWord && !slices.ContainsFunc(all[len(all)-x.surplus:], isUnfit):
		return array + "[] would take all the numbers that are left on the line"
	case len(x.found) == 0 && x.field.Syntax.IsNumber():
		return "an array with a count, as in " + t.Name + "[3], runs on over lines, and a number in columns, as in " +
			t.Name + "@1-5, may be blank"
	}
	return ""
}

// inColumns is for fields that touch, as in 1.500-2.250.
func (x *mismatch) inColumns() string {
	if x.surplus >= 0 || len(x.found) == 0 {
		return ""
	}
	touches := len(x.field.Words) == 1 && bytes.HasPrefix(x.found, x.field.Words[0])
	if x.field.Syntax.IsNumber() {
		touches = strings.Trim(string(x.found), "0123456789+-.eEdD") == ""
	}
	if touches {
		return "fields that touch need their columns, as in x::Float@31-38"
	}
	return ""
}

func (x *mismatch) asOptional() string {
	var first []byte
	if all := x.rules.Split(x.line); len(all) > 0 {
		first = all[0]
	}
	switch {
	case len(x.spec.Fields) == 0 && isHeading(first):
		return "if next " + asLiteral(first) + " tests for a line that may be there or not"
	case x.index == 0 && x.field.Syntax == schema.Verbatim && !strings.EqualFold(string(x.found), x.field.Literal):
		return "if next " + x.field.Name + " tests for a line that may be there or not"
	}
	return ""
}

// types returns a copy of those of the line's fields.
func (x *mismatch) types() (all []schema.WordType) {
	for _, f := range x.spec.Fields {
		all = append(all, *f.WordType)
	}
	return all
}

// fits reports whether the line would match with other rules and types. It takes an array to have all that is left.
func (x *mismatch) fits(rules *words.Rules, types []schema.WordType) bool {
	line := rules.Line(x.line)
	for i := range types {
		field := rules.Field(&types[i])
		for more := true; more; more = x.spec.field(i).IsArray() && !line.IsSpent() {
			if _, outcome := line.Take(field); !outcome.IsTaken() {
				return false
			}
		}
	}
	return len(types) > 0 && line.IsSpent()
}

// isHeading reports whether a word could be one that starts a part of a file.
func isHeading(word []byte) bool {
	const longest = 40
	isOdd := func(c rune) bool { return c <= ' ' || c > '~' || c == '\'' }
	startsAsNumber := len(word) > 0 && strings.IndexByte("0123456789+-.", word[0]) >= 0
	return len(word) > 0 && len(word) <= longest && !startsAsNumber && !bytes.ContainsFunc(word, isOdd)
}

func asLiteral(word []byte) string { return "'" + textenc.UTF8(string(word)) + "'" }
