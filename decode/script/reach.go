package script

import "bdec/schema"

// eachCode visits the program's body, and then what is written on its fields.
func eachCode(p *schema.Program, visit func(code schema.Expr, onField bool)) {
	visit(p.Body, false)
	schema.WalkFields(p.Globals, func(f *schema.Field) {
		for _, x := range f.Code() {
			visit(x, true)
		}
	})
}

// chooseWhatToKeep works out how far back into each array the program can look.
func (p *Program) chooseWhatToKeep(source *schema.Program) {
	eachCode(source, func(code schema.Expr, _ bool) { p.looksAt(code) })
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
	if v.keep = all; v.element != nil {
		v.element.keepAll()
	}
	for _, member := range v.members {
		member.keepAll()
	}
}

func (v *variable) keepPrinted(route Route, around bool) {
	rest, on := route[v.Field]
	if v.element != nil && on && (v.IsArray() || v.kind == structs) {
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
		if p.locates(e); schema.Base(e) != nil {
			p.variableOf(e).keepAll()
		}
		return
	case *schema.Measure:
		if e.Of == nil {
			return
		}
		if v := p.variableOf(e.Of); e.What != schema.ByteSize || v.kind == anArray && v.Room == nil {
			p.locates(e.Of)
			return
		}
	case *schema.Assign:
		// A whole array is stored no more readily than it is read, except by a
		// reading and by a push of one struct at its end.
		to, from := schema.TypeOf(e.To), schema.TypeOf(e.From)
		if base := schema.Base(e.To); base != nil && (from.File || e.Mode == schema.Push && to.Array && base.Field.IsFree() && to.Def != nil) {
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

// Jumps returns why a program needs random access to the input, and where; or "".
func Jumps(p *schema.Program) (why string, pos schema.Pos) {
	j := jumps{inputs: map[*schema.Field]bool{}}
	eachCode(p, func(code schema.Expr, _ bool) {
		schema.Walk(code, func(x schema.Expr) {
			if l, ok := x.(*schema.Load); ok && l.Input {
				j.inputs[l.File] = true
			}
		})
	})
	eachCode(p, j.visit)
	return j.why, j.pos
}

type jumps struct {
	inputs       map[*schema.Field]bool
	loaded, read bool
	why          string
	pos          schema.Pos
}

func (j *jumps) note(happens bool, why string, e schema.Expr) {
	if happens && j.why == "" {
		j.why, j.pos = why, e.Position()
	}
}

func (j *jumps) isInput(e schema.Expr) bool {
	v, ok := e.(*schema.Variable)
	return ok && j.inputs[v.Field]
}

// visit is told whether e may run more than once.
func (j *jumps) visit(e schema.Expr, again bool) {
	const twice = "the input is read from its start again"
	switch e := e.(type) {
	case *schema.Loop:
		again = true
	case *schema.Load:
		j.note(e.Input && (j.loaded || again), twice, e)
		j.loaded = j.loaded || e.Input
	case *schema.Measure:
		j.note(j.isInput(e.Of) && e.What <= schema.ByteSize, "the program asks for the input's size", e)
	case *schema.Print:
		j.note(j.isInput(e.X), "the program copies the input", e)
	case *schema.Assign:
		to, seeks := e.To.(*schema.Measure)
		j.note(seeks && (to.Of == nil || j.isInput(to.Of)) && !isForward(to, e.From), "the program sets its position in the input", e)
		j.note(j.isInput(e.To) && e.Mode == schema.Push, "the program writes into the input", e)
		if j.isInput(e.From) {
			j.note(e.Mode == schema.Replace && (j.read || again), twice, e)
			j.read = true
		}
	}
	for _, part := range schema.Parts(e) {
		j.visit(part, again)
	}
}

// isForward recognises $f = $f + n, where n is not negative.
func isForward(to *schema.Measure, from schema.Expr) bool {
	// The front end makes a plain sum only of such numbers.
	sum, ok := from.(*schema.Binary)
	if !ok || sum.Op != schema.Add {
		return false
	}
	at, ok := sum.X.(*schema.Measure)
	return ok && at.What == to.What && (to.Of == nil || schema.Base(at.Of).Field == schema.Base(to.Of).Field)
}
