package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/trace"
	"slices"
	"strings"
	"testing"
)

// tracedMain is the command under Go's tracer, which writes to the file that
// the first argument names.
func tracedMain() {
	file, err := os.Create(os.Args[1])
	if err == nil {
		err = trace.Start(file)
	}
	if err != nil {
		panic(err)
	}
	c := &console{stdin: os.Stdin, stdout: &stdout{file: os.Stdout}, stderr: os.Stderr}
	c.run(os.Args[2:])
	trace.Stop()
	c.exit()
}

// handsOver reports whether the command starts a thread to format a document.
// The output cannot show that, but a trace names each goroutine's function.
func handsOver(t *testing.T, args ...string) bool {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trace")
	runProcess(t, nil, exec.Command("bdec-traced", append([]string{path}, args...)...))
	return bytes.Contains(readFile(t, path), []byte("(*handover).work"))
}

func TestDocumentIsTheSameOnTwoThreads(t *testing.T) {
	t.Setenv("GOMAXPROCS", "2") // or one core would make -j2 mean -j1
	text := workload(t, "times", "40000")
	damaged := slices.Concat(text[:len(text)*3/4], []byte(" ? ? ? ?"), text[len(text)*3/4:])
	packed := []byte{}
	for i := range 10_000 {
		member := compress(t, "zlib", fmt.Appendf(nil, "%020d", i))
		packed = append(append(packed, byte(len(member))), member...)
	}
	schema := writeFile(t, t.TempDir(), "s.ini", []byte(`def IN { buf 18 asc "text"  n16 valid "v!=0x3939" "v" }
		def OUT { n8 "n"  IN within n as zlib "in" }  def main { ... OUT "all" }`))
	for _, c := range []struct {
		data   []byte
		status status
		args   []string
	}{
		{text, statusOK, []string{"-s", example("times.bellows")}},
		{text, statusOK, []string{"-s", example("times.bellows"), "-q", ".shifts[-1]"}},
		{damaged, statusNonconforming, []string{"-s", example("times.bellows"), "-o", "ndjson"}},
		{workload(t, "pcap", "5000"), statusOK, []string{"-f", "pcap", "--whole"}},
		{packed, statusNonconforming, []string{"--whole", "-s", schema}},
		{text, statusOK, []string{"--whole", "-e", `buf ... "all"`}},
	} {
		path := writeFile(t, t.TempDir(), "in", c.data)
		one, two := decodeFile(t, path, append(c.args, "-j1")...), decodeFile(t, path, append(c.args, "-j2")...)
		if one != two || one.status != c.status || !strings.HasSuffix(one.stdout, "\n") {
			t.Errorf("%q: one thread gives %.300v\nand two give %.300v", c.args, one, two)
		}
		if !handsOver(t, append(c.args, "-j2", path)...) {
			t.Errorf("%q: the second thread never ran", c.args)
		}
		if handsOver(t, append(c.args, "-j1", path)...) {
			t.Errorf("%q: -j1 ran a second thread", c.args)
		}
	}
}
