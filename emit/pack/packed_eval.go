package pack

import (
	"slices"

	"bdec/schema"
)

// isEvaluated reports whether a writer can evaluate a node of a packed definition.
func isEvaluated(x schema.Expr) bool {
	switch x := x.(type) {
	case *schema.Measure:
		return x.Of == nil || !schema.TypeOf(x.Of).File && x.What != schema.Position
	case *schema.Shifted, *schema.After:
		return false
	}
	return !isEffect(x)
}

// variable returns nil for what has not been written.
func (w *writer) variable(c *context, x schema.Expr) *binding {
	switch x := x.(type) {
	case *schema.Variable:
		s := c.scope
		if x.In != nil {
			element := w.variable(c, x.In)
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
		array := w.variable(c, x.Array)
		if i, known := w.eval(c, x.At); known && array != nil && i < uint64(len(array.elements)) {
			return array.elements[i]
		} else if known {
			w.faultf("index %d is out of range", int64(i))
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
	unit     uint64
	big      bool // the first is the most significant
}

func (b *binding) sequence(f *field) sequence {
	q := sequence{unit: uint64(f.Type().Bits)}
	q.big = q.unit == 1 || q.unit == 8 && f.big
	data, count := b.data, b.count
	switch {
	case f.Kind == schema.Number && f.array:
		for _, e := range b.elements {
			q.elements = append(q.elements, e.value)
		}
	case f.Kind == schema.Number:
		q.elements = []uint64{b.value}
	case f.isScalar():
		count = f.Length.(*schema.Const).Value
		data = numberBytes(f, b.value, count)
	}
	for i := range count * schema.Truth(f.read) {
		q.elements = append(q.elements, uint64(data[i*q.unit/8]<<(i*q.unit%8)>>(8-q.unit)))
	}
	return q
}

// number reports whether all the elements fit in 64 bits.
func (q sequence) number() (v uint64, fits bool) {
	all := q.elements
	if fits = true; !q.big {
		all = slices.Clone(all)
		slices.Reverse(all)
	}
	for _, e := range all {
		v, fits = v<<q.unit|e&lowBits(uint(q.unit)), fits && v>>(64-q.unit) == 0
	}
	return v, fits
}

func (w *writer) sequenceOf(c *context, x schema.Expr) (q sequence, known bool) {
	switch x := x.(type) {
	case *schema.Literal:
		for _, b := range []byte(x.Bytes) {
			q.elements = append(q.elements, uint64(b))
		}
		q.unit = 8
		return q, true
	case *schema.Cond:
		return w.sequenceOf(c, w.branch(c, x))
	case *schema.Selection:
		whole, known := w.sequenceOf(c, x.Array)
		q = sequence{unit: whole.unit, big: whole.big}
		for _, r := range x.Ranges {
			from, knownFrom := w.eval(c, r.From)
			to, knownTo := from, true
			if r.To != nil {
				to, knownTo = w.eval(c, r.To)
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
	case *schema.Variable:
		b := w.variable(c, x)
		if b == nil {
			return sequence{unit: 8}, w.fault == ""
		}
		w.doubt = w.doubt || b.state == unknown
		return b.sequence(b.field), b.state != unknown
	}
	return q, false
}

func (w *writer) evalPacked(c *context, x schema.Expr) (uint64, bool) {
	switch x := x.(type) {
	case *schema.Variable:
		if b := w.variable(c, x); b != nil {
			return w.number(b)
		}
		return 0, w.fault == "" // an absent variable counts as 0
	case *schema.NumberOf:
		if v, isVariable := x.Array.(*schema.Variable); isVariable && v.Field.Kind != schema.Number {
			return w.eval(c, v)
		}
		q, known := w.sequenceOf(c, x.Array)
		v, _ := q.number()
		return v, known
	case *schema.Index:
		q, known := w.sequenceOf(c, x.Array)
		i, knownIndex := w.eval(c, x.At)
		if !known || !knownIndex {
			return 0, false
		}
		if i >= uint64(len(q.elements)) {
			return w.faultf("index %d is out of range", int64(i))
		}
		return q.elements[i], true
	case *schema.Alike:
		a, knownA := w.sequenceOf(c, x.X)
		b, knownB := w.sequenceOf(c, x.Y)
		u, fitsA := a.number()
		v, fitsB := b.number()
		_, textA := x.X.(*schema.Literal)
		if _, textB := x.Y.(*schema.Literal); textA || textB || !fitsA || !fitsB {
			return schema.Truth(slices.Equal(a.elements, b.elements)), knownA && knownB
		}
		return schema.Truth(u == v), knownA && knownB
	case *schema.Measure:
		return w.measure(c, x)
	}
	return 0, false
}

func (w *writer) measure(c *context, x *schema.Measure) (uint64, bool) {
	if x.Of == nil {
		return w.pos, true
	}
	switch b := w.variable(c, x.Of); {
	case b == nil || !isEvaluated(x):
		return 0, isEvaluated(x) && w.fault == ""
	case x.What == schema.ByteSize:
		return (b.bits + 7) / 8, true
	case b.field != nil && b.field.def == nil:
		return uint64(len(b.sequence(b.field).elements)), true
	default:
		// The element that is being written is listed already.
		return uint64(len(b.elements)) - schema.Truth(b.bits == 0 && len(b.elements) > 0), true
	}
}

// assumeBytes settles a buffer that is to equal a string.
func (w *writer) assumeBytes(c *context, x, other schema.Expr, g goal) bool {
	text, isText := other.(*schema.Literal)
	if !isText {
		return false
	}
	if b := w.variable(c, x); b != nil && w.takes(g, b) {
		w.confirm(b, solution{bytes: text.Bytes, by: g.by})
	}
	return true
}
