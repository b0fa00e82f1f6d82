package pack

import (
	"fmt"
	"maps"
	"slices"

	"bdec/decode"
	"bdec/schema"
)

// A reach is what a value can do to the records that come after its own.
type reach uint8

const (
	reachesNothing reach = iota
	reachesMembers       // it decides what lies in a window, whose size it does not decide
	reachesFraming       // it may decide where records start
)

// An influence has the reach of the header's fields, and of the values that one record keeps for another.
type influence struct {
	fields map[*schema.Field]reach
	kept   map[string]reach
}

// A surveyor goes through the schema in the order of decoding.
type surveyor struct {
	route   map[*schema.Field]bool
	carried map[*schema.Ref]bool // it may read what an earlier record has kept
	layouts [reachesFraming + 1][]schema.Expr
	visited map[string]bool
}

// A position is what holds at a point of the schema.
type position struct {
	fresh map[string]bool // the names that this record is sure to have kept
	reach reach           // of a size or a condition here
}

func influenceOf(p *decode.Plan) influence {
	in := influence{fields: map[*schema.Field]reach{}, kept: map[string]reach{}}
	if !p.Revises() || p.Mode == decode.Document {
		return in
	}
	s := surveyor{route: p.Route(), carried: map[*schema.Ref]bool{}, visited: map[string]bool{}}
	at := position{fresh: map[string]bool{}}
	if p.Mode == decode.Repeated || p.RootRepeats() {
		at.reach = reachesFraming
	}
	s.def(p.Root, at)
	for _, r := range []reach{reachesMembers, reachesFraming} {
		read := map[*schema.Field]bool{}
		trace(read, func(x schema.Expr) {
			if ref, ok := x.(*schema.Ref); ok && s.carried[ref] {
				in.kept[ref.Name] = r
			}
		}, s.layouts[r]...)
		for f := range read {
			in.fields[f] = r
		}
	}
	return in
}

func (s *surveyor) def(d *schema.Def, at position) {
	key := fmt.Sprintf("%p %d %q", d, at.reach, slices.Sorted(maps.Keys(at.fresh)))
	if !s.visited[key] {
		s.visited[key] = true
		s.items([]schema.Item{d.Body}, at)
	}
}

// apart returns the position in what may not be decoded, whose kept values do not count after it.
func (at position) apart() position {
	at.fresh = maps.Clone(at.fresh)
	return at
}

func (at position) inWindow(size schema.Expr) position {
	if size != nil {
		at.reach = min(at.reach, reachesMembers)
	}
	return at
}

func (s *surveyor) items(items []schema.Item, at position) {
	for _, item := range items {
		if f, ok := item.(*schema.Field); ok {
			s.field(f, at)
			continue
		}
		s.layout(at, schema.Exprs(item)...)
		switch item := item.(type) {
		case *schema.Block:
			s.items(item.Items, at.inWindow(item.Within))
		case *schema.Choice:
			for _, arm := range item.Arms {
				s.items(arm.Items, at.apart())
			}
		}
	}
}

func (s *surveyor) field(f *schema.Field, at position) {
	if s.route[f] {
		at = position{fresh: map[string]bool{}, reach: reachesFraming}
	}
	s.layout(at, f.Count, f.Within, f.While, f.Until)
	s.layout(at.inWindow(f.Within), f.Length)
	s.reads(at, f.Value)
	// These take no part in the layout, but decide whether a member is printed or conforms.
	tested := at
	tested.reach = min(at.reach, reachesMembers)
	s.layout(tested, f.Valid, f.Assert)
	if inner := at.inWindow(f.Within); f.Def != nil && f.IsArray() {
		s.def(f.Def, inner.apart())
	} else if f.Def != nil {
		s.def(f.Def, inner)
	}
	if f.Keep {
		at.fresh[f.Name] = true
	}
}

func (s *surveyor) layout(at position, all ...schema.Expr) {
	s.reads(at, all...)
	s.layouts[at.reach] = append(s.layouts[at.reach], all...)
}

func (s *surveyor) reads(at position, all ...schema.Expr) {
	for _, x := range all {
		schema.Walk(x, func(part schema.Expr) {
			if r, ok := part.(*schema.Ref); ok && r.Kept != nil && !at.fresh[r.Name] {
				s.carried[r] = true
			}
		})
	}
}
