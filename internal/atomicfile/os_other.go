//go:build !linux

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
)

func openLinkable(string, fs.FileMode) (*os.File, error) { return nil, errors.ErrUnsupported }

func link(*os.File, string) error { return errors.ErrUnsupported }

func keepOwner(*os.File, fs.FileInfo) {}
