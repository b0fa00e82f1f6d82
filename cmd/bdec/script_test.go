package main

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"bdec/internal/need"
)

type testKey struct{}

// TestScripts runs the transcripts. Beside testscript's own commands, they have:
//
//	status N PROGRAM ARG...   run it, and require that exit status
//	prints LINE...            standard output was exactly these lines
//	says LINE...              standard error was exactly these lines
//	bytes HEX...              standard output was exactly these bytes
//	unhex FILE HEX...         write those bytes
//	need TOOL...              skip the rest unless they are installed
//
// $EXAMPLES is the directory of example schemas.
func TestScripts(t *testing.T) {
	examples, err := filepath.Abs(example(""))
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "../../testdata/script",
		RequireExplicitExec: true,
		RequireUniqueNames:  true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": scriptCommand(2, statusCommand),
			"prints": scriptCommand(0, linesCommand("stdout")),
			"says":   scriptCommand(0, linesCommand("stderr")),
			"bytes":  scriptCommand(1, bytesCommand),
			"unhex":  scriptCommand(1, unhexCommand),
			"need":   scriptCommand(1, needCommand),
		},
	})
}

func scriptCommand(minArgs int, run func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < minArgs {
			ts.Fatalf("this command takes no ! and at least %d arguments", minArgs)
		}
		run(ts, args)
	}
}

func statusCommand(ts *testscript.TestScript, args []string) {
	need.ToolsOf(ts.Value(testKey{}).(testing.TB), strings.Join(args[1:], "\n"))
	got, err := exitStatus(ts.Exec(args[1], args[2:]...))
	if ts.Check(err); strconv.Itoa(int(got)) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
	lintXML(ts.Value(testKey{}).(testing.TB), ts.ReadFile("stdout"))
}

func linesCommand(stream string) func(*testscript.TestScript, []string) {
	return func(ts *testscript.TestScript, lines []string) {
		if want := strings.Join(append(lines, ""), "\n"); ts.ReadFile(stream) != want {
			ts.Fatalf("%s differs; want:\n%s", stream, want)
		}
	}
}

func bytesCommand(ts *testscript.TestScript, args []string) {
	if got, want := hex.EncodeToString([]byte(ts.ReadFile("stdout"))), strings.Join(args, ""); got != want {
		ts.Fatalf("stdout differs:\n got %s\nwant %s", got, want)
	}
}

func unhexCommand(ts *testscript.TestScript, args []string) {
	data, err := hex.DecodeString(strings.Join(args[1:], ""))
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o666))
}

func needCommand(ts *testscript.TestScript, tools []string) {
	for _, tool := range tools {
		need.Tool(ts.Value(testKey{}).(testing.TB), tool)
	}
}
