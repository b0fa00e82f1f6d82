package main

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image/png"
	"io"
	"strings"
	"testing"

	"bdec/internal/need"
)

type pngChunk struct {
	Len, CRC uint32
	Type     string
	Good     bool `json:"crc_ok"`
}

func TestPNGChunks(t *testing.T) {
	for _, c := range []struct {
		file, message string
		chunks, bad   int
		status        status
	}{
		{"4x4.png", "", 10, 0, statusOK},
		{"invalid-crc32.png", "", 4, 4, statusOK},
		{"invalid-trunc.png", "record 3, offset 1277: crc: need 4 bytes, 3 left", 3, 0, statusNonconforming},
	} {
		t.Run(c.file, func(t *testing.T) {
			path := sample(t, c.file)
			o := decodeFile(t, path, "-s", need.Shared(t, "examples/png.ini"))
			if o.status != c.status || !strings.Contains(o.stderr, c.message) || c.message == "" && o.stderr != "" {
				t.Errorf("status %d and %q, want %d and %q", o.status, o.stderr, c.status, c.message)
			}
			got := records[pngChunk](t, o.stdout)
			sameRecords(t, got, wholeChunks(readFile(t, path)))
			if bad := strings.Count(o.stdout, `"crc_ok":false`); len(got) != c.chunks || bad != c.bad {
				t.Errorf("%d chunks of which %d are bad, want %d and %d", len(got), bad, c.chunks, c.bad)
			}
		})
	}
}

func TestPNGContents(t *testing.T) {
	type chunk struct {
		Type string
		IHDR struct{ W, H int }
		Text struct{ Key, Text string }
	}
	path := sample(t, "4x4.png")
	config, err := png.DecodeConfig(bytes.NewReader(readFile(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	byType := map[string]chunk{}
	for _, c := range decodeClean[chunk](t, path, "-s", need.Shared(t, "examples/png.ini")) {
		byType[c.Type] = c
	}
	if size := byType["IHDR"].IHDR; size.W != config.Width || size.H != config.Height {
		t.Errorf("the size is %+v, want %d by %d", size, config.Width, config.Height)
	}
	// A zTXt chunk is a key, its NUL, the method 0 and a zlib stream.
	_, rest, _ := bytes.Cut(readFile(t, path), []byte("zTXt"))
	key, packed, _ := bytes.Cut(rest, []byte{0, 0})
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(r)
	if got := byType["zTXt"].Text; err != nil || got.Key != string(key) || got.Text != string(text) {
		t.Errorf("zTXt is %+v, want %s and %s (%v)", got, key, text, err)
	}
}

func wholeChunks(file []byte) (all []pngChunk) {
	for b := file[8:]; len(b) >= 12; {
		size := binary.BigEndian.Uint32(b)
		crc := binary.BigEndian.Uint32(b[8+size:])
		all = append(all, pngChunk{Len: size, CRC: crc, Type: string(b[4:8]), Good: crc == crc32.ChecksumIEEE(b[4:8+size])})
		b = b[12+size:]
	}
	return all
}
