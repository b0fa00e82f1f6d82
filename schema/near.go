package schema

import (
	"maps"
	"slices"
)

// maxBehind is how far before its definition a read may go and still be near.
const maxBehind = 4096

// A lowerBound is start·(the definition's address) + constant + Σ k·field.
// It takes fields to be sizes, that is, not negative.
type lowerBound struct {
	start       int64
	constant    int64
	fields      map[*Field]int64
	plusUnknown bool // an unknown amount, not negative, is to be added
}

// plus returns a + k·b, and whether that is still a lower bound.
func (a lowerBound) plus(b lowerBound, k int64) (lowerBound, bool) {
	sum := lowerBound{a.start + k*b.start, a.constant + k*b.constant, maps.Clone(a.fields), a.plusUnknown || b.plusUnknown}
	for f, n := range b.fields {
		if sum.fields == nil {
			sum.fields = map[*Field]int64{}
		}
		sum.fields[f] += k * n
	}
	return sum, k >= 0 || !b.plusUnknown
}

// behind returns how far below zero the form can go, apart from start.
func (a lowerBound) behind() (uint64, bool) {
	for _, k := range a.fields {
		if k < 0 {
			return 0, false
		}
	}
	return uint64(max(-a.constant, 0)), a.constant >= -maxBehind
}

// A readClassifier follows a lower bound of the current address through each
// definition, to tell reads around that address from reads anywhere.
type readClassifier struct {
	marks map[*Field]lowerBound // the computed fields that hold an address
}

func classifyReads(s *Schema) {
	n := readClassifier{marks: map[*Field]lowerBound{}}
	// A mark may be used before its definition is reached: go round twice.
	for range 2 {
		for _, d := range slices.Backward(s.Defs) {
			n.items([]Item{d.Body}, lowerBound{start: 1, plusUnknown: true}, &Block{}, d)
		}
	}
}

// items returns the address after some items of a block, which start at the address at.
func (n readClassifier) items(items []Item, at lowerBound, in *Block, d *Def) lowerBound {
	for _, item := range items {
		for _, e := range Exprs(item) {
			n.reads(e, at, d)
		}
		end := at
		switch item := item.(type) {
		case *Field:
			if item.Kind == Computed {
				if v, ok := n.form(item.Value, at, d); ok && v.start == 1 {
					n.marks[item], item.Marks = v, true
				}
			}
			end = n.advance(at, sizeExpr(item), d)
		case *Block:
			inner := n.items(item.Items, at, item, d)
			switch {
			case item.Within != nil:
				end = n.advance(at, item.Within, d)
			case item.size.Known:
				end = n.advance(at, &Const{Value: item.size.Bytes}, d)
			default:
				end = inner
			}
		case *Choice:
			for _, arm := range item.Arms {
				n.items(arm.Items, at, in, d)
				if slices.ContainsFunc(arm.Items, func(i Item) bool { _, ok := i.(*Seek); return ok }) {
					end = lowerBound{start: 1, plusUnknown: true}
				}
			}
		case *Seek:
			at = n.advance(lowerBound{start: 1, plusUnknown: true}, item.Offset, d)
			end = at
		}
		if !in.Union {
			at = end
		}
	}
	return at
}

// sizeExpr returns an expression for the size of f, or nil.
func sizeExpr(f *Field) Expr {
	var elem Expr
	switch {
	case f.Endless:
		return nil
	case f.ElemSize.Known:
		elem = &Const{Value: f.ElemSize.Bytes}
	case f.Within != nil:
		elem = f.Within
	default:
		elem = f.Length
	}
	if elem == nil || f.Count == nil {
		return elem
	}
	return &Binary{Op: Mul, X: elem, Y: f.Count}
}

func (n readClassifier) advance(at lowerBound, size Expr, d *Def) lowerBound {
	const maxTerms = 16 // keeps the pass linear in long definitions
	by, ok := n.form(size, at, d)
	if !ok || by.start != 0 || len(at.fields)+len(by.fields) > maxTerms {
		return at
	}
	sum, _ := at.plus(by, 1)
	return sum
}

func (n readClassifier) reads(e Expr, at lowerBound, d *Def) {
	Walk(e, func(x Expr) {
		r, ok := x.(*Read)
		if !ok || r.Func == EndAddr {
			return
		}
		r.Near, r.Behind = false, 0
		if r.Func == Sum || r.Func == Xor || r.Func == Search {
			if step, ok := r.Args[2].(*Const); !ok || int64(step.Value) < 0 {
				return
			}
		}
		if addr, ok := n.form(r.Args[0], at, d); ok && addr.start == 1 {
			r.Behind, r.Near = addr.behind()
		}
	})
}

// form returns a lower bound of e.
func (n readClassifier) form(e Expr, at lowerBound, d *Def) (lowerBound, bool) {
	const large = 1 << 40
	switch e := e.(type) {
	case *Const:
		v := int64(e.Value)
		return lowerBound{constant: v}, -large < v && v < large
	case *Address:
		return at, true
	case *ElementIndex:
		return lowerBound{plusUnknown: true}, true
	case *Ref:
		return n.refForm(e, d)
	case *Read:
		if e.Func == EndAddr {
			return at, true
		}
		return lowerBound{plusUnknown: true}, !e.Int.Signed && e.Func != Search
	case *Cond:
		x, okX := n.form(e.Then, at, d)
		y, okY := n.form(e.Else, at, d)
		_, boundedX := x.behind()
		_, boundedY := y.behind()
		lower := lowerBound{start: x.start, constant: min(x.constant, y.constant), plusUnknown: true}
		return lower, okX && okY && boundedX && boundedY && x.start == y.start
	case *Checked:
		return n.form(&Binary{Op: e.Op, X: e.X, Y: e.Y}, at, d)
	case *Infer:
		return n.form(e.X, at, d)
	case *Binary:
		x, okX := n.form(e.X, at, d)
		y, okY := n.form(e.Y, at, d)
		_, byConstant := e.Y.(*Const)
		_, ofConstant := e.X.(*Const)
		switch {
		case !okX || !okY:
		case e.Op == Add:
			return x.plus(y, 1)
		case e.Op == Sub:
			return x.plus(y, -1)
		case e.Op == Mul && byConstant:
			return lowerBound{}.plus(x, y.constant)
		case e.Op == Mul && ofConstant:
			return lowerBound{}.plus(y, x.constant)
		case x.start == 0 && y.start == 0:
			bx, okX := x.behind()
			by, okY := y.behind()
			return lowerBound{plusUnknown: true}, okX && okY && bx+by == 0
		}
	}
	return lowerBound{}, false
}

func (n readClassifier) refForm(r *Ref, d *Def) (lowerBound, bool) {
	if len(r.Fields) == 0 || r.Kept != nil || r.Else != nil {
		return lowerBound{}, false
	}
	first := r.Fields[0]
	mark, isMark := n.marks[first]
	if isMark && r.Scope == Own && len(r.Fields) == 1 && first.Owner == d {
		return mark, true
	}
	for _, f := range r.Fields {
		m, ok := n.marks[f]
		behind, bounded := m.behind()
		if ok != isMark || f.Int.Signed || ok && (!bounded || behind > 0) {
			return lowerBound{}, false
		}
	}
	switch {
	case isMark: // in an enclosing definition, which holds its bytes for this
		return lowerBound{start: 1, plusUnknown: true}, r.Scope == Outer
	case len(r.Steps) > 0:
		return lowerBound{plusUnknown: true}, true
	}
	return lowerBound{fields: map[*Field]int64{first: 1}}, true
}
