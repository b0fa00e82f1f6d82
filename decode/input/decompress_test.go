package input

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"io"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"bdec/internal/need"
)

type flushWriter interface {
	io.WriteCloser
	Flush() error
}

// newPacker returns nil for a format that has no writer in Go.
func newPacker(format string, w io.Writer) flushWriter {
	switch format {
	case "gzip":
		return gzip.NewWriter(w)
	case "zlib":
		return zlib.NewWriter(w)
	case "deflate":
		z, _ := flate.NewWriter(w, flate.BestSpeed)
		return z
	case "zstd":
		z, _ := zstd.NewWriter(w, zstd.WithEncoderConcurrency(1))
		return z
	case "s2":
		return s2.NewWriter(w, s2.WriterConcurrency(1))
	case "snappy":
		return s2.NewWriter(w, s2.WriterConcurrency(1), s2.WriterSnappyCompat())
	case "lz4":
		z := lz4.NewWriter(w)
		_ = z.Apply(lz4.BlockSizeOption(lz4.Block64Kb))
		return z
	}
	return nil
}

// pack compresses with a Go library, or failing that with the format's tool.
func pack(t *testing.T, format string, data []byte) []byte {
	t.Helper()
	var out bytes.Buffer
	w := newPacker(format, &out)
	if w == nil {
		return runTool(t, format, data)
	}
	_, err := w.Write(data)
	if err = errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func runTool(t *testing.T, command string, data []byte) []byte {
	t.Helper()
	words := strings.Fields(command)
	cmd := exec.Command(need.Tool(t, words[0]), append(words[1:], "-c")...)
	cmd.Stdin = bytes.NewReader(data)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v", command, err)
	}
	return out
}

// eachFormat runs a test with the options that read each format.
func eachFormat(t *testing.T, test func(t *testing.T, format string, o Options)) {
	for _, format := range []string{"gzip", "zstd", "s2", "snappy", "lz4", "xz", "bzip2"} {
		t.Run(format, func(t *testing.T) { test(t, format, Options{}) })
	}
	t.Run("zlib", func(t *testing.T) { test(t, "zlib", Options{Decompress: "zlib"}) })
}

func TestToolOutput(t *testing.T) {
	data := sample(300_000)
	for _, command := range []string{
		"gzip", "zstd", "zstd --long=27", "pzstd -q", "lz4", "lz4 -B4 -BD -BX", "lz4 -l",
		"xz", "xz -9", "xz --x86 --lzma2 --block-size=50000", "bzip2 -1", "bzip2 -9",
	} {
		t.Run(command, func(t *testing.T) {
			eachKind(t, runTool(t, command, data), func(t *testing.T, r io.Reader) {
				in := open(t, r, Options{})
				if _, ok := in.KnownEnd(0); ok || !in.MayBlock() {
					t.Errorf("KnownEnd ok = %v, MayBlock = %v", ok, in.MayBlock())
				}
				wantAll(t, in, 200_000, 5000, data[200_000:])
				wantAll(t, in, 0, 100, data)
			})
		})
	}
}

func TestConcatenated(t *testing.T) {
	eachFormat(t, func(t *testing.T, format string, o Options) {
		packed := slices.Concat(pack(t, format, nil), pack(t, format, []byte("one")), pack(t, format, []byte("two")))
		eachKind(t, packed, func(t *testing.T, r io.Reader) {
			wantAll(t, open(t, r, o), 0, 2, []byte("onetwo"))
		})
	})
}

func TestOverride(t *testing.T) {
	packed := pack(t, "gzip", []byte("text"))
	eachKind(t, packed, func(t *testing.T, r io.Reader) {
		wantAll(t, open(t, r, Options{Decompress: "none"}), 0, 9, packed)
	})
	unsniffed := pack(t, "zlib", []byte("text"))
	eachKind(t, unsniffed, func(t *testing.T, r io.Reader) {
		wantAll(t, open(t, r, Options{}), 0, 9, unsniffed)
	})
	for _, format := range Compressions[2:] {
		eachKind(t, sample(100), func(t *testing.T, r io.Reader) {
			wantText(t, errAt(open(t, r, Options{Decompress: format}), 0), "damaged "+format)
		})
	}
}

func TestSkippableFrames(t *testing.T) {
	const frames = "\x50\x2a\x4d\x18\x03\x00\x00\x00abc\x5f\x2a\x4d\x18\x00\x00\x00\x00"
	for _, format := range []string{"zstd", "lz4"} {
		eachKind(t, slices.Concat([]byte(frames), pack(t, format, []byte("text")), []byte(frames)), func(t *testing.T, r io.Reader) {
			wantAll(t, open(t, r, Options{}), 0, 9, []byte("text"))
		})
	}
	for _, bad := range []string{frames[:6], frames[:10], frames + "text"} {
		wantText(t, errAt(open(t, strings.NewReader(bad), Options{}), 0), "damaged zstd", "--decompress none")
	}
}

func TestCutAtEveryOffset(t *testing.T) {
	data := sample(600)
	eachFormat(t, func(t *testing.T, format string, o Options) {
		first := pack(t, format, data[:300])
		packed := slices.Concat(first, pack(t, format, data[300:]))
		name := strings.Replace(format, "snappy", "s2", 1)
		for cut := longestMagic; cut < len(packed); cut++ {
			in, err := Open(bytes.NewReader(packed[:cut]), o)
			if err != nil {
				t.Fatal(err)
			}
			got, err := readFrom(in, 0, 5000)
			if !bytes.HasPrefix(data, got) || cut >= len(first) && len(got) < 300 {
				t.Fatalf("cut at %d: wrong bytes %q", cut, got)
			}
			// s2 has no end mark, so a cut just after its magic looks whole.
			whole := cut == len(first) || name == "s2" && (cut == longestMagic || cut == len(first)+longestMagic)
			if errors.Is(err, io.EOF) != whole || errors.Is(err, io.ErrUnexpectedEOF) {
				t.Fatalf("cut at %d of %d+%d: got %v", cut, len(first), len(packed)-len(first), err)
			}
			if !whole {
				wantText(t, err, "damaged "+name, "--decompress none")
				wantText(t, errAt(in, uint64(len(got))), err.Error())
			}
			if err := in.Close(); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestFinishSeesLateDamage(t *testing.T) {
	packed := pack(t, "gzip", sample(500_000))
	packed[len(packed)-5] ^= 1 // the checksum
	in := open(t, bytes.NewReader(packed), Options{MaxSpool: 10})
	wantAt(t, in, 0, sample(10))
	wantText(t, in.Finish(), "damaged gzip", "checksum")
}

func TestReadErrorIsNotDamage(t *testing.T) {
	failure := errors.New("the disk failed")
	eachFormat(t, func(t *testing.T, format string, o Options) {
		r := io.MultiReader(bytes.NewReader(pack(t, format, sample(1000))[:100]), iotest.ErrReader(failure))
		if _, err := open(t, r, o).End(); err == nil || err.Error() != failure.Error() {
			t.Errorf("got %v", err)
		}
	})
}

func TestHandsOverBeforeBlocking(t *testing.T) {
	for _, length := range []int{20, 3 << 10, 12 << 10} {
		t.Run(strconv.Itoa(length), func(t *testing.T) { wantHandedOver(t, sample(length)) })
	}
}

func wantHandedOver(t *testing.T, data []byte) {
	eachFormat(t, func(t *testing.T, format string, o Options) {
		sent := [][]byte{pack(t, format, data)}
		var flushed bytes.Buffer
		if w := newPacker(format, &flushed); w != nil {
			_, err := w.Write(data)
			if err = errors.Join(err, w.Flush()); err != nil {
				t.Fatal(err)
			}
			sent = append(sent, flushed.Bytes())
		}
		for _, packed := range sent {
			for _, size := range []int{100, pageSize, 1 << 20} {
				in := open(t, &idlePipe{t, packed}, o)
				in.Retain(false)
				for buf, at := make([]byte, size), 0; at < len(data); {
					n, err := in.ReadAt(buf, uint64(at))
					if err != nil || !bytes.HasPrefix(data[at:], buf[:n]) {
						t.Fatalf("at %d by %d: %d bytes, %v", at, size, n, err)
					}
					at += n
				}
			}
		}
	})
}

// hugeWindow is a zstd frame that asks for 1 GiB of history and holds one byte.
const hugeWindow = "\x28\xb5\x2f\xfd\x00\xa0\x09\x00\x00x"

func TestWindowLimit(t *testing.T) {
	wantText(t, errAt(open(t, strings.NewReader(hugeWindow), Options{}), 0), "zstd", "128 MiB", "--decompress none")
	packed := runTool(t, "xz --lzma2=dict=192MiB,mf=hc3", []byte("x"))
	wantText(t, errAt(open(t, bytes.NewReader(packed), Options{}), 0), "xz", "128 MiB")
}
