package need

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// Tool returns the path of a program, which must have a row in the table of tools.
func Tool(t testing.TB, name string) string {
	t.Helper()
	find, listed := finders[name]
	if !listed {
		t.Fatalf("the program %s needs a row in internal/need/tools.go", name)
	}
	path, err := find()
	if err != nil {
		missing(t, err.Error())
	}
	return path
}

var commandWord = regexp.MustCompile(`(?m)(?:^|[|;&({])\s*(?:(?:do|then|else)\s+)?([a-z][\w-]*)(?:[ )]|$)`)

// ToolsOf calls Tool for each program in the table that shell commands run.
func ToolsOf(t testing.TB, commands string) {
	t.Helper()
	for _, m := range commandWord.FindAllStringSubmatch(commands, -1) {
		if _, listed := tools[m[1]]; listed {
			Tool(t, m[1])
		}
	}
}

// finders ask each program only once, as some take long to start.
var finders = func() map[string]func() (string, error) {
	all := map[string]func() (string, error){}
	for name, wanted := range tools {
		all[name] = sync.OnceValues(func() (string, error) { return wanted.find(name) })
	}
	return all
}()

// find looks no further than the first program of that name, which is the one
// that a shell would run.
func (wanted tool) find(name string) (string, error) {
	// An ordinary user's PATH often lacks the directories of sfdisk and its like.
	for _, dir := range []string{"", "/usr/sbin/", "/sbin/"} {
		if path, err := exec.LookPath(dir + name); err == nil {
			return path, wanted.check(path)
		}
	}
	return "", fmt.Errorf("the program %s is not installed", name)
}

func (wanted tool) check(path string) error {
	if wanted == posix {
		return nil
	}
	answer := ask(path, wanted.ask)
	m := regexp.MustCompile("(?m)" + wanted.says).FindStringSubmatch(answer)
	switch {
	case m == nil:
		return fmt.Errorf("%s is another program than the tests need: to %s it says %.80q", path, wanted.ask, answer)
	case wanted.oldest != "" && slices.Compare(versionParts(m[1]), versionParts(wanted.oldest)) < 0:
		return fmt.Errorf("%s is version %s, and the tests need %s or later", path, m[1], wanted.oldest)
	}
	return nil
}

// ask ignores the exit status, as some programs give their usage as a failure.
func ask(path, argument string) string {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, path, argument)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	cmd.WaitDelay = time.Second
	answer, _ := cmd.CombinedOutput()
	return string(answer)
}

func versionParts(version string) []int {
	var parts []int
	for digits := range strings.SplitSeq(version, ".") {
		n, _ := strconv.Atoi(digits) // nothing after a last dot counts as 0
		parts = append(parts, n)
	}
	return parts
}
