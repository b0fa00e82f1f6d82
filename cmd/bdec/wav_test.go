package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type frame[Sample any] struct{ Samples []Sample }

func decodeFrames[Sample any](t *testing.T, path string) []frame[Sample] {
	t.Helper()
	return decodeClean[frame[Sample]](t, path, "-f", "wav", "--each", "chunks.frames")
}

// sameFrames compares a file's frames with raw samples.
func sameFrames[Sample any](t *testing.T, path string, raw []byte, order binary.ByteOrder, channels int) {
	t.Helper()
	samples := make([]Sample, len(raw)/binary.Size(*new(Sample)))
	if _, err := binary.Decode(raw, order, samples); err != nil {
		t.Fatal(err)
	}
	var want []frame[Sample]
	for s := range slices.Chunk(samples, channels) {
		want = append(want, frame[Sample]{s})
	}
	sameRecords(t, decodeFrames[Sample](t, path), want)
}

func TestWAVSamples(t *testing.T) {
	for _, name := range []string{"stereo.wav", "piped-unknown-length.wav"} {
		t.Run(name, func(t *testing.T) {
			path := sample(t, name)
			sameFrames[int16](t, path, []byte(runPeer(t, nil, "sox", path, "-t", "s16", "-L", "-")), binary.LittleEndian, 2)
		})
	}
	// sox rounds floats and refuses 5 bits. In these files the samples come last.
	tail := func(path string) []byte {
		_, chunk, _ := bytes.Cut(readFile(t, path), []byte("data"))
		return chunk[4:]
	}
	t.Run("float32-be.wav", func(t *testing.T) {
		path := sample(t, "float32-be.wav")
		sameFrames[float32](t, path, tail(path), binary.BigEndian, 2)
	})
	t.Run("odd-size-no-pad.wav", func(t *testing.T) {
		path := sample(t, "odd-size-no-pad.wav")
		sameFrames[uint8](t, path, tail(path), binary.LittleEndian, 5)
	})
}

func TestWAVEncodings(t *testing.T) {
	for _, c := range []struct {
		format        string
		silence, peak float64
	}{
		{"-e unsigned -b 8", 128, 1 << 7},
		{"-e signed -b 16 -B", 0, 1 << 15},
		{"-e signed -b 24", 0, 1 << 23},
		{"-e signed -b 32", 0, 1 << 31},
		{"-e float -b 64", 0, 1},
	} {
		t.Run(c.format, func(t *testing.T) {
			const channels = 3
			path := filepath.Join(t.TempDir(), "tones.wav")
			runPeer(t, nil, "sox", slices.Concat(strings.Fields("-r 8000 -c 3 -n "+c.format),
				[]string{path}, strings.Fields("synth 101s sine 300 sine 700 sine 1100 vol 0.9"))...)
			raw := []byte(runPeer(t, nil, "sox", path, "-t", "s32", "-L", "-"))
			var got, want [][]int32
			for b := range slices.Chunk(raw, 4*channels) {
				samples := make([]int32, channels)
				if _, err := binary.Decode(b, binary.LittleEndian, samples); err != nil {
					t.Fatal(err)
				}
				want = append(want, samples)
			}
			for _, f := range decodeFrames[float64](t, path) {
				var samples []int32
				for _, s := range f.Samples {
					samples = append(samples, int32(math.Round((s-c.silence)/c.peak*(1<<31))))
				}
				got = append(got, samples)
			}
			sameRecords(t, got, want)
		})
	}
}
