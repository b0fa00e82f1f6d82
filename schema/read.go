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
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.LimitReader(f, MaxSourceSize+1))
	if err != nil {
		return nil, err
	}
	text, err := normalize(data)
	if err != nil {
		return nil, &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return &Source{Name: path, Text: text}, nil
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func normalize(data []byte) (string, error) {
	var text string
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		text = fromUTF16(data[2:], binary.LittleEndian)
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		text = fromUTF16(data[2:], binary.BigEndian)
	default:
		text = strings.TrimPrefix(string(data), "\ufeff")
	}
	switch {
	case strings.Contains(text, "\x00"):
		return "", errors.New("it holds NUL bytes, so it is binary data, or UTF-16 without a byte order mark")
	case len(data) > MaxSourceSize:
		return "", fmt.Errorf("a schema file may have at most %d MiB", MaxSourceSize>>20)
	}
	text = lineEnds.Replace(text)
	if body, ok := strings.CutSuffix(strings.TrimRight(text, "\n"), "\x1a"); ok {
		text = strings.TrimRight(body, "\x1a")
	}
	return text, nil
}

func fromUTF16(data []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}
