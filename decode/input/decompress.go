package input

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/s2"

	"bdec/internal/compression"
)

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
		d.r = d.concatenated(new(compression.Gzip))
	case "zlib":
		d.r = d.concatenated(new(compression.Zlib))
	case "zstd":
		z := new(compression.Zstd)
		d.r, d.free = d.concatenated(z), z.Close
	case "s2":
		d.r = s2.NewReader(d.packed)
	case "lz4":
		z := new(compression.LZ4)
		d.r, d.free = d.concatenated(z), z.Close
	case "xz":
		z, err := compression.NewXZ(d.packed)
		if err != nil {
			return err
		}
		d.r = z
	case "bzip2":
		d.r = d.concatenated(compression.NewBzip2(d.packed))
	}
	return nil
}

func (d *decompressor) concatenated(member compression.Member) io.Reader {
	all := compression.Concatenated(d.packed, member)
	return &all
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
			return compression.ErrCutShort
		}
		if _, err := io.CopyN(io.Discard, d.packed, int64(binary.LittleEndian.Uint32(head[4:]))); err != nil {
			return compression.ErrCutShort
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
	case compression.UnmetNeed(err) != "":
		return fmt.Errorf("the %s stream needs %s; unpack it with %s and pipe it in, or %s",
			d.format, compression.UnmetNeed(err), toolFor(d.format), hint)
	}
	return fmt.Errorf("damaged %s stream: %w; %s", d.format, compression.PlainCause(err), hint)
}

func toolFor(format string) string {
	if format == "zlib" {
		return "the program that made it"
	}
	return format
}

func (d *decompressor) close() {
	if d.free != nil {
		d.free()
	}
}
