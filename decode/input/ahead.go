package input

import (
	"io"
)

const (
	aheadAfter  = 256 << 10 // unpacked bytes; a short stream is not worth a thread
	aheadBlock  = 256 << 10
	aheadBlocks = 4
)

// An ahead unpacks on a thread of its own, a few blocks before its reader.
type ahead struct {
	full    chan block
	free    chan []byte
	closed  chan struct{}
	current block
	used    int
}

type block struct {
	data []byte
	err  error
}

// runAhead takes d over, and closes it. Blocks are filled only if the source cannot
// keep bytes waiting that are ready.
func runAhead(d *decompressor, fill bool) *ahead {
	a := &ahead{full: make(chan block, aheadBlocks), free: make(chan []byte, aheadBlocks), closed: make(chan struct{})}
	for range aheadBlocks {
		a.free <- make([]byte, aheadBlock)
	}
	go func() {
		defer d.close()
		for err := error(nil); err == nil; {
			var data []byte
			select {
			case data = <-a.free:
			case <-a.closed:
				return
			}
			n := 0
			for err == nil && (n == 0 || fill && n < len(data)) {
				var more int
				more, err = d.Read(data[n:])
				n += more
			}
			a.full <- block{data[:n], err}
		}
	}()
	return a
}

func (a *ahead) Read(p []byte) (int, error) {
	for a.used == len(a.current.data) {
		if a.current.err != nil {
			return 0, a.current.err
		}
		if a.current.data != nil {
			a.free <- a.current.data[:aheadBlock]
		}
		a.current, a.used = <-a.full, 0
	}
	n := copy(p, a.current.data[a.used:])
	a.used += n
	return n, nil
}

// An unpacker reads a compressed stream, ahead once it has proved long.
type unpacker struct {
	*decompressor
	mayRunAhead bool
	done        int
	ahead       *ahead // or nil
}

func (u *unpacker) Read(p []byte) (int, error) {
	if u.ahead == nil && u.mayRunAhead && u.done > aheadAfter {
		_, isFile := u.source.r.(*io.SectionReader)
		u.ahead = runAhead(u.decompressor, isFile)
	}
	if u.ahead != nil {
		return u.ahead.Read(p)
	}
	n, err := u.decompressor.Read(p)
	u.done = min(u.done+n, aheadAfter+1)
	return n, err
}

// close does not wait for a read from an idle pipe.
func (u *unpacker) close() {
	if u.ahead != nil {
		close(u.ahead.closed)
	} else {
		u.decompressor.close()
	}
}

// RunsAhead reports whether a thread is busy unpacking the input, or will be if it is long.
func (in *Input) RunsAhead() bool {
	return in.stream != nil && in.stream.decoder != nil && in.stream.decoder.mayRunAhead
}
