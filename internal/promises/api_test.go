//go:build promises

package promises

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// inCommand finds the lines of apidiff about a main package, which no program can import.
var inCommand = regexp.MustCompile(`^- \./(cmd|scripts)/`)

// TestExportedNamesStay lets a type move to another package if an alias stays behind. apidiff
// does not look inside such a type, so TestProgramsStillCompile answers for its fields and methods.
func TestExportedNamesStay(t *testing.T) {
	scratch := t.TempDir()
	apidiff := filepath.Join(scratch, "apidiff")
	exported := filepath.Join(scratch, "release.api")
	mustOutput(t, today.tree, "go", "build", "-modfile=.ci/tools.mod", "-o", apidiff, "golang.org/x/exp/cmd/apidiff")
	mustOutput(t, release.tree, apidiff, "-m", "-w", exported, "bdec")
	report := mustOutput(t, today.tree, apidiff, "-m", "-incompatible", exported, "bdec")
	moved := movedTypes(publicPackages(t, today))
	for line := range strings.Lines(string(report)) {
		if !inCommand.MatchString(line) && !moved.explain(strings.TrimSpace(line)) {
			t.Errorf("apidiff: %s", line)
		}
	}
}

// TestProgramsStillCompile builds, in a module of its own, a program that uses all that the release exports.
func TestProgramsStillCompile(t *testing.T) {
	program := writeUserProgram(publicPackages(t, release))
	// If it fails against the release itself, the fault is in writeUserProgram.
	for _, b := range []build{release, today} {
		module := t.TempDir()
		goMod := strings.Replace(string(readFile(t, filepath.Join(b.tree, "go.mod"))), "module bdec", "module user", 1)
		goMod += fmt.Sprintf("require bdec v0.0.0\nreplace bdec => %q\n", b.tree)
		files := map[string]string{
			"go.mod":  goMod,
			"go.sum":  string(readFile(t, filepath.Join(b.tree, "go.sum"))),
			"user.go": program,
		}
		for name, text := range files {
			if err := os.WriteFile(filepath.Join(module, name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := output(module, "go", "build", "-trimpath", "-gcflags=-e", "."); err != nil {
			t.Fatalf("against %s: %v", b.tree, err)
		}
	}
}

// publicPackages loads the packages of a tree that another module may import.
func publicPackages(t *testing.T, b build) (packages []*types.Package) {
	t.Helper()
	const format = "{{.ImportPath}}\t{{.Name}}\t{{.Export}}"
	listing := mustOutput(t, b.tree, "go", "list", "-trimpath", "-export", "-deps", "-f", format, "./...")
	exportFiles := map[string]string{}
	var public []string
	for line := range strings.Lines(string(listing)) {
		columns := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		path, name := columns[0], columns[1]
		exportFiles[path] = columns[2]
		if strings.HasPrefix(path, "bdec/") && name != "main" && !isInternal(path) {
			public = append(public, path)
		}
	}
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exportFiles[path])
	})
	for _, path := range public {
		pkg, err := loader.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		packages = append(packages, pkg)
	}
	if len(packages) == 0 {
		t.Fatalf("%s has no public packages", b.tree)
	}
	return packages
}

// moves gives, for the full name of each public alias of another package's type, the full name of that type.
type moves map[string]string

func movedTypes(packages []*types.Package) moves {
	moved := moves{}
	for _, pkg := range packages {
		for _, name := range pkg.Scope().Names() {
			alias, isType := pkg.Scope().Lookup(name).(*types.TypeName)
			if !isType || !alias.Exported() {
				continue
			}
			if target, ok := types.Unalias(alias.Type()).(*types.Named); ok && target.Obj().Pkg() != pkg {
				moved[pkg.Path()+"."+name] = target.String()
			}
		}
	}
	return moved
}

var (
	changeLine = regexp.MustCompile(`^- \./([\w/]+)\.\S+: changed from (.+) to (.+)$`)
	typeName   = regexp.MustCompile(`[\w./]*\w`)
)

// explain reports whether a line from apidiff says only that types have moved: it names a
// moved type, and both its sides are the same once the aliases are followed.
func (m moves) explain(line string) bool {
	match := changeLine.FindStringSubmatch(line)
	if match == nil {
		return false
	}
	pkg, before, after := "bdec/"+match[1], match[2], match[3]
	followAliases := func(text string) string {
		return typeName.ReplaceAllStringFunc(text, func(name string) string {
			for _, full := range []string{name, pkg + "." + name} {
				if target, ok := m[full]; ok {
					return target
				}
			}
			return name
		})
	}
	return followAliases(before) != before && followAliases(before) == followAliases(after)
}

func TestOnlyMovesAreExplained(t *testing.T) {
	moved := moves{"bdec/a.Old": "bdec/internal/b.New"}
	for line, want := range map[string]bool{
		"- ./a.Old: changed from Old to Old":                                      true,
		"- ./c.F: changed from func(*bdec/a.Old) to func(*bdec/internal/b.New)":   true,
		"- ./c.F: changed from func(*bdec/a.Old) to func(bdec/internal/b.New)":    false,
		"- ./c.F: changed from func(bdec/a.Old, int) to func(bdec/a.Old, uint)":   false,
		"- ./c.F: changed from func(bdec/a.Old) to func(bdec/internal/other.New)": false,
		"- ./c.Old: changed from Old to Old":                                      false,
		"- ./a.Old: removed":                                                      false,
		"- ./a.Limit: value changed from 1 to 2":                                  false,
	} {
		if got := moved.explain(line); got != want {
			t.Errorf("%s: explained is %v, want %v", line, got, want)
		}
	}
}
