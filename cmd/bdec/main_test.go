package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"bdec/internal/need"
)

const repository = "../.."

// TestMain puts the test binary on PATH as bdec, so that every test runs the
// command as a process of its own.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"bdec": main, "bdec-traced": tracedMain})
}

// An outcome is what a finished process left behind.
type outcome struct {
	stdout, stderr string
	status         status
}

// runBdec runs the command. Its standard input is a pipe that carries stdin.
func runBdec(t *testing.T, stdin []byte, args ...string) outcome {
	t.Helper()
	return runProcess(t, stdin, exec.Command("bdec", args...))
}

func runProcess(t testing.TB, stdin []byte, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(stdin), &stdout, &stderr
	cmd.Env = append(cmd.Environ(), "LC_ALL=C", "TZ=UTC")
	code, err := exitStatus(cmd.Run())
	if err != nil {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), code}
}

// exitStatus parts a process's own verdict from a failure to run it.
func exitStatus(err error) (status, error) {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return status(exit.ExitCode()), nil
	}
	return statusOK, err
}

// runPeer returns the output of another program, which must succeed.
func runPeer(t testing.TB, stdin []byte, tool string, args ...string) string {
	t.Helper()
	o := runProcess(t, stdin, exec.Command(need.Tool(t, tool), args...))
	if o.status != statusOK {
		t.Fatalf("%s %q: status %d\n%s", tool, args, o.status, o.stderr)
	}
	return o.stdout
}

// lintXML gives an output to xmllint, if it starts as XML does.
func lintXML(t testing.TB, output string) {
	t.Helper()
	if strings.HasPrefix(output, "<") {
		runPeer(t, []byte(output), "xmllint", "--noout", "-")
	}
}

// decodeFile runs bdec on a file by name and again through a pipe, and returns
// the first outcome. The two must differ only in the input's name.
func decodeFile(t *testing.T, path string, args ...string) outcome {
	t.Helper()
	named := runBdec(t, nil, append([]string{path}, args...)...)
	piped := runBdec(t, readFile(t, path), args...)
	if piped.stderr = strings.ReplaceAll(piped.stderr, "<stdin>", path); named != piped {
		t.Fatalf("bdec %q on %s\nby name: %.1000v\nby pipe: %.1000v", args, path, named, piped)
	}
	return named
}

// decodeClean returns the records of a file that must decode without a message.
func decodeClean[Record any](t *testing.T, path string, args ...string) []Record {
	t.Helper()
	o := decodeFile(t, path, args...)
	if o.status != statusOK || o.stderr != "" {
		t.Fatalf("bdec %q on %s: status %d\n%s", args, path, o.status, o.stderr)
	}
	return records[Record](t, o.stdout)
}

// records parses NDJSON. A number in an interface value keeps its digits.
func records[Record any](t *testing.T, text string) (all []Record) {
	t.Helper()
	for line := range strings.Lines(text) {
		var r Record
		d := json.NewDecoder(strings.NewReader(line))
		d.UseNumber()
		if err := d.Decode(&r); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		if _, err := d.Token(); err != io.EOF {
			t.Fatalf("more than one value in %s", line)
		}
		all = append(all, r)
	}
	return all
}

// sameRecords reports the first difference. An empty want would prove nothing.
func sameRecords[Record any](t *testing.T, got, want []Record) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		if !reflect.DeepEqual(got[i], want[i]) {
			t.Fatalf("record %d:\n got %+v\nwant %+v", i, got[i], want[i])
		}
	}
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("got %d records, want %d and at least one", len(got), len(want))
	}
}

func example(name string) string { return filepath.Join(repository, "examples", name) }

func sample(t *testing.T, name string) string {
	t.Helper()
	return need.Shared(t, "samples/"+name)
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// writeFile makes a file in dir, and returns its path.
func writeFile(t *testing.T, dir, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// number parses a peer's output. Base 0 goes by the prefix.
func number(t *testing.T, text string, base int) uint64 {
	t.Helper()
	n, err := strconv.ParseUint(text, base, 64)
	if err != nil {
		t.Fatal(err)
	}
	return n
}
