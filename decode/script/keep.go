package script

import "bdec/schema"

// fieldCode returns what is written on a program's fields: their sizes, conditions and checks.
func fieldCode(p *schema.Program) (code []schema.Expr) {
	schema.WalkFields(p.Globals, func(f *schema.Field) { code = append(code, f.Code()...) })
	return code
}

// allCode returns a program's body, and then its fieldCode.
func allCode(p *schema.Program) []schema.Expr { return append([]schema.Expr{p.Body}, fieldCode(p)...) }

// chooseWhatToKeep works out how far back into each array the program can look.
func (p *Program) chooseWhatToKeep(source *schema.Program) {
	for _, code := range allCode(source) {
		p.looksAt(code)
	}
	for assign, reading := range p.opts.Readings {
		if !p.opts.Silent {
			p.variableOf(assign.To).keepPrinted(reading.Route, reading.Around)
		}
	}
}

// variableOf returns the variable that a place is, or an element of it if the place is one.
func (p *Program) variableOf(place schema.Expr) *variable {
	v := p.variables[schema.Base(place).Field]
	if !schema.TypeOf(place).Array && v.element != nil {
		return v.element
	}
	return v
}

func (v *variable) keepAll() {
	v.keep = all
	if v.element != nil {
		v.element.keepAll()
	}
	for _, member := range v.members {
		member.keepAll()
	}
}

func (v *variable) keepPrinted(route Route, around bool) {
	rest, on := route[v.Field]
	if v.element != nil && on && (v.IsArray() || v.kind == structArray) {
		v, around = v.element, false
	}
	if route == nil || on && rest == nil || !on && around {
		v.keepAll()
	} else if on {
		for _, member := range v.members {
			member.keepPrinted(rest, around)
		}
	}
}

// looksAt notes what e reads.
func (p *Program) looksAt(e schema.Expr) {
	switch e := e.(type) {
	case *schema.Variable, *schema.Index, *schema.Selection:
		p.locates(e)
		if schema.Base(e) != nil {
			p.variableOf(e).keepAll()
		}
		return
	case *schema.Measure:
		if e.Of == nil {
			return
		}
		if v := p.variableOf(e.Of); e.What != schema.ByteSize || v.kind == numberArray && v.Room == nil {
			p.locates(e.Of)
			return
		}
	case *schema.Assign:
		// A whole array is stored no more readily than it is read, except by a
		// reading and by a push of one struct at its end.
		to, from := schema.TypeOf(e.To), schema.TypeOf(e.From)
		base := schema.Base(e.To)
		pushesStruct := e.Mode == schema.Push && to.Array && to.Def != nil
		if base != nil && (from.File || pushesStruct && base.Field.IsFree()) {
			p.locates(e.To)
			p.looksAt(e.From)
			return
		}
	}
	for _, part := range schema.Parts(e) {
		p.looksAt(part)
	}
}

// locates notes what it takes to find a place.
func (p *Program) locates(place schema.Expr) {
	switch e := place.(type) {
	case *schema.Variable:
		if e.In != nil {
			p.locates(e.In)
		}
	case *schema.Index:
		v := p.variableOf(e.Array)
		v.keep = max(v.keep, distance(e))
		p.locates(e.Array)
		p.looksAt(e.At)
	case *schema.Selection:
		p.variableOf(e.Array).keep = all
		p.locates(e.Array)
		for _, part := range schema.Parts(e)[1:] {
			p.looksAt(part)
		}
	}
}

// distance returns the k of a[$#a-k], or all.
func distance(e *schema.Index) uint64 {
	const furthest = 1 << 32
	at, k := e.At, uint64(0)
	if sub, ok := at.(*schema.Binary); ok && sub.Op == schema.Sub {
		if c, ok := sub.Y.(*schema.Const); ok && c.Value < furthest {
			at, k = sub.X, c.Value
		}
	}
	count, ok := at.(*schema.Measure)
	if !ok || count.What != schema.ElementCount {
		return all
	}
	array, counted := schema.Base(e.Array), schema.Base(count.Of)
	if _, whole := count.Of.(*schema.Variable); !whole || array.Field != counted.Field || array.In != nil || counted.In != nil {
		return all
	}
	return k
}

// Keeps returns how many of an array's latest elements the program can look at,
// which is math.MaxUint64 for all.
func (p *Program) Keeps(array *schema.Field) uint64 { return p.variables[array].keep }
