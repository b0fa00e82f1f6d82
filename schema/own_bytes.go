package schema

// readsOwnBytes reports whether a test on f reads f's own bytes, at an address that counts from its own.
func readsOwnBytes(f *Field, test Expr) bool {
	if f.Size.Known && f.Size.Bytes == 0 {
		return false
	}
	found := false
	Walk(test, func(x Expr) {
		if r, ok := x.(*Read); ok && r.Func != EndAddr && overlaps(r, f) {
			found = true
		}
	})
	return found
}

// overlaps errs towards false where the data decides a read's place, and towards
// true where it decides only a length.
func overlaps(r *Read, f *Field) bool {
	exactly := func(e Expr) (lowerBound, bool) {
		form, ok := readClassifier{}.form(e, lowerBound{start: 1}, f.Owner)
		return form, ok && !form.plusUnknown
	}
	from, ok := exactly(r.Args[0])
	if !ok || from.start != 1 {
		return false
	}
	size, sized := exactly(sizeExpr(f))
	fromEnd, _ := from.plus(size, -1)
	switch {
	case sized && fromEnd.isConstant() && fromEnd.constant >= 0:
		return false
	case !from.isConstant():
		return sized && fromEnd.isConstant()
	case from.constant >= 0:
		return true
	}
	length, known := exactly(r.length())
	return !known || !length.isConstant() || from.constant+length.constant > 0
}

func (a lowerBound) isConstant() bool {
	for _, k := range a.fields {
		if k != 0 {
			return false
		}
	}
	return true
}

// length returns how many bytes a read spans, or nil if the data decides.
func (r *Read) length() Expr {
	switch r.Func {
	case Fetch:
		return &Const{Value: uint64(r.Int.Size)}
	case Sum, Xor:
		return &Binary{Op: Mul, X: r.Args[1], Y: r.Args[2]}
	case Search, Strlen:
		return nil
	}
	return r.Args[1]
}
