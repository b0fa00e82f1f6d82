//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"bdec/internal/need"
	"bdec/internal/pipeline"
)

// readDir returns the contents of the files in a directory, by their names.
func readDir(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, entry := range entries {
		files[entry.Name()] = string(readFile(t, filepath.Join(dir, entry.Name())))
	}
	return files
}

// sameAsAlone holds a run with --output-dir to what a run for each input prints, says and ends with.
func sameAsAlone(t *testing.T, inputs [][]byte, ending string, args ...string) {
	t.Helper()
	in := t.TempDir()
	out := t.TempDir()
	var paths []string
	var want outcome
	wantFiles := map[string]string{}
	for i, data := range inputs {
		path := writeFile(t, in, fmt.Sprintf("%d.in", i), data)
		paths = append(paths, path)
		name := fmt.Sprint(i, ending)
		alone := runBdec(t, nil, append(slices.Clone(args), path)...)
		want.status = max(want.status, alone.status)
		want.stderr += alone.stderr
		if alone.status == statusOK {
			wantFiles[name] = alone.stdout
		} else {
			want.stderr += fmt.Sprintf("bdec: %s: %s is not written\n", path, filepath.Join(out, name))
		}
	}
	if len(wantFiles) < 2 {
		t.Fatalf("too few inputs are good: %s", want.stderr)
	}
	if got := runBdec(t, nil, slices.Concat(args, []string{"--output-dir", out}, paths)...); got != want {
		t.Errorf("got  %.2000v\nwant %.2000v", got, want)
	}
	gotFiles := readDir(t, out)
	for name, text := range wantFiles {
		if got, exists := gotFiles[name]; got != text || !exists {
			t.Errorf("%s has %.300q, want %.300q", name, got, text)
		}
	}
	if len(gotFiles) != len(wantFiles) {
		t.Errorf("there are %d files, want %d", len(gotFiles), len(wantFiles))
	}
}

func TestOutputsSideBySideAreThoseOfSingleRuns(t *testing.T) {
	// After a byte of header come words. One input is empty, one is cut, and one is large enough to be split.
	words := [][]byte{
		[]byte("\x01abcd"), []byte("\x02efgh"), nil, []byte("\x01ijk"), []byte("\x03"),
		bytes.Repeat([]byte("\x02"), pipeline.SmallFile+1), []byte("\x01lmnopq"), []byte("\x02rs"), []byte("\x01tuvw"),
	}
	for _, c := range []struct {
		ending string
		args   []string
	}{
		{".ndjson", []string{"--header", "--meta"}},
		{".xml", []string{"-o", "xml"}},
		{".xml", []string{"-o", "xml", "--whole"}},
		{".csv", []string{"-o", "csv", "--skip", "1", "-n", "2"}},
		{".tsv", []string{"-o", "tsv", "-q", `{("k\($header.n)"): .}`}},
		{".tree", []string{"-o", "tree"}},
		{".txt", []string{"-r", "-q", `"\(input_filename) \($header.n) \(.)"`}},
		{".ndjson", []string{"--slurp", "-q", "length"}},
		{".ndjson", []string{"--null-input", "-q", "input"}},
		{".2-of-2.ndjson", []string{"--shard", "2/2"}},
		{".in", []string{"edit", "-n", "2", "-q", ". + 1"}},
	} {
		t.Run(strings.Join(c.args, " "), func(t *testing.T) {
			sameAsAlone(t, words, c.ending, append(c.args, "-e", `n8 "n"  ... n16 "words"`)...)
		})
	}
	t.Run("a schema that reads its input", func(t *testing.T) {
		layout := writeFile(t, t.TempDir(), "s.ini", []byte(`set N [n8;0]  def main { buf N "b" }`))
		sameAsAlone(t, slices.Concat(words[2:3], words[:5], words[6:]), ".xml", "-s", layout, "-o", "xml")
	})
	t.Run("many messages", func(t *testing.T) {
		long := bytes.Repeat([]byte{7}, maxHeldBytes)
		sameAsAlone(t, [][]byte{{1}, long, {2}, long[1:], {3}}, ".ndjson", "-e", `n8 "v"`, "-q", "debug")
	})
}

func TestOutputsSideBySideInEveryLanguage(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct {
		file, schema, ending string
		inputs               []string
		args                 []string
	}{
		{file: "a.blw", schema: "pair::Name\nx::Integer y::Float\n", ending: ".xml", inputs: []string{"1 2.50\n", "3 x\n", "4 5\n"}},
		{
			file: "b.blw", schema: "list::Name\n#row::Integer\neach row\n  v::Integer\nchae\n", ending: ".csv",
			inputs: []string{"2\n1\n2\n", "2\n3\n", "1\n4\n"}, args: []string{"--each", "rows", "-o", "csv"},
		},
		{
			file: "c.rdef", schema: "type pair { int8 a, int8 b };", ending: ".ndjson",
			inputs: []string{"ab", "c", "defg"}, args: []string{"--root", "pair"},
		},
		{
			file: "d.ini", schema: `def main { n8 "n"  buf n asc "s" }`, ending: ".bin",
			inputs: []string{`{"s":"a"}`, `{"t":1}`, `{"s":"bc"} {"s":""}`}, args: []string{"encode"},
		},
	} {
		t.Run(c.file, func(t *testing.T) {
			var inputs [][]byte
			for _, text := range slices.Repeat(c.inputs, 3) {
				inputs = append(inputs, []byte(text))
			}
			sameAsAlone(t, inputs, c.ending, append(c.args, "-s", writeFile(t, dir, c.file, []byte(c.schema)))...)
		})
	}
	t.Run("BDPL", func(t *testing.T) {
		packet := append([]byte{0x47, 0x01, 0x00, 0x10}, make([]byte, 184)...)
		inputs := [][]byte{packet, packet[:100], bytes.Repeat(packet, 3)}
		sameAsAlone(t, slices.Repeat(inputs, 3), ".ndjson", "-s", example("mpegts.bdl"))
	})
	t.Run("BEST/2", func(t *testing.T) {
		const job = "ecu: E;\norigin: O;\nrevision: 1.0;\nauthor: A;\n" +
			"job (name: INITIALISIERUNG; result: DONE; type: int; defrslt: ;) { DONE = 1; }\n" +
			"job (name: LEVEL; result: V; type: int; defrslt: ;) {\n" +
			"  unsigned char ask[] = {0x17, 0x04, 0x0B}; unsigned char reply[];\n" +
			"  send_and_receive(reply, ask); V = reply[3];\n}\n"
		inputs := [][]byte{[]byte("17 04 0B\n17 05 A0 3C 8E\n"), []byte("17 04 0B\n17 05 A0 3C 00\n"), []byte("17 04 0B\n17 05 A0 01 B3\n")}
		sameAsAlone(t, slices.Repeat(inputs, 3), ".ndjson", "-s", writeFile(t, dir, "e.b2v", []byte(job)), "--framing", "ds2", "--job", "LEVEL")
	})
}

func TestMessagesOfOutputsSideBySideKeepTheirOrder(t *testing.T) {
	in := t.TempDir()
	args := []string{"-e", `buf 2 asc "s"`, "-o", "csv", "-q", "{s: (.s | stderr)}", "--output-dir", t.TempDir()}
	want := ""
	for i := range 3 * maxInputsAhead {
		text := fmt.Sprintf("%c%c", 'a'+i/26%26, 'a'+i%26)
		args = append(args, writeFile(t, in, fmt.Sprint(i), []byte(text)))
		want += text
	}
	if got := runBdec(t, nil, args...); got != (outcome{stderr: want}) {
		t.Errorf("got %+v", got)
	}
}

func TestSignalLeavesNoPartOfAnOutput(t *testing.T) {
	in := t.TempDir()
	out := t.TempDir()
	cmd := exec.Command("bdec", "-e", `n8 "v"`, "-q", "empty", "--output-dir", out, writeFile(t, in, "whole", []byte{1}), "/dev/stdin")
	stdin, _ := start(t, cmd)
	// When the write returns, all but a pipe's worth has been read.
	if _, err := stdin.Write(make([]byte, 4<<20)); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	state, _ := cmd.Process.Wait()
	left := readDir(t, out)
	if _, hasWhole := left["whole.ndjson"]; !hasWhole || len(left) != 1 || state.Sys().(syscall.WaitStatus).Signal() != syscall.SIGTERM {
		t.Errorf("%v leaves %v", state, left)
	}
}

// A limit on the size of files fails a write part of the way, as a full disk does.
func TestFullDiskLeavesNoPartOfAnOutput(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "large", make([]byte, 5000))
	writeFile(t, dir, "small", []byte{1})
	cmd := exec.Command(need.Tool(t, "bash"), "-c", `ulimit -f 1; exec bdec -e 'n8 "v"' -o xml --output-dir out large small`)
	cmd.Dir = dir
	want := outcome{status: statusIO, stderr: "bdec: cannot write out/large.xml: file too large\nbdec: large: out/large.xml is not written\n"}
	if got := runProcess(t, nil, cmd); got != want {
		t.Errorf("got %+v", got)
	}
	left := readDir(t, filepath.Join(dir, "out"))
	if len(left) != 1 || left["small.xml"] != "<records>\n  <record>\n    <v>1</v>\n  </record>\n</records>\n" {
		t.Errorf("it leaves %q", left)
	}
}

func TestOutputsOweNothingToATerminal(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "in", []byte("\x1bc"))
	const commands = `export TERM=xterm; unset NO_COLOR
		bdec -e 'buf 2 asc "s"' -o tree --output-dir out in &&
		bdec -e 'buf 2 asc "s"' -r -q .s --output-dir out in &&
		bdec edit -e 'n8 "v"' -q '.v += 1' --output-dir out in`
	cmd := exec.Command(need.Tool(t, "script"), "-qec", commands, "/dev/null")
	cmd.Dir = dir
	if o := runProcess(t, nil, cmd); o.status != statusOK {
		t.Fatalf("got %+v", o)
	}
	files := readDir(t, filepath.Join(dir, "out"))
	isPlainTree := regexp.MustCompile(`\A[^\x1b]+\z`).MatchString(files["in.tree"])
	if !isPlainTree || files["in.txt"] != "\x1bc\n" || files["in"] != "\x1cd" {
		t.Errorf("the files are %q", files)
	}
}
