package bellows

import (
	"regexp"
	"slices"
	"strings"

	"bdec/schema"
)

type tokenKind uint8

// The kinds that the pattern has a group for come first, in its order.
const (
	tComment tokenKind = iota
	tName
	tNumber
	tString
	tOperator
	tStray
	tKeyword
	tEnd // of the line
)

type token struct {
	kind tokenKind
	text string // of a string, without its quotes
	pos  schema.Pos
}

const tokenPattern = `(//.*)|(#?[\pL_][\pL\pM\d_]*)|(\d+(?:\.\d+)?)|('[^']*')|(::|[<>=!]=|[-+*/<>@()[\]])|([^\s\pZ\v\x1a\x{feff}])`

// keywords are reserved. The other words of the language mean something only where no name could stand.
var keywords = []string{"if", "fi", "each", "chae", "Name", "String", "Integer", "Float", "NumBool"}

func (t token) is(text string) bool { return t.text == text && t.kind != tString }

func (t token) String() string {
	if t.kind == tEnd {
		return "the end of the line"
	}
	return `"` + t.pos.Excerpt() + `"`
}

// scan returns the lines that are not blank, each ended by a tEnd.
func scan(src *schema.Source) (lines [][]token) {
	pattern := regexp.MustCompile(tokenPattern)
	offset := 0
	for text := range strings.Lines(src.Text) {
		var line []token
		at := func(start, end int) schema.Pos { return src.Range(offset+start, offset+end) }
		end := 0
		for _, m := range pattern.FindAllStringSubmatchIndex(text, -1) {
			// The match has a pair of offsets for each group, which are -1 if it took no part.
			group := slices.IndexFunc(m[2:], func(i int) bool { return i >= 0 }) / 2
			t := token{kind: tokenKind(group), text: text[m[0]:m[1]], pos: at(m[0], m[1])}
			if t.kind == tComment {
				break
			}
			if t.kind == tString {
				t.text = t.text[1 : len(t.text)-1]
			} else if slices.Contains(keywords, t.text) {
				t.kind = tKeyword
			}
			line = append(line, t)
			end = m[1]
		}
		if line != nil {
			lines = append(lines, append(line, token{kind: tEnd, pos: at(end, end)}))
		}
		offset += len(text)
	}
	return lines
}

// explainStray says what is wrong with a character that starts no token.
func explainStray(t token) string {
	switch t.text {
	case "'":
		return "this literal is not closed on its line"
	case `"`, "‘", "’", "“", "”", "`":
		return "a literal stands in plain single quotes, as in 'text'"
	case "=":
		return `"=" is no comparison; write "=="`
	case ":":
		return `a type follows "::", with two colons`
	case "#", "%", ";", "!":
		return "unexpected " + t.String() + "; a comment starts with //, and # starts the name of a count"
	case ",":
		return `unexpected ","; blanks part the fields, and a number has a decimal point`
	}
	return "unexpected " + t.String()
}
