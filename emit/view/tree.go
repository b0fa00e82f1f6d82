package view

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"bdec/emit"
	"bdec/internal/record"
	"bdec/schema"
)

const (
	// maxIndent keeps a long chain of pointers from taking quadratic space.
	maxIndent = 100
	// Names and fields wider than these do not push all the others out.
	maxNameColumns, maxFieldColumns = 32, 1000
)

// A Tree prints a line for each value: its address, name and value. It needs a
// plan that is Untraced.
type Tree struct {
	emit.Options
	Screen
}

// NewEncoder returns an encoder for one thread.
func (t Tree) NewEncoder(w io.Writer, _ func(record.Note)) record.Encoder {
	return &treeEncoder{
		Screen: t.Screen, out: bufio.NewWriterSize(w, 1<<20), speller: emit.Speller{Options: t.Options},
		widths: map[*schema.Def]int{},
	}
}

type treeEncoder struct {
	Screen
	out     *bufio.Writer
	speller emit.Speller
	walker  emit.Walker
	widths  map[*schema.Def]int // of the longest name
	levels  []level
	framed  bool // the record's own object only holds the header or the trailer
}

// A level is an open container.
type level struct {
	indent  int // of its members
	members int
	label   string // what its line still lacks before a value
	pointer bool
	fault   bool
	heading bool // its line is not ended yet, in case it is empty
}

func (t *treeEncoder) Encode(tape *record.Tape) error {
	t.walker.Walk(tape.Entries, tape.Values, t)
	_, err := t.out.Write(nil)
	return err
}

func (t *treeEncoder) Flush() error { return t.out.Flush() }

func (t *treeEncoder) Begin(number int, _ uint64) {
	t.framed = number == record.HeaderRecord || number == record.TrailerRecord
	t.out.WriteString(t.paint(bold, title(number)) + "\n")
}

func (t *treeEncoder) End(uint64) {}

// start begins an item's line, and returns its name with the blanks after it.
func (t *treeEncoder) start(it *emit.Item) (in level, label string) {
	label = name(it.Key)
	switch {
	case len(t.levels) > 0:
		top := &t.levels[len(t.levels)-1]
		if top.heading {
			t.out.WriteByte('\n')
		}
		in, top.heading = *top, false
		if !it.Keyed {
			label = fmt.Sprintf("[%d]", top.members)
		}
		top.members++
	case it.Field != nil:
		label = name(it.Field.Name)
	default:
		label = "value"
	}
	gap := "  "
	if it.Keyed && it.Field != nil && !in.pointer {
		gap += blanks(label, t.nameColumns(it.Field.Owner))
	}
	if isFault(it) {
		return in, t.paint(alarm, label) + gap
	}
	return in, t.paint(blue, label) + gap
}

func (t *treeEncoder) nameColumns(d *schema.Def) int {
	if _, known := t.widths[d]; !known {
		for _, f := range d.Fields {
			if n := schema.Columns(name(schema.UTF8Name(f.Name))); n <= maxNameColumns && !f.Suppress {
				t.widths[d] = max(t.widths[d], n)
			}
		}
	}
	return t.widths[d]
}

func (t *treeEncoder) line(it *emit.Item, indent int, text string) {
	addr := fmt.Sprintf("%08x", it.Addr)
	switch {
	case it.Field == nil || it.Addr == record.Nowhere:
		addr = "        "
	case it.Unpacked && (it.Kind != record.Bytes || it.Format.Unpack == nil):
		addr = fmt.Sprintf("+%07x", it.Addr)
	}
	t.out.WriteString(t.paint(faint, addr) + "  " + strings.Repeat("  ", min(indent, maxIndent)) + text)
}

func (t *treeEncoder) Open(it *emit.Item) bool {
	isRecord := len(t.levels) == 0 || t.framed && len(t.levels) == 1 && !isFault(it)
	if isRecord && it.Kind == record.Object && !it.Pointer {
		t.levels = append(t.levels, level{})
		return true
	}
	in, label := t.start(it)
	l := level{indent: in.indent + 1, pointer: it.Pointer, label: label, fault: isFault(it), heading: !it.Pointer}
	if in.pointer {
		label = "-> " + t.paint(cyan, name(it.Field.Inner().Name))
	}
	if !it.Pointer {
		bare := strings.TrimRight(label, " ")
		l.label = cmp.Or(label[len(bare):], "  ")
		t.line(it, in.indent, bare)
	}
	t.levels = append(t.levels, l)
	return true
}

func (t *treeEncoder) Close(it *emit.Item) {
	if l := t.levels[len(t.levels)-1]; l.heading && it.Kind == record.Array {
		t.out.WriteString(l.label + t.paint(faint, "[]") + "\n")
	} else if l.heading {
		t.out.WriteString(l.label + t.paint(faint, "{}") + "\n")
	}
	t.levels = t.levels[:len(t.levels)-1]
}

func (t *treeEncoder) Leaf(it *emit.Item) {
	in, label := t.start(it)
	if emit.IsLong(it.Node, it.Data, it.Values) && !hasWidth(it) {
		t.line(it, in.indent, label)
		t.longLeaf(it)
		return
	}
	text, how := spell(&t.speller, it)
	switch {
	case in.fault || isFault(it):
		how = alarm
	case in.pointer && in.members == 0:
		in.indent, label = in.indent-1, in.label
	case in.pointer:
		label = "-> "
		text = "shown above"
		how = faint
	}
	t.line(it, in.indent, strings.TrimRight(label+t.paint(how, fit(text, it)), " ")+"\n")
}

func (t *treeEncoder) longLeaf(it *emit.Item) {
	quote, how := "", faint
	if it.Format.Show == schema.ShowText {
		quote, how = `"`, green
	}
	t.out.WriteString(t.paint(how, quote))
	for piece := range t.speller.Pieces(it.Node, it.Data, it.Values) {
		t.out.WriteString(t.paint(how, escaped(string(piece))))
	}
	t.out.WriteString(t.paint(how, quote) + "\n")
}

func hasWidth(it *emit.Item) bool {
	return it.Field != nil && it.Field.Width != nil && it.Field.Width.(*schema.Const).Value > 0
}

// fit applies a field's width. Numbers stand to the right.
func fit(text string, it *emit.Item) string {
	if !hasWidth(it) {
		return text
	}
	columns := int(min(it.Field.Width.(*schema.Const).Value, maxFieldColumns))
	text = cut(text, columns, ">")
	if it.Format.Show.IsNumber() {
		return blanks(text, columns) + text
	}
	return text
}

func (t *treeEncoder) Piece(it *emit.Item, which int) {
	if which == record.FirstPiece {
		in, label := t.start(it)
		t.line(it, in.indent, label)
	}
	text, how := spell(&t.speller, it)
	t.out.WriteString(t.paint(how, text))
	if which == record.LastPiece {
		t.out.WriteByte('\n')
	}
}
