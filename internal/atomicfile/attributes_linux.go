package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func statOf(info fs.FileInfo) *syscall.Stat_t { return info.Sys().(*syscall.Stat_t) }

func linksOf(info fs.FileInfo) int { return int(statOf(info).Nlink) }

func changeTime(info fs.FileInfo) time.Time { return time.Unix(statOf(info).Ctim.Unix()) }

func hasHoles(info fs.FileInfo) bool {
	const unit = 512
	return statOf(info).Blocks*unit < info.Size()
}

func isWriteDenied(path string) bool { return errors.Is(unix.Access(path, unix.W_OK), unix.EACCES) }

// isOpenForWriting asks for a lease, which the kernel refuses for such a file. Only the owner gets an answer.
func isOpenForWriting(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }() // that ends the lease
	_, err = unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	return errors.Is(err, unix.EAGAIN)
}

// lock returns what unlocks and closes the file. Its wait is short, as the holder may be a script that waits for this process.
func lock(f *os.File) (release func()) {
	const tries, pause = 100, 10 * time.Millisecond
	for range tries {
		if err := unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB); !errors.Is(err, unix.EWOULDBLOCK) {
			break
		}
		time.Sleep(pause)
	}
	return func() { _ = f.Close() }
}

func keepOwner(f *os.File, old fs.FileInfo) (lost []string) {
	s := statOf(old)
	if f.Chown(int(s.Uid), int(s.Gid)) == nil {
		return nil
	}
	_ = f.Chown(-1, int(s.Gid)) // only root can give a file away
	if now, err := f.Stat(); err == nil && (statOf(now).Uid != s.Uid || statOf(now).Gid != s.Gid) {
		return []string{"its owner or group cannot be kept"}
	}
	return nil
}

// keepAttributes copies the extended attributes, among which are access control lists.
func keepAttributes(f *os.File, path string) (lost []string) {
	const most = 64 << 10 // the kernel's limit on a list and on a value
	fd, buf := int(f.Fd()), make([]byte, most)
	n, err := unix.Listxattr(path, buf)
	if err != nil {
		return nil // the file system has none
	}
	_ = unix.Fremovexattr(fd, "system.posix_acl_access") // a new file may inherit one
	for name := range strings.FieldsFuncSeq(string(buf[:n]), func(r rune) bool { return r == 0 }) {
		if name == "security.ima" || name == "security.evm" {
			continue // these vouch for the old contents
		}
		n, err := unix.Getxattr(path, name, buf)
		if err == nil {
			err = unix.Fsetxattr(fd, name, buf[:n], 0)
		}
		if err != nil {
			lost = append(lost, fmt.Sprintf("its extended attribute %s cannot be kept: %v", name, err))
		}
	}
	return lost
}
