package input

import (
	"bufio"
	"io"
	"sync/atomic"

	"bdec/internal/textenc"
)

// Reader reads the input's own bytes in order, without the pieces.
func (in *Input) Reader() io.Reader { return &ownBytes{in, 0} }

type ownBytes struct {
	in   *Input
	done uint64
}

func (r *ownBytes) Read(p []byte) (int, error) {
	n, err := r.in.ReadOwnAt(p, r.in.base+r.done)
	r.done += uint64(n)
	return n, err
}

// ReadOwnAt is ReadAt without the pieces.
func (in *Input) ReadOwnAt(p []byte, addr uint64) (int, error) {
	if addr-in.base >= in.room || addr < in.base {
		return 0, io.EOF
	}
	return in.ReadAt(clip(p, in.room-(addr-in.base)), addr)
}

// Compression returns the format that the input starts like, or "". It must come before Retain, and may block.
func (in *Input) Compression() string {
	d := decompressor{packed: bufio.NewReader(in.Reader())}
	d.format = sniffStream(d.packed)
	switch d.format {
	case none:
		return ""
	case skippable:
		if d.passSkippable() != nil {
			return "zstd" // its reader reports the damage
		}
	}
	return d.format
}

// IsWideASCII reports whether the input starts as text in UTF-16 or UTF-32 does.
// It must come before Retain, and may block.
func (in *Input) IsWideASCII() bool { return textenc.IsWide(in.Reader()) }

// AsText makes an input that is UTF-16 or UTF-32 read as UTF-8, in which its addresses
// then count. Any other is left in place. It must come before Retain, and may block.
func (in *Input) AsText() {
	if in.wide != nil || !in.IsWideASCII() {
		return
	}
	wide := *in
	wide.Retain(false)
	in.wide = &wide
	in.format = none
	in.reached = new(atomic.Uint64)
	in.useStream(textenc.NewReader(wide.Reader()))
}
