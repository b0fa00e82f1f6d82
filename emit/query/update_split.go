package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/itchyny/gojq"

	"bdec/emit/query/jq"
	"bdec/schema"
)

// As jq values, a record takes some fifty times its bytes. Most updates are a pipe of
// assignments, which shows what they can read. Only that is built, and an array whose
// elements are changed one by one is never built whole.

// analysed returns the analysis of another query on the same records, or nil.
func (a *Analysis) analysed(text string) *Analysis {
	var d schema.Diagnostics
	other := *a
	other.Query = Parse(&schema.Source{Name: a.source.Name, Text: text}, a.Options, &d)
	if d.Failed() {
		return nil
	}
	other.reads = &demand{}
	other.analyse(&d)
	return &other
}

// demandOf returns what the queries read of a record, if all their results are used.
func (a *Analysis) demandOf(queries ...*gojq.Query) *demand {
	text := "null"
	for _, q := range queries {
		text += ", (" + q.String() + ")"
	}
	if other := a.analysed("[" + text + "]"); other != nil {
		return other.reads
	}
	return everything
}

var assignments = []gojq.Operator{
	gojq.OpAssign, gojq.OpModify,
	gojq.OpUpdateAdd, gojq.OpUpdateSub, gojq.OpUpdateMul, gojq.OpUpdateDiv, gojq.OpUpdateMod, gojq.OpUpdateAlt,
}

// operandsOf returns what an update evaluates on the record, if it changes only what those lead to.
func operandsOf(q *gojq.Query) (all []*gojq.Query, ok bool) {
	var parts []*gojq.Query
	switch t := q.Term; {
	case q.FuncDefs != nil || q.Patterns != nil:
		return nil, false
	case q.Op == gojq.OpModify:
		return []*gojq.Query{q.Left}, isPlainPath(q.Left)
	case slices.Contains(assignments, q.Op):
		return []*gojq.Query{q.Left, q.Right}, isPlainPath(q.Left)
	case q.Op == gojq.OpPipe:
		parts = []*gojq.Query{q.Left, q.Right}
	case t == nil || t.SuffixList != nil:
		return nil, false
	case t.Type == gojq.TermTypeQuery:
		parts = []*gojq.Query{t.Query}
	case t.Type == gojq.TermTypeIf:
		all, parts = []*gojq.Query{t.If.Cond}, []*gojq.Query{t.If.Then}
		for _, arm := range t.If.Elif {
			all, parts = append(all, arm.Cond), append(parts, arm.Then)
		}
		if t.If.Else != nil {
			parts = append(parts, t.If.Else)
		}
	case t.Type != gojq.TermTypeIdentity:
		return nil, false
	}
	for _, part := range parts {
		more, ok := operandsOf(part)
		if !ok {
			return nil, false
		}
		all = append(all, more...)
	}
	return all, true
}

// isPlainPath reports whether a path starts at a member of the record.
func isPlainPath(q *gojq.Query) bool { return firstTerm(q) != nil }

// firstTerm returns the term that a path starts with, as in `.a[]` and `(.a[] | select(.b) | .c)`, or nil.
func firstTerm(q *gojq.Query) *gojq.Term {
	switch t := q.Term; {
	case q.FuncDefs != nil || q.Patterns != nil:
	case q.Op == gojq.OpPipe:
		return firstTerm(q.Left)
	case t == nil:
	case t.Type == gojq.TermTypeIndex:
		return t
	case t.Type == gojq.TermTypeQuery && !slices.ContainsFunc(t.SuffixList, mayReadInput):
		return firstTerm(t.Query)
	}
	return nil
}

// mayReadInput reports whether a suffix has an index that is not a constant.
func mayReadInput(s *gojq.Suffix) bool {
	if s.Index == nil {
		return false
	}
	_, isKey := jq.Key(s.Index)
	_, isIndex := indexOf(s.Index)
	return !isKey && !isIndex
}

func indexOf(x *gojq.Index) (index int, ok bool) {
	literal, _ := literalOf(x.Start)
	index, ok = literal.(int)
	return index, ok && index >= 0 && !x.IsSlice
}

// updateDemand returns what an update can read or change.
func (a *Analysis) updateDemand() *demand {
	if operands, ok := operandsOf(a.program.Written); ok {
		return a.demandOf(operands...)
	}
	return everything
}

const everyElement = -1

// An elementStage is a stage of an update that changes elements of one array, each by itself.
type elementStage struct {
	keys  []string // that lead to the array
	index int      // or everyElement
	text  string   // for a record that has only that array, with only that element
}

func (a *Analysis) elementStageOf(stage *gojq.Query) (s elementStage, ok bool) {
	stage, err := gojq.Parse(stage.String()) // a copy, to change
	if err != nil || !slices.Contains(assignments, stage.Op) || stage.FuncDefs != nil {
		return s, false
	}
	t := firstTerm(stage.Left)
	if t == nil || slices.ContainsFunc(t.SuffixList, mayReadInput) ||
		stage.Op != gojq.OpModify && !a.demandOf(stage.Right).isNothing() {
		return s, false
	}
	s = elementStage{index: everyElement}
	for _, suffix := range append([]*gojq.Suffix{{Index: t.Index}}, t.SuffixList...) {
		if suffix.Index == nil {
			s.text = stage.String()
			return s, suffix.Iter && s.keys != nil
		}
		if key, isKey := jq.Key(suffix.Index); isKey {
			s.keys = append(s.keys, key)
			continue
		}
		s.index, ok = indexOf(suffix.Index)
		if ok {
			suffix.Index.Start = &gojq.Query{Term: &gojq.Term{Type: gojq.TermTypeNumber, Number: "0"}}
		}
		s.text = stage.String()
		return s, ok && s.keys != nil
	}
	s.text = stage.String()
	return s, stage.Op == gojq.OpModify && stage.Left.Term == t && isMap(stage.Right)
}

func isMap(q *gojq.Query) bool {
	t := q.Term
	return q.FuncDefs == nil && t != nil && t.SuffixList == nil && t.Func != nil && t.Func.Name == "map" && len(t.Func.Args) == 1
}

func (d *demand) isNothing() bool { return !d.whole && d.members == nil && d.elements == nil }

// reaches reports whether any of the member at a path may be read.
func (d *demand) reaches(keys []string) bool {
	switch {
	case d == nil:
		return false
	case len(keys) == 0 || d.whole || d.elements != nil:
		return true
	}
	return d.members[keys[0]].reaches(keys[1:])
}

// A splitUpdate is an update in two, which can run in any order.
type splitUpdate struct {
	rest     *Analysis
	elements *Analysis // all the stages, each for the element that stageKey names
	stages   []elementStage
}

// stageKey is the member that tells the stages which of them are to run.
const stageKey = "\x00stages"

// split returns nil unless there are stages for elements, and no other stage can see their arrays.
func (a *Analysis) split() *splitUpdate {
	if _, ok := operandsOf(a.program.Written); !ok {
		return nil
	}
	var s splitUpdate
	rest, elements := []string{"."}, []string{"."}
	for _, stage := range split(a.program.Written, gojq.OpPipe) {
		own, ok := a.elementStageOf(stage)
		if !ok || !a.isOnlyArray(own.keys) {
			rest = append(rest, "("+stage.String()+")")
			continue
		}
		elements = append(elements, fmt.Sprintf("if .[%s][%d] then (%s) end", quote(stageKey), len(s.stages), own.text))
		s.stages = append(s.stages, own)
	}
	s.rest, s.elements = a.analysed(strings.Join(rest, " | ")), a.analysed(strings.Join(elements, " | "))
	if s.stages == nil || s.rest == nil || s.elements == nil {
		return nil
	}
	reads := s.rest.updateDemand()
	if slices.ContainsFunc(s.stages, func(stage elementStage) bool { return reads.reaches(stage.keys) }) {
		return nil
	}
	return &s
}

// isOnlyArray reports whether a path of members can only lead to an array.
func (a *Analysis) isOnlyArray(keys []string) bool {
	outline := a.records
	for _, key := range keys {
		members := outline.Members()
		outline = nil
		for _, m := range members {
			if m.Key == key {
				outline = m.Outline
			}
		}
	}
	for _, form := range outline {
		if form.Elements == nil && !form.Spoilt {
			return false
		}
	}
	return outline != nil
}
