package bellows

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"bdec/internal/diag"
	"bdec/schema"
)

var types = map[string]schema.WordType{
	"String":  {Syntax: schema.AnyWord},
	"Integer": {Syntax: schema.IntegerWord},
	"Float":   {Syntax: schema.FractionWord},
	"NumBool": {Syntax: schema.BitWord},
	"Quoted":  {Syntax: schema.AnyWord, Cut: schema.InQuotes},
	"Rest":    {Syntax: schema.AnyWord, Cut: schema.RestOfLine},
}

// maxColumn keeps what `encode` pads a line with small.
const maxColumn = 1 << 20

// data_line = { ( name [ "::" type ] | string ) [ array | columns ] }
func (p *parser) dataLine() schema.Item {
	line := &schema.Block{Pos: p.line[0].pos, Line: true}
	p.warnOfNearKeyword()
	var fields []*schema.Field
	for t := p.next(); t.kind != tEnd; t = p.next() {
		f := p.field(t)
		fields = append(fields, f)
		line.Items = append(line.Items, f)
	}
	p.placeFields(fields)
	p.tested = false
	return line
}

func (p *parser) field(t token) *schema.Field {
	f := &schema.Field{Name: t.text, Pos: t.pos, Kind: schema.Word, Display: schema.Dec}
	switch t.kind {
	case tString:
		p.checkLiteral(t)
		f.Name = "literal"
		f.Word = schema.WordType{Syntax: schema.Verbatim, Name: "'" + t.text + "'", Literal: t.text}
	case tName:
		f.Word = p.wordType(t)
		f.Suppress = t.text[0] == '#'
	default:
		p.unexpected("a field's name or a literal in single quotes", t)
	}
	f.Tag = f.Name
	f.Word.Rules = p.schema.Rules
	for p.line[0].is("[") || p.line[0].is("@") {
		p.suffix(f, p.next())
	}
	if t.kind == tName {
		p.rejectOtherSuffix(f)
		p.declare(f)
	}
	return f
}

// rejectOtherSuffix reports an array or columns that are written as in another language.
func (p *parser) rejectOtherSuffix(f *schema.Field) {
	hasColumns := f.Word.Cut == schema.InColumns
	switch t := p.line[0]; {
	case t.is("::") && (hasColumns || f.IsArray()):
		p.reject(t, "the type comes straight after the name, as in v::Float[3] or id::Integer@1-5")
	case hasColumns && (t.is(":") || t.is(".") || t.is("+")):
		p.reject(t, "a dash stands between the first column and the last, as in @7-11")
	case t.is("(") || t.is("*") || t.is("{"):
		p.reject(t, "an array has its count in square brackets, as in v::Float[3]")
	}
}

// warnOfNearKeyword warns of a line that is data only by accident.
func (p *parser) warnOfNearKeyword() {
	t := p.line[0]
	word := strings.ToLower(t.text)
	switch {
	case t.kind != tName || p.line[1].is("::"):
	case slices.Contains(keywords, word):
		p.Warnf(t.pos, "%s is a field here; the keyword is %q", t, word)
	case (word == "comments" || word == "separators") && p.line[1].kind == tString:
		p.Warnf(t.pos, "%s is a field here; to hold for the file, it belongs on the name line", t)
	case word == "until" && p.line[1].kind == tString:
		p.Warnf(t.pos, `%s is a field here; to end records, it belongs on the line of their "each"`, t)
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
	if p.accept("::") {
		t := p.next()
		switch _, known := types[t.text]; {
		case t.kind == tName && !known:
			p.Errorf(t.pos, "unknown type %s%s", t, orTypes(diag.DidYouMean(t.text, maps.Keys(types))))
			typeName = ""
		case t.kind == tString || !known:
			p.unexpected("String, Integer, Float, NumBool, Quoted or Rest", t)
			typeName = ""
		case isCount && t.text != typeName:
			p.Errorf(t.pos, "%s is a count, so its type is Integer", name)
		default:
			typeName = t.text
		}
	}
	word := types[typeName]
	word.Name = typeName
	return word
}

func orTypes(hint string) string {
	if hint == "" {
		return "; the types are String, Integer, Float, NumBool, Quoted and Rest"
	}
	return hint
}

// suffix reads what follows a "[" or an "@".
func (p *parser) suffix(f *schema.Field, opening token) {
	switch {
	case f.IsArray() && opening.is("["):
		p.Errorf(opening.pos, `an array cannot hold arrays; put it in an "each" block`)
	case f.IsArray() || f.Word.Cut == schema.InColumns:
		p.Errorf(opening.pos, "a field has one range of columns, or is an array, but not both")
	}
	if opening.is("[") {
		p.array(f, opening)
	} else {
		p.columns(f, opening)
	}
}

// array = "[" [ count ] "]"
func (p *parser) array(f *schema.Field, opening token) {
	if f.Word.Syntax == schema.Verbatim || f.Word.Cut == schema.RestOfLine || f.Suppress {
		p.Errorf(opening.pos, "a literal, a Rest or a count cannot be an array")
	}
	if p.accept("]") {
		f.Endless = true
		return
	}
	f.Count = p.count()
	if t := p.line[0]; t.is(",") {
		p.reject(t, `an array has one count; multiply the two, or put the array in an "each" block`)
	}
	p.expect("]")
}

// columns = "@" number [ "-" [ number ] ]
func (p *parser) columns(f *schema.Field, at token) {
	t := &f.Word
	if t.Cut == schema.InQuotes {
		p.Errorf(at.pos, "columns may hold blanks without quotes, so make this field a String")
	}
	t.From = p.column()
	switch hasDash := p.accept("-"); {
	case hasDash && p.line[0].kind == tNumber:
		t.To = p.column()
	case !hasDash && t.Cut != schema.RestOfLine:
		t.To = t.From
	}
	t.Cut = schema.InColumns
	if t.To != 0 && t.To < t.From {
		p.Errorf(at.pos, "column %d comes before column %d; write the first and the last, as in @7-11", t.To, t.From)
	}
}

func (p *parser) column() int {
	t := p.next()
	if t.kind != tNumber {
		p.unexpected("a column's number, as in @1-5", t)
		return 0
	}
	n, err := strconv.Atoi(t.text)
	if err != nil || n < 1 || n > maxColumn {
		p.Errorf(t.pos, "columns count from 1 to %d", maxColumn)
		return 0
	}
	return n
}

// placeFields settles what each field of a line owes to its neighbours.
func (p *parser) placeFields(fields []*schema.Field) {
	first := &fields[0].Word
	if first.Syntax == schema.Verbatim {
		p.want(first.Literal)
	}
	if len(fields) == 1 && first.Cut == schema.RestOfLine && !p.tested {
		first.Cut = schema.WholeLine
	}
	p.checkOrder(fields)
	nextColumn := 0
	for _, f := range slices.Backward(fields) {
		switch t := &f.Word; {
		case t.Cut == schema.InColumns:
			nextColumn = t.From
		case nextColumn == 0:
		case f.IsArray():
			p.Errorf(f.Pos, "an array cannot come before a field in columns")
		case nextColumn == 1:
			p.Errorf(f.Pos, "there is no room for this before column 1; give it columns too")
		default:
			t.To = nextColumn - 1
		}
	}
}

// checkOrder reports a field that has no columns, and no clear place after the one before it.
func (p *parser) checkOrder(fields []*schema.Field) {
	highest := 0
	for i, f := range fields[1:] {
		before := fields[i]
		t := &before.Word
		highest = max(highest, t.To)
		isOpenEnded := t.Cut == schema.InColumns && t.To == 0
		switch {
		case isOpenEnded, f.Word.Cut != schema.InColumns && (before.Endless || t.Cut == schema.RestOfLine):
			p.Errorf(f.Pos, "nothing is left for this, as %q takes the rest of the line", before.Name)
		case f.Word.Cut != schema.InColumns && t.Cut == schema.InColumns && t.To < highest:
			p.Errorf(f.Pos, "this follows columns that are out of order, so it needs columns too")
		}
	}
}
