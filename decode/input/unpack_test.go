package input

import (
	"bytes"
	"errors"
	"io"
	"math"
	"testing"

	"bdec/schema"
)

func eachPacking(t *testing.T, test func(t *testing.T, how schema.Packing, format string)) {
	for how := range schema.Padded {
		format := how.String()
		t.Run(format, func(t *testing.T) { test(t, how, format) })
	}
}

func TestUnpackLimit(t *testing.T) {
	var u Unpacker
	eachPacking(t, func(t *testing.T, how schema.Packing, format string) {
		for _, size := range []uint64{1, 5000, 400_000} {
			data := sample(int(size))
			packed := pack(t, format, data)
			for _, limit := range []uint64{0, size - 1, size, math.MaxUint64} {
				got, err := u.Unpack([]byte("kept"), packed, how, limit)
				if limit < size {
					if !errors.Is(err, ErrTooLarge) || uint64(len(got)-4) > limit {
						t.Errorf("%d bytes, limit %d: got %d, %v", size, limit, len(got)-4, err)
					}
				} else if err != nil || string(got) != "kept"+string(data) {
					t.Errorf("%d bytes, limit %d: got %d, %v", size, limit, len(got)-4, err)
				}
			}
		}
	})
}

func TestUnpackBomb(t *testing.T) {
	const limit = 100_000
	eachPacking(t, func(t *testing.T, how schema.Packing, format string) {
		got, err := new(Unpacker).Unpack(nil, pack(t, format, make([]byte, 16<<20)), how, limit)
		if !errors.Is(err, ErrTooLarge) || cap(got) > limit {
			t.Errorf("got capacity %d, %v", cap(got), err)
		}
	})
	_, err := new(Unpacker).Unpack(nil, []byte(hugeWindow), schema.Zstd, limit)
	wantText(t, err, "128 MiB")
}

func TestUnpackCutAtEveryOffset(t *testing.T) {
	var u Unpacker
	data := sample(300)
	eachPacking(t, func(t *testing.T, how schema.Packing, format string) {
		packed := pack(t, format, data)
		for cut := range packed {
			got, err := u.Unpack(nil, packed[:cut], how, 1000)
			if !bytes.HasPrefix(data, got) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				t.Fatalf("cut at %d: got %q, %v", cut, got, err)
			}
			wantText(t, err, "damaged "+format)
			if got, err := u.Unpack(nil, packed, how, 1000); err != nil || !bytes.Equal(got, data) {
				t.Fatalf("after a cut at %d: got %q, %v", cut, got, err)
			}
		}
	})
}

func TestUnpackAllocatesNothing(t *testing.T) {
	data := sample(50_000)
	eachPacking(t, func(t *testing.T, how schema.Packing, format string) {
		var u Unpacker
		var dst []byte
		var err error
		packed := pack(t, format, data)
		allocs := testing.AllocsPerRun(20, func() { dst, err = u.Unpack(dst[:0], packed, how, 1<<20) })
		if allocs != 0 || err != nil || !bytes.Equal(dst, data) {
			t.Errorf("%v allocations, %d bytes, %v", allocs, len(dst), err)
		}
	})
}
