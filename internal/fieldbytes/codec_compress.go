package fieldbytes

import (
	"bytes"
	"io"
	"slices"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"bdec/internal/bigbuf"
	"bdec/schema"
)

// Compressor returns a writer of a format by its name, or nil if there is none.
func Compressor(format string, w io.Writer) (c io.WriteCloser) {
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

// Compress undoes a field's unpacking, from the last step to the first.
func Compress(data []byte, f schema.Format, r Room) []byte {
	for i, how := range slices.Backward(f.Unpack) {
		if how != schema.Padded {
			var b bytes.Buffer
			c := Compressor(how.String(), &b)
			_, _ = c.Write(data) // a bytes.Buffer cannot fail
			_ = c.Close()
			data = b.Bytes()
		} else if len(data) <= f.PadTo {
			data = bytes.TrimRight(data, "\x00")
		}
		// Their readers stop at the end of the stream.
		if i == 0 && (how == schema.Padded && r.Size <= f.PadTo || r.Fixed && how <= schema.Deflate) {
			data = bigbuf.Pad(data, r.Size)
		}
	}
	return data
}
