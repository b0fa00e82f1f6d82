package decode

import (
	"errors"
	"fmt"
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

// Ways returns what a program's records are and how each is decoded, or nil for
// a schema that is no program.
func (p *Plan) Ways() []Reason {
	if p.program == nil {
		return nil
	}
	if p.program.notes == nil {
		return []Reason{{Text: "none, as the program reads no variable from a file"}}
	}
	return p.program.notes
}

// A fastWay lets the engine take those elements of a stream that need no care.
type fastWay struct {
	array  *array
	outer  *defInfo        // a frame for what the elements read from outside
	inputs []script.Number // by the index of its fields
}

// hasten finds the fast ways for a reading's streams, and notes what its records are.
func (p *planner) hasten(r *reading) {
	note := func(pos schema.Pos, format string, args ...any) {
		p.program.notes = append(p.program.notes, Reason{fmt.Sprintf(format, args...), pos})
	}
	var visit func(f *schema.Field, rest *route, global bool)
	visit = func(f *schema.Field, rest *route, global bool) {
		switch {
		case rest != nil:
			for _, inner := range f.Def.Fields {
				if next, on := rest.through(inner); on {
					visit(inner, next, global && !f.Type().Array)
				}
			}
		case !f.IsArray():
			note(f.Pos, "%q", f.Name)
		case p.Mode == Document:
			p.tryFastWay(r, f, global)
		default:
			note(f.Pos, "the elements of %q, %s", f.Name, p.tryFastWay(r, f, global))
		}
	}
	if r.route == nil && p.program.repeats {
		note(r.field.Pos, "%q, which repeats to the end of the input, %s", r.field.Name, p.tryFastWay(r, r.field, true))
	} else if r.route == nil || p.Mode == Document {
		note(r.assign.Pos, "%q, as one record", r.field.Name)
	}
	if rest, on := r.route.through(r.field); on {
		visit(r.field, rest, true)
	}
}

// tryFastWay returns words for how the stream of f is decoded.
func (p *planner) tryFastWay(r *reading, f *schema.Field, global bool) string {
	const slow = "field by field, because "
	repeats := r.route == nil
	switch keep := p.program.code.Keeps(f); {
	case !global:
		return slow + "it lies in an array"
	case !repeats && keep == Nowhere:
		return slow + "the program can look at any element, so all are kept"
	case !repeats && keep > 0:
		return fmt.Sprintf(slow+"the program looks back, so the latest %d are kept", keep)
	}
	var ways [2]*fastWay
	for i := range ways {
		l := lower(f, repeats, i == 1)
		if l.why != (Reason{}) {
			return fmt.Sprintf("%s%s at %s", slow, l.why.Text, l.why.Pos.FileLine())
		}
		ways[i] = p.fastWay(l)
	}
	if r.fast == nil {
		r.fast = map[*schema.Field][2]*fastWay{}
	}
	if !p.opts.Untraced {
		r.fast[f] = ways
	}
	return "on the tuned path"
}

func (p *planner) fastWay(l *lowering) *fastWay {
	for _, d := range l.defs {
		p.info(d)
	}
	w := &fastWay{outer: p.info(l.outer)}
	for _, x := range l.inputs {
		w.inputs = append(w.inputs, p.program.code.Number(x))
	}
	f, e := l.stream, env{def: w.outer}
	w.array = &array{pos: &f.Pos, size: f.ElemSize, records: p.Mode != Document, scripted: true}
	w.array.leaps = f.ElemSize.Known && f.ElemSize.Bytes > 0
	withMeta := p.opts.Meta && w.array.records
	if !withMeta {
		w.array.batch = p.fuseElement(f, e)
	}
	if !withMeta || f.Def != nil {
		w.array.traced = &traceable{index: p.traceables, field: f, env: e, records: w.array.records}
		p.traceables++
	}
	return w
}
