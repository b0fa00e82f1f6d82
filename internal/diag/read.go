package diag

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"bdec/internal/textenc"
)

// MaxSourceSize bounds the bytes in a schema file.
const MaxSourceSize = 64 << 20

// ReadSource reads a schema file as editors save it: in UTF-8, UTF-16 or UTF-32,
// with any kind of line end and perhaps a final Ctrl-Z. An error is an *fs.PathError.
func ReadSource(path string) (*Source, error) {
	s, err := ReadVerbatimFile(path)
	if err != nil {
		return nil, err
	}
	if strings.Contains(s.Text, "\x00") {
		why := errors.New("it holds NUL bytes, so it is binary data, or UTF-16 without a byte order mark")
		return nil, &fs.PathError{Op: "read", Path: path, Err: why}
	}
	s.Text = textenc.UnixLines(s.Text)
	return s, nil
}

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
	switch {
	case err != nil:
		return nil, err
	case len(data) > MaxSourceSize:
		why := fmt.Errorf("a schema file may have at most %d MiB", MaxSourceSize>>20)
		return nil, &fs.PathError{Op: "read", Path: name, Err: why}
	}
	text := textenc.Decode(data)
	if !strings.Contains(text, "\n") {
		text = textenc.UnixLines(text)
	}
	return &Source{Name: name, Text: textenc.TrimEnd(text)}, nil
}
