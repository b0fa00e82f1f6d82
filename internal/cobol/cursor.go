package cobol

import (
	"slices"
	"strings"
)

// A cursor goes through tokens. After its first fault it gives only endToken.
type cursor struct {
	rest     []token
	last     token
	err      *fault
	progress progress
}

// progress is how far a cursor came before its fault.
type progress struct {
	line  int32
	words int // of the sentence
}

func (p progress) isBeyond(other progress) bool {
	return p.line > other.line || p.line == other.line && p.words > other.words
}

func (in *cursor) peek() token { return in.ahead(0) }

func (in *cursor) ahead(n int) token {
	if n >= len(in.rest) {
		return token{pos: in.last.pos, line: in.last.line}
	}
	return in.rest[n]
}

func (in *cursor) next() token {
	in.last = in.peek()
	if len(in.rest) > 0 {
		in.rest = in.rest[1:]
		in.progress.words++
		if in.last.kind == periodToken {
			in.progress.words = 0
		}
	}
	return in.last
}

func (in *cursor) at(words ...string) bool { return slices.Contains(words, in.peek().word()) }

// accept passes the next token if it is one of some words.
func (in *cursor) accept(words ...string) bool {
	isThere := in.at(words...)
	if isThere {
		in.next()
	}
	return isThere
}

func (in *cursor) isInSentence() bool {
	return in.peek().kind != periodToken && in.peek().kind != endToken
}

func (in *cursor) skipSentence() {
	for in.isInSentence() {
		in.next()
	}
}

// expectPeriod does without one at the end of the text.
func (in *cursor) expectPeriod(after string) {
	if in.isInSentence() {
		in.failExpecting("a period to end " + after)
	}
	in.next()
}

func (in *cursor) fail(at token, format string, args ...any) {
	if in.err == nil {
		in.err = faultAt(at.pos, format, args...)
		in.progress.line = at.line
		in.rest = nil
	}
}

func (in *cursor) failExpecting(what string) {
	switch t := in.peek(); t.kind {
	case endToken:
		in.fail(t, "expected %s, and the text ends", what)
	case unclosedToken:
		in.fail(t, "this literal has no closing quote")
	case conditionalToken:
		in.fail(t, "conditional compilation is not supported; keep only the lines that the compiler was given")
	default:
		in.fail(t, "expected %s, found %.40q", what, t.text)
	}
}

// unquoted returns what a literal holds, or a word as it is.
func unquoted(t token) string {
	if t.kind != literalToken {
		return t.text
	}
	opening := strings.IndexAny(t.text, `'"`)
	quote := t.text[opening : opening+1]
	return strings.ReplaceAll(t.text[opening+1:len(t.text)-1], quote+quote, quote)
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
