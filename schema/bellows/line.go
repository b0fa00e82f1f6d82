package bellows

import (
	"slices"
	"strings"

	"bdec/internal/diag"
	"bdec/schema"
)

var types = map[string]schema.Syntax{
	"String": schema.AnyWord, "Integer": schema.IntegerWord, "Float": schema.FractionWord, "NumBool": schema.BitWord,
}

// data_line = { name [ "::" type ] | string }
func (p *parser) dataLine() schema.Item {
	line := &schema.Block{Pos: p.line[0].pos, Line: true}
	p.warnOfNearKeyword()
	for t := p.next(); t.kind != tEnd; t = p.next() {
		f := &schema.Field{Name: t.text, Pos: t.pos, Kind: schema.Word, Display: schema.Dec}
		switch {
		case t.kind == tString && strings.Trim(t.text, " \t") == "":
			p.Errorf(t.pos, "this literal has no word to match; blank lines and blanks are skipped")
		case t.kind == tString:
			f.Name, f.Word = "literal", schema.WordType{Syntax: schema.Verbatim, Name: "'" + t.text + "'", Literal: t.text}
		case t.kind == tName:
			f.Word = p.wordType(t)
			f.Suppress = t.text[0] == '#'
			p.declare(f)
		default:
			p.unexpected("a field's name or a literal in single quotes", t)
		}
		f.Tag = f.Name
		line.Items = append(line.Items, f)
	}
	return line
}

// warnOfNearKeyword warns of a line that is data only by accident.
func (p *parser) warnOfNearKeyword() {
	t := p.line[0]
	word := strings.ToLower(t.text)
	switch {
	case t.kind != tName || p.line[1].is("::"):
	case slices.Contains(keywords, word):
		p.Warnf(t.pos, "%s is a field here; the keyword is %q", t, word)
	case word == "else":
		p.Warnf(t.pos, `%s is a field here; Bellows has no "else", so write a second "if"`, t)
	case p.nesting > 1 && p.line[1].kind == tEnd && slices.Contains([]string{"cha", "end", "endif", "done"}, word):
		p.Warnf(t.pos, `%s is a field here; a block ends with "fi" or "chae"`, t)
	}
}

func (p *parser) wordType(name token) schema.WordType {
	typeName, isCount := "String", name.text[0] == '#'
	if isCount {
		typeName = "Integer"
	}
	if p.line[0].is("::") {
		p.next()
		t := p.next()
		switch _, known := types[t.text]; {
		case t.kind == tName:
			p.Errorf(t.pos, "unknown type %s%s", t, orTypes(diag.DidYouMean(t.text, slices.Values(keywords[5:]))))
			typeName = ""
		case t.kind != tKeyword || !known:
			p.unexpected("String, Integer, Float or NumBool", t)
			typeName = ""
		case isCount && t.text != typeName:
			p.Errorf(t.pos, "%s is a count, so its type is Integer", name)
		default:
			typeName = t.text
		}
	}
	return schema.WordType{Syntax: types[typeName], Name: typeName}
}

func orTypes(hint string) string {
	if hint == "" {
		return "; the types are String, Integer, Float and NumBool"
	}
	return hint
}
