package main

import (
	"fmt"
	"strings"

	"github.com/alecthomas/kong"
)

const summary = "decode data by a description of its format, and print the records"

const examples = `  cat dump | bdec -s fmt.ini | jq
  bdec -e 'n32 "time" n32 as float "volts"' -n 10 log.bin.gz
  bdec -f pcap -q 'select(.udp) | {timestamp, captured_length}' -o csv in.pcap
`

const exitStatuses = `0 all input conformed, 1 some did not, 2 bad command line,
schema or query, 3 a read or write failed, 5 the query failed on some record.`

const rcHelp = `Usage:
  bdec rc [flags] SCRIPT...     compile Haiku's rdef scripts to a .rsrc file
  bdec rc -d [flags] FILE...    turn resources back into a script

A file named - is standard input. The exit status is 1 after any error.

`

// helpAbout returns the help for a command.
func helpAbout(name string) string {
	if name == rcName {
		return rcHelpText()
	}
	return helpText()
}

func rcHelpText() string { return rcHelp + flagList(newModel().rcOwnFlags()) }

func helpText() string {
	m := newModel()
	text := "bdec: " + summary + ".\n\nExamples:\n" + examples + "\nUsage:\n"
	for _, command := range m.commands() {
		text += fmt.Sprintf("  %-34s %s\n", m.usage(command), command.Help)
	}
	return text + flagList(m.main.Flags) + "\nExit status: " + exitStatuses + "\n"
}

func flagList(flags []*kong.Flag) string {
	var b strings.Builder
	group := ""
	for _, f := range flags {
		if groupTitle(f) != group {
			group = groupTitle(f)
			fmt.Fprintf(&b, "\n%s:\n", group)
		}
		spelling := strings.Join(spellings(f), ", ")
		if f.Short == 0 {
			spelling = "    " + spelling
		}
		fmt.Fprintf(&b, "  %-25s %s\n", spelling+" "+f.PlaceHolder, f.Help)
	}
	return b.String()
}
