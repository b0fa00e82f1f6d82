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

// Neither decoder can go back to write a length on a pipe.
func TestFormatWAVFromLameAndFlac(t *testing.T) {
	t.Parallel()
	raw := runPeer(t, nil, "sox", strings.Fields("-r 8000 -c 2 -n -b 16 -e signed -L -t raw - synth 1152s sine 300")...)
	flac := runPeer(t, []byte(raw), "flac", strings.Fields("-s -c --force-raw-format --endian=little --sign=signed --channels=2 --bps=16 --sample-rate=8000 -")...)
	mp3 := runPeer(t, []byte(raw), "lame", strings.Fields("--quiet -r -s 8 - -")...)
	dir := t.TempDir()
	for name, file := range map[string]string{
		"flac.wav": runPeer(t, []byte(flac), "flac", "-s", "-d", "-c", "-"),
		"lame.wav": runPeer(t, nil, "lame", "--quiet", "--decode", writeFile(t, dir, "tone.mp3", []byte(mp3)), "-"),
	} {
		const headerSize, frameSize = 44, 4
		want := (len(file) - headerSize) / frameSize
		if got := decodeFrames[int16](t, writeFile(t, dir, name, []byte(file))); len(got) != want || want < 1152 {
			t.Errorf("%s: got %d frames, want %d", name, len(got), want)
		}
	}
}

// monoWAV has one sample in each frame.
func monoWAV(sampleSize int, sound string) []byte {
	le := binary.LittleEndian
	format := le.AppendUint32(le.AppendUint32([]byte{1, 0, 1, 0}, 8000), uint32(8000*sampleSize))
	format = le.AppendUint16(le.AppendUint16(format, uint16(sampleSize)), uint16(8*sampleSize))
	body := slices.Concat([]byte("WAVEfmt \x10\x00\x00\x00"), format, le.AppendUint32([]byte("data"), uint32(len(sound))), []byte(sound))
	return append(le.AppendUint32([]byte("RIFF"), uint32(len(body))), body...)
}

func TestFormatWAVWideSamples(t *testing.T) {
	for size := 5; size <= 7; size++ {
		lowest, minusTwo := strings.Repeat("\x00", size-1)+"\x80", "\xfe"+strings.Repeat("\xff", size-1)
		o := runBdec(t, monoWAV(size, lowest+minusTwo), "-f", "wav", "--each", "chunks.frames", "-q", ".samples[0]")
		if want := fmt.Sprintf("%d\n-2\n", int64(-1)<<(8*size-1)); o != (outcome{stdout: want}) {
			t.Errorf("%d bytes: got %+v, want %q", size, o, want)
		}
	}
}

func TestFormatWAVPassesOverWhatFollowsTheRIFFChunk(t *testing.T) {
	for _, sound := range []string{"", "abcd"} {
		file := monoWAV(2, sound)
		want := runBdec(t, file, "-f", "wav", "--all")
		afterwards := []string{"ID3\x04\x00\x00\x00\x00\x00\x00", "TAG" + strings.Repeat(" ", 125), "APETAGEX" + strings.Repeat("\x00", 24)}
		if sound != "" {
			afterwards = append(afterwards, "\x00", strings.Repeat("\x00", 512))
		}
		for _, after := range afterwards {
			if got := runBdec(t, append(file, after...), "-f", "wav", "--all"); got != want || strings.Count(got.stdout, "\n") != 2 || got.status != statusOK {
				t.Errorf("with %.10q after %q: got %+v, want %+v", after, sound, got, want)
			}
		}
	}
}
