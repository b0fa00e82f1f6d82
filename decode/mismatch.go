package decode

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"bdec/decode/input"
	"bdec/internal/textenc"
	"bdec/schema"
)

// This file says why a line does not match, down to the likely slip.

// countedRecords are an array of text whose count was read.
type countedRecords struct {
	name       string
	count, end uint64
}

// mismatch fails at a stretch of the rest of the line, where f was due. With no
// f, the line should have ended.
func (m *machine) mismatch(f *schema.Field, from, to int) bool {
	t := &m.text
	whole, offset := m.buffered(t.start)[:m.limit-t.start], int(m.pos-t.start)
	if from == to {
		from, to = 0, 0 // just past the last word
	}
	found, words, due := whole[offset+from:offset+to], splitWords(whole), wordsDue(t.spec)
	what, pos := excerpt(found), &t.spec.Pos
	switch {
	case t.atEnd:
		what = "end of input"
	case from == to:
		what = "end of line"
	}
	text := "unexpected field " + what
	switch {
	case f != nil:
		text, pos = "expected "+f.Word.Name+", found "+what, &f.Pos
	case due == 0:
		text = "expected the end of the input, found " + what
	}
	m.fail(badData, pos, literal(text))
	fault := &m.fault
	fault.addr, fault.misfit = m.pos+uint64(from), len(words) != due
	if fault.cause = m.likelySlip(f, found, whole, len(words)-due); t.counted.end == t.before && t.counted.name != "" && fault.misfit {
		fault.addCause(fmt.Sprintf("this follows the %s that %s promised, so a count may be too small", records(t.counted.count), t.counted.name))
	}
	if !t.atEnd {
		before := schema.FromWindows(string(whole[:offset+from]))
		fault.column = uint64(utf8.RuneCountInString(before)) + 1
		fault.quote = schema.QuoteLine(fault.line, before, schema.FromWindows(string(found)), schema.FromWindows(string(whole[offset+to:])))
	}
	return false
}

func (f *fault) addCause(cause string) { f.cause = strings.TrimPrefix(f.cause+"; "+cause, "; ") }

func records(n uint64) string {
	if n == 1 {
		return "1 record"
	}
	return fmt.Sprintf("%d records", n)
}

func wordsDue(spec *schema.Block) (n int) {
	for _, item := range spec.Items {
		n += max(len(splitWords([]byte(item.(*schema.Field).Word.Literal))), 1)
	}
	return n
}

// likelySlip takes the number of words that the line has too many.
func (m *machine) likelySlip(f *schema.Field, found, line []byte, surplus int) string {
	text := schema.FromWindows(string(line[:min(len(line), 1<<12)]))
	hasText := slices.ContainsFunc(m.text.spec.Items, func(item schema.Item) bool {
		return item.(*schema.Field).Word.Syntax == schema.AnyWord
	})
	var slip string
	if f != nil && len(found) > 0 {
		slip = slipInWord(&f.Word, schema.FromWindows(string(found[:min(len(found), 1<<12)])))
	}
	switch {
	case strings.Contains(text, "\x00"):
		return "the line holds a NUL byte, so this is not text"
	case strings.ContainsAny(text, "\u00a0\u202f"):
		return "the line has a no-break space, which does not part fields"
	case surplus < 0 && strings.ContainsAny(text, ",;|") && len(strings.FieldsFunc(text, isSeparator)) == wordsDue(m.text.spec):
		return "only blanks and tabs part fields"
	case len(m.text.spec.Items) == 0:
		return "if the input holds several documents, use --repeat"
	case strings.Contains(strings.Trim(text, " \t\x1a"), "\x1a"):
		return "the line holds a Ctrl-Z, which parts fields as a blank does"
	case surplus > 0 && !hasText && f == nil && len(found) == 3 && schema.IntegerWord.Accepts(found):
		return "a number cannot have a blank between its thousands"
	case surplus > 0 && hasText && (f == nil || f.Word.Syntax != schema.Verbatim):
		return fmt.Sprintf("the line has %d fields for %d, and a value cannot have a blank in it, even in quotes", wordsDue(m.text.spec)+surplus, wordsDue(m.text.spec))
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
	case s == schema.Verbatim && strings.EqualFold(strings.Join(strings.Fields(found), " "), strings.Join(strings.Fields(t.Literal), " ")):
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
	case fits(s, ",", "", "'", "", "_", "") || strings.Count(found, ".")+strings.Count(found, ",") > 1 && fits(s, ".", "", ",", ""):
		return "a number cannot have a decimal comma, or marks between its thousands"
	case fits(schema.FractionWord):
		return "it has a fraction or an exponent"
	}
	return ""
}

// blameCount says how many records came, if one more was due but the input has
// none that looks like it.
func (m *machine) blameCount(name string, c *cursor, start uint64) {
	f, t := &m.fault, &m.text
	if !f.blamed && f.misfit && (t.atEnd || t.before == start && f.cause == "") {
		promise := fmt.Sprintf("%s promised %s, and %d came", name, records(c.count), c.index)
		if !t.atEnd {
			promise += " before this line"
		}
		f.addCause(promise)
		f.blamed = true
	}
}

// headSize is how much of a text's start is kept for suspectTitle.
const headSize = 8 << 10

// suspectTitle looks for a later first line from which the schema gets further.
func (m *machine) suspectTitle() (hint string) {
	const mostTitles = 8
	head := []byte(textenc.UnixLines(string(m.text.head)))
	lines := bytes.SplitAfter(head, []byte("\n"))
	matched := func(from, to int) (n int) {
		for _, line := range lines[from:min(to, len(lines))] {
			n += min(len(bytes.Fields(line)), 1)
		}
		return n
	}
	first := matched(0, int(min(m.fault.line-1, headSize)))
	for skip := 1; skip < min(len(lines), mostTitles+1) && first <= mostTitles; skip++ {
		if len(m.text.spec.Items) == 0 && matched(0, skip) >= first {
			break // that is a whole document, not a title
		}
		in, _ := input.Open(bytes.NewReader(bytes.Join(lines[skip:], nil)), input.Options{Decompress: "none"})
		end, whole := len(lines), true
		m.plan.Decode(Job{Input: in, Limit: freeWork, Output: Discard{}, trial: true, Report: func(n Note) {
			end, whole = skip+int(n.Line)-1, false
		}})
		if got := matched(skip, max(end, skip)); matched(skip, skip+1) == 1 && got > 0 && (whole || got >= first+2) {
			return fmt.Sprintf("the text fits from line %d on; if what stands above it is a title, remove that, as with tail -n +%[1]d", skip+1)
		}
	}
	return ""
}
