package input

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zlib"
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
		z := new(zstdMember)
		d.r, d.free = &members{packed: d.packed, member: z}, z.close
	case "s2":
		d.r = s2.NewReader(d.packed)
	case "lz4":
		z := new(lz4Member)
		d.r, d.free = &members{packed: d.packed, member: z}, z.close
	case "xz":
		z, err := newXZ(d.packed)
		if err != nil {
			return err
		}
		d.r = z
	case "bzip2":
		d.r = &members{packed: d.packed, member: &bzip2Member{source: bzip2Source{packed: d.packed}}}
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

func (d *decompressor) explain(err error) error {
	const hint = "if the input is not compressed, use --decompress none"
	switch failed := d.source.err; {
	case failed != nil && !errors.Is(failed, io.EOF):
		return failed
	case errors.Is(err, io.EOF):
		return io.EOF
	case unmetNeed(err) != "":
		return fmt.Errorf("the %s stream needs %s; unpack it with %s and pipe it in, or %s",
			d.format, unmetNeed(err), toolFor(d.format), hint)
	}
	return fmt.Errorf("damaged %s stream: %w; %s", d.format, plainCause(err), hint)
}

// unmetNeed names what a sound stream asks for in vain, or returns "" if the error is another.
func unmetNeed(err error) string {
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

func toolFor(format string) string {
	if format == "zlib" {
		return "the program that made it"
	}
	return format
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
