package encode

import (
	"math"
	"slices"

	"bdec/internal/bitlayout"
	"bdec/schema"
)

// evalInBits is eval for the nodes that only a bit layout has.
func (e *evaluator) evalInBits(c *context, x schema.Expr) (v uint64, known bool) {
	switch x := x.(type) {
	case *schema.Variable:
		if b := e.variable(c, x); b != nil {
			return e.number(b)
		}
		return 0, e.fault == "" // an absent variable counts as 0
	case *schema.NumberOf:
		if v, isVariable := x.Array.(*schema.Variable); isVariable && v.Field.Kind != schema.Number {
			return e.eval(c, v)
		}
		q, known := e.sequence(c, x.Array)
		v, _ := q.number()
		return v, known
	case *schema.Index:
		q, known := e.sequence(c, x.Array)
		i, knownIndex := e.eval(c, x.At)
		if !known || !knownIndex {
			return 0, false
		}
		if i >= uint64(len(q.elements)) {
			return e.faultf("index %d is out of range", int64(i))
		}
		return q.elements[i], true
	case *schema.Alike:
		equal, known := e.equalArrays(c, x)
		return schema.Truth(equal), known
	case *schema.Measure:
		return e.measure(c, x)
	}
	return 0, false
}

// variable returns nil for what has not been written.
func (e *evaluator) variable(c *context, x schema.Expr) *binding {
	switch x := x.(type) {
	case *schema.Variable:
		s := c.scope
		if x.In != nil {
			element := e.variable(c, x.In)
			if element == nil {
				return nil
			}
			s = element.members
		}
		b := s.find(x.Field)
		if b != nil && x.Current && len(b.elements) > 0 {
			return b.elements[len(b.elements)-1]
		}
		return b
	case *schema.Index:
		array := e.variable(c, x.Array)
		i, known := e.eval(c, x.At)
		if known && array != nil && i < uint64(len(array.elements)) {
			return array.elements[i]
		}
		if known {
			e.faultf("index %d is out of range", int64(i))
		}
	}
	return nil
}

// find looks in the scopes around, and in their structs.
func (s *scope) find(f *schema.Field) *binding {
	for in := s; in != nil; in = in.outer {
		if in.def.Def == f.Owner {
			_, b := in.first([]*schema.Field{f})
			return b
		}
	}
	if f.Holder() == nil {
		return nil
	}
	holder := s.find(f.Holder())
	if holder == nil {
		return nil
	}
	_, b := holder.members.first([]*schema.Field{f})
	return b
}

// A sequence is an array of numbers.
type sequence struct {
	elements []uint64
	unit     uint64 // the bits of each
	big      bool   // the first is the most significant
}

// sequence returns no elements for a buffer that no expression reads.
func (b *binding) sequence(f *field) sequence {
	q := sequence{unit: uint64(f.Type().Bits)}
	q.big = q.unit == 1 || q.unit == 8 && f.big
	switch {
	case f.Kind == schema.Number && f.isArray:
		for _, e := range b.elements {
			q.elements = append(q.elements, e.value)
		}
	case f.Kind == schema.Number:
		q.elements = []uint64{b.value}
	case f.isRead:
		data, count := b.data, b.count
		if bitlayout.IsOneNumber(f.Field) {
			count = bitlayout.NumberOf(f.Field).Bits
			data = numberAsArray(f, b.value, count)
		}
		for i := range count {
			q.elements = append(q.elements, bitlayout.Get(data, i*q.unit, q.unit))
		}
	}
	return q
}

// number reports whether all the elements fit in 64 bits.
func (q sequence) number() (v uint64, fits bool) {
	all := q.elements
	if !q.big {
		all = slices.Clone(all)
		slices.Reverse(all)
	}
	fits = true
	for _, e := range all {
		fits = fits && v>>(64-q.unit) == 0
		v = v<<q.unit | e&(math.MaxUint64>>(64-q.unit))
	}
	return v, fits
}

func (e *evaluator) sequence(c *context, x schema.Expr) (q sequence, known bool) {
	switch x := x.(type) {
	case *schema.Literal:
		for _, b := range []byte(x.Bytes) {
			q.elements = append(q.elements, uint64(b))
		}
		q.unit = 8
		return q, true
	case *schema.Cond:
		return e.sequence(c, e.branch(c, x))
	case *schema.Selection:
		return e.selection(c, x)
	case *schema.Variable:
		b := e.variable(c, x)
		if b == nil {
			return sequence{unit: 8}, e.fault == ""
		}
		if b.state == unknown {
			e.pass.isUnsure = true
		}
		return b.sequence(b.field), b.state != unknown
	}
	return q, false
}

func (e *evaluator) selection(c *context, x *schema.Selection) (q sequence, known bool) {
	whole, known := e.sequence(c, x.Array)
	q = sequence{unit: whole.unit, big: whole.big}
	for _, r := range x.Ranges {
		from, knownFrom := e.eval(c, r.From)
		to, knownTo := from, true
		if r.To != nil {
			to, knownTo = e.eval(c, r.To)
		}
		if !known || !knownFrom || !knownTo || max(from, to) >= uint64(len(whole.elements)) {
			return q, false
		}
		part := slices.Clone(whole.elements[min(from, to) : max(from, to)+1])
		if to < from {
			slices.Reverse(part)
		}
		q.elements = append(q.elements, part...)
	}
	return q, true
}

// equalArrays compares two as numbers, unless one is a string or is too long for that.
func (e *evaluator) equalArrays(c *context, x *schema.Alike) (equal, known bool) {
	a, knownA := e.sequence(c, x.X)
	b, knownB := e.sequence(c, x.Y)
	numberA, fitsA := a.number()
	numberB, fitsB := b.number()
	_, isTextA := x.X.(*schema.Literal)
	_, isTextB := x.Y.(*schema.Literal)
	if isTextA || isTextB || !fitsA || !fitsB {
		return slices.Equal(a.elements, b.elements), knownA && knownB
	}
	return numberA == numberB, knownA && knownB
}

func (e *evaluator) measure(c *context, x *schema.Measure) (v uint64, known bool) {
	if x.Of == nil {
		return e.canvas.pos, true
	}
	b := e.variable(c, x.Of)
	switch {
	case !canEvaluate(x):
		return 0, false
	case b == nil:
		return 0, e.fault == ""
	case x.What == schema.ByteSize:
		return bitlayout.Bytes(b.bits), true
	case b.field != nil && b.field.def == nil:
		return uint64(len(b.sequence(b.field).elements)), true
	}
	count := len(b.elements)
	if isBeingWritten := b.bits == 0; isBeingWritten && count > 0 {
		count-- // the current element is listed already
	}
	return uint64(count), true
}
