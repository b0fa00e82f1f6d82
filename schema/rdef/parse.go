package rdef

import (
	"fmt"
	"path/filepath"
	"slices"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

type parser struct {
	*schema.Diagnostics
	Options
	Script
	symbols map[string]int32

	files      []*scanner // outermost first
	ahead      []token
	latest     schema.Pos // of the token that was taken last
	nesting    int
	budget     syntax.Budget
	valueBytes uint64 // the bytes of all values so far
}

func parse(d *schema.Diagnostics, source *schema.Source, o Options) *Script {
	if !o.Piped {
		o.Include = append([]string{filepath.Dir(source.Name)}, o.Include...)
	}
	p := &parser{Diagnostics: d, Options: o, symbols: map[string]int32{}}
	p.types = map[string]*dataType{}
	p.files = []*scanner{{parser: p, Cursor: syntax.Cursor{Source: source}}}
	if !syntax.Try(p.script) {
		return nil
	}
	return &p.Script
}

func (p *parser) stop(pos schema.Pos, format string, args ...any) {
	p.Errorf(pos, format, args...)
	syntax.Unwind()
}

func (p *parser) peek(i int) token {
	for len(p.ahead) <= i {
		switch t := p.files[len(p.files)-1].scan(); {
		case t.kind == tInclude:
			p.include(t)
		case t.kind == tEnd && len(p.files) > 1:
			p.files = p.files[:len(p.files)-1]
		default:
			p.ahead = append(p.ahead, t)
		}
	}
	return p.ahead[i]
}

func (p *parser) next() token {
	t := p.peek(0)
	p.ahead = slices.Delete(p.ahead, 0, 1)
	p.latest = t.pos
	return t
}

// since returns the range from start to the latest token.
func (p *parser) since(start schema.Pos) schema.Pos {
	if p.latest.Source == start.Source {
		start.End = max(start.End, p.latest.End)
	}
	return start
}

func (p *parser) accept(word string) bool {
	found := p.peek(0).is(word)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(word string) {
	if !p.accept(word) {
		p.unexpected(fmt.Sprintf("%q", word))
	}
}

func (p *parser) expectKind(kind tokenKind, what string) token {
	if p.peek(0).kind != kind {
		p.unexpected(what)
	}
	return p.next()
}

func (p *parser) unexpected(wanted string) {
	t := p.peek(0)
	found := "the end of the script"
	if t.kind != tEnd {
		found = t.pos.Excerpt()
	}
	p.stop(t.pos, "syntax error: expected %s, found %s", wanted, found)
}

// listOrNothing is list, or only the closing brace.
func (p *parser) listOrNothing(item func()) {
	if !p.accept("}") {
		p.list(item)
	}
}

// list reads one item or more with commas between them, and a closing brace.
func (p *parser) list(item func()) {
	item()
	for p.accept(",") {
		item()
	}
	if !p.accept("}") {
		p.unexpected(`"," or "}"`)
	}
}
