package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"bdec/internal/outdir"
	"bdec/internal/pipeline"
	"bdec/schema"
)

// A converter does a command's work on one input. It writes to its session's run.Writer.
type converter func(path string)

// A batch is a run under --output-dir. Each input is a run of its own, with its own status and output.
type batch struct {
	*session
	dir   *outdir.Dir
	queue *queue
	// newConverter is called for each thread. Those after the first start from what the first has prepared.
	newConverter func(*session) converter
}

// A batchThread takes one input after another.
type batchThread struct {
	*session
	convert converter
	buffer  *bufio.Writer // so that a small output, with its head and foot, takes one write
}

const outputBufferSize = 64 << 10

// writeEach gives each input an output of its own, whose name comes from the input's path.
func (s *session) writeEach(name func(path string) string, newConverter func(*session) converter) {
	s.stdout.watchSignals()
	b := &batch{session: s, dir: outdir.New(s.OutputDir, name), newConverter: newConverter}
	if !b.makeDir() {
		return
	}
	stopProgress := s.startProgress()
	defer stopProgress()
	b.queue = newQueue(s.console, len(s.run.Paths))
	first := b.newThread(s)
	if !b.start(first) {
		b.dir.Unmake()
		return
	}
	threads := []*batchThread{first}
	if first.inputsAreIndependent() {
		for len(threads) < min(s.run.Threads, len(s.run.Paths)-1) {
			threads = append(threads, b.newThread(first.session))
		}
	}
	var working sync.WaitGroup
	for _, thread := range threads {
		working.Go(func() { b.work(thread) })
	}
	working.Wait()
}

// makeDir first sees to it that no output would destroy anything. It reports what is wrong.
func (b *batch) makeDir() (ok bool) {
	if slices.Contains(b.run.Paths, "-") {
		b.refuse(errors.New("--output-dir needs files, as standard input has no name to give its output"))
		return false
	}
	conflicts := b.dir.Conflicts(b.run.Paths, b.otherFiles())
	for _, err := range conflicts {
		b.refuse(err)
	}
	if len(conflicts) > 0 {
		return false
	}
	err := b.dir.Make()
	if err != nil {
		b.failOn(b.OutputDir, statusIO, "cannot make the directory: %v", cause(err))
	}
	return err == nil
}

// otherFiles returns the files that flags name. Some may be "".
func (f *flags) otherFiles() []string {
	paths := []string{f.Schema, f.QueryFile}
	for _, arg := range slices.Concat(f.Symbols, f.Load) {
		path, _ := splitAddress(arg)
		paths = append(paths, path)
	}
	return paths
}

// inputsAreIndependent reports whether inputs may be taken side by side.
func (s *session) inputsAreIndependent() bool {
	return !s.plan.PerInput && !s.AllowFiles && s.Load == nil
}

func (b *batch) newThread(from *session) *batchThread {
	s := *from
	s.console = &console{stdin: b.stdin, stdout: b.stdout, strict: b.strict}
	s.run = from.run.Fork()
	s.run.Prepare = s.prepare
	s.run.Reporter = runReporter{console: s.console, format: s.Format, schema: &s.schemaFlags}
	return &batchThread{session: &s, convert: b.newConverter(&s), buffer: bufio.NewWriterSize(nil, outputBufferSize)}
}

// start takes inputs until one shows that the schema, the query and the flags fit together.
// If they do not, no input is to blame, and so no older output is removed.
func (b *batch) start(thread *batchThread) (goOn bool) {
	for t := b.queue.take(); t != nil; t = b.queue.take() {
		t.await()
		written := b.write(thread, t)
		if thread.refused {
			b.raise(thread.status)
			return false
		}
		b.finish(thread, written)
		if thread.plan.Plan != nil {
			break
		}
	}
	return true
}

func (b *batch) work(thread *batchThread) {
	for t := b.queue.take(); t != nil; t = b.queue.take() {
		thread.run.Threads = 1
		if !thread.inputsAreIndependent() || !pipeline.IsSmallFile(b.run.Paths[t.index]) {
			t.await()
			thread.run.Threads = b.run.Threads
		}
		written := b.write(thread, t)
		b.finish(thread, written)
	}
}

// write converts an input, and reports whether its output is now in place.
func (b *batch) write(thread *batchThread, t *turn) (written bool) {
	path := b.run.Paths[t.index]
	thread.turn = t
	thread.outputName = b.dir.Output(path)
	file, err := b.dir.Create(path)
	if err != nil {
		thread.checkWrite(err)
		return false
	}
	thread.buffer.Reset(file)
	counted := &countingWriter{w: thread.buffer}
	thread.run.Restart(path, counted)
	thread.convert(path)
	thread.run.Meter.Finish()
	if thread.status == statusOK {
		thread.checkWrite(thread.buffer.Flush())
	}
	if thread.status != statusOK {
		file.Discard()
		return false
	}
	if err := file.Publish(); err != nil {
		thread.checkWrite(err)
		return false
	}
	b.stdout.written.Add(counted.bytes)
	return true
}

// finish ends the thread's turn, and passes on its input's status.
func (b *batch) finish(thread *batchThread, written bool) {
	if !written {
		b.removeOlder(thread)
	}
	b.raise(thread.swapStatus(statusOK))
	thread.turn.finish()
}

// removeOlder keeps an earlier run's output from passing for that of an input which has failed.
func (b *batch) removeOlder(thread *batchThread) {
	path := b.run.Paths[thread.turn.index]
	text := thread.outputName + " is not written"
	s := statusOK
	existed, err := b.dir.RemoveOlder(path)
	if err != nil {
		text += fmt.Sprintf(", and the older one cannot be removed: %v", cause(err))
		s = statusIO
	} else if existed {
		text += ", and the older one is removed"
	}
	thread.raise(s)
	m := message{Level: s.level(), Message: schema.Printable(text), File: path, Output: schema.UTF8Name(thread.outputName)}
	thread.tell(m, line(path+": "+text))
}

type countingWriter struct {
	w     io.Writer
	bytes uint64
}

func (c *countingWriter) Write(p []byte) (int, error) {
	n, err := c.w.Write(p)
	c.bytes += uint64(n)
	return n, err
}
