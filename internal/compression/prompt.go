package compression

// The lz4 and xz readers fill the caller's buffer before they return, and so
// would sit on decoded bytes while a pipe is idle. These wrappers make them
// hand over what they have.

import (
	"errors"
	"io"
	"iter"

	"github.com/mikelolasagasti/xz"
	"github.com/pierrec/lz4/v4"
)

// lz4Reader runs WriteTo, which writes each block as it is decoded, as a
// coroutine.
type lz4Reader struct {
	next  func() ([]byte, bool)
	stop  func()
	block []byte // the decoder's own, good until next is called
	err   error
}

type yieldWriter func([]byte) bool

func (yield yieldWriter) Write(p []byte) (int, error) {
	if !yield(p) {
		return 0, io.ErrClosedPipe
	}
	return len(p), nil
}

func newLZ4(r io.Reader) *lz4Reader {
	z := new(lz4Reader)
	z.next, z.stop = iter.Pull(func(yield func([]byte) bool) {
		_, z.err = lz4.NewReader(r).WriteTo(yieldWriter(yield))
		if z.err == nil {
			z.err = io.EOF
		}
	})
	return z
}

func (z *lz4Reader) Read(p []byte) (int, error) {
	for len(z.block) == 0 {
		var ok bool
		z.block, ok = z.next()
		if !ok {
			return 0, z.err
		}
	}
	n := copy(p, z.block)
	z.block = z.block[n:]
	return n, nil
}

// xzReader allows the decoder one read of the source per call, and interrupts
// its second with an error, from which it can resume.
type xzReader struct {
	z    *xz.Reader
	gate xzGate
}

type xzGate struct {
	r       io.Reader
	armed   bool // false while the stream header is read
	used    bool
	backlog bool // the decoder may hold more, as when the last call filled its buffer
}

var errInterrupted = errors.New("interrupted")

func (g *xzGate) Read(p []byte) (int, error) {
	if g.used {
		return 0, errInterrupted
	}
	g.used = g.armed
	if g.backlog {
		return 0, nil
	}
	return g.r.Read(p)
}

// NewXZ returns a reader of an xz stream.
func NewXZ(r io.Reader) (io.Reader, error) {
	x := &xzReader{gate: xzGate{r: r}}
	var err error
	x.z, err = xz.NewReader(&x.gate, maxWindow)
	x.gate.armed = true
	x.gate.backlog = true // the read that brought the header may have brought the whole stream
	return x, err
}

func (x *xzReader) Read(p []byte) (int, error) {
	for {
		x.gate.used = false
		n, err := x.z.Read(p)
		x.gate.backlog = n == len(p)
		if !errors.Is(err, errInterrupted) {
			return n, err
		}
		if n > 0 {
			return n, nil
		}
	}
}
