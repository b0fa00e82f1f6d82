package view

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"bdec/decode"
	"bdec/emit"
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
func (t Tree) NewEncoder(w io.Writer, _ func(decode.Note)) decode.Encoder {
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

func (t *treeEncoder) Encode(tape *decode.Tape) error {
	t.walker.Walk(tape.Entries, tape.Values, t)
	_, err := t.out.Write(nil)
	return err
}

func (t *treeEncoder) Flush() error { return t.out.Flush() }

func (t *treeEncoder) Begin(record int, _ uint64) {
	t.framed = record == decode.HeaderRecord || record == decode.TrailerRecord
	t.out.WriteString(t.paint(bold, title(record)) + "\n")
}

func (t *treeEncoder) End(uint64) {}

// start begins an item's line, and returns its name with the blanks after it.
func (t *treeEncoder) start(it *emit.Item) (in level, label string) {
	label = name(it.Key)
	if len(t.levels) > 0 {
		top := &t.levels[len(t.levels)-1]
		if top.heading {
			t.out.WriteByte('\n')
		}
		if in, top.heading = *top, false; !it.Keyed {
			label = fmt.Sprintf("[%d]", top.members)
		}
		top.members++
	} else if label = "value"; it.Field != nil {
		label = name(it.Field.Name)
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
	case it.Field == nil || it.Addr == decode.Nowhere:
		addr = "        "
	case it.Unpacked && (it.Kind != decode.Bytes || it.Format.Unpack == nil):
		addr = fmt.Sprintf("+%07x", it.Addr)
	}
	t.out.WriteString(t.paint(faint, addr) + "  " + strings.Repeat("  ", min(indent, maxIndent)) + text)
}

func (t *treeEncoder) Open(it *emit.Item) bool {
	isRecord := len(t.levels) == 0 || t.framed && len(t.levels) == 1 && !isFault(it)
	if isRecord && it.Kind == decode.Object && !it.Pointer {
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
	if l := t.levels[len(t.levels)-1]; l.heading && it.Kind == decode.Array {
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
		label, text, how = "-> ", "shown above", faint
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
	if text = cut(text, columns, ">"); it.Format.Show <= schema.ShowFloat {
		return blanks(text, columns) + text
	}
	return text
}

func (t *treeEncoder) Piece(it *emit.Item, which int) {
	if which == decode.FirstPiece {
		in, label := t.start(it)
		t.line(it, in.indent, label)
	}
	text, how := spell(&t.speller, it)
	if t.out.WriteString(t.paint(how, text)); which == decode.LastPiece {
		t.out.WriteByte('\n')
	}
}
