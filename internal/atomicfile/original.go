package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// ErrChanged says that a file is no longer what its new contents were made from.
var ErrChanged = errors.New("it has changed since it was opened, so it is left as it is now")

// An Original is a file as it was before it was read.
type Original struct {
	path string
	info fs.FileInfo
}

// Note looks at a file. It must come before the file is opened.
func Note(path string) (*Original, error) {
	info, err := os.Stat(path)
	return &Original{path, info}, err
}

func (o *Original) isSame(now fs.FileInfo) bool {
	return os.SameFile(o.info, now) && o.info.Size() == now.Size() && o.info.ModTime().Equal(now.ModTime())
}

// Surprises returns what a user may not expect of replacing the file.
func (o *Original) Surprises() (all []string) {
	if o.info.Mode().Perm()&0o222 == 0 || isWriteDenied(o.path) {
		all = append(all, "it is read-only, and is replaced all the same")
	}
	if links := linksOf(o.info); links > 1 {
		all = append(all, fmt.Sprintf("it has %d hard links, and only this name gets the new contents", links))
	}
	if isOpenForWriting(o.path) {
		all = append(all, "a program has it open for writing, and what that writes from now on will not be in it")
	}
	return all
}

// Replace is Commit, unless the file has changed. Then it returns ErrChanged.
func (o *Original) Replace(a *File) error {
	defer a.Discard()
	if err := a.finish(); err != nil {
		return err
	}
	old, err := os.Open(o.path)
	if errors.Is(err, fs.ErrNotExist) {
		return ErrChanged
	} else if err != nil {
		return err
	}
	// Of two that replace one file, the second must look only after the first has renamed.
	defer lock(old)()
	now, err := os.Stat(o.path)
	if err != nil || !o.isSame(now) || !changeTime(o.info).Equal(changeTime(now)) {
		return ErrChanged
	}
	if err := os.Rename(a.name, a.target); err != nil {
		return err
	}
	// A writer that takes no lock cannot be kept out of the moment between the two.
	if now, err := old.Stat(); err == nil && !o.isSame(now) {
		return errors.New("it was written to just as it was replaced, and that write is lost")
	}
	return nil
}
