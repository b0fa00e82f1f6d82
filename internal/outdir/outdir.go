// Package outdir keeps a directory that gets one output for each input. It names the
// outputs, finds those that would destroy something, and puts each in place whole.
package outdir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"bdec/internal/atomicfile"
)

// A Dir is a directory for outputs, which may not exist yet. Any goroutine may use it.
type Dir struct {
	spelt    string // as the user gave it
	path     string // without symbolic links, so that names can be joined to it
	existing string // path, or the nearest directory above it that was there at the start
	name     func(input string) string
}

// New writes nothing. name gives the name of an input's output.
func New(path string, name func(input string) string) *Dir {
	d := &Dir{spelt: path, path: resolve(path), name: name}
	d.existing = d.path
	for isMissing(d.existing) && d.existing != filepath.Dir(d.existing) {
		d.existing = filepath.Dir(d.existing)
	}
	return d
}

// resolve returns the place that a path will lead to once its directories are made.
func resolve(path string) string {
	resolved, err := filepath.EvalSymlinks(path)
	if err == nil {
		return resolved
	}
	parent, last := filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
	if parent == "" || last == "" {
		return filepath.Clean(path)
	}
	return filepath.Join(resolve(parent), last)
}

func isMissing(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// Make makes the directory, and any that are missing above it.
func (d *Dir) Make() error { return os.MkdirAll(d.path, 0o777) }

// Unmake removes the directories that Make has made, if they are empty.
func (d *Dir) Unmake() {
	for path := d.path; path != d.existing; path = filepath.Dir(path) {
		_ = os.Remove(path)
	}
}

// Output returns what messages call an input's output.
func (d *Dir) Output(input string) string {
	if os.IsPathSeparator(d.spelt[len(d.spelt)-1]) {
		return d.spelt + d.name(input)
	}
	return d.spelt + string(filepath.Separator) + d.name(input)
}

func (d *Dir) place(input string) string { return filepath.Join(d.path, d.name(input)) }

// Create starts an input's output, which nobody sees before it is published.
func (d *Dir) Create(input string) (*atomicfile.File, error) {
	return atomicfile.CreateNew(d.place(input))
}

// RemoveOlder removes the output that an earlier run has left for an input, and reports whether there was one.
func (d *Dir) RemoveOlder(input string) (existed bool, err error) {
	path := d.place(input)
	if _, err := os.Lstat(path); err != nil {
		return false, nil //nolint:nilerr // what cannot be seen cannot pass for an output
	}
	return true, os.Remove(path)
}
