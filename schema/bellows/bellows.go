// Package bellows compiles Bellows, a language for line-oriented text files, to
// the IR.
//
// The program and each `each` block become definitions, a data line becomes a
// Line of words, and an `if` a Choice. A line with a fault is reported and left
// out, so that one run finds them all.
package bellows

import (
	"bdec/internal/lazyregexp"
	"bdec/schema"
)

var nameLine = lazyregexp.New(`\A\s*(?://.*\s+)*[^\s:]+[ \t]*::[ \t]*Name\b`)

// Recognises reports whether a text starts as a Bellows program does.
func Recognises(src *schema.Source) bool { return nameLine().MatchString(src.Text) }

// Compile returns a schema that is usable unless l.Failed().
func Compile(l *schema.Loader, src *schema.Source) *schema.Schema {
	src = src.FromWindows()
	p := &parser{Loader: l, schema: &schema.Schema{Text: true, Rules: &schema.TextRules{}}, lines: scan(src)}
	if name, ok := p.programName(src); ok {
		p.schema.Root = name.text
		p.definition(name, "")
	}
	if !l.Failed() {
		l.Check(p.schema)
	}
	return p.schema
}
