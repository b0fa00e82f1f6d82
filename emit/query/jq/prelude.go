package jq

import (
	_ "embed"
	"maps"
	"slices"

	"github.com/itchyny/gojq"
)

//go:embed prelude.jq
var prelude string

func parsePrelude() *gojq.Query {
	all, err := gojq.Parse(prelude)
	if err != nil {
		panic("jq: the prelude: " + err.Error())
	}
	return all
}

// preludeFor returns the definitions that a rewritten query needs.
func preludeFor(q *gojq.Query) (defs []*gojq.FuncDef) {
	needed := Names(q)
	needed["tostring"] = true                      // for a string that interpolates, wherever it stands
	needed["path"] = needed["path"] && hasSlice(q) // or there is nothing in a path to order
	for i, def := range slices.Backward(parsePrelude().FuncDefs) {
		def.Name = hide(def.Name)
		if !needed[def.Name] {
			continue
		}
		defs = append(defs, def)
		hideCalls(def.Body)
		if i > 0 {
			rewrite(def.Body)
		}
		maps.Copy(needed, Names(def.Body))
	}
	slices.Reverse(defs)
	return defs
}

func hasSlice(q *gojq.Query) (found bool) {
	Visitor{Term: func(t *gojq.Term) {
		found = found || t.Index != nil && t.Index.IsSlice
		for _, s := range t.SuffixList {
			found = found || s.Index != nil && s.Index.IsSlice
		}
	}}.Walk(q)
	return found
}
