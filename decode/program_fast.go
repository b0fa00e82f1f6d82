package decode

import (
	"fmt"

	"bdec/decode/script"
	"bdec/schema"
)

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
