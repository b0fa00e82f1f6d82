package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var liveHeap = regexp.MustCompile(`\d+->\d+->(\d+) MB`)

// keptMiB returns the median of what was still in use after each of the later
// collections. Unlike the peak, that hardly depends on how busy the machine is.
func keptMiB(t *testing.T, dir string, args ...string) (kept uint64, output string) {
	t.Helper()
	cmd := exec.Command("bdec", args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "GODEBUG=gctrace=1,gcstoptheworld=1", "GOGC=50", "GOMAXPROCS=2")
	o := runProcess(t, nil, cmd)
	var sizes []uint64
	for _, m := range liveHeap.FindAllStringSubmatch(o.stderr, -1) {
		sizes = append(sizes, number(t, m[1], 10))
	}
	if o.status != statusOK || len(sizes) < 3 {
		t.Fatalf("status %d after %d collections\n%.600s", o.status, len(sizes), o.stderr)
	}
	later := sizes[len(sizes)/2:]
	slices.Sort(later)
	return later[len(later)/2], o.stdout
}

func TestQueriesKeepNothingOfOldRecordsAndFiles(t *testing.T) {
	t.Parallel()
	const most = 13 // MiB, of which 8 can be the untouched ballast
	dir := t.TempDir()
	var numbered []byte
	for i := range 30_000 {
		numbered = fmt.Appendf(numbered, "%08d", i)
	}
	writeFile(t, dir, "numbered", numbered)
	writeFile(t, dir, "large", []byte(strings.Repeat("a", 1<<20)))
	writeFile(t, dir, "small", []byte(strings.Repeat("\x01", 202)))
	writeFile(t, dir, "s.ini", []byte(`def P { n8 "y" n8 "x" } def main { 100 P "h" ... n8 "r" }`))
	patterns := []string{"-e", `buf 8 asc "s"`, "numbered", "--null-input"}
	large := append(slices.Repeat([]string{"large"}, 80), "-e", `buf 65536 asc "z" buf 65536 asc "a"`, "--null-input")
	small := append(slices.Repeat([]string{"small"}, 500), "-s", "s.ini")

	type run struct {
		args        []string
		query, ends string
	}
	runs := []run{
		{large, `add(inputs | length)`, "1280\n"},
		{append(patterns, "-o", "xml"), `inputs | {("k" + .s * 40): 1}`, "</records>\n"},
		{patterns, `add(inputs | range(40) | [1][0] + 0.5)`, "1800000\n"},
		{append(small, "--null-input"), `add(inputs + ($header.h | length)), $header.h[0]`, "101000\n{\"y\":1,\"x\":1}\n"},
		{small, `[., input, $header.h[0]]`, "[1,1,{\"y\":1,\"x\":1}]\n"},
		{small, `$header.h[0] | tojson | length`, strings.Repeat("13\n", 1000)},
		{small, `$header`, strings.Repeat(`{"h":[`+strings.Repeat(`{"y":1,"x":1},`, 99)+`{"y":1,"x":1}]}`+"\n", 1000)},
	}
	for _, call := range []string{
		`test($re)`, `match($re)`, `capture($re)`, `scan($re)`, `split($re; null)`, `(splits($re) | select(. == "y"))`,
		`sub($re; "")`, `gsub($re; "")`,
	} {
		runs = append(runs, run{patterns, `add(inputs.s | "x\(.)" as $re | $re + "y" | ` + call + ` | 1)`, "30000\n"})
	}
	for _, r := range runs {
		kept, output := keptMiB(t, dir, slices.Concat(r.args, []string{"-q", r.query})...)
		if kept > most || !strings.HasSuffix(output, r.ends) {
			t.Errorf("%s keeps %d MiB, and its output ends %q", r.query, kept, output[max(len(output)-100, 0):])
		}
	}
}
