package main

import (
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// A model is what kong has made of the tags in flags.go and rc.go. The help,
// the man page and the completions are written from it.
type model struct {
	main, rc *kong.Node
}

func newModel() model {
	return model{main: newParser(new(cli)).Model.Node, rc: newParser(new(rcCLI)).Model.Node}
}

func (m model) commands() []*kong.Node { return m.main.Children }

func (m model) isDefault(command *kong.Node) bool { return command == m.main.DefaultCmd }

// commandNames returns those that can be typed.
func (m model) commandNames() (names []string) {
	for _, command := range m.commands() {
		if !m.isDefault(command) {
			names = append(names, command.Name)
		}
	}
	return names
}

func (m model) usage(command *kong.Node) string {
	if m.isDefault(command) {
		return "bdec " + command.Tag.Get("usage")
	}
	return "bdec " + command.Name + " " + command.Tag.Get("usage")
}

// flagsOf returns the flags that a command takes.
func (m model) flagsOf(command *kong.Node) []*kong.Flag {
	if command.Name == rcName {
		return m.rc.Flags
	}
	return slices.DeleteFunc(slices.Clone(m.main.Flags), func(f *kong.Flag) bool { return !takes(command, f) })
}

// rcOwnFlags returns rc's flags, without those that every command has.
func (m model) rcOwnFlags() []*kong.Flag {
	return slices.DeleteFunc(slices.Clone(m.rc.Flags), isCommon)
}

func isCommon(f *kong.Flag) bool { return f.Group != nil && f.Group.Key == "common" }

// takes reports whether a command's "takes" tag lists a flag or its group.
func takes(command *kong.Node, f *kong.Flag) bool {
	listed := strings.Fields(command.Tag.Get("takes"))
	return isCommon(f) || slices.Contains(listed, f.Group.Key) || slices.Contains(listed, "--"+f.Name)
}

// groupTitle returns the heading under which the help lists a flag, or "".
func groupTitle(f *kong.Flag) string {
	if f.Group == nil {
		return ""
	}
	return f.Group.Title
}

func spellings(f *kong.Flag) []string {
	if f.Short != 0 {
		return []string{"-" + string(f.Short), "--" + f.Name}
	}
	return []string{"--" + f.Name}
}

func allSpellings(flags []*kong.Flag) (all []string) {
	for _, f := range flags {
		all = append(all, spellings(f)...)
	}
	return all
}
