package input

import (
	"bufio"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// maxWindow caps the history that a zstd or xz stream may ask for, since it is
// allocated on the stream's word alone. It is zstd(1)'s own default.
const maxWindow = 128 << 20

var errCutShort = errors.New("cut short")

// A decompressor reads a compressed stream. Its first error stays, and says
// what a user needs to know.
type decompressor struct {
	format string
	source *source
	packed *bufio.Reader
	r      io.Reader // nil until the first read
	free   func()
	err    error
}

func (d *decompressor) Read(p []byte) (n int, err error) {
	if d.err != nil {
		return 0, d.err
	}
	if d.r == nil {
		err = d.open()
	}
	if err == nil {
		n, err = d.r.Read(p)
	}
	if err != nil {
		d.err = d.explain(err)
		if d.format == "bzip2" {
			n = 0 // it pads a cut block with zeros, and decodes that
		}
	}
	return n, d.err
}

func (d *decompressor) open() error {
	if _, err := d.packed.Peek(1); err != nil {
		return err // an empty input is empty in every format
	}
	if d.format == skippable {
		if err := d.passSkippable(); err != nil {
			return err
		}
	}
	switch d.format {
	case "gzip":
		d.r = &members{packed: d.packed, member: new(gzipMember)}
	case "zlib":
		d.r = &members{packed: d.packed, member: new(zlibMember)}
	case "zstd":
		z, err := newZstd(d.packed)
		if err != nil {
			return err
		}
		d.r, d.free = z, z.Close
	case "s2":
		d.r = s2.NewReader(d.packed)
	case "lz4":
		z := newLZ4(d.packed)
		d.r, d.free = z, z.stop
	case "xz":
		z, err := newXZ(d.packed)
		if err != nil {
			return err
		}
		d.r = z
	case "bzip2":
		d.r = bzip2.NewReader(d.packed)
	}
	return nil
}

// passSkippable discards skippable frames, and settles the format by what
// follows them.
func (d *decompressor) passSkippable() error {
	for {
		switch sniffStream(d.packed) {
		case skippable:
		case "lz4":
			d.format = "lz4"
			return nil
		default:
			d.format = "zstd"
			return nil
		}
		var head [8]byte
		if _, err := io.ReadFull(d.packed, head[:]); err != nil {
			return errCutShort
		}
		if _, err := io.CopyN(io.Discard, d.packed, int64(binary.LittleEndian.Uint32(head[4:]))); err != nil {
			return errCutShort
		}
	}
}

// newZstd makes a decoder that has no goroutines: they would read ahead, and
// Close would wait for them on an idle pipe.
func newZstd(r io.Reader) (*zstd.Decoder, error) {
	return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
}

func (d *decompressor) explain(err error) error {
	const hint = "if the input is not compressed, use --decompress none"
	switch failed := d.source.err; {
	case failed != nil && !errors.Is(failed, io.EOF):
		return failed
	case errors.Is(err, io.EOF):
		return io.EOF
	case needsLargeWindow(err):
		return fmt.Errorf("the %s stream needs a window of more than %d MiB; unpack it with %[1]s and pipe it in, or %[3]s",
			d.format, maxWindow>>20, hint)
	}
	return fmt.Errorf("damaged %s stream: %w; %s", d.format, plainCause(err), hint)
}

func needsLargeWindow(err error) bool {
	return errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) ||
		errors.Is(err, xz.ErrMemlimit)
}

// plainCause hides the errors that a caller would take for the end of the
// data.
func plainCause(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

func (d *decompressor) close() {
	if d.free != nil {
		d.free()
	}
}
