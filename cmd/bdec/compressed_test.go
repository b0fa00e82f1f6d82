package main

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/s2"
)

func TestCompressedInput(t *testing.T) {
	// Enough for several blocks in every format, so that some come before the damage, and for a thread to unpack ahead.
	var data []byte
	var text strings.Builder
	random := rand.New(rand.NewPCG(1, 2))
	for range 1 << 17 {
		v := random.Uint64() >> 20
		data = binary.LittleEndian.AppendUint64(data, v)
		fmt.Fprintf(&text, "{\"v\":%d}\n", v)
	}
	want := text.String()

	for _, name := range []string{"gzip", "zstd", "lz4", "xz", "bzip2", "s2", "zlib"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			packed := compress(t, name, data)
			decode := func(packed []byte, how string) outcome {
				return decodeFile(t, writeFile(t, t.TempDir(), "data", packed), "-e", `n64 "v"`, "--decompress", how)
			}
			whole := func(what string, o outcome, want string) {
				if o != (outcome{stdout: want}) {
					t.Errorf("%s: status %d, %d bytes of output for %d, and %q", what, o.status, len(o.stdout), len(want), o.stderr)
				}
			}
			whole("by name", decode(packed, name), want)
			how := name
			if name != "zlib" { // it has no magic number to go by
				how = "auto"
				whole("two streams, by magic number", decode(slices.Concat(packed, packed), how), want+want)
			}

			o := decode(packed[:len(packed)*3/4], how)
			if !strings.HasSuffix(o.stdout, "\n") || !strings.HasPrefix(want, o.stdout) {
				t.Errorf("cut short: the %d bytes of output are not the first records", len(o.stdout))
			}
			if o.status != statusIO || !strings.Contains(o.stderr, "damaged "+name) || !strings.Contains(o.stderr, "--decompress none") {
				t.Errorf("cut short: status %d and %q", o.status, o.stderr)
			}
		})
	}
}

func compress(t *testing.T, format string, data []byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	var w io.WriteCloser
	switch format {
	case "s2":
		w = s2.NewWriter(&packed, s2.WriterBlockSize(64<<10))
	case "zlib":
		w = zlib.NewWriter(&packed)
	case "lz4":
		return []byte(runPeer(t, data, format, "-c", "-B4"))
	default:
		return []byte(runPeer(t, data, format, "-c", "-1"))
	}
	_, err := w.Write(data)
	if err = errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}
