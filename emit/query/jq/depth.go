package jq

import (
	"cmp"
	"fmt"

	"github.com/itchyny/gojq"
)

// gojq's parser keeps its own stack, but all that follows it recurses. A list
// of constants is a chain of commas, so chains may be far longer.
const maxNesting, maxChain = 1000, 100_000

// A depth counts what lies around a part of a query.
type depth struct{ terms, operators int }

func (d depth) check() error {
	switch {
	case d.terms > maxNesting:
		return fmt.Errorf("the query nests more than %d deep, which is the limit", maxNesting)
	case d.operators > maxChain:
		return fmt.Errorf("the query has a chain of more than %d operators, which is the limit", maxChain)
	}
	return nil
}

func (d depth) inside() depth { return depth{d.terms + 1, d.operators} }

func (d depth) queries(all ...*gojq.Query) error {
	for _, q := range all {
		if q == nil {
			continue
		}
		err := d.check()
		for i := 0; err == nil && i < len(q.FuncDefs); i++ {
			err = d.inside().queries(q.FuncDefs[i].Body)
		}
		if err == nil {
			err = cmp.Or(d.term(q.Term), d.patterns(q.Patterns...), depth{d.terms, d.operators + 1}.queries(q.Left, q.Right))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d depth) term(t *gojq.Term) error {
	err := d.check()
	switch {
	case t == nil || err != nil:
		return err
	case t.Unary != nil:
		err = d.inside().term(t.Unary.Term)
	case t.Reduce != nil: // Operands would recurse through the patterns
		return cmp.Or(d.patterns(t.Reduce.Patterns...), d.rest(t, t.Reduce.Query, t.Reduce.Start, t.Reduce.Update))
	case t.Foreach != nil:
		each := t.Foreach
		return cmp.Or(d.patterns(each.Patterns...), d.rest(t, each.Query, each.Start, each.Update, each.Extract))
	case t.If != nil:
		d.operators += len(t.If.Elif)
	}
	return cmp.Or(err, d.rest(t, Operands(t)...))
}

// rest measures a term's suffixes and operands.
func (d depth) rest(t *gojq.Term, operands ...*gojq.Query) error {
	d.operators += len(t.SuffixList)
	err := d.check()
	for _, s := range t.SuffixList {
		err = cmp.Or(err, d.inside().queries(IndexQueries(s.Index)...))
	}
	return cmp.Or(err, d.inside().queries(operands...))
}

func (d depth) patterns(all ...*gojq.Pattern) error {
	for _, p := range all {
		if p == nil {
			continue
		}
		if err := d.check(); err != nil {
			return err
		}
		err := d.inside().patterns(p.Array...)
		for _, o := range p.Object {
			err = cmp.Or(err, d.inside().patterns(o.Val), d.inside().queries(o.KeyQuery))
			err = cmp.Or(err, d.inside().queries(stringQueries(o.KeyString)...))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
