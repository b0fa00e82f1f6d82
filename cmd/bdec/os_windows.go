package main

import (
	"errors"
	"os"
	"syscall"

	"golang.org/x/sys/windows"
)

func isClosedPipe(err error) bool {
	return errors.Is(err, windows.ERROR_BROKEN_PIPE) || errors.Is(err, windows.ERROR_NO_DATA)
}

// hasNoReader cannot tell before a write.
func hasNoReader(*os.File) bool { return false }

func dieOf(sig syscall.Signal) { os.Exit(128 + int(sig)) }
