package pack

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"

	"bdec/emit"
	"bdec/schema"
)

// A stencil is a record of fixed layout as bdec prints it: literal text, with a value
// after each piece. A line that matches is written as it is read, which is four times
// as fast as building its nodes and walking the schema. Any other goes that way.
type stencil struct {
	holes []hole
	text  []byte // after the last
	taken []byte // the bits that the holes have

	suppressed []gap
	computed   []int // of holes
}

type hole struct {
	before string
	leaf   leaf // nil for a computed value
	offset uint64
	size   int // of a buffer
	plain  bool

	binding *binding // if an expression needs it
	given   node     // the current record's computed value
}

// A gap is a suppressed field, with the bits that it has from an offset on.
type gap struct {
	field  *field
	offset uint64
	mask   []byte
}

const maxStencil = 4096 // bytes, and holes

// stencilFor returns nil if anything in the records needs care.
func (e *Encoding) stencilFor(records *stream) *stencil {
	f := cmp.Or(records.field, e.root)
	d := f.def
	if e.packed || d == nil || f.While != nil || f.Until != nil || f.Within != nil || records.window.firm || !d.Size.Known || d.Size.Bytes == 0 || d.Size.Bytes > maxStencil {
		return nil
	}
	s := &stencil{taken: make([]byte, d.Size.Bytes)}
	if !s.object(d, 0, &binding{context: context{scope: records.scope}}) {
		return nil
	}
	s.suppressed = slices.DeleteFunc(s.suppressed, s.covers)
	return s
}

func (s *stencil) covers(g gap) bool {
	for i, bits := range g.mask {
		if bits&^s.taken[g.offset+uint64(i)] != 0 {
			return false
		}
	}
	return true
}

// isReady reports whether the warnings have been given that a stencil's records would cause.
func (c *encoder) isReady(s *stencil) bool {
	for len(s.suppressed) > 0 && c.warned[&s.suppressed[0].field.Pos] {
		s.suppressed = s.suppressed[1:]
	}
	return len(s.suppressed) == 0
}

// maskOf returns the bits of a field of fixed size.
func maskOf(f *field, size uint64) []byte {
	if f.Kind != schema.Number || size != f.ElemSize.Bytes {
		return bytes.Repeat([]byte{0xff}, int(size))
	}
	n := f.leaves[0]
	if f.Int.Order == schema.BigEndian {
		n = f.leaves[1]
	}
	return wordBytes(n, lowBits(n.Width)<<n.Low, new([8]byte))
}

// object also makes a scope that lasts, in which the computed members of each record are checked.
func (s *stencil) object(d *def, offset uint64, holder *binding) bool {
	ok, comma := true, ""
	own := &scope{def: d, outer: holder.scope, start: offset, bindings: make([]binding, len(d.fields))}
	holder.members = own
	schema.WalkItems([]schema.Item{d.Body}, func(item schema.Item) {
		b, isBlock := item.(*schema.Block)
		_, isChoice := item.(*schema.Choice)
		ok = ok && !isChoice && (!isBlock || b.Within == nil && b.BigIf == nil)
	})
	s.text = append(s.text, '{')
	for i := range d.fields {
		f := &d.fields[i]
		count, counted := f.Count.(*schema.Const)
		if !ok || f.Valid != nil || f.Assert != nil || f.Within != nil || f.Keep || f.hasNamesakes || !f.Offset.Known || !f.ElemSize.Known ||
			f.array && (!counted || count.Value > maxStencil) || f.Kind == schema.Computed && canFail(f.Value) {
			return false
		}
		b := &own.bindings[i]
		*b = binding{state: sure, context: context{scope: own, here: offset + f.Offset.Bytes}, place: place{field: f}}
		if f.Kind == schema.Computed {
			b.state = computed
		}
		if f.Suppress || f.Internal {
			ok = f.def == nil && f.Format.Numeral == schema.NoNumeral
			if !f.Internal {
				s.suppressed = append(s.suppressed, gap{f, b.here, maskOf(f, f.Size.Bytes)})
			}
			continue
		}
		s.text, comma = append(emit.AppendJSONString(append(s.text, comma...), []byte(d.keys[f.group][0])), ':'), ","
		if !f.array {
			ok = s.value(f, b.here, b)
			continue
		}
		s.text = append(s.text, '[')
		for n := uint64(0); ok && n < count.Value; n++ {
			s.text = append(s.text, ","[:min(n, 1)]...)
			element := &binding{state: b.state, context: b.context, place: b.place}
			b.elements = append(b.elements, element)
			ok = s.value(f, b.here+n*f.ElemSize.Bytes, element)
		}
		s.text = append(s.text, ']')
	}
	s.text = append(s.text, '}')
	return ok
}

// canFail reports whether a reader may be unable to compute a value.
func canFail(x schema.Expr) (can bool) {
	schema.Walk(x, func(part schema.Expr) {
		switch part := part.(type) {
		case *schema.Binary:
			divisor, fixed := part.Y.(*schema.Const)
			can = can || (part.Op == schema.Div || part.Op == schema.Mod) && (!fixed || divisor.Value == 0)
		case *schema.Ref:
			for _, step := range part.Steps {
				_, fixed := step.Index.(*schema.Const)
				can = can || step.Index != nil && !fixed
			}
		case *schema.Read, *schema.SymbolPart:
			can = true
		}
	})
	return can
}

func (s *stencil) value(f *field, offset uint64, b *binding) bool {
	if len(s.holes) > maxStencil || offset+f.ElemSize.Bytes > uint64(len(s.taken)) {
		return false
	}
	if f.def != nil {
		return s.object(f.def, offset, b)
	}
	h := hole{before: string(s.text), offset: offset, size: int(f.ElemSize.Bytes)}
	if f.read || f.Kind == schema.Computed {
		h.binding = b
	}
	if f.Kind == schema.Computed {
		s.computed = append(s.computed, len(s.holes))
	} else {
		h.leaf = f.leaves[schema.Truth(f.Int.Order == schema.BigEndian)]
		h.plain = f.Kind == schema.Number && h.leaf.Format.Show == schema.ShowInteger
	}
	for i, bits := range maskOf(f, f.ElemSize.Bytes) {
		if s.taken[offset+uint64(i)]&bits != 0 {
			return false
		}
		s.taken[offset+uint64(i)] |= bits
	}
	s.holes, s.text = append(s.holes, h), s.text[:0]
	return f.Format.Unpack == nil
}

// direct writes the next lines for as long as they match, and returns how many.
func (c *encoder) direct(s *stencil, most uint64) (count uint64) {
	r := c.in
	for ; count < most && !r.skipping && c.err == nil; count++ {
		at, line := r.at, r.line
		if at < len(r.text) && r.text[at] == '\r' {
			at++
		}
		if at >= len(r.text) || r.text[at] != '\n' {
			break
		}
		start := len(c.written.data)
		c.written.data = padded(c.written.data, start+len(s.taken))
		end := c.fillIn(s, at+1, c.written.data[start:])
		if end < 0 {
			c.written.data = c.written.data[:start]
			break
		}
		if r.at, r.line = end, line+1; len(c.written.data)-c.flushed >= 4*history {
			c.flush()
		}
	}
	c.carried.base, c.from = c.written.end(), c.written.end()
	return count
}

// fillIn returns where the record's text ends, or -1.
func (c *encoder) fillIn(s *stencil, at int, out []byte) int {
	text := c.in.text
	for i := range s.holes {
		h := &s.holes[i]
		if len(text)-at <= len(h.before) || string(text[at:at+len(h.before)]) != h.before {
			return -1
		}
		at += len(h.before)
		number, end := uint64(0), -1
		if h.plain {
			number, end = plainInteger(text, at, h.leaf)
		}
		if end < 0 {
			var v value
			if v, end = c.in.scalarAt(at); end < 0 || !c.convert(h, v, &number, out) {
				return -1
			}
		}
		if h.binding != nil {
			h.binding.value = number
		}
		if at = end; h.leaf != nil && h.leaf.Field.Kind == schema.Number {
			var word [8]byte
			to := out[h.offset:][:h.size]
			for i, b := range wordBytes(h.leaf, stored(h.leaf, number)<<h.leaf.Low, &word)[:len(to)] {
				to[i] |= b
			}
		}
	}
	if !bytes.HasPrefix(text[at:], s.text) || s.computed != nil && !c.computedAgree(s) {
		return -1
	}
	return at + len(s.text)
}

// computedAgree leaves a record to the general way if that may have a warning to give.
func (c *encoder) computedAgree(s *stencil) bool {
	c.epoch++
	c.steps = 0
	for _, i := range s.computed {
		h := &s.holes[i]
		n, known := c.number(h.binding)
		c.fault = ""
		c.in.nodes = append(c.in.nodes[:1], h.given)
		holds := known && c.agrees(h.binding.field, n, value{&c.in.document, 1})
		if !holds && !c.warned[&h.binding.field.Pos] {
			return false
		}
	}
	return true
}

func (c *encoder) convert(h *hole, v value, number *uint64, out []byte) bool {
	var err error
	switch {
	case h.leaf == nil:
		h.given = *v.node()
	case h.leaf.Field.Kind == schema.Number:
		*number, err = c.converter.number(h.leaf, v)
	default:
		c.scratch, err = c.buffer(c.scratch[:0], h.leaf, v, room{size: h.size, fixed: true})
		if err == nil && h.binding != nil {
			_, _, *number, _ = h.leaf.Read(c.scratch)
		}
		return err == nil && len(c.scratch) == h.size && copy(out[h.offset:], c.scratch) == h.size
	}
	return err == nil
}

// plainInteger reads up to 19 digits that fit a field, or gives an end of -1. The
// literal text that must follow rules out a point and an exponent.
func plainInteger(text []byte, at int, n leaf) (number uint64, end int) {
	i := integer{negative: text[at] == '-'}
	first := at + int(schema.Truth(i.negative))
	for end = first; end < len(text) && text[end]-'0' <= 9; end++ {
		i.magnitude = i.magnitude*10 + uint64(text[end]-'0')
	}
	if digits := end - first; digits == 0 || digits > 19 || digits > 1 && text[first] == '0' || !i.fits(n.Width, n.Signed) {
		return 0, -1
	}
	return i.bits(), end
}

// scalarAt returns a number, a truth value or a string of plain ASCII, and its end; or an end of -1.
func (r *jsonReader) scalarAt(at int) (v value, end int) {
	text, n := r.text, node{kind: aNumber}
	if end = at + 1; text[at] == '"' {
		for end < len(text) && oddBytes(uint64(text[end]))&0x80 == 0 {
			end++
		}
		if end == len(text) || text[end] != '"' {
			return v, -1
		}
		n.kind, n.text, end = aString, span{int32(at + 1), int32(end - at - 1)}, end+1
	} else {
		for end < len(text) && text[end] != ',' && text[end]|0x20 != '}' {
			end++
		}
		word := text[at:end]
		if n.text = (span{int32(at), int32(end - at)}); string(word) == strconv.FormatBool(word[0] == 't') {
			n.kind = aBool
		} else if !isNumber(bytes.TrimPrefix(word, []byte("-"))) {
			return v, -1
		}
	}
	r.nodes = append(r.nodes[:1], n)
	return value{&r.document, 1}, end
}
