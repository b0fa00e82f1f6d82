package view

import (
	"fmt"
	"slices"
	"strings"

	"bdec/decode"
	"bdec/schema"
)

// ways lists what a program's records are.
func ways(p *decode.Plan) string {
	var lines []string
	for _, way := range p.Ways() {
		if line := schema.Printable(way.Text) + "."; !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n         ")
}

// packedLayout describes a program's globals, and then each of its structs once.
func (s Screen) packedLayout(b *strings.Builder, defs []*schema.Def) {
	shown := map[schema.Pos]bool{}
	for _, d := range defs {
		switch {
		case d.Holder == nil:
			fmt.Fprintf(b, "\n%s\n", s.paint(bold, "Variables:"))
		case shown[d.Pos]:
			continue
		default:
			shown[d.Pos] = true
			fmt.Fprintf(b, "\n%s: %s (%s)\n", s.paint(bold, "struct "+d.Name), bitCount(d.Holder.OneBits), d.Pos.FileLine())
		}
		t := table{lines: []line{{"offset", "size", "name", "type", true}}}
		for _, f := range d.Fields {
			if !f.Internal {
				t.lines = append(t.lines, line{bitExtent(f.Start), bitExtent(f.Bits), f.Name, describePacked(f), false})
			}
		}
		for i := range t.lines {
			if d.Holder == nil {
				t.lines[i].offset, t.lines[i].size = "", ""
			}
		}
		t.print(b, s)
	}
}

func bitCount(s schema.BitSpan) string {
	switch {
	case !s.Known():
		return "size depends on the data"
	case s.Least%8 == 0:
		return byteCount(s.Least / 8)
	case s.Least == 1:
		return "1 bit"
	}
	return fmt.Sprintf("%d bits", s.Least)
}

// bitExtent gives bytes, and after a colon any bits more.
func bitExtent(s schema.BitSpan) string {
	switch {
	case !s.Known():
		return "?"
	case s.Least%8 == 0:
		return fmt.Sprint(s.Least / 8)
	}
	return fmt.Sprintf("%d:%d", s.Least/8, s.Least%8)
}

func describePacked(f *schema.Field) string {
	t := f.Type()
	kind := t.Element()
	if f.IsFree() {
		kind += "[*]"
	} else if t.Array {
		kind += "[" + text(f.Elements()) + "]"
	}
	words := when([]string{kind}, f.Int.Order != schema.GroupOrder && t.Def == nil && t.Bits > 1, orderWords[f.Int.Order])
	words = with(with(words, "fieldsize", f.Room), "if", f.If)
	if c := f.Check; c != nil {
		words = when(append(words, "check "+c.Cond.Position().Excerpt()), c.Then != nil || c.Else != nil, "statements")
	}
	return strings.Join(words, ", ")
}
