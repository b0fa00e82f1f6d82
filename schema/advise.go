package schema

// advise warns where a plain expression would give something else if it were typed.
func (l *Loader) advise(e Expr) {
	isDone := false
	Walk(e, func(x Expr) {
		if why := whyTyped(x); why != "" && !isDone {
			l.Warnf(x.Position(), "%s", why)
			isDone = true
		}
	})
}

const cure = "; add the attribute `typed` "

func whyTyped(e Expr) string {
	switch e := e.(type) {
	case *Unary:
		if e.Op != Neg {
			return ""
		}
		if f := fieldIn(e.X, isFractional); f != nil {
			return standsForBits(f)
		}
	case *Binary:
		return whyTypedBinary(e)
	}
	return ""
}

func standsForBits(f *Field) string {
	return quoted(f) + " stands here for its stored bits, and not for the number that it prints" + cure + "to use that"
}

func whyTypedBinary(b *Binary) string {
	isEquality := b.Op == Equal || b.Op == NotEqual
	isOrdering := b.Op.IsComparison() && !isEquality
	isArithmetic := b.Op == Add || b.Op == Sub || b.Op == Mul || b.Op == Div || b.Op == Mod
	if !isArithmetic && !b.Op.IsComparison() {
		return ""
	}
	for _, sides := range [][2]Expr{{b.X, b.Y}, {b.Y, b.X}} {
		side, other := sides[0], sides[1]
		if f := fieldIn(side, isFractional); f != nil && !comparesAsStored(b, f, other) {
			return standsForBits(f)
		}
		if f := termIn(side, isSignedField); f != nil && (isOrdering || b.Op == Div || b.Op == Mod) {
			return quoted(f) + " is signed, and here a negative value counts as a huge one" + cure + "to keep its sign"
		}
		if f := fieldIn(side, isEBCDIC); f != nil && b.Op.IsComparison() && hasOrigin(other, FromCharacters) {
			return quoted(f) + " is EBCDIC, and is compared here with an ASCII code" + cure + "to compare characters"
		}
		if f := termIn(side, isMark); f != nil && b.Op == Sub && Contains(other, isOffset) && (markedFields{}).of(side).count == 1 {
			return quoted(f) + ` is an address, and here "." is an offset in the definition, so this is right only at address 0` +
				cure + `to make "." the address`
		}
	}
	return ""
}

func quoted(f *Field) string { return `"` + Printable(f.Name) + `"` }

// fieldIn returns a field that a reference reads and a test holds for, or nil.
func fieldIn(e Expr, test func(*Field) bool) *Field {
	r, ok := e.(*Ref)
	if !ok {
		return nil
	}
	// Most references are bare names, and a list of targets for each would slow the start.
	fields := r.Fields
	isBare := len(r.Steps) == 0 && r.Kept == nil
	if !isBare {
		fields = r.Targets()
	}
	for _, f := range fields {
		if test(f) && (!isBare || r.Fits(f, nil)) {
			return f
		}
	}
	return nil
}

// termIn is fieldIn through sums and products.
func termIn(e Expr, test func(*Field) bool) *Field {
	switch e := e.(type) {
	case *Unary:
		if e.Op == Neg {
			return termIn(e.X, test)
		}
	case *Binary:
		if e.Op != Add && e.Op != Sub && e.Op != Mul {
			return nil
		}
		if f := termIn(e.X, test); f != nil {
			return f
		}
		return termIn(e.Y, test)
	}
	return fieldIn(e, test)
}

func isFractional(f *Field) bool {
	return f.Format.Show == ShowFloat || f.Format.FractionBits > 0 || f.Format.Show == ShowFixed && f.Format.Places != 0
}

func isSignedField(f *Field) bool {
	if f.Format.Numeral == NoNumeral {
		return f.Int.Signed || f.Format.Zigzag
	}
	numbers := numbersOf(f)
	return numbers.IsSigned() || numbers.Class == Decimals && f.Format.Numeral != BCD
}

func isEBCDIC(f *Field) bool { return f.Format.Show == ShowText && !f.Format.Charset.KeepsASCII() }

func isMark(f *Field) bool { return f.Marks }

// comparesAsStored reports whether a scaled field is compared with 0, or with one of the same scale.
func comparesAsStored(b *Binary, f *Field, other Expr) bool {
	if !b.Op.IsComparison() || f.Format.Show == ShowFloat {
		return false
	}
	if c, ok := other.(*Const); ok {
		return c.Value == 0
	}
	hasSameScale := func(g *Field) bool {
		return g.Format.Show == f.Format.Show && g.Format.Places == f.Format.Places && g.Format.FractionBits == f.Format.FractionBits
	}
	return fieldIn(other, hasSameScale) != nil
}

func hasOrigin(e Expr, origin Origin) bool {
	c, ok := e.(*Const)
	return ok && c.Origin&origin != 0
}

func isOffset(e Expr) bool {
	_, isDot := e.(*Offset)
	return isDot || hasOrigin(e, FromOffset)
}
