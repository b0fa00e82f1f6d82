package be

import (
	"fmt"
	"strings"

	"bdec/schema"
)

type tokenKind uint8

const (
	tEnd tokenKind = iota
	tName
	tKeyword
	tNumber
	tDecimal    // with a point or an exponent
	tCharacters // in single quotes, and too many or too few for a number
	tString
	tBytes // @FF00
	tPunct
	tDirective
	tInvalid // already reported
)

type token struct {
	text       string        // decoded, in a string or hex buffer
	value      uint64        // of a number
	origin     schema.Origin // likewise
	pos        schema.Pos
	kind       tokenKind
	startsLine bool
	depth      uint16 // how many macro calls produced it
}

// is reports whether t is that keyword or punctuation.
func (t token) is(text string) bool {
	return (t.kind == tKeyword || t.kind == tPunct) && t.text == text
}

func (t token) isWord() bool { return t.kind == tName || t.kind == tKeyword }

func (t token) startsString() bool {
	return t.kind == tString || t.kind == tBytes || t.is("id2str") || t.is("expr2str")
}

// numberSize returns the bytes in the type n8 to n64 that t names, or 0.
func (t token) numberSize() int {
	if t.kind != tKeyword {
		return 0
	}
	return numberSizes[t.text]
}

func (t token) String() string {
	switch t.kind {
	case tEnd:
		return "the end of the text"
	case tString:
		return "a string"
	case tBytes:
		return "a hex buffer"
	case tKeyword:
		return fmt.Sprintf("the reserved word %q", t.text)
	}
	return fmt.Sprintf("%.60q", t.text)
}

var numberSizes = map[string]int{"n8": 1, "n16": 2, "n24": 3, "n32": 4, "n40": 5, "n48": 6, "n56": 7, "n64": 8}

// keywords are BE's reserved words. The extensions add none.
var keywords = wordSet(`
	abs add addr align asc at be bin bits buf code concat dec def defm ebc endm
	expr expr2id expr2str glue hex id2str include le lj map mul mult
	n8 n16 n24 n32 n40 n48 n56 n64 nocode noglue nolj nomul nonull noseg nozterm
	null oct offsetof open ptr rel seg set signed sizeof struct sum suppress sym
	sym_base sym_offset tag time tryinclude union unset unsigned valid valof
	width xor zterm`)

func wordSet(list string) map[string]bool {
	set := map[string]bool{}
	for w := range strings.FieldsSeq(list) {
		set[w] = true
	}
	return set
}

// span returns the range from a to b. Where macros put the two in different
// texts, it widens each to the calls that lie in one text.
func span(a, b schema.Pos) schema.Pos {
	for extra := callDepth(a) - callDepth(b); a.Call != b.Call; {
		switch {
		case extra > 0:
			a, extra = *a.Call, extra-1
		case extra < 0:
			b, extra = *b.Call, extra+1
		default:
			a, b = *a.Call, *b.Call
		}
	}
	if a.Source == b.Source {
		a.Start = min(a.Start, b.Start)
		a.End = max(a.End, b.End)
	}
	return a
}

func callDepth(p schema.Pos) (depth int) {
	for call := p.Call; call != nil; call = call.Call {
		depth++
	}
	return depth
}

// HasMeaning reports whether a name is reserved, or is a word of the extensions that a schema's own name would hide.
func HasMeaning(name string) bool {
	isExtension := controlWords[name] || extensionWords[name] || name == "require" || name == "expect"
	return keywords[name] || isExtension || bitWidth(name) > 0
}
