package main

import (
	"encoding"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"

	"bdec/internal/pipeline"
)

// mappers turn arguments into the flags' values. kong's own would corrupt what
// is not UTF-8, split lists at commas, and keep the "=" of -n=1.
func (p *parser) mappers() []kong.Option {
	unmarshal := p.oneValue(unmarshalText)
	return []kong.Option{
		kong.KindMapper(reflect.Bool, kong.MapperFunc(p.decodeBool)),
		kong.KindMapper(reflect.String, p.oneValue(setString)),
		kong.TypeMapper(reflect.TypeFor[[]string](), p.oneValue(appendString)),
		kong.TypeMapper(reflect.TypeFor[count](), unmarshal),
		kong.TypeMapper(reflect.TypeFor[*count](), unmarshal),
		kong.TypeMapper(reflect.TypeFor[size](), unmarshal),
		kong.TypeMapper(reflect.TypeFor[pipeline.Shard](), unmarshal),
	}
}

// oneValue makes the mapper of a flag that takes one argument.
func (p *parser) oneValue(set func(f *kong.Flag, target reflect.Value, text string) error) kong.MapperFunc {
	return func(ctx *kong.DecodeContext, target reflect.Value) error {
		text, err := popValue(ctx)
		if err != nil {
			return err
		}
		f := ctx.Value.Flag
		if f.Enum != "" && !slices.Contains(f.EnumSlice(), text) {
			p.refuseValue(fmt.Errorf("--%s must be one of %s, not %q", f.Name, strings.Join(f.EnumSlice(), ", "), text))
		} else if err := set(f, target, text); err != nil {
			p.refuseValue(fmt.Errorf("--%s: %w", f.Name, err))
		}
		return nil
	}
}

func (p *parser) refuseValue(err error) {
	if p.badValue == nil {
		p.badValue = err
	}
}

// popValue takes the next argument, even if it looks like a flag.
func popValue(ctx *kong.DecodeContext) (string, error) {
	token := ctx.Scan.Pop()
	switch token.Type {
	case kong.EOLToken:
		return "", missingValue{ctx.Value.Flag}
	case kong.ShortFlagTailToken:
		return strings.TrimPrefix(token.String(), "="), nil
	}
	return token.String(), nil
}

// A missingValue is the error of a flag at the end of the command line.
type missingValue struct{ flag *kong.Flag }

func (e missingValue) Error() string {
	if _, two := e.flag.Target.Interface().(assignments); two {
		return "needs two values: " + e.flag.PlaceHolder
	}
	return "needs a value: " + e.flag.PlaceHolder
}

func (p *parser) decodeBool(ctx *kong.DecodeContext, target reflect.Value) error {
	text := "true"
	if ctx.Scan.Peek().Type == kong.FlagValueToken {
		text = ctx.Scan.Pop().String()
	}
	on, err := strconv.ParseBool(text)
	if err != nil {
		p.refuseValue(fmt.Errorf("--%s: expected true or false, not %q", ctx.Value.Name, text))
	}
	target.SetBool(on)
	return nil
}

// setString refuses an empty value, such as a shell's unset variable gives,
// where it would pass for a flag that was not given.
func setString(f *kong.Flag, target reflect.Value, text string) error {
	if text == "" && f.Target.Kind() != reflect.Pointer && !f.Tag.Has("may-be-empty") {
		return fmt.Errorf("expected %s, not an empty value", f.PlaceHolder)
	}
	target.SetString(text)
	return nil
}

func appendString(_ *kong.Flag, target reflect.Value, text string) error {
	target.Set(reflect.Append(target, reflect.ValueOf(text)))
	return nil
}

func unmarshalText(_ *kong.Flag, target reflect.Value, text string) error {
	return reflect.Indirect(target).Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(text))
}

// A wordList is a command's operands.
type wordList []string

var _ kong.MapperValue = (*wordList)(nil)

// Decode takes the arguments up to the next flag.
func (l *wordList) Decode(ctx *kong.DecodeContext) error {
	for ctx.Scan.Peek().IsValue() {
		*l = append(*l, ctx.Scan.Pop().String())
	}
	return nil
}

// assignments are the values of a flag that takes two arguments, as --arg NAME TEXT does.
type assignments []assignment

type assignment struct{ name, value string }

// Decode takes the next two arguments.
func (a *assignments) Decode(ctx *kong.DecodeContext) error {
	name, err := popValue(ctx)
	if err != nil {
		return err
	}
	value, err := popValue(ctx)
	if err != nil {
		return err
	}
	*a = append(*a, assignment{name, value})
	return nil
}

// A count is a decimal number.
type count uint64

func (n *count) UnmarshalText(text []byte) error {
	v, err := strconv.ParseUint(string(text), 10, 64)
	if err != nil {
		return fmt.Errorf("expected a whole number from 0 up, not %q", text)
	}
	*n = count(v)
	return nil
}

// A size is a number of bytes, with an optional unit in powers of 1024.
type size uint64

var unitShifts = map[string]int{"": 0, "k": 10, "ki": 10, "m": 20, "mi": 20, "g": 30, "gi": 30, "t": 40, "ti": 40}

func (s *size) UnmarshalText(text []byte) error {
	digits := strings.TrimRight(string(text), "KMGTkmgtiIbB ")
	unit := strings.TrimSuffix(strings.ToLower(strings.TrimSpace(string(text[len(digits):]))), "b")
	shift, known := unitShifts[unit]
	v, err := strconv.ParseUint(digits, 10, 64)
	if !known || err != nil || v == 0 || v > math.MaxInt64>>shift {
		return fmt.Errorf("expected a size above 0, such as 4096, 64KiB or 2GiB, not %q", text)
	}
	*s = size(v << shift)
	return nil
}
