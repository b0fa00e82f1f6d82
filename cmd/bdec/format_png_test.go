package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bdec/internal/need"
)

type bundledPNGChunk struct {
	Type, Keyword, Text, Data string
	Length, Width, Height     int
	BitDepth                  int      `json:"bit_depth"`
	Interlace                 string   `json:"interlace_method"`
	Invalid                   []string `json:"_invalid"`
}

// convertImage has ImageMagick write a file, whose name may start with a format and a colon.
func convertImage(t *testing.T, name, args string) string {
	t.Helper()
	colon := strings.Index(name, ":") + 1
	path := filepath.Join(t.TempDir(), name[colon:])
	runPeer(t, nil, "convert", slices.Concat([]string{"-seed", "1"}, strings.Fields(args), []string{name[:colon] + path})...)
	return path
}

func formatIsNotSpooled(t *testing.T, args ...string) {
	t.Helper()
	if o := runBdec(t, nil, append([]string{"explain", "-f"}, args...)...); !strings.Contains(o.stdout, "not spooled") {
		t.Errorf("explain says %.300s%s", o.stdout, o.stderr)
	}
}

// pngWithChunk puts a chunk after the header of the sample.
func pngWithChunk(t *testing.T, kind string, data []byte) []byte {
	t.Helper()
	const afterHeader = 33
	file, body := readFile(t, sample(t, "4x4.png")), append([]byte(kind), data...)
	return slices.Concat(file[:afterHeader], binary.BigEndian.AppendUint32(nil, uint32(len(data))), body,
		binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(body)), file[afterHeader:])
}

func TestFormatPNGAgreesWithPngcheck(t *testing.T) {
	paths := map[string]string{"sample": sample(t, "4x4.png")}
	for name, args := range map[string]string{
		"PNG8:palette.png": "-size 30x20 plasma: -fuzz 40% -transparent red",
		"PNG48:deep.png":   "-size 300x200 plasma: -units PixelsPerInch -density 300",
		"PNG32:alpha.png":  "-size 7x9 plasma: -interlace PNG -repage +3+4",
		"grey.png":         "-size 16x16 gradient: -set comment " + strings.Repeat("long", 300),
	} {
		paths[name] = convertImage(t, name, args)
	}
	for name, path := range paths {
		t.Run(name, func(t *testing.T) {
			chunks := decodeClean[bundledPNGChunk](t, path, "-f", "png")
			var got, want []string
			for _, c := range chunks {
				got = append(got, fmt.Sprint(c.Type, " ", c.Length, " ", c.Keyword))
				if c.Keyword == "comment" && c.Text != runPeer(t, nil, "identify", "-format", "%c", path) {
					t.Errorf("the comment is %q", c.Text)
				}
			}
			// pngcheck's status also covers the order and meaning of chunks, which do not matter here.
			report := runProcess(t, nil, exec.Command(need.Tool(t, "pngcheck"), "-v", path)).stdout
			for _, m := range regexp.MustCompile(`chunk (\w+) at offset \w+, length (\d+)(?:, keyword: (.*))?`).FindAllStringSubmatch(report, -1) {
				want = append(want, strings.Join(m[1:], " "))
			}
			sameRecords(t, got, want)
			h := chunks[0]
			sameRecords(t, []string{fmt.Sprint(h.Width, h.Height, h.BitDepth, h.Interlace == "none")}, []string{
				runPeer(t, nil, "identify", "-format", "%w %h %[png:IHDR.bit-depth-orig] ", path) + fmt.Sprint(strings.Contains(report, "non-interlaced")),
			})
		})
	}
}

func TestFormatPNGDamage(t *testing.T) {
	o := decodeFile(t, sample(t, "invalid-crc32.png"), "-f", "png")
	if bad := strings.Count(o.stdout, `"_invalid":["crc"]`); bad != 4 || o.status != statusNonconforming {
		t.Errorf("%d bad CRCs and status %d, want 4 and 1", bad, o.status)
	}
	o = decodeFile(t, sample(t, "invalid-trunc.png"), "-f", "png")
	if whole := strings.Count(o.stdout, "\n"); whole != 3 || o.status != statusNonconforming {
		t.Errorf("%d chunks of a cut file and status %d, want 3 and 1", whole, o.status)
	}
}

func TestFormatPNGRareChunks(t *testing.T) {
	for _, c := range []struct{ kind, data, want string }{
		{"prIv", "\x01\x02", `"data":"0102"`},
		{"iTXt", "Title\x00\x00\x00de\x00Titel\x00Größe", `"language_tag":"de","translated_keyword":"Titel","text":"Größe"`},
		{"zTXt", "Title\x00\x07ab", `"compression_method":7,"data":"6162"`},
		{"acTL", "\x00\x00\x00\x02\x00\x00\x00\x03", `"num_frames":2,"num_plays":3`},
		{"sPLT", "p\x00\x08\x01\x02\x03\x04\x00\x05", `[{"red":1,"green":2,"blue":3,"alpha":4,"frequency":5}]`},
	} {
		if o := runBdec(t, pngWithChunk(t, c.kind, []byte(c.data)), "-f", "png"); o.status != statusOK || !strings.Contains(o.stdout, c.want) {
			t.Errorf("%s lacks %s: %v", c.kind, c.want, o)
		}
	}
}

func TestFormatPNGChecksAChunkTooLargeToHold(t *testing.T) {
	formatIsNotSpooled(t, "png")
	data := make([]byte, 64<<20+5)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	file := pngWithChunk(t, "IDAT", data)
	if o := runBdec(t, file, "-f", "png", "--max-record", "16777216"); o.status != statusOK {
		t.Errorf("status %d\n%s", o.status, o.stderr)
	}
	file[bytes.Index(file, data[:8])+len(data)/2]++
	if o := runBdec(t, file, "-f", "png"); o.status != statusNonconforming || strings.Count(o.stdout, "_invalid") != 1 {
		t.Errorf("a changed byte gives %v", o)
	}
}
