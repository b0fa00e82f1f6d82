// Package pack turns records back into bytes: Encode writes a whole format from
// NDJSON, and Edit changes the fields of an input in place.
//
// Encoding walks the IR beside a record's JSON. Whatever depends on bytes that come
// later, such as a length that is left out, a checksum or a peek, is unknown in the
// first pass over the record, and in each further one is taken from the pass before.
// A pass that changes nothing has checked every size, condition and assertion as a
// reader will see it. A record with no such dependence takes one pass.
package pack

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"bdec/decode"
	"bdec/schema"
)

// An Encoding is a schema that has proved fit to be written.
type Encoding struct {
	plan     *decode.Plan
	defs     map[*schema.Def]*def
	root     *field                 // holds the root definition, or is a program's variable
	route    map[*schema.Field]bool // true for a stream, and false for what leads to one
	kept     map[string]int
	packed   bool // positions count in bits
	checks   bool // a field has one
	globals  *def // of a program
	overlaps bool // fields may share bytes
}

// A def has a definition's fields by their Index.
type def struct {
	*schema.Def
	fields []field
	keys   [][]string // for each group of fields with one name, in the order that they are taken
	groups map[string]int

	formerKeys map[string]string // see formerName
}

type field struct {
	*schema.Field
	def          *def            // of a nested one
	leaves       [2]*decode.Node // little-endian and big-endian
	group        int
	later        int  // how many fields of its group are sure to be printed after it
	read         bool // by an expression
	peeks        bool // it is computed from a fetch, and others read it
	array        bool
	hasNamesakes bool
	big          bool // of a packed one
	wasCondition bool // see wasCondition
	plain        bool // nothing needs to be kept of it if it is given
}

// NewEncoding returns a *decode.SchemaError if the error has a place.
func NewEncoding(p *decode.Plan) (*Encoding, error) {
	e := &Encoding{plan: p, defs: map[*schema.Def]*def{}, route: p.Route(), kept: map[string]int{}, packed: p.Schema.Program != nil}
	var d schema.Diagnostics
	switch s := p.Schema; {
	case s.Description != nil:
		j := s.Description.Jobs[0]
		d.Errorf(j.Pos, "cannot encode: %s is a job, and its results do not give back the telegrams", j.Name)
	case p.Mode == decode.Made:
		return nil, errors.New("cannot encode a container of resources: bdec rc writes those, and --root names a type to encode")
	case p.RootRepeats():
		return nil, errors.New("cannot encode with --each here: the records do not show where the root repeats")
	case e.packed:
		e.compileProgram(s.Program, &d)
	default:
		e.root = &field{Field: &schema.Field{Kind: schema.Nested, Def: p.Root, Pos: p.Root.Pos}, def: e.compile(p.Root, &d)}
	}
	if d.Failed() {
		return nil, &decode.SchemaError{Diagnostics: &d}
	}
	return e, nil
}

func (e *Encoding) compile(source *schema.Def, problems *schema.Diagnostics) *def {
	if d := e.defs[source]; d != nil {
		return d
	}
	d := &def{Def: source, fields: make([]field, len(source.Fields)), groups: map[string]int{}}
	e.defs[source] = d
	for i, f := range source.Fields {
		if why := e.whyNot(f); why != "" {
			problems.Errorf(f.Pos, "cannot encode %q: %s", f.Name, why)
			continue
		}
		own := &d.fields[i]
		*own = field{Field: f, read: len(f.Readers) > 0 || f.Keep, array: f.IsArray()}
		own.plain = f.Valid == nil && f.Assert == nil && !own.read && !own.array && f.Kind != schema.Computed
		own.peeks = own.read && !own.array && reads(f.Value)[schema.Fetch]
		own.wasCondition = wasCondition(f)
		e.checks = e.checks || f.Checks
		if _, known := e.kept[f.Name]; f.Keep && !known {
			e.kept[f.Name] = len(e.kept)
		}
		if f.Kind == schema.Nested {
			own.def = e.compile(f.Def, problems)
		} else {
			own.leaves = [2]*decode.Node{decode.Leaf(f, false), decode.Leaf(f, true)}
		}
	}
	schema.WalkItems([]schema.Item{source.Body}, func(item schema.Item) {
		b, isBlock := item.(*schema.Block)
		s, isSeek := item.(*schema.Seek)
		if isSeek && isSoughtFromEnd(s.Offset) {
			problems.Errorf(s.Pos, "cannot encode %s: its place is found by a search from the end of the input; bdec edit can change such data", s.Offset.Position().Excerpt())
		}
		e.overlaps = e.overlaps || isBlock && b.Union || isSeek && s.Backward
	})
	if !problems.Failed() {
		d.nameFields()
	}
	return d
}

// trace visits the parts of expressions, and of the computed fields that they read. It adds every field read to seen.
func trace(seen map[*schema.Field]bool, visit func(schema.Expr), all ...schema.Expr) {
	for _, x := range all {
		schema.Walk(x, func(part schema.Expr) {
			visit(part)
			r, isRef := part.(*schema.Ref)
			if !isRef {
				return
			}
			fields := slices.Concat(r.Fields, r.Kept)
			for _, step := range r.Steps {
				for _, f := range fields {
					if f.Def != nil && step.Index == nil {
						fields = append(fields, f.Def.Lookup(step.Member)...)
					}
				}
			}
			for _, f := range fields {
				if !seen[f] {
					seen[f] = true
					trace(seen, visit, f.Value)
				}
			}
		})
	}
}

// reads returns the ways in which an expression comes from the bytes themselves.
func reads(x schema.Expr) map[schema.Func]bool {
	funcs := map[schema.Func]bool{}
	trace(map[*schema.Field]bool{}, func(part schema.Expr) {
		if r, ok := part.(*schema.Read); ok {
			funcs[r.Func] = true
		}
	}, x)
	return funcs
}

func isSoughtFromEnd(x schema.Expr) bool {
	funcs := reads(x)
	return funcs[schema.Search] && funcs[schema.EndAddr]
}

func (e *Encoding) whyNot(f *schema.Field) string {
	isStream, onRoute := e.route[f]
	switch {
	case f.Pointer != nil:
		return "it is a pointer, and the records do not say what lies around its target; bdec edit can change such data"
	case f.BySymbol:
		return "it is placed by a symbol; bdec edit can change such data"
	case f.Kind == schema.Message:
		return "it is a message, whose type codes are not in the records"
	case onRoute && (f.IsArray() != isStream || f.InUnion || f.Format.Unpack != nil && !isStream):
		return "--each must lead to an array, through no other array, union or compressed field"
	}
	return ""
}

// nameFields gives the keys that --all prints.
func (d *def) nameFields() {
	var sizes []int
	var names []string
	for i := range d.fields {
		f := &d.fields[i]
		name := schema.UTF8Name(f.Name)
		if _, known := d.groups[name]; !known {
			d.groups[name], names, sizes = len(names), append(names, name), append(sizes, 0)
		}
		f.group = d.groups[name]
		sizes[f.group]++
	}
	d.keys = make([][]string, len(names))
	for group, name := range names {
		for n := 1; len(d.keys[group]) < sizes[group]; n++ {
			key := name
			if n > 1 {
				key += "_" + strconv.Itoa(n)
			}
			if _, taken := d.groups[key]; (n == 1 || !taken) && key != decode.ErrorKey && key != decode.InvalidKey {
				d.keys[group], d.groups[key] = append(d.keys[group], key), group
			}
		}
	}
	d.addFormerKeys()
	clear(sizes)
	for i := range slices.Backward(d.fields) {
		f := &d.fields[i]
		f.hasNamesakes = len(d.keys[f.group]) > 1
		if f.later = sizes[f.group]; !f.Suppress && !f.Conditional && !f.isGated() && !f.wasCondition {
			sizes[f.group]++
		}
	}
}

// isGated reports whether a condition decides if the field is printed, though it takes its bytes either way.
func (f *field) isGated() bool { return f.Valid != nil && !f.Checks }

func plural(n uint64, unit string) string {
	if n != 1 {
		unit += "s"
	}
	return fmt.Sprint(n, " ", unit)
}
