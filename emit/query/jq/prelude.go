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
	needed["tostring"] = true // for a string that interpolates, wherever it stands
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
