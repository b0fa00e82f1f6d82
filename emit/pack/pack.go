// Package pack turns records back into bytes: Encode writes a whole format from
// NDJSON, and Edit changes the fields of an input in place.
//
// It is the public face of internal/encode and internal/edit, which do the work.
package pack

import (
	"io"

	"bdec/decode"
	"bdec/emit/query"
	"bdec/internal/compression"
	"bdec/internal/edit"
	"bdec/internal/encode"
)

type (
	// Options say how values are read, and what they may take.
	Options = encode.Options
	// An Encoding is a schema that has proved fit to be written. Its Encode writes the bytes for some records.
	Encoding = encode.Encoding
)

// NewEncoding returns a *decode.SchemaError if the error has a place.
func NewEncoding(p *decode.Plan) (*Encoding, error) { return encode.New(p) }

// An Editing is a query that updates the records of a plan, which must be Revisable.
type Editing struct {
	Options
	Plan  *decode.Plan
	Query *query.Analysis
	// Frames has the query run on the header and the trailer too.
	Frames bool
	// Lazy leaves the output empty unless something changes.
	Lazy bool
}

// Edit copies the job's input to its writer. It reports whether anything has changed.
func (g *Editing) Edit(job decode.Job) (result decode.Result, changed bool) {
	return edit.Run(job, &edit.Options{
		Plan:      g.Plan,
		Update:    g.Query,
		Values:    g.Values,
		MaxRecord: g.MaxRecord,
		Frames:    g.Frames,
		Lazy:      g.Lazy,
		Report:    g.Report,
		OnLarge:   g.OnLarge,
	})
}

// Compressor returns a writer of a format by its name, or nil if there is none.
func Compressor(format string, w io.Writer) io.WriteCloser { return compression.NewWriter(format, w) }
