package view

import (
	"fmt"
	"strings"

	"bdec/schema"
)

// description lists a control unit's header, jobs and tables.
func (s Screen) description(b *strings.Builder, d *schema.Description) {
	var header table
	for _, r := range d.Header {
		header.lines = append(header.lines, line{name: r.Key, kind: oneLine(r.Text)})
	}
	fmt.Fprintf(b, "\n%s\n", s.paint(bold, name(d.Name)))
	header.print(b, s)
	for _, j := range d.Jobs {
		fmt.Fprintf(b, "\njob %s (%s)\n", s.paint(bold, j.Name), j.Pos.FileLine())
		var t table
		for _, comment := range j.Comments {
			t.note(0, oneLine(comment))
		}
		t.parameters("argument", j.Arguments)
		t.parameters("result", j.Results)
		t.print(b, s)
	}
	for i, t := range d.Tables {
		if i == 0 {
			b.WriteByte('\n')
		}
		columns := oneLine(schema.FromWindows(strings.Join(t.Rows[0], ", ")))
		fmt.Fprintf(b, "table %s: %d rows of %s (%s)\n", s.paint(bold, t.Name), len(t.Rows)-1, columns, t.Pos.FileLine())
	}
}

func (t *table) parameters(role string, all []*schema.Parameter) {
	for _, p := range all {
		kind := p.TypeName
		if p.Range != "" {
			kind += ", range " + p.Range
		}
		if p.Default != "" {
			kind += ", default " + p.Default
		}
		if p.Comments != nil {
			kind += ": " + strings.Join(p.Comments, " ")
		}
		t.lines = append(t.lines, line{name: role + " " + name(p.Name), kind: oneLine(kind)})
	}
}

func oneLine(text string) string { return schema.Printable(strings.Join(strings.Fields(text), " ")) }
