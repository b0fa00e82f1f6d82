// Command bdec decodes data by a description of its format, and prints the
// records as NDJSON or in another text format.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"bdec/decode"
	"bdec/decode/input"
	"bdec/schema"
)

// A status is an exit status. Of several, the highest wins.
type status int

const (
	statusOK status = iota
	statusNonconforming
	statusUsage
	statusIO
	_
	statusQuery
)

// A console is the process's streams, and the status so far.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	status         status
}

func main() {
	// A closed pipe then shows as an error from the write, and the status is ours.
	signal.Ignore(syscall.SIGPIPE)
	input.EnlargePipe(os.Stdout)
	os.Exit(run(os.Args[1:], &console{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}))
}

func run(args []string, c *console) int {
	cmd, err := parseArgs(args)
	switch {
	case err == nil:
		cmd.run(c)
	case len(args) > 0 && args[0] == "rc":
		c.failf(statusRC, "%v", err)
		c.say("Try 'bdec rc --help'.\n")
	default:
		c.failf(statusUsage, "%v", err)
		c.say("Try 'bdec --help'.\n")
	}
	return int(c.status)
}

func (c *console) raise(s status) { c.status = max(c.status, s) }

// say writes to standard error. If that fails, there is nobody left to tell.
func (c *console) say(text string) { _, _ = io.WriteString(c.stderr, text) }

func (c *console) failf(s status, format string, args ...any) {
	c.raise(s)
	c.say("bdec: " + schema.Printable(fmt.Sprintf(format, args...)) + "\n")
}

// refuse reports a fault in the command line or the schema.
func (c *console) refuse(err error) {
	if placed, ok := errors.AsType[*decode.SchemaError](err); ok {
		c.raise(statusUsage)
		c.say(placed.String())
		return
	}
	c.failf(statusUsage, "%v", err)
}

// print writes to standard output.
func (c *console) print(text string) {
	_, err := io.WriteString(c.stdout, text)
	c.wrote(err)
}

// wrote reports a failed write, except to a reader that has had enough.
func (c *console) wrote(err error) {
	if err != nil && !errors.Is(err, syscall.EPIPE) {
		c.failf(statusIO, "cannot write the output: %v", cause(err))
	}
}

// cause strips the operation and the path from an error of the system's.
func cause(err error) error {
	if pathErr, ok := err.(*os.PathError); ok { //nolint:errorlint // a wrapper has more to say
		return pathErr.Err
	}
	return err
}

// named leaves the path in an error of the system's, without the operation.
func named(err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		return fmt.Errorf("%s: %w", pathErr.Path, pathErr.Err)
	}
	return err
}

type versionCommand struct{}

func (versionCommand) run(c *console) {
	version := "0.1.0"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				version += fmt.Sprintf(" (%.12s)", s.Value)
			}
		}
	}
	c.print("bdec " + version + "\n")
}
