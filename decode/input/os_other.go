//go:build !linux

package input

import (
	"errors"
	"os"
)

// EnlargePipe does nothing: only Linux can resize a pipe.
func EnlargePipe(*os.File) {}

func openUnnamed(string) (*os.File, error) { return nil, errors.ErrUnsupported }
