// Package compression reads and writes compressed streams, for whole files and for fields alike.
package compression

import (
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
	"github.com/pierrec/lz4/v4"
)

// maxWindow caps the history that a zstd or xz stream may ask for, since it is
// allocated on the stream's word alone. It is zstd(1)'s own default.
const maxWindow = 128 << 20

// ErrCutShort says that a stream ends too early.
var ErrCutShort = errors.New("cut short")

// UnmetNeed names what a sound stream asks for in vain, or returns "" if the error is another.
func UnmetNeed(err error) string {
	switch {
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded), errors.Is(err, xz.ErrMemlimit):
		return fmt.Sprintf("a window of more than %d MiB", maxWindow>>20)
	case errors.Is(err, zstd.ErrUnknownDictionary), errors.Is(err, zlib.ErrDictionary):
		return "the dictionary that it was packed with"
	case errors.Is(err, xz.ErrOptions):
		return "a filter that bdec lacks, such as those for ARM64 and RISC-V"
	case errors.Is(err, xz.ErrUnsupportedCheck):
		return "a kind of checksum that bdec lacks"
	}
	return ""
}

// PlainCause hides the errors that a caller would take for the end of the
// data.
func PlainCause(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrCutShort
	}
	return err
}

// NewWriter returns a writer of a format by its name, or nil if there is none.
func NewWriter(format string, w io.Writer) (c io.WriteCloser) {
	// Only a wrong option could make these fail.
	switch format {
	case "zlib":
		c = zlib.NewWriter(w)
	case "deflate":
		c, _ = flate.NewWriter(w, flate.DefaultCompression)
	case "gzip":
		c = gzip.NewWriter(w)
	case "zstd":
		c, _ = zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20), zstd.WithZeroFrames(true))
	case "s2":
		c = s2.NewWriter(w, s2.WriterConcurrency(1))
	case "lz4":
		c = lz4.NewWriter(w)
	}
	return c
}
