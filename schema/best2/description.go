package best2

import (
	"slices"
	"strings"

	"bdec/internal/diag"
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// description = { header | table | declaration | job }
func (p *parser) file() {
	for p.peek().kind != tEnd && !p.Full() {
		if start := p.at; !syntax.Try(p.global) {
			// After a fault in the syntax, go on at the next job.
			p.at = max(p.at, start+1)
			for p.peek().kind != tEnd && !p.upcoming("job", "(") {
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
	p.jobState = jobState{}
	p.nesting = 0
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
		p.unexpected("a line of the header, a constant, a table or a job")
	}
}

// header = key ":" text ";"
func (p *parser) headerLine() {
	key := p.next()
	if !slices.Contains(headerKeys, key.text) {
		p.fail(key.pos, "a header has no %q%s", key.text, diag.DidYouMean(key.text, slices.Values(headerKeys)))
	}
	p.expect(":")
	text := p.next()
	p.expect(";")
	p.description.Header = append(p.description.Header, schema.Remark{Key: key.text, Text: text.text})
	if key.text == "uses" {
		p.uses = append(p.uses, text)
	}
}

var predefined = map[string]string{
	"__ECU__": "ecu", "__ORIGIN__": "origin", "__REVISION__": "revision", "__AUTHOR__": "author",
	"__LANGUAGE__": "language", "__USES__": "uses", "__ECUCOMMENT__": "comment",
}

func (p *parser) headerText(key string) string {
	if i := slices.IndexFunc(p.description.Header, func(r schema.Remark) bool { return r.Key == key }); i >= 0 {
		return p.description.Header[i].Text
	}
	return ""
}

// use adds the jobs of a base, except those whose names are taken.
func (p *parser) use(pos schema.Pos, name string) {
	if name == "" {
		return
	}
	base := p.loadOther(pos, name, "its jobs are missing")
	if base == nil {
		return
	}
	p.description.Others = append(p.description.Others, base)
	for _, j := range base.Jobs {
		if key := strings.ToUpper(j.Name); !p.jobs[key] {
			p.jobs[key] = true
			p.description.Jobs = append(p.description.Jobs, j)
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
		start := p.peek().pos
		row := []string(nil)
		p.braced(func() {
			if p.peek().kind != tString {
				p.unexpected("a cell in double quotes")
			}
			row = append(row, p.description.Bytes(p.next().text))
		})
		if columns == 0 {
			columns = len(row)
		}
		t.Rows = append(t.Rows, row)
		if len(row) != columns {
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
		p.tables[key] = true
		p.description.Tables = append(p.description.Tables, t)
	}
}
