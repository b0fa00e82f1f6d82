//go:build unix

package outdir

import (
	"io/fs"
	"syscall"
)

// fileKey is the same for all names of a file, and seldom for two files.
func fileKey(info fs.FileInfo) uint64 { return info.Sys().(*syscall.Stat_t).Ino }
