// Package rdef compiles the resource scripts of Haiku: their resources to the
// bytes that rc gives them, and their types to the IR.
//
// There is one pass, which evaluates as it parses and stops at the first error.
package rdef

import (
	"fmt"
	"path/filepath"
	"slices"

	"bdec/internal/bmessage"
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

const (
	maxIncludeDepth = 100
	// maxMade bounds the bytes of all values, as each type can double the one before.
	maxMade = 1 << 30
)

// Options are rc's.
type Options struct {
	Include   []string // searched after the script's own directory
	Piped     bool     // it has no directory
	AutoNames bool
}

// A Script is what one has declared.
type Script struct {
	Resources []Resource
	types     map[string]*dataType // without the built-in ones
	declared  []*dataType
}

// A Resource is one statement's.
type Resource struct {
	bmessage.Resource
	Pos schema.Pos
	of  *dataType
}

type parser struct {
	*schema.Diagnostics
	Options
	Script
	symbols map[string]int32

	files  []*scanner // outermost first
	ahead  []token
	latest schema.Pos // of the token that was taken last
	depth  int
	budget syntax.Budget
	made   uint64
}

// Parse compiles a script. After an error it returns nil.
func Parse(d *schema.Diagnostics, source *schema.Source, o Options) *Script {
	builtIn()
	return parse(d, source, o)
}

func parse(d *schema.Diagnostics, source *schema.Source, o Options) *Script {
	if !o.Piped {
		o.Include = append([]string{filepath.Dir(source.Name)}, o.Include...)
	}
	p := &parser{Diagnostics: d, Options: o, symbols: map[string]int32{}}
	p.types, p.files = map[string]*dataType{}, []*scanner{{parser: p, Cursor: syntax.Cursor{Source: source}}}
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
	p.ahead, p.latest = slices.Delete(p.ahead, 0, 1), t.pos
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

func (p *parser) take(kind tokenKind, what string) token {
	if p.peek(0).kind != kind {
		p.unexpected(what)
	}
	return p.next()
}

func (p *parser) unexpected(wanted string) {
	t, found := p.peek(0), "the end of the script"
	if t.kind != tEnd {
		found = t.pos.Excerpt()
	}
	p.stop(t.pos, "syntax error: expected %s, found %s", wanted, found)
}

// list reads items with commas between them, up to a closing brace.
func (p *parser) list(mayBeEmpty bool, item func()) {
	if mayBeEmpty && p.accept("}") {
		return
	}
	for item(); p.accept(","); {
		item()
	}
	if !p.accept("}") {
		p.unexpected(`"," or "}"`)
	}
}

func (p *parser) find(name token, failure string) (path string, size int64) {
	for _, dir := range p.Include {
		path := dir + "/" + name.text
		if info, ok := syntax.Regular(path); ok {
			return path, info.Size()
		}
	}
	p.stop(name.pos, "%s %s: it is not in the script's directory, or in one that -I names", failure, name.text)
	return "", 0
}

func (p *parser) include(name token) {
	if len(p.files) > maxIncludeDepth {
		p.stop(name.pos, "includes nest more than %d deep, which is the limit; does %s include itself?", maxIncludeDepth, name.text)
	}
	path, _ := p.find(name, "cannot open include")
	source, err := schema.ReadVerbatimFile(path)
	if err != nil {
		p.stop(name.pos, "cannot open include %s: %v", name.text, err)
	}
	if p.budget.AddFile() != nil || p.budget.AddText(source) != nil {
		p.stop(name.pos, "more than %d files or %d MiB are included, which is the limit", syntax.MaxIncludes, schema.MaxSourceSize>>20)
	}
	source.Name = filepath.Clean(path)
	p.files = append(p.files, &scanner{parser: p, Cursor: syntax.Cursor{Source: source}})
}

// charge counts bytes that are about to be made.
func (p *parser) charge(n uint64, pos schema.Pos) {
	if p.made = schema.AddSizes(p.made, n); p.made > maxMade {
		p.stop(pos, "the script's values take more than %d MiB, which is the limit", maxMade>>20)
	}
}
