package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bdec/internal/need"
)

func TestShardsJoinToTheWholeFile(t *testing.T) {
	twin := func(name string) string { return filepath.Join(repository, "scripts/bench/layouts", name) }
	for _, c := range [][]string{
		{"ticks", "-s", example("ticks.ini"), "--meta"},
		{"ticks", "-s", twin("fixed.bdl"), "--meta"},
		{"pcap", "-f", "pcap", "--header", "--meta"},
		{"pcap", "-f", "pcap", "--header", "-q", "[$header.snap_length, keys[0]]"},
		{"pcap", "-s", twin("varying.bdl"), "--header", "--meta"},
		{"sensors", "-s", example("sensors.ini"), "--meta"},
		{"mpegts", "-f", "mpegts", "--meta"},
		{"mpegts", "-s", example("mpegts.bdl"), "--meta"},
		{"times", "-s", example("times.bellows"), "--each", "shifts", "-o", "ndjson", "--meta", "--header"},
	} {
		t.Run(strings.Join(c, " "), func(t *testing.T) {
			t.Parallel()
			args := append(slices.Clip(c[1:]), writeFile(t, t.TempDir(), "in", workload(t, c[0], "5000")))
			joined := ""
			for k := range 3 {
				part := string(through(t, nil, append(args, "--shard", fmt.Sprint(k+1, "/3"))...))
				if joined += part; part == "" {
					t.Errorf("shard %d is empty", k+1)
				}
			}
			if joined != string(through(t, nil, args...)) {
				t.Error("the shards, joined, differ from the whole")
			}
		})
	}
}

// In each of these the second record has a computed field with no value, which ends the input.
func TestALaterShardFindsAValueThatFails(t *testing.T) {
	path := writeFile(t, t.TempDir(), "in", []byte("\x01\x01\x00\x00\x01\x01\x01\x01\x01\x01\x01\x01"))
	for _, c := range [][2]string{
		{`n8 "k"  n8 if "k" "x"  n8 else "y"  expr "x" "v"`, "is not there"},
		{`n8 "k"  n8 "x"  expr "k ? 1 : x/0" "v"`, "division by zero"},
		{`n8 "k"  k n8 "x"  expr "x" "v"`, "out of range"},
		{`2 n8 "k"  expr "k[0] ? 1 : k[2]" "v"`, "out of range"},
	} {
		o := runBdec(t, nil, "-e", c[0], "--shard", "2/2", path)
		if o.stdout != "" || o.status != statusNonconforming || !strings.Contains(o.stderr, c[1]) {
			t.Errorf("%s gives %v", c[0], o)
		}
	}
}

func TestParallelRecipe(t *testing.T) {
	need.Tool(t, "parallel")
	dir, ticks := t.TempDir(), workload(t, "ticks", "1000")
	flags := []string{"-s", example("ticks.ini"), "-q", `{seq, odd: "{.} {#} '$HOME' {1}"}`}
	want := string(through(t, ticks, flags...))
	for name, c := range map[string]struct {
		data   []byte
		status status
	}{"whole file": {ticks, statusOK}, "cut file": {append(ticks, 0), statusNonconforming}} {
		out := filepath.Join(dir, name+" parts")
		cmd := exec.Command(filepath.Join(repository, "scripts/parallel.sh"), append([]string{"11", out, writeFile(t, dir, name, c.data)}, flags...)...)
		cmd.Env = append(cmd.Environ(), "PARALLEL_HOME="+dir)
		o, got := runProcess(t, nil, cmd), ""
		parts, _ := filepath.Glob(filepath.Join(out, "part-*"))
		for _, part := range parts {
			got += string(readFile(t, part))
		}
		if o.status != c.status || len(parts) != 11 || got != want {
			t.Errorf("%s: status %d, %d parts, %d bytes of %d\n%s", name, o.status, len(parts), len(got), len(want), o.stderr)
		}
	}
}

func TestParallelRecipeNeedsShards(t *testing.T) {
	need.Tool(t, "parallel")
	for _, shards := range []string{"0", "", "many", "-1"} {
		cmd := exec.Command(filepath.Join(repository, "scripts/parallel.sh"), shards, t.TempDir(), "in", "-f", "db")
		if o := runProcess(t, nil, cmd); o.status != statusUsage {
			t.Errorf("%q shards: %+v", shards, o)
		}
	}
}
