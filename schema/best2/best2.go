// Package best2 compiles BEST/2, in which EDIABAS describes a car's control
// units, to the IR.
//
// The scanner runs the preprocessor, and the parser then makes each job a
// program in one pass. Integers and reals are its variables, and all else is
// calls of schema.Library.
package best2

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"bdec/internal/diag"
	"bdec/internal/textenc"
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

const compiledMagic = "@EDIABAS OBJECT"

var errCompiled = errors.New("this is a compiled EDIABAS object file (.prg or .grp); " +
	"bdec needs its BEST/2 source, a .b2v or .b2g file")

// IsCompiled reports whether a regular file is what EDIABAS's own compiler makes.
func IsCompiled(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	head := make([]byte, len(compiledMagic))
	_, err = io.ReadFull(f, head)
	return err == nil && string(head) == compiledMagic
}

// Read is schema.ReadSource, but says so if the file is a compiled one.
func Read(path string) (*schema.Source, error) {
	if _, ok := syntax.Regular(path); ok && IsCompiled(path) {
		return nil, &fs.PathError{Op: "read", Path: path, Err: errCompiled}
	}
	return diag.ReadSource(path)
}

// A project loads a description, and the others that it uses.
type project struct {
	*schema.Loader
	dirs          []string
	loaded        map[string]*schema.Description // by name, in lower case
	siteFunctions map[string]string              // the .lib file of each function in one; nil until it is needed
	depth         int
	budget        syntax.Budget
}

// Compile returns a schema that is usable unless l.Failed(). Other files are
// looked for beside src, and then in the directories.
func Compile(l *schema.Loader, src *schema.Source, dirs []string) *schema.Schema {
	if IsBEST1(src.Name) {
		// The name alone is no proof, but each line of assembly would be a fault of its own.
		var trial schema.Loader
		compileProject(&trial, src, dirs)
		if trial.Failed() {
			l.Errorf(schema.Pos{}, "%s: this is BEST/1 assembly, which bdec cannot run; "+
				"it needs the BEST/2 source, a .b2v or .b2g file", diag.Printable(src.Name))
			return &schema.Schema{Description: &schema.Description{}}
		}
	}
	return compileProject(l, src, dirs)
}

// IsBEST1 reports whether a file has the name of one in EDIABAS's assembly language.
func IsBEST1(path string) bool {
	ending := strings.ToLower(filepath.Ext(path))
	return ending == ".b1v" || ending == ".b1g"
}

func compileProject(l *schema.Loader, src *schema.Source, dirs []string) *schema.Schema {
	dirs = append([]string{filepath.Dir(src.Name)}, syntax.Dirs(dirs...)...)
	g := &project{Loader: l, dirs: dirs, loaded: map[string]*schema.Description{}}
	return &schema.Schema{Description: g.compile(src)}
}

func (g *project) compile(src *schema.Source) *schema.Description {
	base := filepath.Base(src.Name)
	d := &schema.Description{Name: textenc.UTF8(strings.TrimSuffix(base, filepath.Ext(base))), MaxArray: defaultArraySize - 1}
	g.loaded[strings.ToLower(d.Name)] = d
	p := &parser{project: g, description: d, globals: scope{}, jobs: map[string]bool{}, tables: map[string]bool{}}
	p.tokens = scan(g, d, src)
	if p.tokens != nil {
		p.file()
	}
	return d
}

// loadOther returns the description of a name, or nil after a warning that ends with loss.
func (g *project) loadOther(pos schema.Pos, name, loss string) *schema.Description {
	if d := g.loaded[strings.ToLower(name)]; d != nil {
		return d
	}
	for _, ending := range []string{".b2v", ".b2g", ".b2s"} {
		path := find(g.dirs, name+ending)
		if path == "" {
			continue
		}
		src := g.read(pos, path)
		if src == nil {
			return nil
		}
		g.depth++
		defer func() { g.depth-- }()
		return g.compile(src)
	}
	g.Warnf(pos, "cannot find the source %s.b2v beside this file or along -I, so %s", name, loss)
	return nil
}
