package encode

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"bdec/decode"
	"bdec/emit"
	"bdec/internal/depend"
	"bdec/internal/fieldbytes"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

// A linePattern is a record of fixed layout as bdec prints it: literal text, with a value
// after each piece. A line that matches is written as it is read, which is four times
// as fast as parsing it and walking the schema. Any other goes that way.
type linePattern struct {
	w        *writer
	slots    []slot
	tail     []byte // the text after the last
	taken    []byte // a mask of the record's bits that the slots have
	computed []int  // the slots whose values are only checked
	unwarned []gap  // the walk must have warned of these before the pattern can be used
	scratch  []byte
}

// A slot is a value in a linePattern.
type slot struct {
	before  string // the text
	kind    slotKind
	leaf    *decode.Node
	offset  int // in the record's bytes
	size    int
	value   *jsonscan.Scalar // of the current line, unless it is an integer
	binding *binding         // if an expression needs it

	isInteger bool // it is most likely a plain one

	// Of a computed one, if the current line has an integer:
	claimed    uint64
	hasClaimed bool
}

type slotKind uint8

const (
	numberSlot slotKind = iota
	bufferSlot
	computedSlot
)

// A gap is a suppressed field, with the bits that it has from an offset on.
type gap struct {
	field  *field
	offset uint64
	mask   []byte
}

const maxPattern = 4096 // bytes, and slots

// linePatternOf returns nil if anything in a stream's records needs care.
func (w *writer) linePatternOf(records *stream) *linePattern {
	f := cmp.Or(records.field, w.root)
	if w.inBits || f.def == nil || f.While != nil || f.Until != nil || f.HasWindow() || records.window.isFixed {
		return nil
	}
	size := f.def.Size
	if !size.Known || size.Bytes == 0 || size.Bytes > maxPattern {
		return nil
	}
	p := &linePattern{w: w, taken: make([]byte, size.Bytes)}
	if !p.addObject(f.def, 0, &binding{context: context{scope: records.scope}}) {
		return nil
	}
	p.unwarned = slices.DeleteFunc(p.unwarned, p.covers)
	return p
}

func (p *linePattern) covers(g gap) bool {
	for i, bits := range g.mask {
		if bits&^p.taken[g.offset+uint64(i)] != 0 {
			return false
		}
	}
	return true
}

// maskOf returns the bits of a field of fixed size.
func maskOf(f *field, size uint64) []byte {
	if f.Kind != schema.Number || f.isArray && size != f.ElemSize.Bytes {
		return bytes.Repeat([]byte{0xff}, int(size))
	}
	return fieldbytes.NumberMask(f.leafIn(&context{}), new([8]byte))
}

// hasFixedItems reports whether the data has no say in which fields a definition has, or in their windows and byte order.
func hasFixedItems(d *def) bool {
	fixed := true
	schema.WalkItems([]schema.Item{d.Body}, func(item schema.Item) {
		switch item := item.(type) {
		case *schema.Choice:
			fixed = false
		case *schema.Block:
			fixed = fixed && item.Within == nil && item.BigIf == nil
		}
	})
	return fixed
}

// suitsPattern reports whether a field has a fixed place and key, and nothing to test.
func (f *field) suitsPattern() bool {
	count, isCounted := f.Count.(*schema.Const)
	switch {
	case f.Valid != nil || f.Assert != nil || f.Within != nil || f.Keep || f.hasNamesakes || f.IsCopied:
		return false
	case f.Nullable && f.isRead:
		return false
	case f.Kind == schema.Number && f.leaf.SpansNine():
		return false
	case f.isArray && (!isCounted || count.Value > maxPattern):
		return false
	case f.Kind == schema.Computed && (depend.CanFail(f.Value) || schema.Contains(f.Value, needsMoreThanNumbers)):
		return false
	case (f.Suppress || f.Internal) && (f.def != nil || f.Format.Numeral != schema.NoNumeral):
		return false // zeros may not do for it
	}
	return f.Offset.Known && f.ElemSize.Known
}

// needsMoreThanNumbers reports whether part of an expression needs what a pattern lacks: the record's
// bytes, an element's index, or a store for texts and decimals.
func needsMoreThanNumbers(part schema.Expr) bool {
	switch part.(type) {
	case *schema.Read, *schema.ElementIndex, *schema.Operation:
		return true
	}
	return false
}

// addObject reports whether it can. It also gives the holder a scope that lasts,
// in which the computed members of each record are checked.
func (p *linePattern) addObject(d *def, offset uint64, holder *binding) bool {
	if !hasFixedItems(d) {
		return false
	}
	own := &scope{def: d, outer: holder.scope, start: offset, bindings: make([]binding, len(d.fields))}
	holder.members = own
	opening, closing := "{", "}"
	if d.IsArray {
		opening, closing = "", ""
	}
	p.tail = append(p.tail, opening...)
	comma := ""
	for i := range d.fields {
		f, b := &d.fields[i], &own.bindings[i]
		if !f.suitsPattern() {
			return false
		}
		*b = binding{state: sure, context: context{scope: own, fieldStart: offset + f.Offset.Bytes}, place: place{field: f}}
		if f.Kind == schema.Computed {
			b.state = computed
		}
		switch {
		case f.Internal:
		case f.Suppress:
			p.unwarned = append(p.unwarned, gap{f, offset + f.FirstByte().Bytes, maskOf(f, f.Size.Bytes)})
		default:
			p.tail = append(p.tail, comma...)
			if !d.IsArray {
				p.tail = append(emit.AppendJSONString(p.tail, []byte(d.keys[f.group][0])), ':')
			}
			comma = ","
			if !p.addField(f, b) {
				return false
			}
		}
	}
	p.tail = append(p.tail, closing...)
	return true
}

func (p *linePattern) addField(f *field, b *binding) bool {
	if !f.isArray {
		return p.addValue(f, b.fieldStart, b)
	}
	p.tail = append(p.tail, '[')
	for i := range f.Count.(*schema.Const).Value {
		if i > 0 {
			p.tail = append(p.tail, ',')
		}
		element := &binding{state: b.state, context: b.context, place: b.place}
		b.elements = append(b.elements, element)
		if !p.addValue(f, b.fieldStart+i*f.ElemSize.Bytes, element) {
			return false
		}
	}
	p.tail = append(p.tail, ']')
	return true
}

func (p *linePattern) addValue(f *field, offset uint64, b *binding) bool {
	size := f.ElemSize.Bytes
	if f.Int.Skip > 0 {
		offset--
		size++
	}
	if len(p.slots) > maxPattern || offset+size > uint64(len(p.taken)) {
		return false
	}
	if f.def != nil {
		return p.addObject(f.def, offset, b)
	}
	for i, bits := range maskOf(f, size) {
		if p.taken[offset+uint64(i)]&bits != 0 {
			return false
		}
		p.taken[offset+uint64(i)] |= bits
	}
	s := slot{before: string(p.tail), kind: bufferSlot, leaf: f.leafIn(&context{}), offset: int(offset), size: int(size)}
	s.value = jsonscan.NewScalar()
	switch f.Kind {
	case schema.Number:
		s.kind = numberSlot
	case schema.Computed:
		s.kind = computedSlot
		p.computed = append(p.computed, len(p.slots))
	}
	s.isInteger = s.kind != bufferSlot && s.leaf.Format.Show == schema.ShowInteger
	if f.isRead || s.kind == computedSlot {
		s.binding = b
	}
	p.slots = append(p.slots, s)
	p.tail = p.tail[:0]
	return f.Format.Unpack == nil
}

// writeLines writes the next lines for as long as they match, and returns how many.
func (p *linePattern) writeLines(in *jsonscan.Reader, out *output, most uint64) (count uint64) {
	for len(p.unwarned) > 0 && p.w.problems.warned[&p.unwarned[0].field.Pos] {
		p.unwarned = p.unwarned[1:]
	}
	if len(p.unwarned) > 0 {
		return 0
	}
	for ; count < most && out.err == nil; count++ {
		rest, ok := p.match(in.NextLine(), out.reserve(len(p.taken)+wordSize))
		if !ok {
			break
		}
		in.SkipTo(rest)
		out.commit(len(p.taken))
	}
	return count
}

const wordSize = 8

// match fills in a record's bytes from the start of some text, and returns the text after the record.
// The bytes are zeros, with a word to spare, so that any number can be stored at once.
func (p *linePattern) match(text, record []byte) (rest []byte, ok bool) {
	for i := range p.slots {
		s := &p.slots[i]
		if len(text) <= len(s.before) || string(text[:len(s.before)]) != s.before {
			return nil, false
		}
		text = text[len(s.before):]
		number, size := uint64(0), 0
		if s.isInteger {
			// The text that must follow rules out a point and an exponent.
			number, size = fieldbytes.ScanInteger(s.leaf, text)
			s.hasClaimed = size > 0
		}
		if size == 0 {
			number, size = p.convert(s, text, record)
		}
		if size == 0 {
			return nil, false
		}
		text = text[size:]
		if s.kind == computedSlot {
			s.claimed = number
			continue
		}
		if s.binding != nil {
			s.binding.value = number
		}
		if s.kind == numberSlot {
			to := record[s.offset:][:wordSize]
			binary.LittleEndian.PutUint64(to, binary.LittleEndian.Uint64(to)|fieldbytes.NumberWord(s.leaf, number))
		}
	}
	rest, ok = bytes.CutPrefix(text, p.tail)
	return rest, ok && (p.computed == nil || p.computedAgree())
}

// convert reads a slot's value from the start of some text, and writes it if it is a
// buffer. It returns its number, and the size of its text, which is 0 if it does not suit.
func (p *linePattern) convert(s *slot, text, record []byte) (number uint64, size int) {
	size = s.value.Scan(text)
	if size == 0 {
		return 0, 0
	}
	var err error
	switch s.kind {
	case numberSlot:
		number, err = p.w.converter.Number(s.leaf, s.value.Value())
	case bufferSlot:
		p.scratch, err = p.w.converter.Buffer(p.scratch[:0], s.leaf, s.value.Value(), fieldbytes.Room{Size: s.size, Fixed: true})
		if err != nil || len(p.scratch) != s.size {
			return 0, 0
		}
		copy(record[s.offset:], p.scratch)
		if s.binding != nil {
			_, _, number, _ = s.leaf.Read(p.scratch)
		}
	}
	if err != nil {
		return 0, 0
	}
	return number, size
}

// computedAgree leaves a record to the walk if that may have a warning to give.
func (p *linePattern) computedAgree() bool {
	w := p.w
	w.eval.invalidate()
	w.canvas.steps = 0
	for _, i := range p.computed {
		s := &p.slots[i]
		f := s.binding.field
		n, agrees := w.eval.tryNumber(s.binding)
		if s.hasClaimed {
			agrees = agrees && n == s.claimed
		} else {
			agrees = agrees && w.checker.agrees(f, n, s.value.Value())
		}
		if !agrees && !w.problems.warned[&f.Pos] {
			return false
		}
	}
	return true
}
