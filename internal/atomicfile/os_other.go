//go:build !linux

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"time"
)

func openLinkable(string, fs.FileMode) (*os.File, error) { return nil, errors.ErrUnsupported }

func link(*os.File, string) error { return errors.ErrUnsupported }

func keepOwner(*os.File, fs.FileInfo) []string { return nil }

func keepAttributes(*os.File, string) []string { return nil }

func linksOf(fs.FileInfo) int { return 1 }

func changeTime(info fs.FileInfo) time.Time { return info.ModTime() }

func hasHoles(fs.FileInfo) bool { return false }

func isWriteDenied(string) bool { return false }

func isOpenForWriting(string) bool { return false }

// lock closes the file at once, as Windows cannot replace one that is open.
func lock(f *os.File) (release func()) {
	_ = f.Close()
	return func() {}
}
