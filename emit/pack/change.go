package pack

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query"
	"bdec/schema"
)

// An edit is a change of some bytes.
type edit struct {
	addr     uint64
	old, now []byte
	mask     []byte // the bits of the value
	path     []query.Step
	field    *schema.Field
	mends    bool // a checksum
}

func (c edit) overlaps(addr, size uint64) bool {
	return c.addr < addr+size && addr < c.addr+uint64(len(c.old))
}

// A refusal is why a record is not changed.
type refusal struct {
	path  []query.Step
	field *schema.Field
	text  string
}

func (r *refusal) Error() string {
	var path string
	for i, step := range r.path {
		switch {
		case step.Key == "":
			path += fmt.Sprintf("[%d]", step.Index)
		case i > 0:
			path += "." + step.Key
		default:
			path = step.Key
		}
	}
	if path == "" {
		return r.text
	}
	return path + ": " + r.text
}

// apply makes changes in the parts of a layout, whose root lies so many steps down their paths.
func (e *editor) apply(l *layout, steps int, changes []query.Change, verified bool) error {
	w := walk{layout: l}
	for _, c := range changes {
		if len(c.Path) < steps {
			return &refusal{path: c.Path, text: lengthIsFixed}
		}
		i := w.find(c.Path[steps:])
		if i < 0 {
			return &refusal{path: c.Path, text: noSuchMember + e.nearKey(&w, c.Path[steps:])}
		}
		p := &l.parts[i]
		if err := e.change(p, c, verified); err != nil {
			return &refusal{c.Path, p.node.Field, err.Error()}
		}
	}
	// Members of a union can undo each other's changes.
	for _, c := range e.edits[:max(len(e.edits)-1, 0)] {
		for i, now := range e.read(c.addr, uint64(len(c.now))) {
			if (now^c.now[i])&c.mask[i] != 0 {
				return &refusal{path: c.path, text: "another member has the same bytes, and is changed in another way"}
			}
		}
	}
	return nil
}

const (
	noSuchMember  = "the record has no such member"
	lengthIsFixed = "the array's length cannot change; " + useEncode
)

func (e *editor) nearKey(w *walk, path []query.Step) string {
	last := len(path) - 1
	in := w.find(path[:last])
	if in < 0 {
		return ""
	}
	var keys []string
	for i := in + 1; i < w.parts[in].end; i = w.parts[i].end {
		keys = append(keys, w.parts[i].key)
	}
	return schema.DidYouMean(path[last].Key, slices.Values(keys))
}

func (e *editor) parse(text []byte) (value, error) {
	e.json.text, e.json.at, e.json.skipping = text, 0, false
	return e.json.next()
}

func (e *editor) change(p *part, c query.Change, verified bool) error {
	if c.JSON == nil {
		return fmt.Errorf("a member cannot be removed; %s", useEncode)
	}
	v, err := e.parse(c.JSON)
	switch f := p.node.Field; {
	case err != nil:
		return err
	case p.node.Kind == decode.Array && v.kind() == anArray:
		return errors.New(lengthIsFixed)
	case p.node.Kind == decode.Array:
		return wrongType(v, anArray.String())
	case emit.IsContainer(p.node):
		return wrongType(v, anObject.String())
	case f == nil || f.Kind == schema.Computed || f.Kind == schema.Message:
		return fmt.Errorf("this is computed, and has no bytes of its own; change what it comes from, or use bdec encode")
	case p.unpacked:
		return fmt.Errorf("this is compressed, so its size may change; %s", useEncode)
	case e.original.number == decode.HeaderRecord && e.sizing[f]:
		return fmt.Errorf("a size or a count depends on this; %s", useEncode)
	case !verified && e.decides(f):
		return fmt.Errorf("a size, a condition or a checksum may depend on this, and that cannot be checked here; %s", useEncode)
	case e.original.number >= 0 && slices.ContainsFunc(e.sums, func(s [2]uint64) bool { return s[0] < p.addr+p.size && p.addr < s[1] }):
		return errors.New("a checksum in the header covers this; use --whole")
	}
	if e.hasElementEdits && e.isPatched(p.addr, p.size) && !slices.ContainsFunc(e.edits, func(c edit) bool { return c.overlaps(p.addr, p.size) }) {
		return errors.New("an array's element has the same bytes, and is changed too")
	}
	old := e.read(p.addr, p.size)
	if old == nil || p.addr < e.copied || e.Plan.Mode == decode.Made && firstBytes(old) != p.data {
		return errors.New("its bytes are not in the input as they are decoded, so they cannot be changed there")
	}
	if c.Rounded {
		text, err := meant(c, p.node.Format.Show, placesOf(p.node, old))
		if err != nil {
			return err
		}
		v, _ = e.parse(text)
	}
	now, err := e.rewritten(p, old, v)
	switch {
	case err != nil:
		return err
	case len(now) != len(old):
		return fmt.Errorf("the new value takes %s, and the field has %d; %s", plural(uint64(len(now)), "byte"), len(old), map[bool]string{
			true: "that is all the schema has room for", false: "its size cannot change, but " + useEncode}[isFixed(p.node.Field)])
	case !bytes.Equal(now, old):
		e.write(now, p.addr)
		e.edits = append(e.edits, edit{addr: p.addr, old: old, now: now, mask: e.maskOf(p, now), path: c.Path, field: p.node.Field})
	}
	return nil
}

// meant returns the JSON for a result in floating point: 12.34 + 0.1 is 12.440000000000001.
func meant(c query.Change, show schema.Show, places int) ([]byte, error) {
	const sureDigits = 15
	scale := math.Pow10(places)
	units, isFinite := math.Round(c.Float*scale), math.Abs(c.Float) <= math.MaxFloat64
	short, _ := strconv.ParseFloat(strconv.FormatFloat(c.Float, 'g', sureDigits, 64), 64)
	switch {
	case !isFinite && show == schema.ShowFloat:
		return []byte(map[string]string{"NaN": `"NaN"`, "+Inf": `"Infinity"`, "-Inf": `"-Infinity"`}[fmt.Sprint(c.Float)]), nil
	case !isFinite || show == schema.ShowFloat:
	case math.Abs(units) >= 1<<53 && (short != c.Float || c.Doubtful):
		return nil, fmt.Errorf("%s comes from floating point, which has lost its last digits; keep to whole numbers", c.JSON)
	case c.Slack*scale < 0.1 && math.Abs(units-c.Float*scale) <= c.Slack*scale:
		return strconv.AppendFloat(nil, units/scale, 'f', max(places, 0), 64), nil
	}
	return c.JSON, nil
}

// maskOf returns the bits of a part that must stay for it to have its new value.
func (e *editor) maskOf(p *part, now []byte) []byte {
	mask := bytes.Repeat([]byte{0xff}, len(now))
	switch n := p.node; {
	case e.original.packed:
		return shifted(mask, p.bit, p.bits)
	case n.Field.Kind == schema.Number:
		return wordBytes(n, lowBits(n.Width)<<n.Low, new([8]byte))
	case n.Zterm && n.Format.Show == schema.ShowText:
		if end := decode.IndexNUL(now, n.Format.Charset.Unit()); end >= 0 {
			clear(mask[end+n.Format.Charset.Unit():])
		}
	}
	return mask
}

// sizingFields returns those that a size, a count or an offset comes from.
func sizingFields(p *decode.Plan) map[*schema.Field]bool {
	found := map[*schema.Field]bool{}
	if p.Schema.Program != nil {
		return found
	}
	for _, d := range p.Defs() {
		schema.WalkItems([]schema.Item{d.Body}, func(item schema.Item) {
			switch item := item.(type) {
			case *schema.Field:
				trace(found, func(schema.Expr) {}, item.Count, item.Length, item.Within)
			case *schema.Block:
				trace(found, func(schema.Expr) {}, item.Within)
			case *schema.Seek:
				trace(found, func(schema.Expr) {}, item.Offset)
			}
		})
	}
	return found
}

func isFixed(f *schema.Field) bool {
	_, fixed := f.Length.(*schema.Const)
	return fixed
}

// decides reports whether the decoding of other fields may depend on a field's bytes.
func (e *editor) decides(f *schema.Field) (found bool) {
	if known, asked := e.deciding[f]; asked {
		return known
	}
	look := func(x schema.Expr) {
		schema.Walk(x, func(part schema.Expr) {
			v, isVariable := part.(*schema.Variable)
			r, isRead := part.(*schema.Read)
			found = found || isVariable && f.IsIn(v.Field) || isRead && r.Func != schema.EndAddr
		})
	}
	if program := e.Plan.Schema.Program; program != nil {
		schema.WalkFields(program.Globals, func(other *schema.Field) {
			for _, x := range []schema.Expr{other.If, other.Count, other.Length, other.Room} {
				look(x)
			}
			if c := other.Check; c != nil && (c.Then != nil || c.Else != nil) {
				look(c.Cond)
			}
		})
	} else {
		for _, d := range e.Plan.Defs() {
			schema.WalkItems(d.Body.Items, func(item schema.Item) {
				for _, x := range schema.Exprs(item) {
					look(x)
				}
			})
		}
	}
	found = found || f.Readers != nil || f.Pointer != nil
	e.deciding[f] = found
	return found
}

// withNumber returns a field's bytes with a new number, and its neighbours' bits as they are.
func withNumber(old []byte, n leaf, number uint64) []byte {
	if n.Field.Kind != schema.Number {
		return nil
	}
	return merged(old, wordBytes(n, stored(n, number)<<n.Low, new([8]byte)), wordBytes(n, lowBits(n.Width)<<n.Low, new([8]byte)))
}

func merged(old, bits, mask []byte) []byte {
	now := bytes.Clone(old)
	for i := range now {
		now[i] = now[i]&^mask[i] | bits[i]&mask[i]
	}
	return now
}

// rewritten returns a part's bytes with a new value.
func (e *editor) rewritten(p *part, old []byte, v value) ([]byte, error) {
	n, f := p.node, p.node.Field
	isText := n.Format.Show == schema.ShowText && v.kind() == aString && n.Format.Unpack == nil
	switch {
	case e.original.packed:
		return e.rewrittenBits(p, old, v)
	case f.Kind == schema.Number:
		number, err := e.number(n, v)
		if err == nil && isText && int(n.Width) == 8*n.Size {
			return charactersLike(n, v.text(), old)
		}
		return withNumber(old, n, number), err
	case f.Kind == schema.Word:
		return wordLike(f, v, old)
	case n.Format.Numeral != schema.NoNumeral && n.Format.Unpack == nil:
		x, err := e.numeralValue(n, v)
		if err != nil {
			return nil, err
		}
		return numeralLike(n, x, old)
	}
	// A terminator that ends the field is not among its bytes.
	r, own := room{size: len(old), fixed: isFixed(f), given: true}, *n
	own.Zterm = n.Zterm && f.Length != nil
	if !isText {
		return e.buffer(nil, &own, v, r)
	}
	now, err := textLike(&own, v.text(), old, r)
	if err == nil && f.Length == nil && f.IsTerminated() && decode.IndexNUL(now, n.Format.Charset.Unit()) >= 0 {
		return nil, errNUL
	}
	return now, err
}

func (e *editor) rewrittenBits(p *part, old []byte, v value) ([]byte, error) {
	f := field{Field: p.node.Field}
	var b []byte
	var err error
	if f.Kind == schema.Number || f.isScalar() {
		var number uint64
		number, err = e.number(packedLeaf(f.Field, p.bits), v)
		b = inFile(f.Field, number, p.bits, p.big)
	} else if b, err = e.packedBytes(f.Field, v, p.bits); err == nil && uint64(len(b)) != (p.bits+7)/8 {
		return make([]byte, len(old)+len(b)-int(p.bits+7)/8), nil
	} else if err == nil && !bytes.Equal(shifted(b, 0, p.bits), b) {
		err = fmt.Errorf("%v has bits set after its %d", v, p.bits)
	}
	if err != nil {
		return nil, err
	}
	return merged(old, shifted(b, p.bit, p.bits), shifted(bytes.Repeat([]byte{0xff}, len(b)), p.bit, p.bits)), nil
}
