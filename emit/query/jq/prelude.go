package jq

import (
	_ "embed"
	"maps"
	"slices"

	"github.com/itchyny/gojq"
)

//go:embed prelude.jq
var prelude string

// preludeFor returns the definitions that a rewritten query needs.
func preludeFor(q *gojq.Query) (defs []*gojq.FuncDef) {
	all, err := gojq.Parse(prelude)
	if err != nil {
		panic("jq: the prelude: " + err.Error())
	}
	needed := Names(q)
	needed["tostring"] = true // for a string that interpolates, wherever it stands
	for i, def := range slices.Backward(all.FuncDefs) {
		if !needed[def.Name] {
			continue
		}
		if defs = append(defs, def); i > 0 {
			rewrite(def.Body)
		}
		maps.Copy(needed, Names(def.Body))
	}
	slices.Reverse(defs)
	return defs
}
