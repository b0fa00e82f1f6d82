// Package ctypes translates C types to typed BE. It reads them from DWARF, so that each layout is
// the compiler's own. A header is compiled first.
//
// The debug information is opened (open.go, compiler.go) and its names are indexed (index.go). Then only
// what the root reaches (root.go) is read as types (read.go), and written as BE (translate.go).
package ctypes

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"bdec/internal/betext"
	"bdec/internal/diag"
)

// The limits, which docs/limits.md lists.
const (
	maxDebugBytes = 4 << 30 // debug/dwarf has offsets of 32 bits
	maxDepth      = 200
	maxMembers    = 200_000
	maxSize       = 1 << 48
)

// Options say what to import.
type Options struct {
	Root   string  // a type or a variable; it may be "" if there are Fields
	Fields *string // BE that will replace main, and whose types are imported too
	Walk   string  // the path of the pointer that a list is walked by
	Whens  []betext.When
	Compiler
}

// A Translation is BE, with what the user should know about it.
type Translation struct {
	Source   *diag.Source
	Warnings []string
}

// Import translates the types in a program, an object, a header or a source file.
func Import(path string, o Options) (*Translation, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	if formatOf(file) == notBinary {
		return importSource(path, o)
	}
	if len(o.Defines)+len(o.Include) > 0 {
		return nil, fmt.Errorf("%s is compiled already, so -D and -I cannot change it", path)
	}
	return importBinary(file, path, o)
}

func importSource(path string, o Options) (*Translation, error) {
	object, messages, err := o.compile(path)
	if err != nil {
		return nil, err
	}
	t, err := importBinary(bytes.NewReader(object), path, o)
	if errors.Is(err, errNoDWARF) || errors.Is(err, errNoTypes) {
		return nil, fmt.Errorf("%s: the compiler found no types here, or it does not write DWARF", path)
	}
	if err == nil && messages != "" {
		t.Warnings = append([]string{"the compiler says:\n" + messages}, t.Warnings...)
	}
	return t, err
}

func importBinary(r io.ReaderAt, path string, o Options) (*Translation, error) {
	b, err := open(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	t, err := importSections(b, path, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}

func importSections(b *binaryFile, path string, o Options) (*Translation, error) {
	info, err := newDebugInfo(b)
	if err != nil {
		return nil, err
	}
	if o.Root == "" && o.Fields == nil {
		return nil, info.listCandidates(path)
	}
	return newTranslator(info, path).translate(o)
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the debug information is damaged: "+format, args...)
}

// guarded runs a parser of the standard library, which may panic on a damaged file.
func guarded(parse func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the file is damaged: %v", cause)
		}
	}()
	return parse()
}
