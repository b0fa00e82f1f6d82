// Package jq runs the jq language on gojq, with members in jq's order.
//
// gojq's objects are Go maps, which it prints and iterates sorted. A Machine
// keeps each map's order in a table beside it. The query is rewritten to note
// the order wherever an object is made, and a prelude redefines the builtins
// that would lose or ignore it.
//
// Values are gojq's: nil, bool, int, float64, *big.Int, json.Number, string,
// []any and map[string]any.
package jq

import (
	"errors"
	"iter"
	"maps"
	"slices"

	"github.com/itchyny/gojq"
)

// A Program is a parsed query. Threads share it.
type Program struct {
	// Written is the query as it was written, for analysis.
	Written   *gojq.Query
	rewritten *gojq.Query
}

// Parse returns a *gojq.ParseError for a text that is no query.
func Parse(text string) (*Program, error) {
	written, err := gojq.Parse(text)
	if err != nil {
		return nil, err
	}
	q, _ := gojq.Parse(text)
	if q.Term == nil && q.Op == 0 {
		written.Term, q.Term = &gojq.Term{Type: gojq.TermTypeIdentity}, &gojq.Term{Type: gojq.TermTypeIdentity}
	}
	rewrite(q)
	q.FuncDefs = append(preludeFor(q), q.FuncDefs...)
	return &Program{written, q}, nil
}

// A Host is the world outside a query.
type Host interface {
	Input() (v any, ok bool)
	Filename() any
	Message(text string) // for standard error
}

// A Machine runs a Program, on one thread.
type Machine struct {
	Orders
	code *gojq.Code
}

// NewMachine compiles the program. The variables' names start with "$".
func (p *Program) NewMachine(host Host, variables []string) (*Machine, error) {
	m := &Machine{}
	options := []gojq.CompilerOption{gojq.WithVariables(variables), gojq.WithIterFunction("inputs_", 0, 0, func(any, []any) gojq.Iter {
		return inputIter{host}
	})}
	for name, f := range m.functions(host) {
		options = append(options, gojq.WithFunction(name, f.arity, f.arity, f.call))
	}
	var err error
	m.code, err = gojq.Compile(p.rewritten, options...)
	return m, err
}

type inputIter struct{ Host }

func (i inputIter) Next() (any, bool) { return i.Input() }

// Run yields the results for an input. An error is the last of them.
func (m *Machine) Run(input any, variables []any) iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		results := m.code.Run(input, variables...)
		for v, ok := results.Next(); ok; v, ok = results.Next() {
			if err, failed := v.(error); failed {
				yield(nil, err)
				return
			}
			if !yield(v, nil) {
				return
			}
		}
	}
}

// Explain returns what an error says, as jq would.
func (m *Machine) Explain(err error) string {
	thrown, ok := errors.AsType[gojq.ValueError](err)
	if !ok {
		return err.Error()
	}
	if text, isText := thrown.Value().(string); isText {
		return text
	}
	return string(m.AppendJSON(nil, thrown.Value())) + " (not a string)"
}

// Builtins lists the names of the functions that a query can call.
func Builtins() iter.Seq[string] {
	q, _ := gojq.Parse(`builtins[] | split("/")[0]`)
	names := slices.Collect(maps.Keys((&Machine{}).functions(nil)))
	results := q.Run(nil)
	for v, ok := results.Next(); ok; v, ok = results.Next() {
		names = append(names, v.(string))
	}
	return slices.Values(names)
}

type function struct {
	arity int
	call  func(v any, args []any) any
}

// functions returns those written in Go. A name that ends in "_" is for the
// prelude and the rewriting; gojq's own private names start with one.
func (m *Machine) functions(host Host) map[string]function {
	return map[string]function{
		"ordered_": {1, func(v any, args []any) any { return m.Object(args[0].([]any), v.(map[string]any)) }},
		"like_": {2, func(v any, args []any) any {
			m.inherit(v, args[0].([]any), args[1].([]any))
			return v
		}},
		"merged_": {2, func(v any, args []any) any {
			if _, isObject := v.(map[string]any); isObject {
				m.inherit(v, args, nil)
			}
			return v
		}},
		"prepend_": {2, func(_ any, args []any) any {
			joined := maps.Clone(args[1].(map[string]any))
			maps.Copy(joined, args[0].(map[string]any))
			m.inherit(joined, []any{args[1], args[0]}, nil)
			return joined
		}},
		"keys_unsorted": {0, func(v any, _ []any) any { return m.keysOf(v) }},
		"tojson_":       {0, func(v any, _ []any) any { return string(m.AppendJSON(nil, v)) }},
		"tostring_":     {0, func(v any, _ []any) any { return m.ToString(v) }},
		"reparse_": {0, func(v any, _ []any) any {
			parsed, err := m.ParseJSON(v.(string))
			if err != nil {
				return err
			}
			return parsed
		}},
		"input_filename": {0, func(any, []any) any { return host.Filename() }},
		"debug": {0, func(v any, _ []any) any {
			host.Message(string(m.AppendJSON(nil, []any{"DEBUG:", v})) + "\n")
			return v
		}},
		"stderr": {0, func(v any, _ []any) any {
			host.Message(m.ToString(v))
			return v
		}},
	}
}

func (m *Machine) keysOf(v any) any {
	switch v := v.(type) {
	case map[string]any:
		return m.Keys(v)
	case []any:
		indexes := make([]any, len(v))
		for i := range v {
			indexes[i] = i
		}
		return indexes
	}
	return errors.New(gojq.TypeOf(v) + " (" + gojq.Preview(v) + ") has no keys")
}
