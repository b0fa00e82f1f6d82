package be

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bdec/internal/diag"
	"bdec/schema"
	"bdec/schema/formats"
	"bdec/schema/internal/syntax"
)

type includes struct {
	dirs   []string
	open   []openFile // outermost first
	budget syntax.Budget
}

type openFile struct {
	path    string
	info    fs.FileInfo
	bundled *schema.Source // or nil
}

func (p *parser) mainFile(path string) {
	info, err := os.Stat(path)
	if err != nil {
		p.cannotRead(schema.Pos{}, path, err)
	}
	p.file(schema.Pos{}, openFile{path: path, info: info})
}

// include = ( "include" | "tryinclude" ) str
func (p *parser) include() {
	optional := p.next().is("tryinclude")
	name := p.fileName()
	f, found := p.includes.find(name.text)
	if !found {
		if !optional {
			// Whatever it declares would be reported as unknown.
			const places = "in the working directory, beside this file, along -I and BEINCLUDE, or among the bundled formats"
			p.stop(name.pos, fmt.Sprintf("cannot find %q %s", name.text, places))
		}
		return
	}
	open := p.includes.open
	if i := slices.IndexFunc(open, func(o openFile) bool { return os.SameFile(o.info, f.info) }); i >= 0 {
		cycle := ""
		for _, o := range open[i:] {
			cycle += o.path + " -> "
		}
		p.Errorf(name.pos, "include cycle: %s%s", cycle, f.path)
		return
	}
	if err := p.includes.budget.AddFile(); err != nil {
		p.stop(name.pos, err.Error())
	}
	p.enter()
	p.file(name.pos, f)
	p.leave()
}

func (in *includes) find(name string) (openFile, bool) {
	bundled := openFile{path: formats.Directory + name, bundled: formats.Source(name)}
	dirs := []string{""}
	if isBundled(in.open[len(in.open)-1].path) {
		dirs = nil // a file of the user's must not change a bundled format
	} else if !filepath.IsAbs(name) {
		dirs = slices.Concat(dirs, []string{filepath.Dir(in.open[len(in.open)-1].path)}, in.dirs)
	}
	for _, dir := range dirs {
		path := filepath.Join(dir, name)
		if info, ok := syntax.Regular(path); ok {
			return openFile{path: path, info: info}, true
		}
	}
	return bundled, bundled.bundled != nil
}

func isBundled(name string) bool { return strings.HasPrefix(name, formats.Directory) }

func (p *parser) file(from schema.Pos, f openFile) {
	src := f.bundled
	if src == nil {
		var err error
		src, err = diag.ReadSource(f.path)
		if err != nil {
			p.cannotRead(from, f.path, err)
		}
	}
	if err := p.includes.budget.AddText(src); err != nil {
		p.stop(from, err.Error())
	}
	p.source(f, src)
}

func (p *parser) source(f openFile, src *schema.Source) {
	in := &p.includes
	in.open = append(in.open, f)
	// `typed` changes what expressions mean, so it holds only in the file that has it.
	wasTyped := p.defaults.typed
	p.defaults.typed = false
	p.reading(p.scannerFor(src), p.declarations)
	if len(in.open) > 1 {
		p.defaults.typed = wasTyped
	}
	in.open = in.open[:len(in.open)-1]
}

func (p *parser) cannotRead(from schema.Pos, path string, err error) {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	p.stop(from, fmt.Sprintf("cannot read the schema %s: %v", path, err))
}
