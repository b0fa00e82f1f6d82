package main

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The command line is described by the tags in flags.go, and read from them here.
// A library for that took half of a short run's time to build its model.

// A command is a parsed command line.
type command interface{ run(*console) }

// A subcommand is a field of cli.
type subcommand struct {
	name, usage, help string
	value             reflect.Value
}

// A flag is an exported field of a subcommand, or of cli itself.
type flag struct {
	name, short, group string
	tag                reflect.StructTag
	value              reflect.Value
}

func (f flag) help() string        { return f.tag.Get("help") }
func (f flag) placeholder() string { return f.tag.Get("placeholder") }
func (f flag) isBool() bool        { return f.value.Kind() == reflect.Bool }

func (f flag) spellings() []string {
	if f.short != "" {
		return []string{"-" + f.short, "--" + f.name}
	}
	return []string{"--" + f.name}
}

func (line *cli) subcommands() (all []subcommand) {
	for field, value := range reflect.ValueOf(line).Elem().Fields() {
		if usage, ok := field.Tag.Lookup("usage"); ok {
			all = append(all, subcommand{strings.ToLower(field.Name), usage, field.Tag.Get("help"), value})
		}
	}
	return all
}

// subcommand returns the zero one if there is none of that name.
func (line *cli) subcommand(name string) subcommand {
	all := append(line.subcommands(), subcommand{})
	return all[slices.IndexFunc(all, func(s subcommand) bool { return s.name == name || s.name == "" })]
}

// flags returns a subcommand's own, and then those that all have.
func (line *cli) flags(name string) []flag {
	return appendFlags(appendFlags(make([]flag, 0, 64), line.subcommand(name).value, ""), reflect.ValueOf(&line.commonFlags).Elem(), "Other")
}

func appendFlags(all []flag, v reflect.Value, group string) []flag {
	for field, value := range v.Fields() {
		f := flag{group: group, tag: field.Tag, value: value}
		if own, ok := field.Tag.Lookup("group"); ok {
			f.group = own
		}
		if field.Anonymous {
			all = appendFlags(all, value, f.group)
		} else if field.IsExported() && field.Name != operandsField {
			if f.name, f.short = field.Tag.Get("name"), field.Tag.Get("short"); f.name == "" {
				f.name = hyphenated(field.Name)
			}
			all = append(all, f)
		}
	}
	return all
}

const operandsField = "Operands"

// hyphenated turns MaxRecord into max-record.
func hyphenated(name string) string {
	text := make([]byte, 0, 2*len(name))
	for i, c := range name {
		if i > 0 && unicode.IsUpper(c) {
			text = append(text, '-')
		}
		text = append(text, byte(unicode.ToLower(c)))
	}
	return string(text)
}

// set gives the flag a value, or another if it is a list.
func (f flag) set(text string) (err error) {
	if words := f.tag.Get("enum"); words != "" && !slices.Contains(strings.Fields(words), text) {
		return fmt.Errorf("--%s must be one of %s, not %q", f.name, strings.ReplaceAll(words, " ", ", "), text)
	}
	v := f.value
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	switch target := v.Addr().Interface().(type) {
	case *string:
		// It would pass for a flag that was not given, as when a shell's variable is unset.
		if *target = text; text == "" && f.value.Kind() != reflect.Pointer && f.tag.Get("empty") == "" {
			err = fmt.Errorf("expected %s, not an empty value", f.placeholder())
		}
	case *[]string:
		*target = append(*target, text)
	case *bool:
		if *target, err = strconv.ParseBool(text); err != nil {
			err = fmt.Errorf("expected true or false, not %q", text)
		}
	case encoding.TextUnmarshaler:
		err = target.UnmarshalText([]byte(text))
	}
	if err != nil {
		return fmt.Errorf("--%s: %w", f.name, err)
	}
	return nil
}
