package main

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// A command is a parsed command line.
type command interface{ run(*console) }

const defaultCommand = "decode"

func newParser[Grammar any](grammar *Grammar) *kong.Kong {
	return kong.Must(grammar,
		kong.NoDefaultHelp(),
		kong.WithHyphenPrefixedParameters(true),
		kong.KindMapper(reflect.String, kong.MapperFunc(rawString)),
	)
}

func fullModel() *kong.Application { return newParser(&cli{}).Model }

func parseArgs(args []string) (command, error) {
	var line cli
	parser := newParser(&line)
	name, flags, operands, err := sortArgs(parser.Model, args)
	switch {
	case err != nil:
		return nil, err
	case slices.Contains(flags, "--help"):
		return helpCommand{name}, nil
	case slices.Contains(flags, "--man"):
		return manCommand{}, nil
	case name == defaultCommand && flags == nil && len(operands) > 0 && operands[0] == "help":
		return helpCommand{operands[len(operands)-1]}, nil
	case slices.Contains(flags, "--version"):
		return versionCommand{}, nil
	}
	ctx, err := parser.Parse(slices.Concat([]string{name}, flags, []string{"--"}, operands))
	if err != nil {
		return nil, err
	}
	symbols, variables := pairSymbolFiles(flags), queryVariables(flags)
	line.Check.symbolFiles = symbols
	for _, cmd := range []*decodeCommand{&line.Decode, &line.Explain.decodeCommand, &line.Edit.decodeCommand, &line.Encode.decodeCommand} {
		cmd.symbolFiles, cmd.variables = symbols, variables
	}
	return ctx.Selected().Target.Addr().Interface().(command), nil
}

// rawString keeps bytes that are not UTF-8, which kong's own mapper replaces.
func rawString(ctx *kong.DecodeContext, target reflect.Value) error {
	token, err := ctx.Scan.PopValue("value")
	if err == nil {
		target.SetString(token.String())
	}
	return err
}

// sortArgs parts the flags from the operands, since kong allows no flags
// between files, and spells each flag as --name or --name=value.
func sortArgs(model *kong.Application, args []string) (name string, flags, operands []string, err error) {
	// rc comes first, since its flags are its own.
	isRC := len(args) > 0 && args[0] == "rc"
	byName := map[string]*kong.Flag{}
	for _, node := range append([]*kong.Node{model.Node}, model.Children...) {
		for _, f := range node.Flags {
			if node != model.Node && isRC != (node.Name == "rc") {
				break
			}
			if byName["--"+f.Name] = f; f.Short != 0 {
				byName["-"+string(f.Short)] = f
			}
		}
	}
	for len(args) > 0 {
		arg := args[0]
		switch args = args[1:]; {
		case arg == "--":
			operands, args = append(operands, args...), nil
		case len(arg) > 1 && arg[0] == '-':
			var flag string
			if flag, args, err = takeFlag(byName, arg, args); err != nil {
				return "", nil, nil, err
			}
			flags = append(flags, flag)
		case name == "" && operands == nil && isCommand(model, arg) && (isRC || arg != "rc"):
			name = arg
		default:
			operands = append(operands, arg)
		}
	}
	if name == "" {
		name = defaultCommand
	}
	return name, flags, operands, nil
}

func isCommand(model *kong.Application, word string) bool {
	return word != defaultCommand && commandNamed(model, word) != nil
}

func commandNamed(model *kong.Application, name string) *kong.Node {
	if i := slices.IndexFunc(model.Children, func(n *kong.Node) bool { return n.Name == name }); i >= 0 {
		return model.Children[i]
	}
	return nil
}

// takeFlag reads one flag, whose value may be in arg or be the next argument.
func takeFlag(byName map[string]*kong.Flag, arg string, rest []string) (flag string, after []string, err error) {
	spelt, value, attached := strings.Cut(arg, "=")
	short := arg[1] != '-'
	if short {
		spelt, value, attached = arg[:2], arg[2:], len(arg) > 2
	}
	f := byName[spelt]
	switch {
	case f == nil:
		return "", nil, unknownFlag(byName, arg)
	case f.IsBool() && short && attached:
		return "--" + f.Name, append([]string{"-" + value}, rest...), nil
	case f.IsBool():
		return "--" + f.Name + arg[len(spelt):], rest, nil
	case strings.Contains(f.PlaceHolder, " "):
		if attached {
			rest = append([]string{value}, rest...)
		}
		if len(rest) < 2 {
			return "", nil, fmt.Errorf("%s needs two values: %s", spelt, f.PlaceHolder)
		}
		value, rest = rest[0]+pairSeparator+rest[1], rest[2:]
	case attached && short:
		value = strings.TrimPrefix(value, "=")
	case !attached && len(rest) == 0:
		return "", nil, fmt.Errorf("%s needs a value: %s", spelt, f.PlaceHolder)
	case !attached:
		value, rest = rest[0], rest[1:]
	}
	return "--" + f.Name + "=" + value, rest, nil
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
