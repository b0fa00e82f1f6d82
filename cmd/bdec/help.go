package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"bdec/schema"
)

const helpOpening = `bdec decodes data by a description of its format, and prints the records.

Examples:
  cat dump | bdec -s fmt.ini | jq
  bdec -e 'n32 "time" n32 as float "volts"' -n 10 log.bin.gz
  bdec -f pcap -q 'select(.udp) | {timestamp, captured_length}' -o csv in.pcap

Usage:
  bdec -s SCHEMA [flags] [FILE...]   decode; no FILE, or -, is standard input
  bdec check SCHEMA...               report every fault in the schemas
  bdec explain -s SCHEMA [FILE]      show the layout, or a labelled hex dump
  bdec formats [NAME]                list the bundled schemas, or print one
  bdec edit -s SCHEMA -q UPDATE      copy the input, with fields changed; -i in place
  bdec encode -s SCHEMA              NDJSON in, the format's own bytes out
  bdec run PROGRAM [FILE]            run a BDPL program for what it prints
  bdec rc [-d] FILE...               Haiku's resource compiler; see bdec rc -h
`

const helpClosing = `
Exit status: 0 all input conformed, 1 some did not, 2 bad command line,
schema or query, 3 a read or write failed, 5 the query failed on some record.
`

const rcHelp = `Usage:
  bdec rc [flags] SCRIPT...     compile Haiku's rdef scripts to a .rsrc file
  bdec rc -d [flags] FILE...    turn resources back into a script

A file named - is standard input. The exit status is 1 after any error.

`

type helpCommand struct {
	model *kong.Application
	about string // a command
}

func (h helpCommand) run(c *console) {
	if h.about == "rc" {
		c.print(rcHelp + flagList(commandNamed(h.model, "rc").Flags))
		return
	}
	c.print(helpOpening + flagList(slices.Concat(commandNamed(h.model, defaultCommand).Flags, h.model.Flags)) + helpClosing)
}

func flagList(flags []*kong.Flag) string {
	var b strings.Builder
	group := ""
	for _, f := range flags {
		if f.Group != nil && f.Group.Key != group {
			group = f.Group.Key
			fmt.Fprintf(&b, "\n%s:\n", group)
		}
		spelling := "    --" + f.Name
		if f.Short != 0 {
			spelling = fmt.Sprintf("-%c, --%s", f.Short, f.Name)
		}
		fmt.Fprintf(&b, "  %-25s %s\n", spelling+" "+f.PlaceHolder, f.Help)
	}
	return b.String()
}

func unknownFlag(byName map[string]*kong.Flag, arg string) error {
	spelt, _, _ := strings.Cut(arg, "=")
	return fmt.Errorf("unknown flag %s%s", spelt, schema.DidYouMean(spelt, maps.Keys(byName)))
}
