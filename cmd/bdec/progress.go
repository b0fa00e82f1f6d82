package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"bdec/internal/pipeline"
)

// totals are the figures of --stats and of progress, as --errors json prints them.
type totals struct {
	Files   uint64  `json:"files"`
	Records uint64  `json:"records"`
	Read    uint64  `json:"bytes_read"`
	Written uint64  `json:"bytes_written"`
	Seconds float64 `json:"seconds"`
}

// A progress shows how far a run has got.
type progress struct {
	*console
	run   *pipeline.Run
	start time.Time
}

// startProgress shows progress from the first second on, if it is wanted. stop ends that, and prints --stats.
func (s *session) startProgress() (stop func()) {
	p := &progress{console: s.console, run: s.run, start: time.Now()}
	stopTicking := func() {}
	if s.wantsProgress() {
		stopTicking = p.showEachSecond()
	}
	return func() {
		s.run.Meter.Finish()
		stopTicking()
		if s.Progress == "always" {
			p.showLine(0)
		}
		if s.Stats {
			p.showStats()
		}
	}
}

func (s *session) wantsProgress() bool {
	if s.Progress == "auto" {
		return !s.asJSON && isTerminal(os.Stderr) && !s.writesToTerminal()
	}
	return s.Progress == "always"
}

func (p *progress) showEachSecond() (stop func()) {
	stopping := make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		size := sync.OnceValue(p.run.InputSize)
		tick := time.Tick(time.Second)
		for {
			select {
			case <-tick:
				p.showLine(size())
			case <-stopping:
				return
			}
		}
	})
	return func() {
		close(stopping)
		ticking.Wait()
	}
}

func (p *progress) totals() *totals {
	t := p.run.Meter.Totals()
	return &totals{
		Files:   t.Files,
		Records: t.Records,
		Read:    t.BytesRead,
		Written: p.stdout.written.Load(),
		Seconds: float64(time.Since(p.start).Microseconds()) / 1e6,
	}
}

// showLine gives the time that is left too, unless size is 0.
func (p *progress) showLine(size uint64) {
	t := p.totals()
	text := fmt.Sprintf("%s, %s, %s", sizeText(float64(t.Read)), plural(t.Records, "record"), t.rate())
	if t.Read > 0 && t.Read < size {
		left := time.Duration(min(t.Seconds*float64(size-t.Read)/float64(t.Read), 1e9)) * time.Second
		text += fmt.Sprintf(", %d%%, %v left", t.Read*100/size, left)
	}
	columns, _, err := term.GetSize(int(os.Stderr.Fd()))
	if p.asJSON || err != nil {
		p.tell(message{Level: "progress", Message: text, totals: t}, line(text))
		return
	}
	text = "bdec: " + text
	if columns > 0 {
		text = text[:min(len(text), columns-1)] // a line that wraps cannot be erased
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.midLine {
		// The cursor goes back, so that whatever comes after a kill overwrites it.
		p.write(text + strings.Repeat(" ", max(p.progressWidth-len(text), 0)) + "\r")
		p.progressWidth = len(text)
	}
}

func (p *progress) showStats() {
	t := p.totals()
	text := fmt.Sprintf("%s, %s, %s read, %s written, %.3f s, %s",
		plural(t.Files, "file"), plural(t.Records, "record"), plural(t.Read, "byte"), plural(t.Written, "byte"),
		t.Seconds, t.rate())
	p.tell(message{Level: "stats", Message: text, totals: t}, line(text))
}

func (t *totals) rate() string { return sizeText(float64(t.Read)/max(t.Seconds, 1e-6)) + "/s" }

func plural(n uint64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func sizeText(bytes float64) string {
	unit := 0
	for ; bytes >= 1024 && unit < 4; unit++ {
		bytes /= 1024
	}
	return fmt.Sprintf("%.*f %s", min(unit, 1), bytes, [...]string{"B", "KiB", "MiB", "GiB", "TiB"}[unit])
}
