package main

import (
	"bytes"
	"io"
	"os"
	"os/signal"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"bdec/internal/atomicfile"
)

// signalGrace is how long a signal waits for the end of a line.
const signalGrace = time.Second

// atomicWrite returns the most that is sure to go into a pipe in one piece.
func atomicWrite() int {
	if runtime.GOOS == "linux" {
		return 4096
	}
	return 512
}

// A stdout is standard output, which it leaves at the end of a line where it can.
// One goroutine at a time may write.
type stdout struct {
	file   *os.File
	binary bool // what is written has no lines, so a write may end anywhere

	written  atomic.Uint64 // with the files that --output-dir has put in place
	openLine int64         // the bytes written since the last line's end

	watching    sync.Once  // starts watchSignals' goroutine
	lineLock    sync.Mutex // held from the start of a write to the end of a line
	interrupted atomic.Bool
}

func (s *stdout) Write(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	// Catching signals takes a thread, which a short run is faster without.
	if len(p) > atomicWrite() || p[len(p)-1] != '\n' {
		s.watchSignals()
	}
	if s.openLine == 0 {
		s.yieldToSignal()
		s.lineLock.Lock()
	} else if s.interrupted.Load() {
		// Every write of a run may end in mid-line, so the signal cannot wait for one that does not.
		if end := bytes.IndexByte(p, '\n'); end >= 0 {
			p = p[:end+1]
			defer s.yieldToSignal()
		}
	}
	n, err := s.file.Write(p)
	s.written.Add(uint64(n))
	if i := bytes.LastIndexByte(p[:n], '\n'); i >= 0 {
		s.openLine = int64(n - i - 1)
	} else {
		s.openLine += int64(n)
	}
	if err != nil && !s.binary {
		s.cutOpenLine()
	}
	if err != nil || s.binary {
		s.openLine = 0
	}
	if s.openLine == 0 {
		s.lineLock.Unlock()
	}
	return n, err
}

// cutOpenLine takes back half a line that a full disk has left at the end of a file.
func (s *stdout) cutOpenLine() {
	end, err := s.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return
	}
	info, err := s.file.Stat()
	if err == nil && info.Mode().IsRegular() && info.Size() == end && end >= s.openLine {
		_ = s.file.Truncate(end - s.openLine) // the failed write is what is reported
		_, _ = s.file.Seek(0, io.SeekEnd)
	}
}

// watchSignals has SIGINT, SIGTERM and SIGHUP wait for the line to end, and
// remove temporary files, before they end the process as they would have.
func (s *stdout) watchSignals() {
	s.watching.Do(func() {
		caught := make(chan os.Signal, 1)
		for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
			if !signal.Ignored(sig) { // as under nohup
				signal.Notify(caught, sig)
			}
		}
		go func() {
			sig := <-caught
			s.interrupted.Store(true)
			die := func() {
				atomicfile.Abandon()
				signal.Reset(sig)
				dieOf(sig.(syscall.Signal))
			}
			time.AfterFunc(signalGrace, die)
			s.lineLock.Lock()
			die()
		}()
	})
}

// yieldToSignal never returns once one has come.
func (s *stdout) yieldToSignal() {
	if s.interrupted.Load() {
		select {}
	}
}

// exitWithReader ends the process once the reader of what it has printed has gone,
// since an idle input or a choosy query may put the next write off for ever.
func (c *console) exitWithReader() {
	const every = 50 * time.Millisecond
	time.AfterFunc(every, func() {
		if info, err := c.stdout.file.Stat(); err != nil || info.Mode().Type() != os.ModeNamedPipe {
			return
		}
		for c.stdout.written.Load() == 0 || !hasNoReader(c.stdout.file) {
			time.Sleep(every)
		}
		time.Sleep(every) // for a run that is ending anyway, and may have more to say
		c.exit()
	})
}
