package input

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
)

// sample returns n bytes that compress somewhat and match no magic number.
func sample(n int) []byte {
	r := rand.New(rand.NewPCG(1, 2))
	b := make([]byte, n)
	for i := range b {
		b[i] = 'a' + byte(r.IntN(16))
	}
	return b
}

func tempFile(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func openFile(t *testing.T, path string) *os.File {
	t.Helper()
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func open(t *testing.T, r io.Reader, o Options) *Input {
	t.Helper()
	in, err := Open(r, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := in.Close(); err != nil {
			t.Error(err)
		}
	})
	return in
}

// eachKind runs a test on data as a file, a stream and a trickle.
func eachKind(t *testing.T, data []byte, test func(*testing.T, io.Reader)) {
	t.Run("file", func(t *testing.T) { test(t, openFile(t, tempFile(t, "data", data))) })
	t.Run("stream", func(t *testing.T) { test(t, iotest.DataErrReader(bytes.NewReader(data))) })
	t.Run("one byte", func(t *testing.T) { test(t, iotest.OneByteReader(bytes.NewReader(data))) })
}

// readFrom reads from addr, size bytes at a time, up to the first error.
func readFrom(in *Input, addr uint64, size int) ([]byte, error) {
	var all []byte
	buf := make([]byte, size)
	for {
		n, err := in.ReadAt(buf, addr+uint64(len(all)))
		if err != nil {
			return all, err
		}
		all = append(all, buf[:n]...)
	}
}

func wantAll(t *testing.T, in *Input, addr uint64, size int, want []byte) {
	t.Helper()
	if got, err := readFrom(in, addr, size); !errors.Is(err, io.EOF) || !bytes.Equal(got, want) {
		t.Fatalf("from %#x by %d: got %d bytes and %v; want the %d bytes and EOF", addr, size, len(got), err, len(want))
	}
}

func wantAt(t *testing.T, in *Input, addr uint64, want []byte) {
	t.Helper()
	got := make([]byte, len(want))
	for done := 0; done < len(got); {
		n, err := in.ReadAt(got[done:], addr+uint64(done))
		if err != nil {
			t.Fatalf("at %d+%d: %v", addr, done, err)
		}
		done += n
	}
	if !bytes.Equal(got, want) {
		t.Fatalf("at %d: got %.20q, want %.20q", addr, got, want)
	}
}

func errAt(in *Input, addr uint64) error {
	_, err := in.ReadAt(make([]byte, 1), addr)
	return err
}

func wantText(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got error %v, want one with %q", err, part)
		}
	}
}

// An idlePipe gives its bytes, and then fails the test where a pipe would block.
type idlePipe struct {
	t    *testing.T
	data []byte
}

func (p *idlePipe) Read(b []byte) (int, error) {
	if len(p.data) == 0 {
		p.t.Error("a read would have blocked")
		return 0, io.ErrNoProgress
	}
	n := copy(b, p.data)
	p.data = p.data[n:]
	return n, nil
}

func TestReadAt(t *testing.T) {
	const base = 1000
	data := sample(20_000)
	for _, size := range []int{1, 7, cachedRead, cachedRead + 1, 1 << 20} {
		eachKind(t, data, func(t *testing.T, r io.Reader) {
			in := open(t, r, Options{Base: base})
			wantAll(t, in, base+5000, size, data[5000:])
			wantAll(t, in, base, size, data)
			for _, addr := range []uint64{0, base - 1, base + 20_000, math.MaxUint64} {
				wantAll(t, in, addr, size, nil)
			}
			if end, err := in.End(); end != base+20_000 || err != nil {
				t.Errorf("End = %d, %v", end, err)
			}
		})
	}
}

func TestEmpty(t *testing.T) {
	for _, format := range Compressions {
		eachKind(t, nil, func(t *testing.T, r io.Reader) {
			wantAll(t, open(t, r, Options{Decompress: format}), 0, 10, nil)
		})
	}
}

// The data is larger than both the cache and the spool's memory, and the reads
// creep forward, so that a cached last page goes stale.
func TestScatteredReads(t *testing.T) {
	data := sample(spoolMemory + 1<<20)
	for _, r := range []io.Reader{openFile(t, tempFile(t, "data", data)), iotest.DataErrReader(bytes.NewReader(data))} {
		dir := t.TempDir()
		t.Setenv("TMPDIR", dir)
		in := open(t, r, Options{})
		random := rand.New(rand.NewPCG(3, 4))
		for front := 0; front < len(data); front += 700 {
			for _, at := range []int{front, random.IntN(front + 1)} {
				wantAt(t, in, uint64(at), data[at:min(at+1+random.IntN(2*cachedRead), len(data))])
			}
		}
		if left, _ := os.ReadDir(dir); len(left) != 0 && runtime.GOOS != "windows" {
			t.Errorf("the spool has a name: %v", left)
		}
	}
}

func TestSpoolWithoutTempDir(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows ignores TMPDIR")
	}
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	in := open(t, bytes.NewReader(make([]byte, spoolMemory+1)), Options{})
	wantAt(t, in, spoolMemory/2, []byte{0})
	wantText(t, errAt(in, spoolMemory), "cannot spool", "TMPDIR")
}

func TestFileOffset(t *testing.T) {
	for start, want := range map[int64]string{4: "456789", 10: "", 99: ""} {
		f := openFile(t, tempFile(t, "data", []byte("0123456789")))
		if _, err := f.Seek(start, io.SeekStart); err != nil {
			t.Fatal(err)
		}
		in := open(t, f, Options{})
		if end, ok := in.KnownEnd(0); end != uint64(len(want)) || !ok || in.MayBlock() {
			t.Errorf("from %d: KnownEnd = %d, %v; MayBlock = %v", start, end, ok, in.MayBlock())
		}
		wantAll(t, in, 0, 100, []byte(want))
	}
}

func TestFilesThatMisstateTheirSize(t *testing.T) {
	for _, path := range []string{"/proc/version", "/sys/devices/system/cpu/online"} {
		t.Run(path, func(t *testing.T) {
			want, err := os.ReadFile(path)
			if err != nil {
				t.Skip(err)
			}
			in := open(t, openFile(t, path), Options{})
			if end, err := in.End(); end != uint64(len(want)) || err != nil {
				t.Errorf("End = %d, %v; want %d", end, err, len(want))
			}
			wantAll(t, in, 0, 5, want)
		})
	}
}

func TestOpenErrors(t *testing.T) {
	_, err := Open(openFile(t, t.TempDir()), Options{})
	wantText(t, err, "is a directory")
	_, err = Open(strings.NewReader(""), Options{Decompress: "zip"})
	wantText(t, err, `"zip"`, "gzip")
}

func TestReadsOnlyWhatItMust(t *testing.T) {
	// The last two begin as magic numbers do.
	for _, record := range []string{"a", "\x1f\x8b\x07", "BZh9 "} {
		in := open(t, &idlePipe{t, []byte(record)}, Options{})
		if _, ok := in.KnownEnd(0); ok || !in.MayBlock() {
			t.Errorf("KnownEnd ok = %v, MayBlock = %v", ok, in.MayBlock())
		}
		if n, err := in.ReadAt(make([]byte, 100), 0); n != len(record) || err != nil {
			t.Errorf("%q: got %d, %v", record, n, err)
		}
		if err := in.Finish(); err != nil {
			t.Error(err)
		}
	}
}

func TestRetain(t *testing.T) {
	data := sample(300_000)
	in := open(t, iotest.OneByteReader(bytes.NewReader(data)), Options{MaxSpool: 200})
	wantAt(t, in, 50, data[50:100])
	in.Retain(false)
	wantAt(t, in, 90, data[90:150])
	wantAt(t, in, 200_000, data[200_000:200_010])
	in.Retain(true)
	wantAt(t, in, 200_050, data[200_050:200_060])
	in.Retain(false)
	if end, err := in.End(); end != 300_000 || err != nil {
		t.Errorf("End = %d, %v", end, err)
	}
	wantAt(t, in, 0, data[:100])
	wantAt(t, in, 200_010, data[200_010:200_060])
	for _, gone := range []uint64{100, 200_009, 200_060} {
		wantText(t, errAt(in, gone), "cannot go back")
	}
}

func TestSpoolLimit(t *testing.T) {
	data := sample(101)
	wantAll(t, open(t, bytes.NewReader(data), Options{MaxSpool: 101}), 0, 7, data)
	wantAll(t, open(t, openFile(t, tempFile(t, "data", data)), Options{MaxSpool: 1}), 0, 7, data)

	in := open(t, bytes.NewReader(data), Options{MaxSpool: 100})
	got, err := readFrom(in, 0, 7)
	if !bytes.Equal(got, data[:100]) || !errors.Is(err, ErrSpoolLimit) {
		t.Fatalf("got %d bytes, %v", len(got), err)
	}
	wantText(t, err, "100 bytes", "--max-spool")
	if _, err := in.End(); !errors.Is(err, ErrSpoolLimit) {
		t.Errorf("End: %v", err)
	}
	in.Retain(false)
	wantAll(t, in, 0, 7, data)
}

func TestReadError(t *testing.T) {
	failure := errors.New("the disk failed")
	in := open(t, io.MultiReader(strings.NewReader("B"), iotest.ErrReader(failure)), Options{})
	if got, err := readFrom(in, 0, 10); string(got) != "B" || !errors.Is(err, failure) {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := in.End(); !errors.Is(err, failure) {
		t.Errorf("End: %v", err)
	}
}
