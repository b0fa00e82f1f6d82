package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"bdec/emit"
	"bdec/emit/query"
	"bdec/schema"
)

// parseQuery returns nil if there is none. It reports what is wrong.
func (f *queryFlags) parseQuery(c *console) (q *query.Query, ok bool) {
	source := &schema.Source{Name: "query", Text: ".\n"}
	switch {
	case f.Query != nil && f.QueryFile != "":
		c.refuse(errors.New("-q and --query-file cannot be used together"))
		return nil, false
	case f.Query != nil:
		source.Text = *f.Query + "\n"
	case f.QueryFile != "":
		var err error
		if source, err = schema.ReadSource(f.QueryFile); err != nil {
			c.refuse(fmt.Errorf("%s: %w", f.QueryFile, cause(err)))
			return nil, false
		}
	case !f.Slurp && !f.NullInput:
		return nil, true
	}
	var d schema.Diagnostics
	q = query.Parse(source, query.Options{Variables: f.variables, Environ: os.Environ(), Slurp: f.Slurp, NullInput: f.NullInput}, &d)
	if c.show(&d); d.Failed() {
		c.raise(statusUsage)
	}
	return q, !d.Failed()
}

// pairSeparator joins the two words of --arg, since no argument can hold it.
const pairSeparator = "\x00"

// queryVariables returns those of --arg and --argjson, in the order given.
func queryVariables(settings []setting) (all []query.Variable) {
	for _, s := range settings {
		name, value, _ := strings.Cut(s.value, pairSeparator)
		switch value = strings.ToValidUTF8(value, "\ufffd"); {
		case slices.ContainsFunc(all, func(v query.Variable) bool { return v.Name == name }): // as in jq, the first wins
		case s.name == "arg":
			all = append(all, query.Variable{Name: name, JSON: string(emit.AppendJSONString(nil, []byte(value)))})
		case s.name == "argjson":
			all = append(all, query.Variable{Name: name, JSON: value})
		}
	}
	return all
}
