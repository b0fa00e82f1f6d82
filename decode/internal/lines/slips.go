package lines

import (
	"fmt"
	"slices"
	"strings"

	"bdec/internal/textenc"
	"bdec/schema"
)

// likelySlip guesses at the mistake in a line that has surplus words too many, or returns "".
func (m *Matcher) likelySlip(f *schema.Field, found, line []byte, surplus int) string {
	text := textenc.UTF8(string(line[:min(len(line), 1<<12)]))
	hasText := slices.ContainsFunc(m.spec.Items, func(item schema.Item) bool {
		return item.(*schema.Field).Word.Syntax == schema.AnyWord
	})
	var slip string
	if f != nil && len(found) > 0 {
		slip = slipInWord(&f.Word, textenc.UTF8(string(found[:min(len(found), 1<<12)])))
	}
	switch {
	case strings.Contains(text, "\x00"):
		return "the line holds a NUL byte, so this is not text"
	case strings.ContainsAny(text, "\u00a0\u202f"):
		return "the line has a no-break space, which does not part fields"
	case surplus < 0 && strings.ContainsAny(text, ",;|") && len(strings.FieldsFunc(text, isSeparator)) == wordsDue(m.spec):
		return "only blanks and tabs part fields"
	case len(m.spec.Items) == 0:
		return "if the input holds several documents, use --repeat"
	case strings.Contains(strings.Trim(text, " \t\x1a"), "\x1a"):
		return "the line holds a Ctrl-Z, which parts fields as a blank does"
	case surplus > 0 && !hasText && f == nil && len(found) == 3 && schema.IntegerWord.Accepts(found):
		return "a number cannot have a blank between its thousands"
	case surplus > 0 && hasText && (f == nil || f.Word.Syntax != schema.Verbatim):
		due := wordsDue(m.spec)
		return fmt.Sprintf("the line has %d fields for %d, and a value cannot have a blank in it, even in quotes", due+surplus, due)
	}
	return slip
}

func isSeparator(r rune) bool { return strings.ContainsRune(",;| \t", r) }

func slipInWord(t *schema.WordType, found string) string {
	fits := func(s schema.Syntax, changes ...string) bool {
		changed := strings.NewReplacer(changes...).Replace(found)
		return changed != "" && s.Accepts([]byte(changed))
	}
	switch s := t.Syntax; {
	case s == schema.Verbatim && slices.EqualFunc(strings.Fields(found), strings.Fields(t.Literal), strings.EqualFold):
		return "they differ only in letter case"
	case !s.IsNumber():
	case fits(s, `"`, ""):
		return "a number cannot stand in quotes"
	case fits(s, "−", "-", "–", "-"):
		return "its minus sign is not the plain one"
	case s == schema.BitWord:
		return "it must be 0 or 1"
	case s == schema.FractionWord && fits(s, ",", "."):
		return "a decimal comma must be written as a point, and thousands are not grouped"
	case fits(s, ",", "", "'", "", "_", ""),
		strings.Count(found, ".")+strings.Count(found, ",") > 1 && fits(s, ".", "", ",", ""):
		return "a number cannot have a decimal comma, or marks between its thousands"
	case fits(schema.FractionWord):
		return "it has a fraction or an exponent"
	}
	return ""
}
