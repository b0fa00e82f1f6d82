// Command bdec decodes data by a description of its format, and prints the
// records as NDJSON or in another text format.
package main

import (
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"bdec/decode/input"
	"bdec/schema"
)

const version = "0.1.0"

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

func main() {
	// A closed pipe then shows as an error from the write, and the status is ours.
	signal.Ignore(syscall.SIGPIPE)
	input.EnlargePipe(os.Stdout)
	c := &console{stdin: os.Stdin, stdout: &stdout{file: os.Stdout}, stderr: os.Stderr}
	c.run(os.Args[1:])
	c.exit()
}

func (c *console) run(args []string) {
	if len(args) > 0 && args[0] == rcName {
		if err := c.runRC(args[1:]); err != nil {
			c.refuseArgs(args, err, statusRC, "Try 'bdec rc --help'.")
		}
	} else if err := c.runCommandLine(args); err != nil {
		c.refuseArgs(args, err, statusUsage, "Try 'bdec --help'.")
	}
}

func (c *console) refuseArgs(args []string, err error, s status, hint string) {
	c.asJSON = wantsJSONErrors(args)
	c.raise(s)
	c.tell(message{Level: s.level(), Message: schema.Printable(err.Error()), Hint: hint}, line(err.Error())+hint+"\n")
}

// exit may be called from any goroutine.
func (c *console) exit() {
	c.stdout.yieldToSignal()
	c.mu.Lock()
	c.eraseProgress()
	os.Exit(int(c.status))
}

func versionText() string {
	text := "bdec " + version
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				text += fmt.Sprintf(" (%.12s)", s.Value)
			}
		}
	}
	return text + "\n"
}
