package jq

import "github.com/itchyny/gojq"

// A Visitor sees each part of a query, after the parts inside it. Either
// function may be nil, and may change what it is given.
type Visitor struct {
	Query func(*gojq.Query)
	Term  func(*gojq.Term)
}

// Walk visits the queries, of which any may be nil.
func (v Visitor) Walk(queries ...*gojq.Query) {
	for _, q := range queries {
		if q == nil {
			continue
		}
		for _, def := range q.FuncDefs {
			v.Walk(def.Body)
		}
		v.term(q.Term)
		v.Walk(q.Left, q.Right)
		v.Walk(PatternQueries(q.Patterns)...)
		if v.Query != nil {
			v.Query(q)
		}
	}
}

func (v Visitor) term(t *gojq.Term) {
	if t == nil {
		return
	}
	if t.Unary != nil {
		v.term(t.Unary.Term)
	}
	v.Walk(Operands(t)...)
	for _, s := range t.SuffixList {
		v.Walk(IndexQueries(s.Index)...)
	}
	if v.Term != nil {
		v.Term(t)
	}
}

// Operands returns the queries directly inside a term, apart from its suffixes.
// Some may be nil.
func Operands(t *gojq.Term) (all []*gojq.Query) {
	switch {
	case t.Func != nil:
		return t.Func.Args
	case t.Object != nil:
		for _, kv := range t.Object.KeyVals {
			all = append(append(all, kv.KeyQuery, kv.Val), stringQueries(kv.KeyString)...)
		}
		return all
	case t.Array != nil:
		return append(all, t.Array.Query)
	case t.If != nil:
		for _, elif := range t.If.Elif {
			all = append(all, elif.Cond, elif.Then)
		}
		return append(all, t.If.Cond, t.If.Then, t.If.Else)
	case t.Try != nil:
		return append(all, t.Try.Body, t.Try.Catch)
	case t.Reduce != nil:
		return append(PatternQueries(t.Reduce.Patterns), t.Reduce.Query, t.Reduce.Start, t.Reduce.Update)
	case t.Foreach != nil:
		return append(PatternQueries(t.Foreach.Patterns), t.Foreach.Query, t.Foreach.Start, t.Foreach.Update, t.Foreach.Extract)
	case t.Label != nil:
		return append(all, t.Label.Body)
	}
	return append(append(IndexQueries(t.Index), stringQueries(t.Str)...), t.Query)
}

// IndexQueries returns the queries in an index, which may be nil.
func IndexQueries(x *gojq.Index) []*gojq.Query {
	if x == nil {
		return nil
	}
	return append([]*gojq.Query{x.Start, x.End}, stringQueries(x.Str)...)
}

// stringQueries returns the parts of a string that interpolates.
func stringQueries(s *gojq.String) []*gojq.Query {
	if s == nil {
		return nil
	}
	return s.Queries
}

// PatternQueries returns the queries that compute keys in patterns.
func PatternQueries(patterns []*gojq.Pattern) (all []*gojq.Query) {
	for _, p := range patterns {
		if p == nil {
			continue
		}
		all = append(all, PatternQueries(p.Array)...)
		for _, o := range p.Object {
			all = append(append(all, o.KeyQuery), stringQueries(o.KeyString)...)
			all = append(all, PatternQueries([]*gojq.Pattern{o.Val})...)
		}
	}
	return all
}

// Names returns those of the functions and variables that a query uses.
func Names(q *gojq.Query) map[string]bool {
	names := map[string]bool{}
	Visitor{Term: func(t *gojq.Term) {
		switch {
		case t.Func != nil:
			names[t.Func.Name] = true
		case t.Type == gojq.TermTypeRecurse:
			names["recurse"] = true
		case t.Format != "":
			names["tojson"], names["_to"+t.Format[1:]] = true, true
		case t.Object != nil:
			for _, kv := range t.Object.KeyVals {
				if kv.Key != "" && kv.Key[0] == '$' {
					names[kv.Key] = true
				}
			}
		}
	}}.Walk(q)
	return names
}

// Key returns the name that an index always selects.
func Key(x *gojq.Index) (name string, ok bool) {
	s := x.Str
	if q := x.Start; q != nil && !x.IsSlice && q.Term != nil && q.Term.Type == gojq.TermTypeString && q.Term.SuffixList == nil {
		s = q.Term.Str
	}
	if s != nil {
		return s.Str, s.Queries == nil
	}
	return x.Name, x.Name != ""
}

// MemberKey returns the key that a member of an object literal always has.
func MemberKey(kv *gojq.ObjectKeyVal) (name string, ok bool) {
	switch {
	case kv.KeyString != nil:
		return kv.KeyString.Str, kv.KeyString.Queries == nil
	case kv.Key != "" && kv.Key[0] == '$':
		return kv.Key[1:], kv.Val == nil
	}
	return kv.Key, kv.KeyQuery == nil
}

// MemberValue returns the query for the value of a member with a constant key.
func MemberValue(kv *gojq.ObjectKeyVal) *gojq.Query {
	name, _ := MemberKey(kv)
	switch {
	case kv.Val != nil:
		return kv.Val
	case kv.Key != "" && kv.Key[0] == '$':
		return call(kv.Key)
	}
	return &gojq.Query{Term: &gojq.Term{Type: gojq.TermTypeIndex, Index: &gojq.Index{Str: &gojq.String{Str: name}}}}
}

// Path returns the keys of a query such as .a.b.
func Path(q *gojq.Query) (path []string, ok bool) {
	if q.Term == nil || q.Term.Type != gojq.TermTypeIndex {
		return nil, false
	}
	for _, s := range append([]*gojq.Suffix{{Index: q.Term.Index}}, q.Term.SuffixList...) {
		if s.Index == nil {
			return nil, false
		}
		key, constant := Key(s.Index)
		path = append(path, key)
		if !constant {
			return nil, false
		}
	}
	return path, true
}
