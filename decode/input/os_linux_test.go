package input

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestFIFOPiece(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fifo")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	written := make(chan error)
	go func() { written <- os.WriteFile(path, []byte("0123456789"), 0) }()
	p, err := OpenPiece(path, 100, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := <-written; err != nil {
		t.Fatal(err)
	}
	in := open(t, &idlePipe{t: t}, Options{Pieces: []*Piece{p}})
	wantAt(t, in, 107, []byte("789"))
	wantAt(t, in, 101, []byte("12"))
	if err := p.Close(); err != nil {
		t.Error(err)
	}
}

func TestOpenEnlargesAPipe(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = r.Close(), w.Close() })
	open(t, r, Options{})
	if size, err := unix.FcntlInt(w.Fd(), unix.F_GETPIPE_SZ, 0); size != pipeSize || err != nil {
		t.Errorf("the pipe holds %d bytes, %v", size, err)
	}
}
