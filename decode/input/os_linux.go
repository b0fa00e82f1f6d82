package input

import (
	"os"

	"golang.org/x/sys/unix"
)

// pipeSize is the most that an unprivileged process may ask for by default.
const pipeSize = 1 << 20

// EnlargePipe gives f, if it is a pipe, a larger buffer, so that its two ends
// wait for each other less often. It does nothing where that is not possible.
func EnlargePipe(f *os.File) {
	conn, err := f.SyscallConn() // unlike Fd, it leaves the blocking mode alone
	if err != nil {
		return
	}
	_ = conn.Control(func(fd uintptr) {
		if size, err := unix.FcntlInt(fd, unix.F_GETPIPE_SZ, 0); err == nil && size < pipeSize {
			_, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, pipeSize)
		}
	})
}

// openUnnamed makes a file that never has a name, so that not even a kill
// leaves it behind.
func openUnnamed(dir string) (*os.File, error) {
	return os.OpenFile(dir, os.O_RDWR|os.O_EXCL|unix.O_TMPFILE, 0o600)
}
