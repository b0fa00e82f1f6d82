//go:build promises

// Package promises holds today's bdec to its latest release: scripts and programs
// written against that keep working, and what it stored still opens.
// Run it with `make promises`.
package promises

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const releaseCommit = "f80603a"

// A build is a source tree, and the command made from it.
type build struct {
	tree, command string
}

var (
	release, today build
	generator      string // the release's, so that the inputs stay as they were
)

func TestMain(m *testing.M) {
	scratch, err := os.MkdirTemp("", "bdec-promises")
	if err == nil {
		err = buildBoth(scratch)
	}
	code := 1
	if err == nil {
		code = m.Run()
	} else {
		fmt.Fprintln(os.Stderr, err)
	}
	_ = os.RemoveAll(scratch)
	os.Exit(code)
}

func buildBoth(scratch string) error {
	root, err := filepath.Abs("../..")
	if err != nil {
		return err
	}
	today = build{root, filepath.Join(scratch, "today")}
	release = build{filepath.Join(scratch, "source"), filepath.Join(scratch, "release")}
	generator = filepath.Join(scratch, "gen")
	archive := filepath.Join(scratch, "source.tar")
	steps := []struct {
		dir     string
		command []string
	}{
		{root, []string{"git", "archive", "--prefix=source/", "-o", archive, releaseCommit}},
		{scratch, []string{"tar", "-xf", archive}},
		{release.tree, []string{"go", "build", "-trimpath", "-o", release.command, "./cmd/bdec"}},
		{release.tree, []string{"go", "build", "-trimpath", "-o", generator, "./scripts/bench/gen"}},
		{root, []string{"go", "build", "-trimpath", "-o", today.command, "./cmd/bdec"}},
	}
	for _, step := range steps {
		if _, err := output(step.dir, step.command...); err != nil {
			return err
		}
	}
	return nil
}

// output runs a program that must succeed.
func output(dir string, command ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &stderr)
	}
	return out, nil
}

func mustOutput(t *testing.T, dir string, command ...string) []byte {
	t.Helper()
	out, err := output(dir, command...)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// An outcome is what a script can rely on. The wording of messages may change.
type outcome struct {
	stdout string
	status int
}

// run works in the release's tree, so that both commands read the release's schemas.
func (b build) run(t *testing.T, stdin []byte, args ...string) outcome {
	t.Helper()
	cmd := exec.Command(b.command, args...)
	cmd.Dir = release.tree
	cmd.Stdin = bytes.NewReader(stdin)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return outcome{string(out), exit.ExitCode()}
	}
	if err != nil {
		t.Fatal(err)
	}
	return outcome{string(out), 0}
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}
