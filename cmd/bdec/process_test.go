package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// start runs a command with a pipe at each end, and ends it with the test.
func start(t *testing.T, cmd *exec.Cmd) (stdin io.WriteCloser, stdout io.ReadCloser) {
	t.Helper()
	stdin, err := cmd.StdinPipe()
	if err == nil {
		stdout, err = cmd.StdoutPipe()
	}
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { kill(cmd) })
	return stdin, stdout
}

// kill ignores errors: they say that the process was killed, or had ended already.
func kill(cmd *exec.Cmd) {
	_ = cmd.Process.Kill()
	_ = cmd.Wait()
}

// A record that is held back makes this test hang.
func TestRecordsAppearWhileTheInputIsOpen(t *testing.T) {
	stdin, stdout := start(t, exec.Command("bdec", "-e", `n8 suppress "n"  buf n asc "word"`))
	lines := bufio.NewReader(stdout)
	for _, word := range []string{"a", "second", "end"} {
		fmt.Fprintf(stdin, "%c%s", len(word), word)
		if got, err := lines.ReadString('\n'); got != `{"word":"`+word+"\"}\n" {
			t.Fatalf("got %q (%v) for the word %s", got, err, word)
		}
	}
}

func TestKillLeavesNoSpool(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the open spool is found through /proc")
	}
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("bdec", "--once", "-e", `expr "[n8; end_addr()/2]" "middle"`)
	cmd.Env = append(cmd.Environ(), "TMPDIR="+dir)
	stdin, _ := start(t, cmd)
	// When the write returns, all but a pipe's worth has been read.
	if _, err := stdin.Write(make([]byte, 64<<20)); err != nil {
		t.Fatal(err)
	}
	descriptors, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", cmd.Process.Pid))
	if !slices.ContainsFunc(descriptors, func(fd string) bool {
		target, _ := os.Readlink(fd)
		return strings.HasPrefix(target, dir)
	}) {
		t.Fatal("no spool is open in TMPDIR")
	}
	kill(cmd)
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("TMPDIR holds %v (%v), want nothing", left, err)
	}
}
