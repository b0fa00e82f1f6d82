package decode

import (
	"slices"

	"bdec/schema"
)

// An Outline is all the forms that a value can have. A schema's may be endless,
// so it unfolds on demand.
type Outline []Form

// A Form is an object, an array, or else a leaf.
type Form struct {
	Members  func() []Member // of an object
	Elements func() Outline  // of an array
	Show     schema.Show     // of a leaf
	Field    *schema.Field   // may be nil
	Def      *schema.Def     // of an object; may be nil
	Spoilt   bool            // it stands for the value only after a fault
	Unknown  bool            // it may be anything
	Rare     bool            // a table does better to leave it out
}

// A Member is one that an object may have.
type Member struct {
	Key     string
	Outline Outline
}

// Members returns those of all the objects, each key once.
func (o Outline) Members() (all []Member) {
	index := map[string]int{}
	for _, f := range o {
		if f.Members == nil {
			continue
		}
		for _, m := range f.Members() {
			if _, seen := index[m.Key]; !seen {
				index[m.Key], all = len(all), append(all, Member{Key: m.Key})
			}
			merged := &all[index[m.Key]]
			merged.Outline = merged.Outline.Or(m.Outline)
		}
	}
	return all
}

// Elements returns those of all the arrays.
func (o Outline) Elements() (all Outline) {
	for _, f := range o {
		if f.Elements != nil {
			all = all.Or(f.Elements())
		}
	}
	return all
}

// isMade reports whether a form is a container that is not the schema's own.
func (f Form) isMade() bool {
	return f.Field == nil && f.Def == nil && (f.Members != nil || f.Elements != nil)
}

// Or returns the forms of both. Repeats go, and so many made ones that a chain
// of alternatives could take exponential time are unknown.
func (o Outline) Or(other Outline) Outline {
	const mostMade = 32
	all, made := slices.Clip(o), 0
	for _, f := range other {
		if f.isMade() || !slices.ContainsFunc(all, func(g Form) bool {
			return !g.isMade() && f.Field == g.Field && f.Def == g.Def && f.Show == g.Show && f.Spoilt == g.Spoilt &&
				f.Unknown == g.Unknown && (f.Elements == nil) == (g.Elements == nil)
		}) {
			all = append(all, f)
		}
	}
	for _, f := range all {
		if made += int(schema.Truth(f.isMade())); made > mostMade {
			return Outline{{Unknown: true}}
		}
	}
	return all
}

// ObjectOf returns the outline of an object.
func ObjectOf(members ...Member) Outline {
	return Outline{{Members: func() []Member { return members }}}
}

func leafMember(key string, show schema.Show) Member { return Member{key, Outline{{Show: show}}} }

var errorMember = leafMember(ErrorKey, schema.ShowText)

// Outline returns that of the records, with the header and the trailer if frames is set.
func (p *Plan) Outline(frames bool) Outline {
	var records Outline
	switch {
	case p.program != nil:
		records = p.programOutline()
	case p.Mode == Made:
		records = slices.Clone(p.made)
	case p.Mode == Elements:
		records = p.routeOutline(p.Root, p.route)
	case p.Mode == Walked:
		for _, d := range p.Defs() {
			if p.planner.walkNodes[d] != nil {
				records = append(records, p.defForm(d, nil))
			}
		}
	default:
		records = Outline{p.defForm(p.Root, nil)}
	}
	for i, f := range records {
		if p.opts.Meta && f.Members == nil && !f.Unknown {
			f = ObjectOf(Member{schema.UTF8Name(f.Field.Name), Outline{f}})[0]
		}
		records[i] = p.asRecord(f, p.opts.Meta)
	}
	if frames && p.madeHeader != nil {
		return append(records, p.madeHeader...)
	}
	if !frames || p.Mode != Elements {
		return records
	}
	members := []Member{{HeaderKey, p.Header()}}
	if trailer := p.around(true); trailer.Members() != nil {
		members = append(members, Member{TrailerKey, trailer})
	}
	return append(records, p.asRecord(ObjectOf(members...)[0], false))
}

// Header returns the outline of the fields before the records, or nil.
func (p *Plan) Header() Outline {
	if p.Mode != Elements {
		return p.madeHeader
	}
	return p.around(false)
}

func (p *Plan) around(after bool) Outline {
	if p.program == nil {
		return p.frameOutline(p.Root, p.route, after)
	}
	all := ObjectOf()
	for _, r := range p.program.readings {
		if inner, _ := r.route.through(r.field); inner != nil && r.isStruct() {
			all = all.Or(p.frameOutline(r.field.Def, inner, after))
		}
	}
	return all
}

// asRecord adds what the engine adds to a record's own object.
func (p *Plan) asRecord(f Form, meta bool) Form {
	own := f.Members
	if own == nil {
		return f
	}
	checks := p.hasChecks()
	f.Members = func() (all []Member) {
		if meta {
			all = []Member{leafMember(fileKey, schema.ShowText), leafMember(recordKey, schema.ShowInteger), leafMember(offsetKey, schema.ShowInteger)}
		}
		if all = append(all, own()...); p.Mode == Document {
			all = append(all, errorMember)
		}
		if checks && p.opts.OnInvalid == Mark {
			all = append(all, Member{InvalidKey, Outline{{Elements: func() Outline { return errorMember.Outline }}}})
		}
		return all
	}
	return f
}

func (p *Plan) routeOutline(d *schema.Def, r *route) (all Outline) {
	for _, f := range d.Fields {
		if rest, on := r.through(f); rest != nil {
			all = all.Or(p.routeOutline(f.Inner(), rest))
		} else if on {
			all = all.Or(p.elementOutline(f))
		}
	}
	return all
}

// frameOutline returns what a definition on the route has before or after the records.
func (p *Plan) frameOutline(d *schema.Def, r *route, after bool) Outline {
	var members []Member
	mayBePast, isPast := false, false
	for _, f := range d.Fields {
		rest, on := r.through(f)
		switch {
		case rest != nil && f.Def != nil && !f.IsArray():
			members = append(members, Member{p.defs[d].keys[f.Index].text, p.frameOutline(f.Def, rest, after)})
		case !on && (after && (mayBePast || f.Needs > f.Index) || !after && !isPast):
			members = append(members, p.fieldMembers(f)...)
		}
		mayBePast, isPast = mayBePast || on, isPast || on && !f.Conditional && f.Valid == nil
	}
	if hasWindow(d) {
		members = append(members, errorMember)
	}
	return ObjectOf(members...)
}

func hasWindow(d *schema.Def) (found bool) {
	schema.WalkItems([]schema.Item{d.Body}, func(item schema.Item) {
		b, isBlock := item.(*schema.Block)
		found = found || isBlock && b.Within != nil
	})
	return found
}

// defForm returns the object for a definition, as the value of f or of no field.
func (p *Plan) defForm(d *schema.Def, f *schema.Field) Form {
	return Form{Def: d, Field: f, Members: func() (all []Member) {
		for _, inner := range d.Fields {
			all = append(all, p.fieldMembers(inner)...)
		}
		if hasWindow(d) || f != nil && f.Within != nil {
			all = append(all, errorMember)
		}
		return all
	}}
}

// fieldMembers returns a member for each key that the field can have.
func (p *Plan) fieldMembers(f *schema.Field) (all []Member) {
	if !p.shows(f) {
		return nil
	}
	value := p.elementOutline(f)
	if f.IsArray() {
		element := value
		value = Outline{{Field: f, Elements: func() Outline { return element }}}
	}
	if f.BySymbol || p.Mode == Document && f.Kind == schema.Nested {
		value = append(value, spoiltForm(f))
	}
	k := p.defs[f.Owner].keys[f.Index]
	if k.rivals == nil {
		return []Member{{k.text, value}}
	}
	for _, n := range k.rivals.keys {
		all = append(all, Member{n.Key, value})
	}
	return all
}

func spoiltForm(f *schema.Field) Form {
	return Form{Field: f, Spoilt: true, Members: func() []Member { return []Member{errorMember} }}
}

func (p *Plan) elementOutline(f *schema.Field) Outline {
	if f.Kind == schema.Nested {
		return Outline{p.defForm(f.Def, f)}
	}
	if f.Kind == schema.Message {
		return Outline{{Field: f, Unknown: true}}
	}
	value := Outline{{Field: f, Show: p.show(f)}}
	if f.Kind == schema.Computed || f.Within != nil {
		value = append(value, spoiltForm(f))
	}
	if f.Pointer == nil {
		return value
	}
	return Outline{{Field: f, Members: func() []Member {
		all := []Member{{ptrKey, value}, {toKey, Outline{p.defForm(f.Pointer.Target, f)}}}
		if p.defs[f.Pointer.Target].pointers {
			all = append(all, leafMember(seenKey, schema.ShowBool))
		}
		return append(all, errorMember)
	}}}
}
