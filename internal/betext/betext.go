// Package betext writes BE for the importers: laid out for a person, with the place that each
// line was translated from, and with no way for a name or a text to be taken for code.
package betext

import (
	"strings"

	"bdec/internal/diag"
)

// widestAligned is the most columns of code after which comments still line up.
const widestAligned = 72

// A Writer gathers lines. The zero value is ready.
type Writer struct {
	lines []line
	depth int
}

type line struct {
	origin        diag.Origin
	code, comment string
}

// Line adds some code, and a comment unless that is "". Messages about the line will cite its origin.
func (w *Writer) Line(origin diag.Origin, code, comment string) {
	if code != "" || comment != "" {
		code = strings.Repeat("  ", w.depth) + code
	}
	w.lines = append(w.lines, line{origin, code, diag.Printable(comment)})
}

// Comment adds a line that has no code.
func (w *Writer) Comment(text string) { w.Line(diag.Origin{}, "", text) }

// Blank adds an empty line.
func (w *Writer) Blank() { w.Line(diag.Origin{}, "", "") }

// Open is Line for the head of a block, such as `def NAME` or `union`.
func (w *Writer) Open(origin diag.Origin, head, comment string) {
	w.Line(origin, strings.TrimLeft(head+" {", " "), comment)
	w.depth++
}

// Close ends the latest open block.
func (w *Writer) Close() {
	w.depth--
	w.Line(diag.Origin{}, "}", "")
}

// Indent moves the next lines to the right, as for the body of a macro.
func (w *Writer) Indent() { w.depth++ }

// Outdent undoes Indent.
func (w *Writer) Outdent() { w.depth-- }

// Append adds all the lines of another writer.
func (w *Writer) Append(other *Writer) {
	for _, l := range other.lines {
		if l.code != "" || l.comment != "" {
			l.code = strings.Repeat("  ", w.depth) + l.code
		}
		w.lines = append(w.lines, l)
	}
}

// Source returns the text. A line with no origin is cited by name, which should be the imported file's.
func (w *Writer) Source(name string) *diag.Source {
	source := &diag.Source{Name: name, Origins: make([]diag.Origin, len(w.lines))}
	var text strings.Builder
	column := 0
	for i, l := range w.lines {
		if i == 0 || w.lines[i-1].isEmpty() {
			column = commentColumn(w.lines[i:])
		}
		source.Origins[i] = l.origin
		text.WriteString(l.code)
		if l.hasBoth() {
			text.WriteString(strings.Repeat(" ", max(column-diag.Columns(l.code), 0)+2))
		}
		if l.comment != "" {
			text.WriteString("// " + l.comment)
		}
		text.WriteByte('\n')
	}
	source.Text = text.String()
	return source
}

func (l line) isEmpty() bool { return l.code == "" && l.comment == "" }

func (l line) hasBoth() bool { return l.comment != "" && strings.TrimSpace(l.code) != "" }

// commentColumn returns the width of the code that has comments, up to the next empty line.
func commentColumn(lines []line) (column int) {
	for _, l := range lines {
		if l.isEmpty() {
			break
		}
		if width := diag.Columns(l.code); l.hasBoth() && width <= widestAligned {
			column = max(column, width)
		}
	}
	return column
}
