// Package view prints for people: records as a tree or as a labelled hex dump,
// and a schema as a table of its layout.
package view

import (
	"fmt"
	"strconv"
	"strings"

	"bdec/emit"
	"bdec/internal/record"
	"bdec/schema"
)

// A Screen is where a view is shown.
type Screen struct {
	Colour  bool
	Columns int // 0 if lines may be of any length
}

// A style is the parameters of a terminal's escape sequence.
type style string

const (
	plain   style = ""
	bold    style = "1"
	faint   style = "2"
	alarm   style = "1;31"
	green   style = "32"
	yellow  style = "33"
	blue    style = "94"
	magenta style = "35"
	cyan    style = "36"
)

func (s Screen) paint(how style, text string) string {
	if !s.Colour || how == plain || strings.TrimSpace(text) == "" {
		return text
	}
	return "\x1b[" + string(how) + "m" + text + "\x1b[0m"
}

// blanks returns what pads printable text to a number of columns.
func blanks(text string, columns int) string {
	return strings.Repeat(" ", max(columns-schema.Columns(text), 0))
}

// cut shortens printable text to a number of columns, the last of them a mark.
func cut(text string, columns int, mark string) string {
	if schema.Columns(text) <= columns {
		return text
	}
	for i, r := range text {
		columns -= schema.Columns(string(r))
		if columns < 1 {
			return text[:i] + mark
		}
	}
	return text
}

func name(key string) string {
	key = strings.Trim(key, " ")
	if key == "" {
		return `""`
	}
	return schema.Printable(key)
}

func byteCount(n uint64) string {
	if n == 1 {
		return "1 byte"
	}
	return fmt.Sprintf("%d bytes", n)
}

func title(number int) string {
	switch number {
	case record.HeaderRecord:
		return "header"
	case record.TrailerRecord:
		return "trailer"
	case record.Summary:
		return "result"
	}
	return "record " + strconv.Itoa(number)
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

func escaped(text string) string { return schema.Printable(quoter.Replace(text)) }

// startOf returns a leaf's text or, of a long one, more than any view's column holds.
func startOf(s *emit.Speller, it *emit.Item) string {
	if !emit.IsLong(it.Node, it.Data, it.Values) {
		return string(s.Append(nil, it.Node, it.Data, it.Values))
	}
	for piece := range s.Pieces(it.Node, it.Data, it.Values) {
		return string(piece)
	}
	return ""
}

// spell returns a leaf as printable text, in the schema's own radix. Of a long one it gives only the start.
func spell(s *emit.Speller, it *emit.Item) (string, style) {
	show := it.Format.Show
	if f := it.Field; f != nil && show == schema.ShowInteger && it.Kind != record.Numeral && f.Format.Numeral == schema.NoNumeral {
		return inRadix(it.Int(it.Data, it.Values), it.Node), plain
	}
	text := startOf(s, it)
	switch {
	case show == schema.ShowText:
		return `"` + escaped(text) + `"`, green
	case show == schema.ShowMap || show == schema.ShowSymbol || show == schema.ShowBool:
		return schema.Printable(text), yellow
	case show == schema.ShowBytes:
		return text, faint
	case s.Class(it.Node) == emit.Plain:
		return text, magenta
	}
	return text, plain
}

// inRadix shows a sign only in decimal, and otherwise the field's own bits.
func inRadix(v uint64, n *record.Node) string {
	bits := int(n.Width)
	switch own := v & (1<<bits - 1); n.Field.Display {
	case schema.Hex, schema.Symbolic:
		return fmt.Sprintf("0x%0*x", (bits+3)/4, own)
	case schema.Oct:
		return fmt.Sprintf("0o%0*o", (bits+2)/3, own)
	case schema.Bin:
		return fmt.Sprintf("0b%0*b", bits, own)
	}
	if n.Signed {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatUint(v, 10)
}

// isFault reports whether the item is an _error or _invalid that the engine added.
func isFault(it *emit.Item) bool {
	return it.Field == nil && (it.Key == record.ErrorKey || it.Key == record.InvalidKey)
}
