package encode

import "bdec/schema"

// A bit layout is the type of a program's variable. Its positions count in bits, and its
// expressions are those of the program. The files whose names start with bits are for it.

// soleReading returns the variable of a program that does no more than read it, and its byte order.
func soleReading(body schema.Stmt, problems *schema.Diagnostics) (root *schema.Field, big bool) {
	var visit func(schema.Stmt)
	visit = func(s schema.Stmt) {
		switch s := s.(type) {
		case *schema.Load:
			return
		case *schema.Sequence:
			for _, inner := range s.List {
				visit(inner)
			}
			return
		case *schema.SetOrder:
			if c, fixed := s.Big.(*schema.Const); fixed && root == nil {
				big = c.Value != 0
				return
			}
		case *schema.Assign:
			if global := globalReadBy(s); global != nil && root == nil {
				root = global
				return
			}
		}
		if !problems.Failed() {
			const text = "cannot encode a program that does more than read one variable; a program can write its own files"
			problems.Errorf(s.Position(), text)
		}
	}
	visit(body)
	if root == nil && !problems.Failed() {
		problems.Errorf(body.Position(), "cannot encode a program that reads nothing")
	}
	return root, big
}

// globalReadBy returns the variable that an assignment reads whole from a file, or nil.
func globalReadBy(s *schema.Assign) *schema.Field {
	to, isWhole := s.To.(*schema.Variable)
	if !isWhole || to.Field.Holder() != nil || !schema.TypeOf(s.From).File || to.Field.Type().File {
		return nil
	}
	return to.Field
}

func (e *Encoding) compileProgram(p *schema.Program, problems *schema.Diagnostics) {
	root, big := soleReading(p.Body, problems)
	if problems.Failed() {
		return
	}
	read := map[*schema.Field]bool{}
	survey := func(f *schema.Field) { surveyCode(f, read, problems) }
	survey(root)
	if root.Def != nil {
		schema.WalkFields(root.Def, survey)
	}
	var compile func(f *schema.Field) field
	compile = func(f *schema.Field) field {
		own := field{Field: f, isRead: read[f], isArray: f.IsArray(), big: isBig(f, big)}
		if isStream, onRoute := e.route[f]; onRoute && f.IsArray() != isStream {
			problems.Errorf(f.Pos, "cannot encode %q: --each must lead to an array, through no other", f.Name)
		}
		if f.Def != nil {
			own.def = newDef(f.Def)
			for i, inner := range f.Def.Fields {
				own.def.fields[i] = compile(inner)
			}
			own.def.nameFields()
		}
		return own
	}
	e.globals = newDef(p.Globals)
	e.globals.groups[root.Name] = 0
	e.globals.keys = [][]string{{root.Name}}
	e.globals.fields[root.Index] = compile(root)
	e.root = &e.globals.fields[root.Index]
}

// surveyCode adds the fields that a field's expressions read, and refuses what encode cannot evaluate.
func surveyCode(f *schema.Field, read map[*schema.Field]bool, problems *schema.Diagnostics) {
	for _, x := range f.Code() {
		isTest := f.Check != nil && (x == f.Check.Cond || x == f.Check.Then || x == f.Check.Else)
		schema.Walk(x, func(part schema.Expr) {
			if v, ok := part.(*schema.Variable); ok {
				for outer := v.Field; outer != nil; outer = outer.Holder() {
					read[outer] = true
				}
			}
			if isEffect(part) || !isTest && !canEvaluate(part) {
				problems.Errorf(part.Position(), "cannot encode %q: its layout depends on this, which only a reader can work out", f.Name)
			}
		})
	}
}

func isEffect(x schema.Expr) bool {
	switch x.(type) {
	case *schema.Assign, *schema.SetOrder, *schema.Loop:
		return true
	}
	return false
}

// canEvaluate reports whether the evaluator has a value for a node that is no effect.
func canEvaluate(x schema.Expr) bool {
	switch x := x.(type) {
	case *schema.Measure:
		return x.Of == nil || !schema.TypeOf(x.Of).File && x.What != schema.Position
	case *schema.Shifted, *schema.After:
		return false
	}
	return true
}
