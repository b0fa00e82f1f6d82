package schema

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf16"
)

// MaxSourceSize bounds the bytes in a schema file.
const MaxSourceSize = 64 << 20

// ReadSource reads a schema file as editors save it: in UTF-8, or in UTF-16
// with a byte order mark, with any kind of line end and perhaps a final
// Ctrl-Z. An error is an *fs.PathError.
func ReadSource(path string) (*Source, error) {
	s, err := ReadVerbatimFile(path)
	if err != nil {
		return nil, err
	}
	if strings.Contains(s.Text, "\x00") {
		return nil, &fs.PathError{Op: "read", Path: path, Err: errors.New("it holds NUL bytes, so it is binary data, or UTF-16 without a byte order mark")}
	}
	s.Text = lineEnds.Replace(s.Text)
	return s, nil
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// ReadVerbatimFile is ReadVerbatim for a path.
func ReadVerbatimFile(path string) (*Source, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return ReadVerbatim(f, path)
}

// ReadVerbatim is ReadSource for a language whose strings hold any bytes. It keeps
// NULs, and CRs unless they are the only line ends.
func ReadVerbatim(r io.Reader, name string) (*Source, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxSourceSize+1))
	var text string
	switch {
	case err != nil:
		return nil, err
	case len(data) > MaxSourceSize:
		return nil, &fs.PathError{Op: "read", Path: name, Err: fmt.Errorf("a schema file may have at most %d MiB", MaxSourceSize>>20)}
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		text = fromUTF16(data[2:], binary.LittleEndian)
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		text = fromUTF16(data[2:], binary.BigEndian)
	default:
		text = strings.TrimPrefix(string(data), "\ufeff")
	}
	if !strings.Contains(text, "\n") {
		text = lineEnds.Replace(text)
	}
	if body, ok := strings.CutSuffix(strings.TrimRight(text, "\r\n"), "\x1a"); ok {
		text = strings.TrimRight(body, "\x1a")
	}
	return &Source{Name: name, Text: text}, nil
}

func fromUTF16(data []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}
