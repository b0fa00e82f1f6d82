package jq

import (
	"slices"
	"strings"

	"github.com/itchyny/gojq"
)

// hiddenPrefix starts a name that no query can spell, and so neither call nor
// redefine. gojq leaves a name that starts with "_" out of `builtins`.
const hiddenPrefix = "_%"

// hide returns the name under which gojq knows a function of this package. One
// that ends in "_" is only for the prelude and the rewriting.
func hide(name string) string {
	if strings.HasSuffix(name, "_") {
		return hiddenPrefix + name
	}
	return name
}

func callHidden(name string, args ...*gojq.Query) *gojq.Query { return call(hide(name), args...) }

// hideCalls is for the body of a definition in the prelude.
func hideCalls(q *gojq.Query) {
	Visitor{Term: func(t *gojq.Term) {
		if t.Func != nil {
			t.Func.Name = hide(t.Func.Name)
		}
	}}.Walk(q)
}

// protectFormats keeps a query's own tostring or tojson from changing what "\(x)",
// @text and @json give. gojq calls those by name, and jq does not.
func protectFormats(q *gojq.Query) {
	for _, name := range []string{"tostring", "tojson"} {
		if definitions := definitionsOf(q, name); definitions != nil {
			rename(q, name, definitions)
		}
	}
}

// definitionsOf returns where a name is given to a parameter, or to a function that has none.
func definitionsOf(q *gojq.Query, name string) (places []*string) {
	alsoVariable := false
	Visitor{Query: func(part *gojq.Query) {
		for _, def := range part.FuncDefs {
			if def.Name == name && len(def.Args) == 0 {
				places = append(places, &def.Name)
			}
			for i := range def.Args {
				if def.Args[i] == name {
					places = append(places, &def.Args[i])
				}
			}
			alsoVariable = alsoVariable || slices.Contains(def.Args, "$"+name)
		}
	}}.Walk(q)
	if alsoVariable {
		return nil // such a parameter defines both, and cannot be renamed as one alone
	}
	return places
}

// rename gives the definitions and the written calls another name, which means
// the builtin wherever no definition is in scope.
func rename(q *gojq.Query, name string, definitions []*string) {
	renamed := hiddenPrefix + name
	for _, place := range definitions {
		*place = renamed
	}
	Visitor{Term: func(t *gojq.Term) {
		if t.Func != nil && t.Func.Name == name && len(t.Func.Args) == 0 {
			t.Func.Name = renamed
		}
	}}.Walk(q)
	q.FuncDefs = slices.Insert(q.FuncDefs, 0, &gojq.FuncDef{Name: renamed, Body: call(name)})
}
