package decode

import (
	"errors"
	"slices"

	"bdec/decode/script"
	"bdec/schema"
)

// A program is what the planner has made of a schema.Program.
type program struct {
	code     *script.Program
	readings []*reading
	repeats  bool     // its implied reading does
	notes    []Reason // for Plan.Ways
}

// A reading is a statement that fills a variable from a file, and so gives records.
type reading struct {
	assign *schema.Assign
	field  *schema.Field
	again  bool   // it may run more than once
	route  *route // from the definition that holds field; nil if that is one record
	fast   map[*schema.Field][2]*fastWay
}

func (r *reading) isStruct() bool {
	t := schema.TypeOf(r.assign.To)
	return t.Def != nil && !t.Array
}

func (p *planner) planProgram() (*Plan, error) {
	source := p.Schema.Program
	switch {
	case p.opts.Walk != "":
		return nil, errors.New("--walk follows pointers, and a program has none")
	case p.opts.Repeat && source.Implied == nil:
		return nil, errors.New("--repeat is for a file of declarations, and this program does its own reading")
	}
	p.Root, p.planner, p.program = source.Globals, p, &program{readings: findReadings(source)}
	p.info(p.Root)
	p.findReachable()
	p.extras = p.newExtras()
	if why, pos := script.Jumps(source); why != "" {
		p.jumps(why, pos)
	}
	if err := p.chooseRecords(); err != nil {
		return nil, err
	}
	o := script.Options{
		Readings: map[*schema.Assign]script.Reading{}, Repeat: p.program.repeats, Silent: p.opts.Silent,
		ToEnd: p.Mode == Elements && !p.program.repeats && !p.opts.Once && p.JumpReason == Reason{}, Document: p.Mode == Document,
		MaxRecord: p.opts.MaxRecord, MaxSteps: p.opts.MaxSteps,
	}
	for _, r := range p.program.readings {
		o.Readings[r.assign] = script.Reading{Route: r.route.forScript(), Around: p.Mode == Document || p.hasFrames()}
	}
	p.program.code = script.Compile(source, o)
	for _, r := range p.program.readings {
		p.hasten(r)
	}
	p.start = (*machine).runProgram
	return p.Plan, nil
}

func (p *Plan) hasFrames() bool { return p.opts.Header && p.Mode == Elements && !p.rootRepeats }

// findReadings leaves out those of a part of an array of numbers, which is no variable.
func findReadings(source *schema.Program) (all []*reading) {
	var visit func(e schema.Expr, again bool)
	visit = func(e schema.Expr, again bool) {
		if a, ok := e.(*schema.Assign); ok && schema.TypeOf(a.From).File && !schema.TypeOf(a.To).File {
			_, isVariable := a.To.(*schema.Variable)
			_, isSelection := a.To.(*schema.Selection)
			f := schema.Base(a.To).Field
			if (isVariable || f.Def != nil && !isSelection) && (source.Only == nil || f.IsIn(source.Only)) {
				all = append(all, &reading{assign: a, field: f, again: again})
			}
		}
		_, loops := e.(*schema.Loop)
		for _, part := range schema.Parts(e) {
			visit(part, again || loops)
		}
	}
	visit(source.Body, false)
	schema.WalkFields(source.Globals, func(f *schema.Field) {
		for _, x := range f.Code() {
			visit(x, true)
		}
	})
	return all
}

// chooseRecords is chooseMode, for each reading.
func (p *planner) chooseRecords() error {
	g, o := p.program, &p.opts
	hasStream := false
	for _, r := range g.readings {
		r.route = r.through(func(f *schema.Field) bool { return f.Endless })
		hasStream = hasStream || r.route != nil
	}
	implied := p.Schema.Program.Implied != nil
	g.repeats = o.Repeat || implied && !o.Once && !hasStream && p.JumpReason == Reason{}
	switch {
	case o.Each != "":
		if err := p.followEach(); err != nil {
			return err
		}
		p.Mode, p.rootRepeats = Elements, g.repeats
	case len(g.readings) == 1 && !g.readings[0].again && (o.Once || implied && !g.repeats && !hasStream):
		// Its arrays are written as they are read.
		r := g.readings[0]
		p.Mode, r.route = Document, r.through(func(f *schema.Field) bool { return f.Endless || f.IsArray() && f.Def != nil })
	case hasStream && !o.Once && !o.Repeat:
		p.Mode = Elements
	default:
		for _, r := range g.readings {
			r.route = nil
		}
	}
	if len(g.readings) == 1 {
		r := g.readings[0]
		if p.Root = r.field.Def; !r.isStruct() {
			p.Root = &schema.Def{Name: r.field.Name}
		}
	}
	return nil
}

// through returns the route to the variable, or to those of its own members, that pass a test.
func (r *reading) through(test func(*schema.Field) bool) *route {
	var inner *route
	if r.isStruct() {
		inner = &route{next: map[*schema.Field]*route{}}
		for _, f := range r.field.Def.Fields {
			if test(f) {
				inner.next[f] = nil
			}
		}
	}
	if inner == nil && !test(r.field) || inner != nil && len(inner.next) == 0 {
		return nil
	}
	return &route{next: map[*schema.Field]*route{r.field: inner}}
}

// followEach keeps the readings that --each leads into. Its path may start with the variable.
func (p *planner) followEach() error {
	err := errors.New("--each: the program reads no variable from a file")
	p.program.readings = slices.DeleteFunc(p.program.readings, func(r *reading) bool {
		var inner *route
		if r.field.Def != nil {
			inner, err = p.findRoute(r.field.Def, p.opts.Each, "--each")
		}
		if inner == nil {
			outer, why := p.findRoute(r.field.Owner, p.opts.Each, "--each")
			var on bool
			if inner, on = outer.through(r.field); !on {
				if rest, named := cutName(p.opts.Each, r.field.Name); why != nil && (r.field.Def == nil || named && rest != "") {
					err = why
				}
				return true
			}
		}
		if r.route = (&route{next: map[*schema.Field]*route{r.field: inner}}); inner == nil && r.isStruct() {
			r.route = nil
		}
		return false
	})
	if len(p.program.readings) == 0 {
		return err
	}
	return nil
}

func (r *route) forScript() script.Route {
	if r == nil {
		return nil
	}
	out := script.Route{}
	for f, rest := range r.next {
		out[f] = rest.forScript()
	}
	return out
}

func (p *Plan) programOutline() (all Outline) {
	for _, r := range p.program.readings {
		switch {
		case r.route != nil && p.Mode == Elements:
			all = all.Or(p.routeOutline(r.field.Owner, r.route))
		case r.isStruct():
			all = all.Or(Outline{p.defForm(r.field.Def, nil)})
		default:
			all = all.Or(ObjectOf(p.fieldMembers(r.field)...))
		}
	}
	return all
}
