package main

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestFormatWAVAgreesWithSox(t *testing.T) {
	type format struct{ NChannels, NSamplesPerSec, WBitsPerSample int }
	paths := []string{sample(t, "stereo.wav"), sample(t, "piped-unknown-length.wav"), sample(t, "float32-be.wav")}
	for _, args := range []string{"-r 96000 -c 6 -b 24", "-r 8000 -c 1 -e u-law", "-r 22050 -c 2 -e ima-adpcm", "-r 11025 -c 2 -b 16 -B"} {
		path := filepath.Join(t.TempDir(), "tone.wav")
		runPeer(t, nil, "sox", slices.Concat(strings.Fields("-n "+args), []string{path, "synth", "0.01", "sine", "300"})...)
		paths = append(paths, path)
	}
	for _, path := range paths {
		f := decodeClean[format](t, path, "-f", "wav")[0]
		var want string
		for _, flag := range []string{"-c", "-r", "-b"} {
			want += runPeer(t, nil, "sox", "--i", flag, path)
		}
		sameRecords(t, strings.Fields(fmt.Sprint(f.NChannels, f.NSamplesPerSec, f.WBitsPerSample)), strings.Fields(want))
		sameRecords(t, decodeClean[any](t, path, "-f", "wav", "-D", "SKIP_SOUND"), decodeClean[any](t, path, "-f", "wav"))
	}
}

// On a pipe sox cannot go back to write the length. An odd one is padded.
func TestFormatWAVFromASoxPipe(t *testing.T) {
	formatIsNotSpooled(t, "wav")
	formatIsNotSpooled(t, "wav", "--each", "chunks.frames")
	for _, bits := range []string{"16", "24"} {
		file := runPeer(t, nil, "sox", strings.Fields("-r 8000 -c 1 -n -b "+bits+" -t wav - synth 101s sine 300")...)
		if frames := decodeFrames[int32](t, writeFile(t, t.TempDir(), "piped.wav", []byte(file))); len(frames) != 101 {
			t.Errorf("%d frames of %s bits, want 101", len(frames), bits)
		}
	}
}

func TestFormatWAVInRF64(t *testing.T) {
	path, source := filepath.Join(t.TempDir(), "long.wav"), sample(t, "stereo.wav")
	runPeer(t, nil, "ffmpeg", "-i", source, "-rf64", "always", "-write_bext", "1", "-metadata", "originator=me", path)
	path = writeFile(t, t.TempDir(), "more.wav", append(readFile(t, path), "what\x03\x00\x00\x00abc\x00"...))
	sameFrames[int16](t, path, []byte(runPeer(t, nil, "sox", source, "-t", "s16", "-L", "-")), binary.LittleEndian, 2)
	o := decodeFile(t, path, "-f", "wav")
	for _, want := range []string{`"Originator":"me"`, `"ckID":"ISFT","text":"Lavf`, `{"ckID":"what","ckSize":3,"ckData":"616263"}`} {
		if !strings.Contains(o.stdout, want) {
			t.Errorf("no %s in %v", want, o)
		}
	}
}

func TestFormatWAVOtherEncodingsAreBytes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "alaw.wav")
	runPeer(t, nil, "sox", sample(t, "stereo.wav"), "-e", "a-law", path)
	got := runBdec(t, nil, "-f", "wav", "--each", "chunks.frames", "-r", "-q", ".raw", path).stdout
	var want []string
	for b := range slices.Chunk([]byte(runPeer(t, nil, "sox", "-D", path, "-t", "al", "-")), 2) {
		want = append(want, hex.EncodeToString(b))
	}
	sameRecords(t, strings.Fields(got), want)
}
