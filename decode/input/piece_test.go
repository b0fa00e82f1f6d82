package input

import (
	"errors"
	"io"
	"math"
	"strings"
	"testing"
)

func piece(t *testing.T, name string, addr uint64, data string) *Piece {
	t.Helper()
	p, err := OpenPiece(tempFile(t, name, []byte(data)), addr, Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := p.Close(); err != nil {
			t.Error(err)
		}
	})
	return p
}

func TestPieces(t *testing.T) {
	o := Options{Base: 100, Pieces: []*Piece{
		piece(t, "far", 1<<60, string(pack(t, "gzip", []byte("far")))),
		piece(t, "after", 104, "after"),
		piece(t, "empty", 102, ""),
		piece(t, "before", 94, "before"),
	}}
	eachKind(t, []byte("MAIN"), func(t *testing.T, r io.Reader) {
		in := open(t, r, o)
		wantAll(t, in, 1<<60+1, 9, []byte("ar"))
		wantAll(t, in, 94, 3, []byte("beforeMAINafter"))
		wantAll(t, in, 1<<60, 9, []byte("far"))
		wantAll(t, in, 93, 1, nil)
		wantAll(t, in, 5000, 1, nil)
		for addr, want := range map[uint64]uint64{0: 0, 94: 109, 101: 109, 109: 109, 1 << 60: 1<<60 + 3} {
			if end, ok := in.KnownEnd(addr); end != want || !ok {
				t.Errorf("KnownEnd(%d) = %d, %v; want %d", addr, end, ok, want)
			}
		}
		if end, err := in.End(); end != 104 || err != nil {
			t.Errorf("End = %d, %v", end, err)
		}
	})
}

func TestPiecesLeaveAStreamUnread(t *testing.T) {
	in := open(t, &idlePipe{t: t}, Options{Base: 10, Pieces: []*Piece{piece(t, "low", 7, "low"), piece(t, "high", 50, "high")}})
	wantAt(t, in, 7, []byte("low"))
	wantAt(t, in, 50, []byte("high"))
	if end, ok := in.KnownEnd(50); end != 54 || !ok {
		t.Errorf("KnownEnd(50) = %d, %v", end, ok)
	}
	if _, ok := in.KnownEnd(7); ok {
		t.Error("the end of a piece that the stream continues is known")
	}
}

func TestOverlap(t *testing.T) {
	a := piece(t, "a.bin", 0x10, "0123")
	_, err := Open(strings.NewReader(""), Options{Pieces: []*Piece{piece(t, "b.bin", 0x13, "45"), a}})
	if !errors.Is(err, ErrOverlap) {
		t.Errorf("got %v", err)
	}
	wantText(t, err, "a.bin (0x10 to 0x13)", "b.bin (0x13 to 0x14)")

	for _, base := range []uint64{0xe, 0x10, 0x13} {
		eachKind(t, []byte("xyz"), func(t *testing.T, r io.Reader) {
			_, err := readFrom(open(t, r, Options{Base: base, Pieces: []*Piece{a}}), base, 9)
			if !errors.Is(err, ErrOverlap) {
				t.Errorf("base %#x: got %v", base, err)
			}
			wantText(t, err, "a.bin (0x10 to 0x13)")
		})
	}
	eachKind(t, nil, func(t *testing.T, r io.Reader) {
		wantAll(t, open(t, r, Options{Base: 0x10, Pieces: []*Piece{a}}), 0x10, 9, []byte("0123"))
	})
}

func TestAddressesDoNotWrap(t *testing.T) {
	eachKind(t, []byte("xyz"), func(t *testing.T, r io.Reader) {
		in := open(t, r, Options{Base: math.MaxUint64 - 3})
		wantAll(t, in, math.MaxUint64-3, 9, []byte("xyz"))
		wantAll(t, in, 0, 9, nil)
	})
	eachKind(t, []byte("xyz"), func(t *testing.T, r io.Reader) {
		_, err := open(t, r, Options{Base: math.MaxUint64 - 1}).End()
		wantText(t, err, "highest 64-bit address")
	})
	_, err := OpenPiece(tempFile(t, "top.bin", []byte("xyz")), math.MaxUint64-1, Options{})
	wantText(t, err, "top.bin", "highest 64-bit address")
}

func TestPieceSpoolLimit(t *testing.T) {
	_, err := OpenPiece(tempFile(t, "big.gz", pack(t, "gzip", sample(100))), 0, Options{MaxSpool: 99})
	if !errors.Is(err, ErrSpoolLimit) {
		t.Errorf("got %v", err)
	}
}
