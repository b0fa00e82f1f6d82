package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// CreateNew is Create for a file that owes nothing to what is at the path: its
// permissions follow the umask, and a symbolic link there is replaced, not followed.
func CreateNew(path string) (*File, error) {
	a := &File{target: path}
	if err := a.open(0o666); err != nil {
		return nil, err
	}
	return a, nil
}

// Publish is Commit for a file from CreateNew. It does not wait for the disk,
// which for a small file takes many times as long as all the rest.
func (a *File) Publish() error {
	defer a.Discard()
	if a.name == "" {
		err := link(a.f, a.target)
		if err == nil {
			return a.closeOrRemove()
		}
		if !errors.Is(err, fs.ErrExist) {
			return err
		}
		if err := a.takeName(func() error { return link(a.f, a.name) }); err != nil {
			return err
		}
	}
	if err := a.f.Close(); err != nil {
		return err
	}
	return os.Rename(a.name, a.target)
}

func (a *File) closeOrRemove() error {
	err := a.f.Close()
	if err != nil {
		_ = os.Remove(a.target)
	}
	return err
}

// IgnoresCase reports whether a directory takes names that differ only in letter case for the same.
// It tries that with a temporary file, and says no if it cannot make one.
func IgnoresCase(dir string) bool {
	a := &File{target: filepath.Join(dir, "probe")}
	if err := a.openNamed(0o600); err != nil {
		return false
	}
	defer a.Discard()
	_, err := os.Lstat(filepath.Join(dir, strings.ToUpper(filepath.Base(a.name))))
	return err == nil
}
