package main

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
)

type bundledBMP struct {
	BfOffBits, Size, Width, Height, BitCount int
	Compression, Bits                        string
	Colors                                   []struct{ Red, Green, Blue int }
	Unknown                                  string `json:"header_data"`
}

func TestFormatBMPAgreesWithIdentify(t *testing.T) {
	for _, c := range []struct{ name, args, kind string }{
		{"BMP2:core.bmp", "-type TrueColor", "12 24 "},
		{"BMP2:core-palette.bmp", "-colors 9", "12 4 "},
		{"BMP3:info.bmp", "-type TrueColor", "40 24 BI_RGB"},
		{"BMP3:mono.bmp", "-monochrome", "40 1 BI_RGB"},
		{"BMP3:rle.bmp", "-colors 40 -compress RLE", "40 8 BI_RLE8"},
		{"alpha.bmp", "-type TrueColorAlpha", "124 32 BI_BITFIELDS"},
		{"565.bmp", "-type TrueColor -define bmp:subtype=RGB565", "124 16 BI_BITFIELDS"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := convertImage(t, c.name, "-size 13x7 plasma: "+c.args)
			b := decodeClean[bundledBMP](t, path, "-f", "bmp", "--all")[0]
			sameRecords(t, []string{fmt.Sprint(b.Width, b.Height), fmt.Sprintf("%d %d %s", b.Size, b.BitCount, b.Compression), b.Bits},
				[]string{runPeer(t, nil, "identify", "-format", "%w %h", path), c.kind, hex.EncodeToString(readFile(t, path)[b.BfOffBits:])})
			if b.BitCount > 8 {
				return
			}
			for pixel := range slices.Chunk([]byte(runPeer(t, nil, "convert", path, "-depth", "8", "rgb:-")), 3) {
				if !slices.Contains(b.Colors, struct{ Red, Green, Blue int }{int(pixel[0]), int(pixel[1]), int(pixel[2])}) {
					t.Fatalf("%v is not in the table %v", pixel, b.Colors)
				}
			}
		})
	}
}

func TestFormatBMPTopDownWithALongerHeader(t *testing.T) {
	file := readFile(t, convertImage(t, "v5.bmp", "-size 1x2 xc:red -type TrueColor"))
	file = slices.Insert(file, 14+124, 1, 2, 3, 4)
	for offset, value := range map[int]int32{10: 14 + 128, 14: 128, 22: -2} {
		binary.LittleEndian.PutUint32(file[offset:], uint32(value))
	}
	b := decodeClean[bundledBMP](t, writeFile(t, t.TempDir(), "v6.bmp", file), "-f", "bmp", "--all")[0]
	if b.Height != -2 || b.Unknown != "01020304" || b.Bits != strings.Repeat("0000ff00", 2) {
		t.Errorf("got %+v", b)
	}
}
