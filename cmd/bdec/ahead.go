package main

import (
	"errors"
	"os"
	"sync"
	"sync/atomic"

	"bdec/decode"
)

// A file of up to smallFile bytes is over before it would be shared out, so such
// files are decoded side by side, into memory, ahead of their turn.
const (
	smallFile   = 256 << 10
	smallOutput = 4 << 20
	aheadEach   = 8 // files for each thread
	aheadMost   = 64
)

var errNotSmall = errors.New("the output is too large to hold")

// A draft is what decoding a file would print.
type draft struct {
	tally  *tally
	out    []byte
	notes  []placedNote
	result decode.Result
	spoilt bool
}

type placedNote struct {
	decode.Note
	after int // bytes of output
}

func (f *draft) Write(p []byte) (int, error) {
	if f.spoilt = f.spoilt || len(f.out)+len(p) > smallOutput; f.spoilt {
		return 0, errNotSmall
	}
	f.out = append(f.out, p...)
	return len(p), nil
}

func (f *draft) note(n decode.Note) {
	if f.spoilt = f.spoilt || len(f.notes) > 1000 || len(n.Text) > smallOutput/1000; !f.spoilt {
		f.notes = append(f.notes, placedNote{n, len(f.out)})
	}
}

var drafts = sync.Pool{New: func() any { return new(draft) }}

// independent reports whether an input's output owes nothing to those before it,
// and decoding it does nothing but print.
func (d *decoding) independent() bool {
	return d.output != nil && d.threads() > 1 && !d.fromData && d.Skip == 0 && d.Limit == nil && d.Load == nil && !d.AllowFiles
}

// decodeSideBySide is decodePath for each path in turn.
func (d *decoding) decodeSideBySide(paths []string) {
	threads := min(d.threads(), aheadMost)
	slots := make([]chan *draft, min(threads*aheadEach, aheadMost))
	for i := range slots {
		slots[i] = make(chan *draft, 1)
	}
	var stopped atomic.Bool
	todo := make(chan int, len(slots))
	defer close(todo)
	defer stopped.Store(true)
	for range threads {
		go func() {
			var l lane
			for i := range todo {
				if !stopped.Load() {
					slots[i%len(slots)] <- d.draft(paths[i], &l)
				}
			}
		}()
	}
	next := 0
	for i, path := range paths {
		for ; next < min(i+len(slots), len(paths)); next++ {
			todo <- next
		}
		var goOn bool
		if f := <-slots[i%len(slots)]; f != nil {
			goOn = d.replay(path, f)
		} else {
			goOn = d.decodePath(path)
		}
		if !goOn {
			return
		}
	}
}

// draft returns nil for whatever is better left for its turn.
func (d *decoding) draft(path string, l *lane) *draft {
	if info, err := os.Stat(path); path == "-" || err != nil || !info.Mode().IsRegular() || info.Size() > smallFile {
		return nil
	}
	src := &source{path: path}
	defer src.close()
	in, err := src.open(d.console, d.space)
	if err != nil {
		return nil
	}
	job := decode.Job{Name: path, Input: in, Base: d.space.Base, At: d.at, Limit: decode.Nowhere, Threads: 1}
	if d.cut(src, &job) != nil {
		return nil
	}
	f := drafts.Get().(*draft)
	*f = draft{tally: src.tally, out: f.out[:0]}
	job.Writer, job.Report = f, f.note
	d.output.direct(&job, l)
	src.in = nil // Decode closes it
	if f.result = d.plan.Decode(job); f.spoilt {
		return nil
	}
	return f
}

// replay prints a draft, and reports whether to go on.
func (d *decoding) replay(path string, f *draft) (goOn bool) {
	defer drafts.Put(f)
	d.meter.follow(f.tally)
	r, done := &reporter{console: d.console, name: path, format: d.Format}, 0
	writeTo := func(end int) (err error) {
		if end > done {
			_, err = d.output.Write(f.out[done:end])
		}
		done = end
		return err
	}
	for _, n := range f.notes {
		if err := writeTo(n.after); err != nil {
			return d.survived(err)
		}
		r.note(n.Note)
	}
	if err := writeTo(len(f.out)); err != nil {
		f.result.Err = err
	}
	return d.conclude(r, f.tally, f.result)
}
