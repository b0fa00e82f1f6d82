// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"cmp"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// A File is the new contents of a path, which nobody sees before Commit. Where
// the system allows it they have no name until then, so a kill leaves nothing.
type File struct {
	f      *os.File
	target string // "" for a device or a pipe, which is written directly
	name   string // of the temporary file, or ""

	old     fs.FileInfo   // or nil
	sparse  *sparseWriter // if the old file has holes
	adopted bool
}

// Create follows symbolic links, and keeps an old file's permissions and owner, and on
// Linux its extended attributes and holes.
func Create(path string) (*File, error) {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		return &File{f: f}, err
	}
	a, mode := &File{target: path}, fs.FileMode(0o666)
	if err == nil {
		a.target, err = filepath.EvalSymlinks(path)
		if err != nil {
			return nil, err
		}
		mode = 0o600
	}
	if err := a.open(mode); err != nil {
		return nil, err
	}
	a.old = old
	if old != nil && hasHoles(old) {
		a.sparse = &sparseWriter{f: a.f}
	}
	return a, nil
}

func (a *File) open(mode fs.FileMode) (err error) {
	a.f, err = openLinkable(filepath.Dir(a.target), mode)
	if err != nil {
		return a.openNamed(mode)
	}
	return nil
}

func (a *File) openNamed(mode fs.FileMode) error {
	return a.takeName(func() (err error) {
		a.f, err = os.OpenFile(a.name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		return err
	})
}

// named holds the files that have a temporary name.
var named struct {
	sync.Mutex
	files []*File
}

// takeName chooses a temporary name, and has create bring it into being.
func (a *File) takeName(create func() error) error {
	named.Lock()
	defer named.Unlock()
	a.name = filepath.Join(filepath.Dir(a.target), fmt.Sprintf(".bdec-%016x.tmp", rand.Uint64()))
	err := create()
	if err == nil {
		named.files = append(named.files, a)
	}
	return err
}

// Abandon removes all temporary files, and blocks the making of others. The process must then end.
func Abandon() {
	named.Lock()
	for _, a := range named.files {
		_ = a.f.Close()
		_ = os.Remove(a.name)
	}
	for _, dir := range scratchDirs {
		_ = os.RemoveAll(dir)
	}
}

// scratchDirs is guarded by the lock of named.
var scratchDirs []string

// MakeScratchDir makes a temporary directory, which the caller removes, or else Abandon.
func MakeScratchDir() (string, error) {
	named.Lock()
	defer named.Unlock()
	dir, err := os.MkdirTemp("", "bdec-")
	if err == nil {
		scratchDirs = append(scratchDirs, dir)
	}
	return dir, err
}

func (a *File) Write(p []byte) (int, error) {
	if a.sparse != nil {
		return a.sparse.Write(p)
	}
	return a.f.Write(p)
}

// Adopt gives the file what the old one has beside its contents, and returns what it could not.
// It must come after the last Write, which may clear some of that. Commit calls it if nothing has.
func (a *File) Adopt() (lost []string) {
	if a.old == nil || a.adopted {
		return nil
	}
	a.adopted = true
	lost = slices.Concat(keepOwner(a.f, a.old), keepAttributes(a.f, a.target))
	_ = a.f.Chmod(a.old.Mode()) // some file systems have no permissions
	return lost
}

// Commit puts the contents in place.
func (a *File) Commit() error {
	defer a.Discard()
	if a.target == "" {
		return a.f.Close()
	}
	if err := a.finish(); err != nil {
		return err
	}
	return os.Rename(a.name, a.target)
}

// finish leaves the contents on the disk, under a temporary name.
func (a *File) finish() error {
	a.Adopt()
	err := a.f.Sync()
	if err == nil && a.name == "" {
		err = a.takeName(func() error { return link(a.f, a.name) })
	}
	return cmp.Or(err, a.f.Close())
}

// Discard leaves the old file. After Commit it does nothing.
func (a *File) Discard() {
	named.Lock()
	defer named.Unlock()
	_ = a.f.Close()
	if a.name != "" {
		_ = os.Remove(a.name)
		named.files = slices.DeleteFunc(named.files, func(other *File) bool { return other == a })
	}
}

// WriteFile replaces a file's contents.
func WriteFile(path string, data []byte) error {
	a, err := Create(path)
	if err != nil {
		return err
	}
	defer a.Discard()
	if _, err := a.Write(data); err != nil {
		return err
	}
	return a.Commit()
}
