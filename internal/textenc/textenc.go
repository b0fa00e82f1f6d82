// Package textenc turns the bytes of a text into UTF-8. Every text that bdec
// reads goes through it, so a file means the same wherever it is given.
//
// A byte order mark says whether a text is in UTF-8, UTF-16 or UTF-32. Without
// one, a text is in UTF-16 if it starts with Latin-1 characters of two bytes
// each. Any other text keeps its bytes, since some languages match them against
// data. What is shown of such a text goes through UTF8.
package textenc

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const (
	// Mark is the byte order mark in UTF-8. Files that are joined have one each.
	Mark = "\ufeff"
	// CtrlZ is what DOS programs put at the end of a file.
	CtrlZ = "\x1a"

	// headSize is how many bytes tell the encodings apart.
	headSize = 4
)

// decoder returns what turns a text that starts with head into UTF-8 with no mark.
func decoder(head []byte) transform.Transformer {
	switch {
	case hasUTF32Mark(head): // BOMOverride would take one of the two for UTF-16's
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder()
	case isUnmarkedUTF16(head, utf.LittleEndian):
		return utf.BOMOverride(utf.UTF16(utf.LittleEndian, utf.IgnoreBOM).NewDecoder())
	case isUnmarkedUTF16(head, utf.BigEndian):
		return utf.BOMOverride(utf.UTF16(utf.BigEndian, utf.IgnoreBOM).NewDecoder())
	}
	return utf.BOMOverride(transform.Nop)
}

func hasUTF32Mark(head []byte) bool {
	return string(head) == "\xff\xfe\x00\x00" || string(head) == "\x00\x00\xfe\xff"
}

// isUnmarkedUTF16 refuses control characters, because a recording may be binary:
// 00 04 00 04 is a telegram.
func isUnmarkedUTF16(head []byte, order utf.Endianness) bool {
	if len(head) < 2 || bytes.IndexByte(head, 0) < 0 {
		return false
	}
	text, _ := utf.UTF16(order, utf.IgnoreBOM).NewDecoder().Bytes(head) // what is bad becomes U+FFFD
	return !bytes.ContainsFunc(text, func(r rune) bool {
		return r > unicode.MaxLatin1 || unicode.IsControl(r) && !strings.ContainsRune("\t\n\v\f\r"+CtrlZ, r)
	})
}

// Decode returns a whole text without its mark.
func Decode(data []byte) string {
	text, _, _ := transform.Bytes(decoder(data[:min(len(data), headSize)]), data) // what is bad becomes U+FFFD
	return string(text)
}

// NewReader is Decode for a stream. It waits for the first bytes.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	return transform.NewReader(buffered, decoder(peekHead(buffered)))
}

// IsWide reports whether r starts as UTF-16 or UTF-32, and uses up some of it.
// Any other text can be read in place, by a reader that skips a Mark.
func IsWide(r io.Reader) bool {
	head := peekHead(bufio.NewReaderSize(r, headSize))
	// Only a wide text starts with other bytes than it did, its mark aside.
	return Decode(head) != strings.TrimPrefix(string(head), Mark)
}

// peekHead waits for no more bytes than it needs, since a live pipe may have
// sent one short line. An error is left for the next read to meet.
func peekHead(r *bufio.Reader) []byte {
	head, _ := r.Peek(2)
	if bytes.IndexByte(head, 0) >= 0 || string(head) == "\xff\xfe" {
		head, _ = r.Peek(headSize)
	}
	return head
}

// UTF8 returns text as it is if it is valid UTF-8, and otherwise reads it as
// Windows-1252, whose five unused bytes are the controls of those numbers.
func UTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	return string(AppendWindows(nil, []byte(text)))
}

// AppendWindows is UTF8 for a text, or a part of one, that is known not to be UTF-8.
func AppendWindows(dst, text []byte) []byte {
	for _, c := range text {
		r := charmap.Windows1252.DecodeByte(c)
		if r == utf8.RuneError {
			r = rune(c)
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// UnixLines makes every line end in LF alone.
func UnixLines(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	return lineEnds.Replace(text)
}

// LineEnd returns the index of the first LF or CR in text, or else its length.
func LineEnd(text []byte) int {
	// A search of the whole for one of them would take quadratic time in a file that has only the other.
	for from, to := 0, 256; from < len(text); from, to = to, 4*to {
		part := text[from:min(to, len(text))]
		end := bytes.IndexByte(part, '\n')
		if end >= 0 {
			part = part[:end]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			return from + cr
		}
		if end >= 0 {
			return from + end
		}
	}
	return len(text)
}

// TrimEnd drops a final Ctrl-Z, and the half of a character that a program
// leaves when it adds one byte, such as a line end, to a file in UTF-16.
func TrimEnd(text string) string {
	text = strings.TrimSuffix(text, string(utf8.RuneError))
	body := strings.TrimRight(text, "\r\n")
	if !strings.HasSuffix(body, CtrlZ) {
		return text
	}
	return strings.TrimRight(body, CtrlZ)
}
