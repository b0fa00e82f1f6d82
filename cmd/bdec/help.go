package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"bdec/schema"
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
	model := fullModel()
	if h.about == "rc" {
		c.print(rcHelp + flagList(commandNamed(model, "rc").Flags))
		return
	}
	text := "bdec: " + summary + ".\n\nExamples:\n" + examples + "\nUsage:\n"
	for _, command := range model.Children {
		text += fmt.Sprintf("  %-34s %s\n", usage(command), command.Help)
	}
	c.print(text + flagList(generalFlags(model)) + "\nExit status: " + exitStatuses + "\n")
}

func usage(command *kong.Node) string {
	return strings.Replace("bdec "+command.Name, " "+defaultCommand, "", 1) + " " + command.Tag.Get("usage")
}

func commandNames(model *kong.Application) (names []string) {
	for _, command := range model.Children {
		if command.Name != defaultCommand {
			names = append(names, command.Name)
		}
	}
	return names
}

// flagsOf returns the flags that are shown for a command.
func flagsOf(model *kong.Application, command *kong.Node) []*kong.Flag {
	return slices.DeleteFunc(slices.Concat(command.Flags, model.Flags), func(f *kong.Flag) bool { return f.Hidden || f.Help == "" })
}

// generalFlags returns those of all commands but rc. Edit has them all.
func generalFlags(model *kong.Application) []*kong.Flag {
	return flagsOf(model, commandNamed(model, "edit"))
}

func flagList(flags []*kong.Flag) string {
	var b strings.Builder
	group := ""
	for _, f := range flags {
		if f.Group != nil && f.Group.Key != group {
			group = f.Group.Key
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

func unknownFlag(byName map[string]*kong.Flag, arg string) error {
	spelt, _, _ := strings.Cut(arg, "=")
	return fmt.Errorf("unknown flag %s%s", spelt, schema.DidYouMean(spelt, maps.Keys(byName)))
}
