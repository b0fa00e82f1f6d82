package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

// Totals are the figures of --stats and of progress. Bytes are counted before unpacking.
type Totals struct {
	Files   uint64  `json:"files"`
	Records uint64  `json:"records"`
	Read    uint64  `json:"bytes_read"`
	Written uint64  `json:"bytes_written"`
	Seconds float64 `json:"seconds"`
}

// A tally follows the decoding of one input, from any goroutine.
type tally struct {
	records, reached atomic.Uint64
	from, to         uint64 // the offsets that count
}

func newTally() *tally { return &tally{to: math.MaxUint64} }

func (t *tally) read() uint64 { return min(max(t.reached.Load(), t.from), t.to) - t.from }

// A meter adds up the inputs of a run.
type meter struct {
	*console
	start time.Time
	stop  func() // the progress line; or nil

	mu      sync.Mutex
	done    Totals
	current *tally // or nil
}

// follow makes t the current tally. The one before it is complete.
func (m *meter) follow(t *tally) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.current != nil {
		m.done.Files++
		m.done.Records += m.current.records.Load()
		m.done.Read += m.current.read()
	}
	m.current = t
}

func (m *meter) totals() *Totals {
	m.mu.Lock()
	defer m.mu.Unlock()
	t := m.done
	if m.current != nil {
		t.Records, t.Read = t.Records+m.current.records.Load(), t.Read+m.current.read()
	}
	t.Written, t.Seconds = m.stdout.written.Load(), float64(time.Since(m.start).Microseconds())/1e6
	return &t
}

// startMeter shows progress from the first second on, if it is wanted.
func (d *decoding) startMeter() {
	d.meter = &meter{console: d.console, start: time.Now()}
	if d.Progress == "never" || d.Progress == "auto" && (d.asJSON || !isTerminal(os.Stderr) || isTerminal(d.stdout.file)) {
		return
	}
	stop, stopped := make(chan struct{}), make(chan struct{})
	d.meter.stop = func() {
		close(stop)
		<-stopped
	}
	go func() {
		defer close(stopped)
		size := sync.OnceValue(d.inputSize)
		for tick := time.Tick(time.Second); ; {
			select {
			case <-tick:
				d.meter.showProgress(size())
			case <-stop:
				if d.Progress == "always" {
					d.meter.showProgress(0)
				}
				return
			}
		}
	}()
}

// inputSize returns the bytes that the run will read, or 0 if that is unknown.
func (d *decoding) inputSize() (total uint64) {
	for _, path := range d.paths() {
		info, err := os.Stat(path)
		if path == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil && info.Mode().IsRegular() {
			total += uint64(info.Size()) / max(d.Shard.of, 1)
		} else if err == nil && !info.IsDir() {
			return 0
		}
	}
	return total
}

func (m *meter) showProgress(size uint64) {
	t := m.totals()
	text := fmt.Sprintf("%s, %s, %s", sizeText(float64(t.Read)), plural(t.Records, "record"), t.rate())
	if t.Read > 0 && t.Read < size {
		left := time.Duration(min(t.Seconds*float64(size-t.Read)/float64(t.Read), 1e9)) * time.Second
		text += fmt.Sprintf(", %d%%, %v left", t.Read*100/size, left)
	}
	columns, _, err := term.GetSize(int(os.Stderr.Fd()))
	if m.asJSON || err != nil {
		m.tell(message{Level: "progress", Message: text, Totals: t}, line(text))
		return
	}
	if text = "bdec: " + text; columns > 0 {
		text = text[:min(len(text), columns-1)] // a line that wraps cannot be erased
	}
	c := m.console
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.midLine {
		// The cursor goes back, so that whatever comes after a kill overwrites it.
		c.write(text + strings.Repeat(" ", max(c.progress-len(text), 0)) + "\r")
		c.progress = len(text)
	}
}

func (d *decoding) stopMeter() {
	if d.meter.follow(nil); d.meter.stop != nil {
		d.meter.stop()
	}
	if t := d.meter.totals(); d.Stats {
		text := fmt.Sprintf("%s, %s, %s read, %s written, %.3f s, %s",
			plural(t.Files, "file"), plural(t.Records, "record"), plural(t.Read, "byte"), plural(t.Written, "byte"), t.Seconds, t.rate())
		d.tell(message{Level: "stats", Message: text, Totals: t}, line(text))
	}
}

func (t *Totals) rate() string { return sizeText(float64(t.Read)/max(t.Seconds, 1e-6)) + "/s" }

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
