package program

import (
	"errors"
	"slices"

	"bdec/decode/internal/analysis"
	"bdec/schema"
)

// A reading is a statement that fills a variable from a file, and so gives records.
type reading struct {
	assign *schema.Assign
	field  *schema.Field
	again  bool            // it may run more than once
	route  *analysis.Route // from the definition that holds field; nil if that is one record
	fast   []*fastWay
}

func (r *reading) isStruct() bool {
	t := schema.TypeOf(r.assign.To)
	return t.Def != nil && !t.Array
}

// findReadings leaves out those of a part of an array of numbers, which is no variable.
func findReadings(p *schema.Program) (all []*reading) {
	repeating := 0 // how many loops, or the like, are around
	var visit func(e schema.Expr)
	visit = func(e schema.Expr) {
		if a, ok := e.(*schema.Assign); ok && schema.TypeOf(a.From).File && !schema.TypeOf(a.To).File {
			_, isVariable := a.To.(*schema.Variable)
			_, isSelection := a.To.(*schema.Selection)
			f := schema.Base(a.To).Field
			if (isVariable || f.Def != nil && !isSelection) && (p.Only == nil || f.IsIn(p.Only)) {
				all = append(all, &reading{assign: a, field: f, again: repeating > 0})
			}
		}
		if _, isLoop := e.(*schema.Loop); isLoop {
			repeating++
			defer func() { repeating-- }()
		}
		for _, part := range schema.Parts(e) {
			visit(part)
		}
	}
	visit(p.Body)
	repeating++ // what a field has runs each time that the field is read
	schema.WalkFields(p.Globals, func(f *schema.Field) {
		for _, x := range f.Code() {
			visit(x)
		}
	})
	return all
}

// chooseRecords decides the mode, and each reading's route.
func (p *program) chooseRecords(b analysis.Builder) error {
	o := &b.Options
	hasStream := false
	for _, r := range p.readings {
		r.route = r.routeTo(func(f *schema.Field) bool { return f.Endless })
		hasStream = hasStream || r.route != nil
	}
	implied := b.Schema.Program.Implied != nil
	p.repeats = o.Repeat || implied && !o.Once && !hasStream && !b.JumpReason.Exists()
	readsOnce := len(p.readings) == 1 && !p.readings[0].again
	switch {
	case o.Each != "":
		if err := p.followEach(b.Analysis); err != nil {
			return err
		}
		b.Mode, b.RootRepeats = analysis.Elements, p.repeats
	case readsOnce && (o.Once || implied && !p.repeats && !hasStream):
		b.Mode = analysis.Document
		// Its arrays are written as they are read.
		r := p.readings[0]
		r.route = r.routeTo(func(f *schema.Field) bool { return f.Endless || f.IsArray() && f.Def != nil })
	case hasStream && !o.Once && !o.Repeat:
		b.Mode = analysis.Elements
	default:
		for _, r := range p.readings {
			r.route = nil
		}
	}
	if len(p.readings) == 1 {
		b.Root = p.readings[0].root()
	}
	return nil
}

// root returns the definition that the records are named after.
func (r *reading) root() *schema.Def {
	if r.isStruct() {
		return r.field.Def
	}
	return &schema.Def{Name: r.field.Name}
}

// routeTo returns the route to the variable, or to those of its own members, that pass a test; or nil.
func (r *reading) routeTo(test func(*schema.Field) bool) *analysis.Route {
	if !r.isStruct() {
		if !test(r.field) {
			return nil
		}
		return analysis.RouteTo(r.field, nil)
	}
	members := &analysis.Route{Next: map[*schema.Field]*analysis.Route{}}
	for _, f := range r.field.Def.Fields {
		if test(f) {
			members.Next[f] = nil
		}
	}
	if len(members.Next) == 0 {
		return nil
	}
	return analysis.RouteTo(r.field, members)
}

// followEach keeps the readings that --each leads into. Its path may start with the variable.
func (p *program) followEach(a *analysis.Analysis) error {
	const flag = "--each"
	path := a.Options.Each
	err := errors.New("--each: the program reads no variable from a file")
	p.readings = slices.DeleteFunc(p.readings, func(r *reading) bool {
		var inside *analysis.Route
		if r.field.Def != nil {
			inside, err = a.FindRoute(r.field.Def, path, flag)
		}
		if inside == nil {
			byVariable, why := a.FindRoute(r.field.Owner, path, flag)
			if !byVariable.Has(r.field) {
				rest, named := analysis.CutName(path, r.field.Name)
				if why != nil && (r.field.Def == nil || named && rest != "") {
					err = why
				}
				return true
			}
			inside = byVariable.After(r.field)
		}
		r.route = nil
		if inside != nil || !r.isStruct() {
			r.route = analysis.RouteTo(r.field, inside)
		}
		return false
	})
	if len(p.readings) == 0 {
		return err
	}
	return nil
}
