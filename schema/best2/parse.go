package best2

import (
	"fmt"
	"slices"
	"strings"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// A parser compiles one description.
type parser struct {
	*project
	description  *schema.Description
	tokens       []token
	at, nesting  int
	globals      scope
	jobs, tables map[string]bool // their names, in upper case
	uses         []token
	jobState     // of the current job
}

func (p *parser) fail(pos schema.Pos, format string, args ...any) {
	p.Errorf(pos, format, args...)
	syntax.Unwind()
}

func (p *parser) peek() token { return p.tokens[p.at] }

func (p *parser) next() token {
	t := p.peek()
	p.at = min(p.at+1, len(p.tokens)-1)
	return t
}

// upcoming reports whether the next two tokens are these.
func (p *parser) upcoming(first, second string) bool {
	return p.peek().is(first) && p.tokens[p.at+1].is(second)
}

func (p *parser) accept(text string) bool {
	if !p.peek().is(text) {
		return false
	}
	p.at++
	return true
}

func (p *parser) unexpected(what string) {
	p.fail(p.peek().pos, "expected %s, not %v", what, p.peek())
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(fmt.Sprintf("%q", text))
	}
}

// The manual's other reserved words do no harm as names.
var keywords = strings.Fields("break case char const continue default do else exist if int " +
	"job long real return sizeof switch unsigned while")

func (p *parser) name() token {
	if p.peek().kind != tName || slices.Contains(keywords, p.peek().text) {
		p.unexpected("a name")
	}
	return p.next()
}

// since returns the range from a position to the latest token, if both are in one text.
func (p *parser) since(start schema.Pos) schema.Pos {
	if end := p.tokens[max(p.at-1, 0)].pos; end.Source == start.Source && end.Call == start.Call && end.End > start.End {
		start.End = end.End
	}
	return start
}

// enter counts a level, which the caller takes off again.
func (p *parser) enter() {
	p.nesting++
	if p.nesting > schema.MaxNesting {
		p.fail(p.peek().pos, "statements and expressions nest more than %d deep, which is the limit", schema.MaxNesting)
	}
}

// braced = "{" [ item { "," item } [ "," ] ] "}"
func (p *parser) braced(item func()) {
	p.expect("{")
	for !p.accept("}") {
		item()
		if !p.peek().is("}") {
			p.expect(",")
		}
	}
}
