package bdpl

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"bdec/internal/lazyregexp"
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

type tokenKind uint8

const (
	tEnd tokenKind = iota
	tName
	tNumber
	tString
	tSymbol // a keyword or an operator
)

type token struct {
	kind tokenKind
	text string // of a string, what is between its quotes
	pos  schema.Pos
}

func (t token) is(symbols ...string) bool {
	return t.kind == tSymbol && slices.Contains(symbols, t.text)
}

// isWord recognises a word that is special only by its place.
func (t token) isWord(words ...string) bool { return t.kind == tName && slices.Contains(words, t.text) }

func (t token) String() string {
	switch t.kind {
	case tEnd:
		return "the end of the program"
	case tString:
		return "a string"
	}
	return strconv.Quote(t.pos.Excerpt())
}

var keywords = strings.Fields(`attrib bit break byte continue double else exit fieldsize file float for if int nok ok on
	optional print read struct this type valid write uimsbf uimbsf imsbf imbsf uilsbf ilsbf`)

// marks has the longer before the shorter.
var marks = strings.Fields(`<<< >>> <-< >-> << >> <- <= >= == != => && || .. :: $# $$
	+ - * / % & | ^ ~ ! < > = ? : ; , . ( ) [ ] { } $ #`)

var numeral = lazyregexp.New(`\A(?:0[xX]\w*|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\w*)`)

// withoutBlanks takes blanks and comments off the start of text.
func withoutBlanks(text string) string {
	for {
		text = strings.TrimLeft(text, " \t\n\v\f\r\u00a0")
		if !strings.HasPrefix(text, "//") {
			return text
		}
		_, text, _ = strings.Cut(text, "\n")
	}
}

// quoted returns the string that text starts with, or "" if it is not closed.
func quoted(text string) string {
	for end := 0; ; {
		n := strings.IndexByte(text[end+1:], '"')
		if n < 0 {
			return text[:end]
		}
		end += n + 2
		if !strings.HasPrefix(text[end:], `"`) {
			return text[:end]
		}
	}
}

func scan(l *schema.Loader, src *schema.Source) (tokens []token) {
	for at := 0; ; {
		at = len(src.Text) - len(withoutBlanks(src.Text[at:]))
		t, n := firstToken(src.Text[at:])
		t.pos = src.Range(at, at+n)
		at += n
		switch {
		case len(tokens) == syntax.MaxTokens && n > 0:
			l.Errorf(t.pos, syntax.TooManyTokens, syntax.MaxTokens)
			return nil
		case n == 0:
			return append(tokens, t)
		case t.kind == tEnd && src.Text[t.pos.Start] == '"' && strings.Contains(src.Text, `\"`):
			l.Errorf(t.pos, `this string is not closed; a quote inside one is written "", not \"`)
		case t.kind == tEnd:
			l.Errorf(t.pos, "%s", explainStray(src.Text[t.pos.Start:at]))
		default:
			tokens = append(tokens, t)
		}
	}
}

// firstToken returns a token of the kind tEnd for text that is none.
func firstToken(text string) (t token, length int) {
	if s := syntax.Name(text); slices.Contains(keywords, s) {
		return token{kind: tSymbol, text: s}, len(s)
	} else if s != "" {
		return token{kind: tName, text: s}, len(s)
	}
	if digits := strings.TrimPrefix(text, "."); digits != "" && syntax.IsDigit(digits[0]) {
		s := numeral().FindString(text)
		if strings.HasPrefix(text[len(s)-1:], "..") {
			s = s[:len(s)-1]
		}
		return token{kind: tNumber, text: s}, len(s)
	}
	if strings.HasPrefix(text, `"`) {
		if s := quoted(text); s != "" {
			return token{kind: tString, text: strings.ReplaceAll(s[1:len(s)-1], `""`, `"`)}, len(s)
		}
		return t, len(text)
	}
	if strings.HasPrefix(text, "/*") {
		comment, _, _ := strings.Cut(text, "*/")
		return t, min(len(comment)+2, len(text))
	}
	if s := syntax.Mark(text, marks); s != "" {
		return token{kind: tSymbol, text: s}, len(s)
	}
	_, length = utf8.DecodeRuneInString(text)
	return t, length
}

func explainStray(text string) string {
	switch {
	case text[0] == '"':
		return "this string is not closed"
	case text[0] == '/':
		return "a comment starts with //, and ends with its line"
	case strings.IndexAny(text, "'‘’“”") == 0:
		return `a string stands in plain double quotes, and a quote inside it is written ""`
	}
	return "unexpected " + strconv.Quote(text)
}
