package main

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestChooseBringsBaselines(t *testing.T) {
	results, err := choose(rows, "pcap/j2|^tar")
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, r := range results {
		names = append(names, r.name)
	}
	if want := []string{"pcap/tshark", "pcap/j1", "pcap/j2", "tar/pipe-10GiB"}; !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}

func TestCells(t *testing.T) {
	// Less its start-up, 6,000 ns of CPU time a record, and 10,000 of wall time.
	peer := &result{
		row:  row{input: workload{n: 1000}},
		best: cost{cpu: 7 * time.Millisecond, wall: 11 * time.Millisecond},
		idle: cost{cpu: time.Millisecond, wall: time.Millisecond},
	}
	best := cost{cpu: time.Millisecond, wall: 25 * time.Millisecond, peak: 33 * mib, read: mib}
	for want, r := range map[string]result{
		"CPU,100,1/60 × peer,33.0,,1/50 ×: ok":                {row: row{maxRatio: 0.02}, baseline: peer},
		"wall,2500,0.25 × peer,33.0,,0.20 ×: MISS":            {row: row{maxRatio: 0.2, wall: true}, baseline: peer},
		"CPU,100,none without peer,33.0,,":                    {row: row{maxRatio: 1}, baseline: &result{skipped: "absent"}},
		"CPU,100,,33.0,1.0,peak 32 MiB: MISS; read 1 MiB: ok": {row: row{maxPeak: 32 * mib, maxRead: mib}},
		`,,,,,FAILED: a\|b`:                                   {err: errors.New("a|b")},
	} {
		r.input.n, r.against, r.best = 10_000, "peer", best
		if got := strings.Join(r.cells(), ","); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestMedianInterval(t *testing.T) {
	// Tables of the sign test give the 40th and the 61st of 100.
	var sample []float64
	for i := 100; i > 0; i-- {
		sample = append(sample, float64(i))
	}
	if low, median, high := medianInterval(sample); low != 40 || median != 50.5 || high != 61 {
		t.Errorf("got %v, %v and %v", low, median, high)
	}
}
