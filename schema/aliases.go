package schema

import (
	"io"
	"iter"
	"regexp"

	"bdec/internal/diag"
	"bdec/internal/lazyregexp"
	"bdec/internal/textenc"
)

// The names in this file are not part of the IR. They live in packages under internal/,
// and stand here so that programs outside the module can reach them.

type (
	// A Source is the text of one schema file.
	Source = diag.Source
	// A Pos is a range of bytes in a Source. The zero Pos is nowhere.
	Pos = diag.Pos
	// Diagnostics collects the errors and warnings about a schema.
	Diagnostics = diag.Diagnostics
	// A Diagnostic is an error or a warning, ready to be shown.
	Diagnostic = diag.Diagnostic
)

// MaxSourceSize bounds the bytes in a schema file.
const MaxSourceSize = diag.MaxSourceSize

// ReadSource reads a schema file as editors save it: in UTF-8, UTF-16 or UTF-32,
// with any kind of line end and perhaps a final Ctrl-Z. An error is an *fs.PathError.
func ReadSource(path string) (*Source, error) { return diag.ReadSource(path) }

// ReadVerbatim is ReadSource for a language whose strings hold any bytes.
func ReadVerbatim(r io.Reader, name string) (*Source, error) { return diag.ReadVerbatim(r, name) }

// ReadVerbatimFile is ReadVerbatim for a path.
func ReadVerbatimFile(path string) (*Source, error) { return diag.ReadVerbatimFile(path) }

// QuoteLine shows a numbered line, and carets under its marked part.
func QuoteLine(number uint64, before, marked, after string) string {
	return diag.QuoteLine(number, before, marked, after)
}

// DidYouMean returns `; did you mean "x"?` for the candidate nearest to name, or "" if none is near.
func DidYouMean(name string, candidates iter.Seq[string]) string {
	return diag.DidYouMean(name, candidates)
}

// Printable escapes what a terminal would act on or could not show.
func Printable(s string) string { return diag.Printable(s) }

// Columns returns how many terminal columns printable text takes.
func Columns(s string) int { return diag.Columns(s) }

// FromWindows returns text as UTF-8: as it is if it is valid, and otherwise read
// as Windows-1252, whose five unused bytes are the controls of those numbers.
func FromWindows(text string) string { return textenc.UTF8(text) }

// UTF8Name is FromWindows, for a name from a schema or a symbol table.
func UTF8Name(name string) string { return textenc.UTF8(name) }

// Pattern compiles a regular expression when it is first used, to keep the program's start short.
func Pattern(text string) func() *regexp.Regexp { return lazyregexp.New(text) }
