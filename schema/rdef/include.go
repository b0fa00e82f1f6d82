package rdef

import (
	"path/filepath"

	"bdec/internal/diag"
	"bdec/schema/internal/syntax"
)

const maxIncludeDepth = 100

func (p *parser) find(name token, failure string) (path string, size int64) {
	for _, dir := range p.Include {
		path := dir + "/" + name.text
		if info, ok := syntax.Regular(path); ok {
			return path, info.Size()
		}
	}
	p.stop(name.pos, "%s %s: it is not in the script's directory, or in one that -I names", failure, name.text)
	return "", 0
}

func (p *parser) include(name token) {
	if len(p.files) > maxIncludeDepth {
		p.stop(name.pos, "includes nest more than %d deep, which is the limit; does %s include itself?",
			maxIncludeDepth, name.text)
	}
	path, _ := p.find(name, "cannot open include")
	source, err := diag.ReadVerbatimFile(path)
	if err != nil {
		p.stop(name.pos, "cannot open include %s: %v", name.text, err)
	}
	if p.budget.AddFile() != nil || p.budget.AddText(source) != nil {
		p.stop(name.pos, "more than %d files or %d MiB are included, which is the limit",
			syntax.MaxIncludes, diag.MaxSourceSize>>20)
	}
	source.Name = filepath.Clean(path)
	p.files = append(p.files, &scanner{parser: p, Cursor: syntax.Cursor{Source: source}})
}
