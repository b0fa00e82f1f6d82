package input

// These streams are sound, though a library on its own calls them damaged.

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"

	"bdec/schema"
)

func TestZerosAfterAStream(t *testing.T) {
	for _, command := range []string{"gzip", "zstd", "zstd --no-check", "pzstd -q", "lz4", "lz4 --no-frame-crc", "bzip2", "xz"} {
		t.Run(command, func(t *testing.T) {
			packed := runTool(t, command, []byte("text"))
			for _, n := range []int{0, 1, 2, 3, 4, 5, 8, 100_000} {
				if command == "xz" && n%4 != 0 {
					continue // xz itself refuses these
				}
				padded := slices.Concat(packed, make([]byte, n))
				wantAll(t, open(t, bytes.NewReader(padded), Options{}), 0, 9, []byte("text"))
				// The zeros must fill the place of a magic number for another stream to be found.
				if n >= 4 {
					twice := iotest.OneByteReader(bytes.NewReader(slices.Concat(padded, padded)))
					wantAll(t, open(t, twice, Options{}), 0, 9, []byte("texttext"))
				}
				for _, junk := range []string{"x", "some other bytes"} {
					got, err := readFrom(open(t, strings.NewReader(string(padded)+junk), Options{}), 0, 9)
					if string(got) != "text" {
						t.Errorf("%d zeros and %q: got %q", n, junk, got)
					}
					wantText(t, err, "damaged")
				}
			}
		})
	}
}

func TestOtherBytesAfterAStreamAreNamed(t *testing.T) {
	for _, format := range []string{"gzip", "zstd", "lz4", "bzip2"} {
		in := open(t, strings.NewReader(string(pack(t, format, []byte("text")))+"junk"), Options{})
		wantText(t, errAt(in, 4), "damaged "+format, "what follows its end")
	}
}

func TestZerosAloneAreNoStream(t *testing.T) {
	for _, format := range Compressions[2:] {
		wantText(t, errAt(open(t, bytes.NewReader(make([]byte, 64)), Options{Decompress: format}), 0), "damaged "+format)
	}
}

// With no checksum, only the framing shows a cut, and zeros in the data must not hide it.
func TestCutInZerosIsSeen(t *testing.T) {
	for _, command := range []string{"zstd --no-check", "lz4 --no-frame-crc", "bzip2"} {
		data := []byte("a\x00\x00\x00")
		packed := runTool(t, command, data)
		for cut := longestMagic; cut < len(packed); cut++ {
			got, err := readFrom(open(t, bytes.NewReader(packed[:cut]), Options{}), 0, 9)
			if !bytes.HasPrefix(data, got) {
				t.Errorf("%s cut at %d: got %q", command, cut, got)
			}
			wantText(t, err, "cut short")
		}
	}
}

func TestZerosAfterAField(t *testing.T) {
	var u Unpacker
	eachPacking(t, func(t *testing.T, how schema.Packing, format string) {
		for n := range 10 {
			got, err := u.Unpack(nil, slices.Concat(pack(t, format, []byte("text")), make([]byte, n)), how, 100)
			if string(got) != "text" || err != nil {
				t.Errorf("%d zeros: got %q, %v", n, got, err)
			}
		}
	})
}

// gzipWithAll has every optional part of the header, each of n bytes.
func gzipWithAll(t *testing.T, n int) (header, rest []byte) {
	part := bytes.Repeat([]byte("\xe9"), n)
	header = binary.LittleEndian.AppendUint16([]byte("\x1f\x8b\x08\x1e\x00\x00\x00\x00\x00\x03"), uint16(n))
	header = slices.Concat(header, part, part, []byte{0}, part, []byte{0})
	header = binary.LittleEndian.AppendUint16(header, uint16(crc32.ChecksumIEEE(header)))
	return header, pack(t, "gzip", []byte("text"))[10:]
}

func TestLongGzipHeaders(t *testing.T) {
	for _, n := range []int{0, 256, 511, 512, 65535} {
		header, rest := gzipWithAll(t, n)
		packed := slices.Concat(header, rest, header, rest)
		want := runTool(t, "gzip -d", packed)
		if string(want) != "texttext" {
			t.Fatalf("%d bytes: gzip gives %q", n, want)
		}
		wantAll(t, open(t, bytes.NewReader(packed), Options{}), 0, 9, want)
		if got, err := new(Unpacker).Unpack(nil, packed, schema.Gzip, 100); !bytes.Equal(got, want) || err != nil {
			t.Errorf("%d bytes, as a field: got %q, %v", n, got, err)
		}
	}
}

func TestDamagedGzipHeaders(t *testing.T) {
	header, rest := gzipWithAll(t, 3)
	for i := range header {
		_, err := new(Unpacker).Unpack(nil, header[:i], schema.Gzip, 100)
		wantText(t, err, "cut short")
		changed := slices.Concat(header, rest)
		changed[i] ^= 0x40
		_, err = new(Unpacker).Unpack(nil, changed, schema.Gzip, 100)
		wantText(t, err, "damaged gzip")
	}
}

func FuzzGzipAgreesWithTheStandardLibrary(f *testing.F) {
	f.Add([]byte("\x1f\x8b\x08\x1c\x00\x00\x00\x00\x00\x03\x01\x00xn\x00c\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, packed []byte) {
		got, err := new(Unpacker).Unpack(nil, packed, schema.Gzip, 1<<20)
		z, theirs := gzip.NewReader(bytes.NewReader(packed))
		if theirs != nil || errors.Is(err, ErrTooLarge) {
			return
		}
		want, theirs := io.ReadAll(z)
		const flagsAt = 3 // it ignores the reserved ones, which gzip refuses
		const reservedFlags = 7 << 5
		if theirs == nil && packed[flagsAt]&reservedFlags == 0 && (err != nil || !bytes.Equal(got, want)) {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	})
}

func TestWhatIsLackingIsNamed(t *testing.T) {
	var withZlib bytes.Buffer
	z, _ := zlib.NewWriterLevelDict(&withZlib, zlib.BestSpeed, []byte("words"))
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	w, err := zstd.NewWriter(nil, zstd.WithEncoderDictRaw(7, []byte("some words")))
	if err != nil {
		t.Fatal(err)
	}
	withZstd := w.EncodeAll([]byte("text"), nil)

	// The first block's header lies at 12, and its first filter two bytes in. 0x0a is ARM64.
	arm64 := runTool(t, "xz -T1 --x86 --lzma2", []byte("text"))
	block := arm64[12:][:4*int(arm64[12])]
	block[2] = 0x0a
	binary.LittleEndian.PutUint32(arm64[12+len(block):], crc32.ChecksumIEEE(block))

	for _, c := range []struct {
		format string
		packed []byte
		want   string
	}{
		{"zlib", withZlib.Bytes(), "the zlib stream needs the dictionary"},
		{"zstd", withZstd, "the zstd stream needs the dictionary"},
		{"xz", arm64, "the xz stream needs a filter that bdec lacks"},
	} {
		wantText(t, errAt(open(t, bytes.NewReader(c.packed), Options{Decompress: c.format}), 0), c.want)
	}
	_, err = new(Unpacker).Unpack(nil, withZlib.Bytes(), schema.Zlib, 100)
	wantText(t, err, "zlib data needs the dictionary")
	_, err = new(Unpacker).Unpack(nil, withZstd, schema.Zstd, 100)
	wantText(t, err, "zstd data needs the dictionary")
}
