package decode

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"bdec/schema"
)

// A route leads from a definition to the fields that give the records, or to
// the pointer that is walked. Definitions on it are compiled apart from their
// other uses.
type route struct {
	// next has an entry for each field on the way; nil marks the way's end.
	next map[*schema.Field]*route
}

// through reports whether f is on the route, and how it goes on from there.
func (r *route) through(f *schema.Field) (rest *route, on bool) {
	if r != nil {
		rest, on = r.next[f]
	}
	return rest, on
}

// fields returns those on the route in the schema's order, so that the same one is blamed each time.
func (r *route) fields() []*schema.Field {
	return slices.SortedFunc(maps.Keys(r.next), func(a, b *schema.Field) int { return a.Index - b.Index })
}

func (p *planner) chooseMode() (err error) {
	streams := &route{next: map[*schema.Field]*route{}}
	var firstStream *schema.Field
	for _, f := range slices.Backward(p.Root.Fields) {
		if f.Endless && !f.Suppress {
			streams.next[f], firstStream = nil, f
		}
	}
	switch {
	case p.opts.Walk != "":
		p.Mode, p.ModeReason = Walked, Reason{Text: "--walk is given"}
		return nil
	case p.opts.Each != "":
		p.Mode, p.ModeReason = Elements, Reason{Text: "--each is given"}
		if p.route, err = p.findRoute(p.Root, p.opts.Each, "--each"); err != nil {
			return err
		}
		p.rootRepeats = p.opts.Repeat || !p.opts.Once && firstStream == nil && p.whyOnce() == Reason{}
	case p.opts.Repeat:
	case p.opts.Once:
		p.Mode, p.ModeReason = Document, Reason{Text: "--once or --whole is given"}
	case firstStream != nil:
		p.Mode, p.route = Elements, streams
		p.ModeReason = Reason{fmt.Sprintf("%q runs to the end", firstStream.Name), firstStream.Pos}
	default:
		if p.ModeReason = p.whyOnce(); p.ModeReason != (Reason{}) {
			p.Mode = Document
		}
	}
	return p.checkUnread(p.route)
}

// whyOnce finds what makes the root the map of a whole input, not of a record.
func (p *planner) whyOnce() (why Reason) {
	if p.Schema.Text {
		return Reason{Text: "the schema describes one whole text"}
	}
	for _, d := range p.reachable {
		schema.WalkItems(d.Body.Items, func(item schema.Item) {
			if why != (Reason{}) {
				return
			}
			switch item := item.(type) {
			case *schema.Field:
				why = placedAnywhere(item)
			case *schema.Seek:
				if dependsOnData(item.Offset) {
					why = Reason{"an `at` depends on the data", item.Pos}
				}
			}
		})
	}
	return why
}

func placedAnywhere(f *schema.Field) Reason {
	switch {
	case f.Pointer != nil:
		return Reason{fmt.Sprintf("%q is a pointer", f.Name), f.Pos}
	case f.BySymbol:
		return Reason{fmt.Sprintf("%q is placed by a symbol", f.Name), f.Pos}
	}
	return Reason{}
}

func dependsOnData(x schema.Expr) bool {
	return readsData(x) ||
		contains(x, func(*schema.Ref) bool { return true }) ||
		contains(x, func(c *schema.Const) bool { return c.Origin&schema.FromData != 0 })
}

// findRoute resolves a dotted path of field names or keys, which may themselves
// hold dots. It may be written as in jq, with a leading dot and with [].
func (p *planner) findRoute(d *schema.Def, path, flag string) (*route, error) {
	r := &route{next: map[*schema.Field]*route{}}
	var names []string
	var deeper error
	for _, f := range d.Fields {
		name := strings.Trim(f.Name, " ")
		if !f.Suppress {
			names = append(names, name)
		}
		rest, ok := cutName(path, name)
		if !ok {
			rest, ok = cutName(path, p.info(d).keys[f.Index].text)
		}
		switch {
		case !ok:
		case rest == "":
			r.next[f] = nil
		case f.Inner() == nil:
			deeper = fmt.Errorf("%s: %q has no members", flag, name)
		default:
			if after, ok := cutName(rest, toKey); ok && after != "" && f.Pointer != nil && f.Inner().Lookup(toKey) == nil {
				rest = after
			}
			var inner *route
			if inner, deeper = p.findRoute(f.Inner(), rest, flag); deeper == nil {
				r.next[f] = inner
			}
		}
	}
	if len(r.next) > 0 {
		return r, nil
	}
	if deeper != nil {
		return nil, deeper
	}
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "."), ".")
	first = strings.TrimSuffix(first, "[]")
	return nil, fmt.Errorf("%s: %s has no field %q%s", flag, d.Name, first, schema.DidYouMean(first, slices.Values(names)))
}

func cutName(path, name string) (rest string, ok bool) {
	if rest, ok = strings.CutPrefix(path, name); !ok {
		rest, ok = strings.CutPrefix(path, "."+name)
	}
	rest = strings.TrimPrefix(rest, "[]")
	return rest, ok && name != "" && (rest == "" || rest[0] == '.')
}

// checkUnread refuses an expression that reads the records, which are not kept.
func (p *planner) checkUnread(r *route) error {
	if r == nil {
		return nil
	}
	for _, f := range r.fields() {
		rest := r.next[f]
		if rest == nil && f.IsArray() && len(f.Readers) > 0 {
			var d schema.Diagnostics
			d.Errorf(f.Readers[0].Pos, "the elements of %q are printed as records and not kept, so this cannot read them; use `keep`, or --whole", f.Name)
			return &SchemaError{&d}
		}
		if err := p.checkUnread(rest); err != nil {
			return err
		}
	}
	return nil
}
