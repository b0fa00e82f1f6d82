package best2

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// A parser compiles one description.
type parser struct {
	*project
	d            *schema.Description
	tokens       []token
	at, nesting  int
	globals      scope
	jobs, tables map[string]bool // their names, in upper case
	uses         []token
	body         // of the current job
}

// A scope has the values that names stand for, by their stems. Names that
// share a stem are told apart only if both are declared.
type scope map[string]*value

func (s scope) find(name string) *value {
	if v := s[name]; v != nil {
		return v
	}
	return s[stem(name)]
}

func (p *parser) stop(pos schema.Pos, format string, args ...any) {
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

func (p *parser) expected(what string) {
	p.stop(p.peek().pos, "expected %s, not %v", what, p.peek())
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(fmt.Sprintf("%q", text))
	}
}

// The manual's other reserved words do no harm as names.
var keywords = strings.Fields("break case char const continue default do else exist if int job long real return sizeof switch unsigned while")

func (p *parser) name() token {
	if p.peek().kind != tName || slices.Contains(keywords, p.peek().text) {
		p.expected("a name")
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

// nest counts a level, which the caller takes off again.
func (p *parser) nest() {
	if p.nesting++; p.nesting > schema.MaxNesting {
		p.stop(p.peek().pos, "statements and expressions nest more than %d deep, which is the limit", schema.MaxNesting)
	}
}

// description = { header | table | declaration | job }
func (p *parser) description() {
	for p.peek().kind != tEnd && !p.Full() {
		if start := p.at; !syntax.Try(p.global) {
			// After a fault in the syntax, go on at the next job.
			for p.at = max(p.at, start+1); p.peek().kind != tEnd && !p.upcoming("job", "("); {
				p.at++
			}
		}
	}
	for _, list := range p.uses {
		for name := range strings.SplitSeq(list.text, ",") {
			p.use(list.pos, strings.TrimSpace(name))
		}
	}
}

func (p *parser) global() {
	p.body, p.nesting = body{}, 0
	switch t := p.peek(); {
	case p.accept(";"):
	case p.upcoming(t.text, ":") && t.kind == tName:
		p.headerLine()
	case p.accept("job"):
		p.parseJob()
	case p.accept("table"):
		p.table()
	case p.atDeclaration():
		p.declaration()
	default:
		p.expected("a line of the header, a constant, a table or a job")
	}
}

// header = key ":" text ";"
func (p *parser) headerLine() {
	key := p.next()
	if !slices.Contains(headerKeys, key.text) {
		p.stop(key.pos, "a header has no %q%s", key.text, schema.DidYouMean(key.text, slices.Values(headerKeys)))
	}
	p.expect(":")
	text := p.next()
	p.expect(";")
	if p.d.Header = append(p.d.Header, schema.Remark{Key: key.text, Text: text.text}); key.text == "uses" {
		p.uses = append(p.uses, text)
	}
}

var predefined = map[string]string{
	"__ECU__": "ecu", "__ORIGIN__": "origin", "__REVISION__": "revision", "__AUTHOR__": "author",
	"__LANGUAGE__": "language", "__USES__": "uses", "__ECUCOMMENT__": "comment",
}

func (p *parser) remark(key string) string {
	if i := slices.IndexFunc(p.d.Header, func(r schema.Remark) bool { return r.Key == key }); i >= 0 {
		return p.d.Header[i].Text
	}
	return ""
}

// use adds the jobs of a base, except those whose names are taken.
func (p *parser) use(pos schema.Pos, name string) {
	if name == "" {
		return
	}
	base := p.other(pos, name, "its jobs are missing")
	if base == nil {
		return
	}
	p.d.Others = append(p.d.Others, base)
	for _, j := range base.Jobs {
		if key := strings.ToUpper(j.Name); !p.jobs[key] {
			p.jobs[key], p.d.Jobs = true, append(p.d.Jobs, j)
		}
	}
}

// table = "table" name "[" columns "]" "[" "]" "=" "{" row { "," row } "}" ";"
func (p *parser) table() {
	name := p.name()
	t := &schema.Table{Name: name.text, Pos: name.pos}
	p.expect("[")
	columns := 0
	if !p.peek().is("]") {
		columns = int(p.constant(p.assignment()))
	}
	p.expect("]")
	p.expect("[")
	if !p.peek().is("]") {
		p.constant(p.assignment())
	}
	p.expect("]")
	p.expect("=")
	p.braced(func() {
		start, row := p.peek().pos, []string(nil)
		p.braced(func() {
			if p.peek().kind != tString {
				p.expected("a cell in double quotes")
			}
			row = append(row, p.d.Bytes(p.next().text))
		})
		if columns == 0 {
			columns = len(row)
		}
		if t.Rows = append(t.Rows, row); len(row) != columns {
			p.Errorf(p.since(start), "the table has %d columns, and this row has %d", columns, len(row))
		}
	})
	p.accept(";")
	switch key := strings.ToUpper(t.Name); {
	case t.Rows == nil:
		p.Errorf(t.Pos, "a table needs a first row, to name its columns")
	case p.tables[key]:
		p.Errorf(t.Pos, "there is a table %q already", t.Name)
	default:
		p.tables[key], p.d.Tables = true, append(p.d.Tables, t)
	}
}

// braced = "{" [ item { "," item } [ "," ] ] "}"
func (p *parser) braced(item func()) {
	for p.expect("{"); !p.accept("}"); {
		if item(); !p.peek().is("}") {
			p.expect(",")
		}
	}
}

// lookUp returns what a name stands for, or nil.
func (p *parser) lookUp(name string) *value {
	for _, s := range slices.Backward(p.scopes) {
		if v := s.find(name); v != nil {
			return v
		}
	}
	return p.globals.find(name)
}

func (p *parser) unknown(name token) {
	var names []string
	for _, s := range append(slices.Clip(p.scopes), p.globals) {
		if !p.Full() {
			names = slices.AppendSeq(names, maps.Keys(s))
		}
	}
	p.Errorf(name.pos, "unknown name %q%s", name.text, schema.DidYouMean(name.text, slices.Values(names)))
}
