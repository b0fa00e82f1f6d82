package input

import (
	"bufio"
	"bytes"
	"io"
	"sync/atomic"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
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
	if format := sniffStream(bufio.NewReader(in.Reader())); format != none {
		return format
	}
	return ""
}

// IsWideASCII reports whether an input that may be binary starts as UTF-16 text does.
// It must come before Retain, and may block.
func (in *Input) IsWideASCII() bool {
	var b [4]byte
	if _, err := io.ReadFull(in.Reader(), b[:]); err != nil {
		return false
	}
	isText := func(c byte) bool { return ' ' <= c && c <= '~' || c == '\t' || c == '\r' || c == '\n' }
	return b[0] >= 0xfe && b[0]^b[1] == 1 || b[0]|b[2] == 0 && isText(b[1]) && isText(b[3]) || b[1]|b[3] == 0 && isText(b[0]) && isText(b[2])
}

// AsText makes an input that is UTF-16 or UTF-32 read as UTF-8, in which its addresses
// then count. It must come before Retain, and may block.
func (in *Input) AsText() {
	// Any error comes again at the first read.
	start := make([]byte, 4)
	r := in.Reader()
	if _, err := io.ReadFull(r, start[:2]); err != nil {
		return
	}
	if bytes.IndexByte(start[:2], 0) >= 0 || start[0] == 0xff {
		if _, err := io.ReadFull(r, start[2:]); err != nil {
			start[2] = 1 // so that it cannot pass for the longer mark
		}
	}
	var e encoding.Encoding
	switch zeros := [...]bool{start[0] == 0, start[1] == 0, start[2] == 0, start[3] == 0}; {
	case string(start) == "\xff\xfe\x00\x00", string(start) == "\x00\x00\xfe\xff":
		e = utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case start[0] == 0xff && start[1] == 0xfe, zeros == [...]bool{false, true, false, true}:
		e = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case start[0] == 0xfe && start[1] == 0xff, zeros == [...]bool{true, false, true, false}:
		e = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	default:
		return
	}
	wide := *in
	wide.Retain(false)
	in.wide, in.format, in.reached = &wide, none, new(atomic.Uint64)
	in.useStream(e.NewDecoder().Reader(wide.Reader()))
}
