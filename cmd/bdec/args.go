package main

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"bdec/schema"
)

const (
	defaultCommand = "decode"
	widestCommand  = "edit" // it has the flags of all but rc
)

// A setting is a flag as it was given, by its long name.
type setting struct{ name, value string }

func parseArgs(args []string) (command, error) {
	line := new(cli)
	name, settings, operands, err := line.sortArgs(args)
	given := func(name string) bool { return slices.Contains(settings, setting{name, "true"}) }
	switch {
	case err != nil:
		return nil, err
	case given("help"):
		return helpCommand{name}, nil
	case given("man"):
		return manCommand{}, nil
	case given("version"):
		return versionCommand{}, nil
	case name == defaultCommand && settings == nil && len(operands) > 0 && operands[0] == "help":
		return helpCommand{operands[len(operands)-1]}, nil
	}
	if err := apply(line.flags(name), settings, name); err != nil {
		return nil, err
	}
	symbols, variables := pairSymbolFiles(settings), queryVariables(settings)
	line.Check.symbolFiles = symbols
	for _, cmd := range []*decodeCommand{&line.Decode, &line.Explain.decodeCommand, &line.Edit.decodeCommand, &line.Encode.decodeCommand} {
		cmd.symbolFiles, cmd.variables = symbols, variables
	}
	chosen := line.subcommand(name).value
	chosen.FieldByName(operandsField).Set(reflect.ValueOf(operands))
	return chosen.Addr().Interface().(command), nil
}

// apply gives a command's flags their defaults, and then their settings.
func apply(flags []flag, settings []setting, command string) (err error) {
	for _, f := range flags {
		if text, ok := f.tag.Lookup("default"); ok {
			err = cmp.Or(err, f.set(text))
		}
	}
	for _, s := range settings {
		i := slices.IndexFunc(flags, func(f flag) bool { return f.name == s.name })
		if i < 0 {
			return fmt.Errorf("--%s does not apply to %s", s.name, command)
		}
		err = cmp.Or(err, flags[i].set(s.value))
	}
	return err
}

// sortArgs parts the command and the flags from the operands, in whatever order they stand.
func (line *cli) sortArgs(args []string) (name string, settings []setting, operands []string, err error) {
	// rc comes first, since its flags are its own.
	scope := widestCommand
	if len(args) > 0 && args[0] == "rc" {
		scope, name, args = "rc", "rc", args[1:]
	}
	for flags := line.flags(scope); len(args) > 0; {
		arg := args[0]
		switch args = args[1:]; {
		case arg == "--":
			operands, args = append(operands, args...), nil
		case len(arg) > 1 && arg[0] == '-':
			var s setting
			if s, args, err = takeFlag(flags, arg, args); err != nil {
				return "", nil, nil, err
			}
			settings = append(settings, s)
		case name == "" && operands == nil && arg != "rc" && slices.Contains(line.commandNames(), arg):
			name = arg
		default:
			operands = append(operands, arg)
		}
	}
	return cmp.Or(name, defaultCommand), settings, operands, nil
}

// takeFlag reads one flag, whose value may be in arg or be the next argument.
func takeFlag(flags []flag, arg string, rest []string) (s setting, after []string, err error) {
	spelt, value, attached := strings.Cut(arg, "=")
	short := arg[1] != '-'
	if short {
		spelt, value, attached = arg[:2], arg[2:], len(arg) > 2
	}
	i := slices.IndexFunc(flags, func(f flag) bool { return short && f.short == spelt[1:] || !short && f.name == spelt[2:] })
	if i < 0 {
		return s, nil, unknownFlag(flags, arg)
	}
	switch f := flags[i]; {
	case f.isBool() && short && attached && value[0] == '-':
		return s, nil, unknownFlag(flags, arg)
	case f.isBool() && short && attached:
		value, rest = "true", append([]string{"-" + value}, rest...)
	case f.isBool() && !attached:
		value = "true"
	case strings.Contains(f.placeholder(), " "):
		if attached {
			rest = append([]string{value}, rest...)
		}
		if len(rest) < 2 {
			return s, nil, fmt.Errorf("%s needs two values: %s", spelt, f.placeholder())
		}
		value, rest = rest[0]+pairSeparator+rest[1], rest[2:]
	case attached && short:
		value = strings.TrimPrefix(value, "=")
	case !attached && len(rest) == 0:
		return s, nil, fmt.Errorf("%s needs a value: %s", spelt, f.placeholder())
	case !attached:
		value, rest = rest[0], rest[1:]
	}
	return setting{flags[i].name, value}, rest, nil
}

func unknownFlag(flags []flag, arg string) error {
	var known []string
	for _, f := range flags {
		known = append(known, f.spellings()...)
	}
	spelt, _, _ := strings.Cut(arg, "=")
	if err := jqFlagError(spelt); err != nil && slices.Contains(known, "--query") {
		return err
	}
	return fmt.Errorf("unknown flag %s%s", spelt, schema.DidYouMean(spelt, slices.Values(known)))
}

// wantsJSONErrors does not parse, since a fault in the command line is a message too.
func wantsJSONErrors(args []string) (asJSON bool) {
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		if how, ok := strings.CutPrefix(args[i], "--errors="); ok {
			asJSON = how == "json"
		} else if args[i] == "--errors" && i+1 < len(args) {
			asJSON = args[i+1] == "json"
		}
	}
	return asJSON
}
