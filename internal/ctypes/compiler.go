package ctypes

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/mattn/go-shellwords"

	"bdec/internal/atomicfile"
)

// A Compiler says how a header is compiled.
type Compiler struct {
	CC, CFlags string   // as those variables have them; no CC means cc
	Defines    []string // NAME or NAME=VALUE
	Include    []string // directories, or lists of them
}

// compile returns an object with the types of a file, and what the compiler said.
func (c Compiler) compile(path string) (object []byte, messages string, err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, "", fmt.Errorf("%s is a directory", path)
	}
	command, err := c.command(path)
	if err != nil {
		return nil, "", err
	}
	// A signal waits until the directory is gone.
	signals := catchSignals()
	defer releaseSignals(signals)
	dir, err := atomicfile.MakeScratchDir()
	if err != nil {
		return nil, "", fmt.Errorf("there is no place for the compiler's output: %w", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	// The file is included in an empty one, since a compiler would only precompile a header.
	empty := asOperand(filepath.Join(dir, "types"+sourceEnding(command[0], path)))
	output := asOperand(filepath.Join(dir, "types.o"))
	if err := os.WriteFile(empty, []byte("\n"), 0o600); err != nil {
		return nil, "", err
	}
	cmd := exec.Command(command[0], slices.Concat(command[1:], []string{"-include", asOperand(path), "-c", empty, "-o", output})...)
	if isStandardInput(path) {
		cmd.Stdin = os.Stdin
	}
	messages, err = run(cmd, signals)
	if _, ran := errors.AsType[*exec.ExitError](err); ran {
		return nil, "", errors.New(strings.TrimSpace(fmt.Sprintf("%s: %s cannot compile this (%v)\n%s", path, command[0], err, messages)))
	}
	if err != nil {
		return nil, "", fmt.Errorf("%s needs a C compiler (%w); install one, name one in CC, or give -s a program or an object that was built with -g", path, err)
	}
	object, err = os.ReadFile(output)
	if err != nil {
		return nil, "", fmt.Errorf("%s: %s made no object; see whether CC and CFLAGS are right", path, command[0])
	}
	return object, messages, nil
}

func isStandardInput(path string) bool {
	named, err := os.Stat(path)
	if err != nil {
		return false
	}
	stdin, err := os.Stdin.Stat()
	return err == nil && os.SameFile(named, stdin)
}

// command returns the compiler and its options.
func (c Compiler) command(path string) ([]string, error) {
	compiler, err := splitWords("CC", c.CC)
	if err != nil {
		return nil, err
	}
	if len(compiler) == 0 {
		compiler = []string{"cc"}
	}
	flags, err := splitWords("CFLAGS", c.CFlags)
	if err != nil {
		return nil, err
	}
	debug := []string{"-g", "-gdwarf", "-fno-eliminate-unused-debug-types"}
	command := slices.Concat(compiler, debug, slices.DeleteFunc(flags, hidesTypes))
	for _, define := range c.Defines {
		if define == "" {
			return nil, fmt.Errorf("%s: -D takes NAME or NAME=VALUE", path)
		}
		command = append(command, "-D"+define)
	}
	for _, list := range c.Include {
		for _, dir := range filepath.SplitList(list) {
			command = append(command, "-I"+asOperand(dir))
		}
	}
	return command, nil
}

func splitWords(variable, text string) ([]string, error) {
	parser := shellwords.NewParser()
	words, err := parser.Parse(text)
	if err != nil || parser.Position >= 0 {
		return nil, fmt.Errorf("%s cannot be split into words: close its quotes, and quote any of ; & | < > ( ), since no shell reads it", variable)
	}
	return words, nil
}

// hidesTypes reports whether an option changes no layout, but would keep the types out of the object.
func hidesTypes(option string) bool {
	name, _, _ := strings.Cut(option, "=")
	return slices.Contains([]string{"-g0", "-g1", "-gline-tables-only", "-gsplit-dwarf", "-fdebug-types-section", "-flto"}, name)
}

// asOperand keeps a path from being taken for an option, a file of options, or a place in the sysroot.
func asOperand(path string) string {
	if path != "" && !strings.ContainsAny(path[:1], "-@=$") {
		return path
	}
	return "." + string(filepath.Separator) + path
}

// sourceEnding tells the compiler the language.
func sourceEnding(compiler, path string) string {
	ending := strings.ToLower(filepath.Ext(path))
	isCPlusPlus := slices.Contains([]string{".hh", ".hpp", ".hxx", ".cc", ".cpp", ".cxx"}, ending)
	if isCPlusPlus || strings.Contains(filepath.Base(compiler), "++") {
		return ".cpp"
	}
	return ".c"
}

// run passes a signal on to the compiler, and puts it back in the channel.
func run(cmd *exec.Cmd, signals chan os.Signal) (messages string, err error) {
	var output bytes.Buffer
	cmd.Stdout = &output
	cmd.Stderr = &output
	cmd.WaitDelay = time.Second
	if err := cmd.Start(); err != nil {
		return "", err
	}
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()
	select {
	case err = <-done:
	case caught := <-signals:
		if cmd.Process.Signal(caught) != nil {
			_ = cmd.Process.Kill() // it may have ended
		}
		err = <-done
		select {
		case signals <- caught:
		default: // another has come
		}
	}
	if errors.Is(err, exec.ErrWaitDelay) {
		err = nil // a wrapper has left a server running
	}
	return strings.TrimSpace(output.String()), err
}

func catchSignals() chan os.Signal {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	return signals
}

// releaseSignals lets a signal that was caught have its usual effect.
func releaseSignals(signals chan os.Signal) {
	signal.Stop(signals)
	select {
	case caught := <-signals:
		self, err := os.FindProcess(os.Getpid())
		if err == nil && self.Signal(caught) == nil {
			time.Sleep(time.Second) // another thread may be the one to take it
		}
	default:
	}
}
