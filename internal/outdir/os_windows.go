package outdir

import (
	"io/fs"
	"syscall"
)

// fileKey is the same for all names of a file, and seldom for two files.
func fileKey(info fs.FileInfo) uint64 {
	return uint64(info.Sys().(*syscall.Win32FileAttributeData).CreationTime.Nanoseconds())
}
