package atomicfile

import (
	"fmt"
	"io/fs"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

const descriptors = "/proc/self/fd"

var findDescriptors = sync.OnceValue(func() error {
	_, err := os.Stat(descriptors)
	return err
})

func openLinkable(dir string, mode fs.FileMode) (*os.File, error) {
	if err := findDescriptors(); err != nil {
		return nil, err
	}
	// os.OpenFile would spend five more system calls on finding that a file cannot be polled.
	fd, err := unix.Open(dir, unix.O_WRONLY|unix.O_TMPFILE|unix.O_CLOEXEC, uint32(mode))
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), dir), nil
}

func link(f *os.File, name string) error {
	return unix.Linkat(unix.AT_FDCWD, fmt.Sprintf("%s/%d", descriptors, f.Fd()), unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
}
