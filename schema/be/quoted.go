package be

import (
	"math"
	"strings"

	"bdec/schema"
)

// A quotedScope says which of a definition's fields a quoted text can name,
// and how its fetches read.
type quotedScope struct {
	def      *schema.Def
	before   int           // it sees the fields whose index is lower
	except   *schema.Field // it does not see this field, whose value it is
	until    *schema.Field // it also sees this array, which it ends, and its element's fields
	defaults defaults
}

// lookingBack returns the scope of a text that decides the layout.
func (p *parser) lookingBack(before int) quotedScope {
	return quotedScope{def: p.open.Def, before: before, defaults: p.defaults}
}

// scope is lookingBack for a text among these attributes.
func (c *controls) scope(p *parser, before int) quotedScope {
	s := p.lookingBack(before)
	s.defaults.typed = s.defaults.typed || c.isTyped
	return s
}

// hides reports whether a field takes the name from constants, symbols and
// maplets. In a plain expression only a number does, unless a subscript or member follows.
func (s quotedScope) hides(name string, use nameUse) bool {
	usable := func(f *schema.Field) bool {
		return use == qualified || f.IsNumeric() || s.defaults.typed && f.Kind == schema.Buffer
	}
	if array := s.until; array != nil {
		if trim(array.Name) == name && usable(array) {
			return true
		}
		if array.Def != nil && (quotedScope{def: array.Def, before: math.MaxInt, defaults: s.defaults}).hides(name, use) {
			return true
		}
	}
	for _, f := range s.def.Lookup(name) {
		if f.Index < s.before && f != s.except && usable(f) {
			return true
		}
	}
	return false
}

func (p *parser) quoteField(f *openField) {
	back := f.scope(p, p.open.fields)
	if f.bigIf != nil {
		back.defaults.order = schema.GroupOrder
	}
	ahead, until := back, back
	ahead.before, until.until = math.MaxInt, f.Field
	others := ahead
	others.except = f.Field
	quote := func(e *schema.Expr, text *word, s quotedScope) {
		if text != nil {
			p.quote(e, *text, s)
		}
	}
	quote(&f.Value, f.value, others)
	quote(&f.Valid, f.valid, ahead)
	quote(&f.Assert, f.assert, ahead)
	quote(&f.While, f.while, back)
	quote(&f.Until, f.until, until)
}

// quote sets *e to a placeholder, and at the end of the file to the expression
// in text.
func (p *parser) quote(e *schema.Expr, text word, s quotedScope) {
	p.quoteWith(func(x schema.Expr) { *e = x }, text, s)
}

func (p *parser) quoteWith(store func(schema.Expr), text word, s quotedScope) {
	store(placeholder(text.pos))
	p.deferred = append(p.deferred, func() {
		outer := p.defaults
		p.defaults, p.verbatim = s.defaults, true
		defer func() { p.defaults, p.verbatim = outer, false }()
		p.reading(scanner{log: &p.Diagnostics, text: text.text, locate: locator(text), quoted: true}, func() {
			p.try(func() {
				e := p.exprIn(scope{mode: quotedMode, fields: s})
				p.expectEnd()
				store(s.defaults.wrap(e))
			})
		})
	})
}

// locator maps ranges of a string's text back to the source: exactly if it was
// written as one literal, and otherwise to the whole of it.
func locator(text word) func(start, end int) schema.Pos {
	whole := func(int, int) schema.Pos { return text.pos }
	raw, opened := strings.CutPrefix(text.pos.Source.Text[text.pos.Start:text.pos.End], `"`)
	raw, closed := strings.CutSuffix(raw, `"`)
	if !opened || !closed {
		return whole
	}
	offset := func(i int) int32 { return int32(i) }
	if raw != text.text {
		offsets := literalOffsets(raw)
		if len(offsets) != len(text.text)+1 {
			return whole
		}
		offset = func(i int) int32 { return offsets[i] }
	}
	return func(start, end int) schema.Pos {
		pos := text.pos
		pos.Start, pos.End = pos.Start+1+offset(start), pos.Start+1+offset(end)
		return pos
	}
}
