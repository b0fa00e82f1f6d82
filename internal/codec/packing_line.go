package codec

import (
	"bytes"
	"fmt"
	"strconv"
)

// These are for a line of fixed columns, which may have lost its trailing blanks and may end in a CR.
var (
	lineRow       = lineWith("line", asciiBlank)
	ebcdicLineRow = lineWith("ebcdic_line", ebcdicBlank)
)

const (
	carriageReturn = 0x0d // in EBCDIC too
	ebcdicNewLine  = 0x15
	ebcdicLineFeed = 0x25
)

// MaxLine bounds the bytes of a line.
const MaxLine = maxPadded

func lineWith(name string, blank byte) PackingRow {
	unpack := func(dst, src []byte, b Bounds) ([]byte, error) {
		text := bytes.TrimSuffix(src, []byte{carriageReturn})
		if len(bytes.TrimRight(text, string(blank))) > b.PadTo {
			return dst, fmt.Errorf("it has %d bytes, and its layout only %d", len(text), b.PadTo)
		}
		return appendFilled(dst, text, blank, b.PadTo), nil
	}
	pack := func(data []byte, f *Format) []byte {
		return keepingReturn(appendFilled(nil, data, blank, max(f.PadTo, len(data))))
	}
	return PackingRow{
		Name: name,
		argument: &Argument{
			Usage: name + " needs the full size, of up to " + strconv.Itoa(MaxLine) + " bytes, as in " + name + "(80)",
			Set:   setPadTo,
		},
		newUnpack: func() unpackFunc { return unpack },
		pack:      pack,
		filler:    blank,
	}
}

// keepingReturn doubles a CR that is the last byte of a line's data, since a reader drops one.
func keepingReturn(line []byte) []byte {
	if bytes.HasSuffix(line, []byte{carriageReturn}) {
		return append(line, carriageReturn)
	}
	return line
}

// appendFilled appends so many bytes: those of a text, and then blanks.
func appendFilled(dst, text []byte, blank byte, size int) []byte {
	dst = append(dst, text[:min(len(text), size)]...)
	for range size - len(text) {
		dst = append(dst, blank)
	}
	return dst
}

// IsLine reports whether a packing is that of a line.
func (p Packing) IsLine() bool { return p == Line || p == EBCDICLine }

// IsLine reports whether the stored bytes are a line.
func (f *Format) IsLine() bool { return len(f.Unpack) > 0 && f.Unpack[0].IsLine() }

// LineBlank returns the byte that a line is filled with, or 0 if this is no line.
func (f *Format) LineBlank() byte {
	if !f.IsLine() {
		return 0
	}
	return packings[f.Unpack[0]].filler
}

// IsFullLine reports whether a line starts with all of its unpacked bytes, and has at most a CR after them.
func (f *Format) IsFullLine(stored []byte) bool {
	size := len(stored)
	if size > 0 && stored[size-1] == carriageReturn {
		size--
	}
	return size == f.PadTo
}

// IndexEBCDICLineEnd returns where the first NL or LF is, or -1.
func IndexEBCDICLineEnd(data []byte) int {
	// A file has only one of the two, so the search for the other must not run to its end.
	const step = 256
	for from := 0; from < len(data); from += step {
		part := data[from:min(from+step, len(data))]
		end := bytes.IndexByte(part, ebcdicNewLine)
		if end >= 0 {
			part = part[:end]
		}
		if feed := bytes.IndexByte(part, ebcdicLineFeed); feed >= 0 {
			end = feed
		}
		if end >= 0 {
			return from + end
		}
	}
	return -1
}

// lineLike returns new data as a line that is as long as an old one, or longer if it must be.
func lineLike(how Packing, old, data []byte) []byte {
	blank := packings[how].filler
	oldText := bytes.TrimSuffix(old, []byte{carriageReturn})
	text := bytes.TrimRight(data, string(blank))
	line := appendFilled(nil, text, blank, max(len(text), len(oldText)))
	if len(oldText) < len(old) {
		return append(line, carriageReturn)
	}
	return keepingReturn(line)
}
