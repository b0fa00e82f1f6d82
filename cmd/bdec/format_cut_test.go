package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// Each file is cut at many places, and one run takes all the pieces.
func TestFormatsRefuseACutFile(t *testing.T) {
	t.Parallel()
	files := map[string][]byte{
		"png": readFile(t, sample(t, "4x4.png")),
		"wav": readFile(t, sample(t, "stereo.wav")),
		"gif": readFile(t, convertImage(t, "two.gif", "-size 4x4 xc:red xc:blue")),
		"bmp": readFile(t, convertImage(t, "one.bmp", "-size 4x4 xc:red")),
		"zip": readFile(t, zipOfThreeFiles(t)),
		"tar": []byte(runPeer(t, nil, "tar", "-c", "-b1", "-C", repository, "go.mod", "Makefile")),
		"elf": readFile(t, "/bin/true"),
	}
	for name, data := range files {
		if name == "elf" && !strings.HasPrefix(string(data), "\x7fELF") {
			continue
		}
		dir := t.TempDir()
		var pieces []string
		for size := 0; size < len(data); size += nextCut(size, len(data)) {
			pieces = append(pieces, writeFile(t, dir, fmt.Sprint(size), data[:size]))
		}
		level := "error"
		if name == "tar" {
			level = "" // it may be a warning, since many writers leave the ending out
		}
		blamed := map[string]bool{}
		for _, m := range records[message](t, runBdec(t, nil, append(pieces, "-f", name, "--errors", "json")...).stderr) {
			blamed[m.File] = blamed[m.File] || level == "" || m.Level == level
		}
		for _, piece := range pieces {
			if !blamed[piece] {
				t.Errorf("%s: the first %s of %d bytes pass for a whole file", name, strings.TrimPrefix(piece, dir+"/"), len(data))
			}
		}
		if whole := runBdec(t, data, "-f", name, "--strict"); whole.status != statusOK {
			t.Errorf("%s: the whole file gives status %d: %s", name, whole.status, whole.stderr)
		}
	}
}

// nextCut steps through all of a file's start and end, and through a long middle in strides.
func nextCut(size, whole int) int {
	if size < 256 || whole-size < 256 {
		return 1
	}
	return 128
}

func TestTarWithNoEndingIsAWarning(t *testing.T) {
	archive := runPeer(t, nil, "tar", "-c", "-b1", "-C", repository, "go.mod")
	cut := []byte(archive[:len(archive)-1024])
	if o := runBdec(t, cut, "-f", "tar", "-q", ".name"); o.status != statusOK || o.stdout != `"go.mod"`+"\n" || !strings.Contains(o.stderr, "warning: ") {
		t.Errorf("got %+v", o)
	}
	if o := runBdec(t, cut, "-f", "tar", "--strict"); o.status != statusNonconforming {
		t.Errorf("--strict gives status %d", o.status)
	}
	if o := runBdec(t, []byte(runBdec(t, cut, "-f", "tar", "--all").stdout), "encode", "-f", "tar"); len(o.stdout) != len(archive) || o.status != statusOK {
		t.Errorf("encode writes %d bytes, and tar %d: %s", len(o.stdout), len(archive), o.stderr)
	}
}

func TestFormatsFindNothingInNoise(t *testing.T) {
	t.Parallel()
	noise := make([]byte, 20<<20)
	_, _ = rand.NewChaCha8([32]byte{3}).Read(noise)
	for name, size := range map[string]int{"mavlink": 5 << 20, "mpegts": len(noise), "ubx": len(noise)} {
		if o := runBdec(t, noise[:size], "-f", name); o.stdout != "" {
			t.Errorf("%s finds %s", name, o.stdout)
		}
	}
}
