package be_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"bdec/schema"
	"bdec/schema/be"
)

var update = flag.Bool("update", false, "rewrite the golden dumps")

func TestGoldenIR(t *testing.T) {
	for path := range readFiles(t, "testdata/ir/*.ini") {
		l := newLoader()
		u := be.Compile(l, path, be.Options{})
		wantMessages(t, l)
		checkComplete(t, u.Schema)
		got, golden := dump(u.Schema), strings.TrimSuffix(path, ".ini")+".txt"
		if *update {
			if err := os.WriteFile(golden, []byte(got), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if want := readFiles(t, golden)[golden]; got != want {
			t.Errorf("%s gives:\n%s\nwant:\n%s", path, got, want)
		}
	}
}

// dump writes the IR an item to a line, leaving out what has its zero value.
func dump(s *schema.Schema) string {
	var d dumper
	for _, def := range s.Defs {
		d.WriteString("def " + def.Name + " size=" + extentText(def.Size))
		d.block(def.Body, "")
	}
	return d.String()
}

type dumper struct{ strings.Builder }

func (d *dumper) flag(on bool, text string) {
	if on {
		d.WriteString(" " + text)
	}
}

func (d *dumper) expr(name string, e schema.Expr) {
	if e != nil {
		d.WriteString(" " + name + "=" + exprText(e))
	}
}

func (d *dumper) block(b *schema.Block, indent string) {
	d.flag(b.Union, "union")
	d.expr("within", b.Within)
	d.expr("big_if", b.BigIf)
	d.flag(b.PadTo > 1, fmt.Sprint("pad=", b.PadTo))
	d.WriteString("\n")
	d.items(b.Items, indent+"  ")
}

func (d *dumper) items(items []schema.Item, indent string) {
	for _, item := range items {
		d.WriteString(indent)
		switch item := item.(type) {
		case *schema.Field:
			d.field(item)
		case *schema.Block:
			d.WriteString("block")
			d.block(item, indent)
		case *schema.Seek:
			d.WriteString("seek " + exprText(item.Offset))
			d.flag(item.Backward, "backward")
			d.WriteString("\n")
		case *schema.Align:
			d.WriteString("align " + exprText(item.To) + "\n")
		case *schema.Choice:
			d.WriteString("choice\n")
			for _, arm := range item.Arms {
				d.WriteString(indent + "  arm")
				d.expr("if", arm.Cond)
				d.WriteString("\n")
				d.items(arm.Items, indent+"    ")
			}
		}
	}
}

func (d *dumper) field(f *schema.Field) {
	fmt.Fprintf(d, "%q ", f.Name)
	if f.Kind == schema.Nested {
		d.WriteString(f.Def.Name)
	} else {
		d.WriteString(intText([]string{fmt.Sprint("n", f.Int.Size*8), "buf", "expr"}[f.Kind], f.Int))
	}
	d.WriteString(" @" + extentText(f.Offset))
	d.expr("length", f.Length)
	d.expr("value", f.Value)
	d.expr("count", f.Count)
	d.flag(f.Endless, "endless")
	d.expr("while", f.While)
	d.expr("until", f.Until)
	d.flag(f.Resync, "resync")
	d.expr("within", f.Within)
	d.flag(f.Display != schema.Hex, strings.Fields("hex dec oct bin asc ebc time sym map")[f.Display])
	if f.Map != nil {
		d.WriteString("=" + f.Map.Name)
		for _, e := range f.Map.Entries {
			fmt.Fprintf(d, " %q:%d", e.Name, e.Value)
			if e.Mask != math.MaxUint64 {
				fmt.Fprintf(d, "/%d", e.Mask)
			}
			d.flag(e.Suppress, "(suppressed)")
		}
	}
	d.flag(f.Zterm, "zterm")
	for _, c := range f.Codecs {
		d.WriteString(" as " + c.Name)
		if c.Arg != nil {
			d.WriteString("(" + exprText(c.Arg) + ")")
		}
	}
	d.expr("width", f.Width)
	if p := f.Pointer; p != nil {
		d.WriteString(" ptr=" + p.Target.Name)
		d.flag(p.FollowZero, "null")
		d.flag(p.Scaled, "mul")
		d.expr("mult", p.Mult)
		d.expr("add", p.Add)
		d.flag(p.Relative, "rel")
		d.flag(p.Segmented, "seg")
		d.expr("align", p.Align)
	}
	d.flag(f.Suppress, "suppress")
	d.flag(f.Keep, "keep")
	d.expr("valid", f.Valid)
	d.flag(f.Checks, "checks")
	d.expr("assert", f.Assert)
	d.flag(f.BySymbol, "by_symbol")
	d.WriteString("\n")
}

func extentText(e schema.Extent) string {
	if !e.Known {
		return "?"
	}
	return fmt.Sprint(e.Bytes)
}

func intText(name string, n schema.Int) string {
	name += []string{"", " be", " group"}[n.Order]
	if n.Signed {
		name += " signed"
	}
	if n.HighBit != nil {
		name += " bits=" + exprText(n.HighBit) + ":" + exprText(n.LowBit)
	}
	return name
}

var (
	opTexts   = strings.Fields("- ! ~ * / % + - << >> >>> > < >= <= == != & ^ | && ^^ ||")
	funcTexts = strings.Fields("fetch sum xor search strlen crc32 crc32c adler32 fletcher8 crc end_addr")
)

func exprText(e schema.Expr) string {
	switch e := e.(type) {
	case *schema.Const:
		return fmt.Sprint(int64(e.Value)) + []string{"", "{symbol}", "{data}", "{symbol,data}"}[e.Origin&(schema.FromSymbol|schema.FromData)]
	case *schema.Offset:
		return "OFFSET"
	case *schema.Address:
		return "ADDRESS"
	case *schema.Unary:
		return opTexts[e.Op] + exprText(e.X)
	case *schema.Binary:
		return "(" + exprText(e.X) + opTexts[e.Op] + exprText(e.Y) + ")"
	case *schema.Cond:
		return "(" + exprText(e.If) + "?" + exprText(e.Then) + ":" + exprText(e.Else) + ")"
	case *schema.SymbolPart:
		return fmt.Sprintf("symbol(%s, offset %t)", exprText(e.X), e.WantOffset)
	case *schema.Ref:
		return refText(e)
	case *schema.Read:
		return readText(e)
	}
	return "nil"
}

// refText follows the name with the candidates: each is its definition, unless
// that is the expression's own, and its index.
func refText(r *schema.Ref) string {
	var notes []string
	for _, f := range r.Fields {
		scope := []string{"", "outer " + f.Owner.Name, "element", "element " + f.Owner.Name}[r.Scope]
		notes = append(notes, fmt.Sprint(scope, "#", f.Index))
	}
	for _, f := range r.Kept {
		notes = append(notes, fmt.Sprint("kept ", f.Owner.Name, "#", f.Index))
	}
	if r.Else != nil {
		notes = append(notes, "else "+exprText(r.Else))
	}
	text := r.Name + "{" + strings.Join(notes, ",") + "}"
	for _, step := range r.Steps {
		switch {
		case step.Index != nil:
			text += "[" + exprText(step.Index) + "]"
		case step.Arrow:
			text += "->" + step.Member
		default:
			text += "." + step.Member
		}
	}
	return text
}

func readText(r *schema.Read) string {
	var args []string
	if r.Int.Size > 0 {
		args = append(args, intText(fmt.Sprint("n", r.Int.Size*8), r.Int))
	}
	if r.Pattern != nil {
		args = append(args, fmt.Sprintf("%q", r.Pattern))
	}
	for _, arg := range r.Args {
		args = append(args, exprText(arg))
	}
	if r.Default != nil {
		args = append(args, "else "+exprText(r.Default))
	}
	return funcTexts[r.Func] + "(" + strings.Join(args, ", ") + ")"
}
