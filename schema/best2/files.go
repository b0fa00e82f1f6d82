package best2

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bdec/internal/diag"
	"bdec/internal/lazyregexp"
	"bdec/internal/textenc"
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// read returns a further file, or nil after an error.
func (g *project) read(from schema.Pos, path string) *schema.Source {
	const maxDepth = 100
	src, err := Read(path)
	if err != nil {
		g.Errorf(from, "%v", err)
		return nil
	}
	switch spent := cmp.Or(g.budget.AddFile(), g.budget.AddText(src)); {
	case g.depth >= maxDepth:
		g.Errorf(from, "files nest more than %d deep, which is the limit", maxDepth)
	case spent != nil:
		g.Errorf(from, "%v", spent)
	default:
		return src
	}
	return nil
}

var libraryEntry = lazyregexp.New(`(?m)^([A-Za-z_]\w*)[ \t]*:`)

// siteLibrary returns the name of the .lib file that defines a function, or "".
func (g *project) siteLibrary(function string) string {
	if g.siteFunctions != nil {
		return g.siteFunctions[function]
	}
	g.siteFunctions = map[string]string{}
	for _, dir := range slices.Backward(g.dirs) {
		entries, _ := os.ReadDir(dir)
		for _, e := range entries {
			if !strings.EqualFold(filepath.Ext(e.Name()), ".lib") {
				continue
			}
			if src, err := diag.ReadSource(find([]string{dir}, e.Name())); err == nil {
				for _, m := range libraryEntry().FindAllStringSubmatch(src.Text, -1) {
					g.siteFunctions[m[1]] = textenc.UTF8(e.Name())
				}
			}
		}
	}
	return g.siteFunctions[function]
}

// find returns the regular file that a DOS path names in one of the directories, or "".
func find(dirs []string, name string) string {
	name = strings.ReplaceAll(name, `\`, "/")
	if filepath.IsAbs(name) {
		dirs = []string{"/"}
	}
	for _, path := range dirs {
		for part := range strings.SplitSeq(name, "/") {
			path = inAnyCase(path, part)
		}
		if _, ok := syntax.Regular(path); ok {
			return path
		}
	}
	return ""
}

func inAnyCase(dir, name string) string {
	if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
		entries, _ := os.ReadDir(dir)
		if i := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return strings.EqualFold(e.Name(), name) }); i >= 0 {
			name = entries[i].Name()
		}
	}
	return filepath.Join(dir, name)
}
