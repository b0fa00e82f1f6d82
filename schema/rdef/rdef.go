// Package rdef compiles the resource scripts of Haiku: their resources to the
// bytes that rc gives them, and their types to the IR.
//
// There is one pass, which evaluates as it parses and stops at the first error.
package rdef

import (
	"bdec/internal/bmessage"
	"bdec/schema"
)

// Options are rc's.
type Options struct {
	Include   []string // searched after the script's own directory
	Piped     bool     // the script is standard input, and so has no directory
	AutoNames bool     // a resource whose ID is a symbol takes that as its name
}

// A Script holds what a script has declared.
type Script struct {
	Resources []Resource
	types     map[string]*dataType // without the built-in ones
	declared  []*dataType
}

// A Resource is the result of a resource statement.
type Resource struct {
	bmessage.Resource
	Pos schema.Pos
	of  *dataType
}

// Parse compiles a script. After an error it returns nil.
func Parse(d *schema.Diagnostics, source *schema.Source, o Options) *Script {
	builtIn()
	return parse(d, source, o)
}
