package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"bdec/decode"
	"bdec/schema"
)

// A console is the process's streams, and the status so far.
type console struct {
	stdin  *os.File
	stdout *stdout
	stderr io.Writer
	asJSON bool // for --errors json
	strict bool // for --strict

	// A thread of a batch has a console of its own, which knows the input that it is at.
	turn       *turn  // passes the messages on; nil for the process's console
	outputName string // of that input's output
	refused    bool   // the command line, the schema or the query is at fault

	notices sync.Map // the texts that noticeOnce has printed

	mu            sync.Mutex // guards what follows, which timers and signals use too
	status        status
	progressWidth int  // of the progress line on the terminal, or 0 if there is none
	midLine       bool // a program or a query has left a line of standard error open
}

// A message is one line of --errors json.
type message struct {
	Level   string  `json:"level"`
	Message string  `json:"message"`
	File    string  `json:"file,omitempty"`
	Record  *int64  `json:"record,omitempty"`
	Offset  *uint64 `json:"offset,omitempty"`
	Line    uint64  `json:"line,omitempty"`
	Column  int     `json:"column,omitempty"`
	Schema  string  `json:"schema,omitempty"`
	Hint    string  `json:"hint,omitempty"`
	Output  string  `json:"output,omitempty"`
	*totals
}

func (s status) level() string {
	if s == statusOK {
		return "info"
	}
	return "error"
}

func (c *console) raise(s status) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.status = max(c.status, s)
}

// swapStatus sets the status, and returns what it was.
func (c *console) swapStatus(s status) (was status) {
	c.mu.Lock()
	defer c.mu.Unlock()
	was = c.status
	c.status = s
	return was
}

// tell writes to standard error: m under --errors json, and otherwise text.
func (c *console) tell(m message, text string) {
	if c.turn != nil {
		c.turn.say(len(text)+len(m.Message), func(process *console) { process.tell(m, text) })
		return
	}
	if c.asJSON {
		var line strings.Builder
		e := json.NewEncoder(&line)
		e.SetEscapeHTML(false)
		m.File = schema.UTF8Name(m.File)
		_ = e.Encode(m) // it has only strings and finite numbers
		text = line.String()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.eraseProgress()
	c.midLine = !strings.HasSuffix(text, "\n")
	c.write(text)
}

// write ignores a failure, as there is nobody left to tell.
func (c *console) write(text string) { _, _ = io.WriteString(c.stderr, text) }

func (c *console) eraseProgress() {
	if c.progressWidth > 0 {
		c.write("\r" + strings.Repeat(" ", c.progressWidth) + "\r")
	}
	c.progressWidth = 0
}

func line(text string) string { return "bdec: " + schema.Printable(text) + "\n" }

func (c *console) failf(s status, format string, args ...any) {
	c.raise(s)
	text := fmt.Sprintf(format, args...)
	c.tell(message{Level: s.level(), Message: schema.Printable(text)}, line(text))
}

// failOn is failf for a message about one file.
func (c *console) failOn(name string, s status, format string, args ...any) {
	c.raise(s)
	text := fmt.Sprintf(format, args...)
	c.tell(message{Level: s.level(), File: name, Message: schema.Printable(text)}, line(name+": "+text))
}

// noticeOnce prints a text unless the run has printed it already.
func (c *console) noticeOnce(text string) {
	if c.turn != nil {
		c.turn.say(len(text), func(process *console) { process.noticeOnce(text) })
		return
	}
	_, told := c.notices.LoadOrStore(text, struct{}{})
	if !told {
		c.tell(message{Level: "warning", Message: text}, line("warning: "+text))
	}
}

// show prints the messages about a schema or a query.
func (c *console) show(d *schema.Diagnostics) {
	for _, one := range d.All() {
		m := message{Level: "error", Message: one.Message, File: one.File, Line: uint64(one.Line), Column: one.Column}
		if one.Warning {
			m.Level = "warning"
		}
		c.tell(m, one.Text)
	}
}

// diagnose prints a loader's messages, and reports whether there was no error.
func (c *console) diagnose(l *schema.Loader, onError status) bool {
	c.show(&l.Diagnostics)
	if l.Failed() {
		c.raise(onError)
		c.refused = c.refused || onError == statusUsage
	}
	return !l.Failed()
}

// refuse reports a fault in the command line or the schema.
func (c *console) refuse(err error) {
	c.refused = true
	if placed, ok := errors.AsType[*decode.SchemaError](err); ok {
		c.raise(statusUsage)
		c.show(placed.Diagnostics)
		return
	}
	c.failf(statusUsage, "%v", err)
}

// print writes to standard output.
func (c *console) print(text string) {
	_, err := io.WriteString(c.stdout, text)
	c.checkWrite(err)
}

// checkWrite reports a failed write, except to a reader that has had enough.
func (c *console) checkWrite(err error) {
	switch {
	case err == nil:
	case c.outputName != "":
		c.failf(statusIO, "cannot write %s: %v", c.outputName, cause(err))
	case !isClosedPipe(err):
		c.failf(statusIO, "cannot write the output: %v", cause(err))
	}
}

// cause strips the operation and the path from an error of the system's.
func cause(err error) error {
	if pathErr, ok := err.(*os.PathError); ok { //nolint:errorlint // a wrapper has more to say
		return pathErr.Err
	}
	if linkErr, ok := err.(*os.LinkError); ok { //nolint:errorlint // likewise
		return linkErr.Err
	}
	return err
}

// withPath leaves the path in an error of the system's, without the operation.
func withPath(err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		return fmt.Errorf("%s: %w", pathErr.Path, pathErr.Err)
	}
	return err
}
