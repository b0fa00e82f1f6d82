package main

import (
	"fmt"
	"strings"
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

type helpCommand struct{ about string }

func (h helpCommand) run(c *console) {
	model := new(cli)
	if h.about == "rc" {
		c.print(rcHelp + flagList(appendFlags(nil, model.subcommand("rc").value, "")))
		return
	}
	text := "bdec: " + summary + ".\n\nExamples:\n" + examples + "\nUsage:\n"
	for _, command := range model.subcommands() {
		text += fmt.Sprintf("  %-34s %s\n", usage(command), command.help)
	}
	c.print(text + flagList(model.flags(widestCommand)) + "\nExit status: " + exitStatuses + "\n")
}

func usage(command subcommand) string {
	return strings.Replace("bdec "+command.name, " "+defaultCommand, "", 1) + " " + command.usage
}

func (line *cli) commandNames() (names []string) {
	for _, command := range line.subcommands() {
		if command.name != defaultCommand {
			names = append(names, command.name)
		}
	}
	return names
}

func flagList(flags []flag) string {
	var b strings.Builder
	group := ""
	for _, f := range flags {
		if f.group != group {
			group = f.group
			fmt.Fprintf(&b, "\n%s:\n", group)
		}
		spelling := strings.Join(f.spellings(), ", ")
		if f.short == "" {
			spelling = "    " + spelling
		}
		fmt.Fprintf(&b, "  %-25s %s\n", spelling+" "+f.placeholder(), f.help())
	}
	return b.String()
}
