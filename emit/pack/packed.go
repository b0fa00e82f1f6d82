package pack

import (
	"fmt"
	"math/big"
	"slices"

	"bdec/decode"
	"bdec/schema"
)

// This file and packed_eval.go are for packed definitions, where positions count in bits.

// soleReading returns the variable of a program that does no more than read it, and its byte order.
func soleReading(body schema.Stmt, problems *schema.Diagnostics) (root *schema.Field, big bool) {
	var visit func(schema.Stmt)
	visit = func(s schema.Stmt) {
		switch s := s.(type) {
		case *schema.Load:
			return
		case *schema.Sequence:
			for _, inner := range s.List {
				visit(inner)
			}
			return
		case *schema.SetOrder:
			if c, fixed := s.Big.(*schema.Const); fixed && root == nil {
				big = c.Value != 0
				return
			}
		case *schema.Assign:
			if to, whole := s.To.(*schema.Variable); whole && root == nil && to.Field.Holder() == nil && schema.TypeOf(s.From).File && !to.Field.Type().File {
				root = to.Field
				return
			}
		}
		if !problems.Failed() {
			problems.Errorf(s.Position(), "cannot encode a program that does more than read one variable; a program can write its own files")
		}
	}
	if visit(body); root == nil && !problems.Failed() {
		problems.Errorf(body.Position(), "cannot encode a program that reads nothing")
	}
	return root, big
}

func (e *Encoding) compileProgram(p *schema.Program, problems *schema.Diagnostics) {
	root, big := soleReading(p.Body, problems)
	if problems.Failed() {
		return
	}
	read := map[*schema.Field]bool{}
	e.globals = &def{Def: p.Globals, fields: make([]field, len(p.Globals.Fields)), groups: map[string]int{root.Name: 0}, keys: [][]string{{root.Name}}}
	check := func(f *schema.Field) {
		for _, x := range f.Code() {
			isTest := f.Check != nil && (x == f.Check.Cond || x == f.Check.Then || x == f.Check.Else)
			schema.Walk(x, func(part schema.Expr) {
				if v, ok := part.(*schema.Variable); ok {
					for outer := v.Field; outer != nil; outer = outer.Holder() {
						read[outer] = true
					}
				}
				if !isTest && !isEvaluated(part) || isTest && isEffect(part) {
					problems.Errorf(part.Position(), "cannot encode %q: its layout depends on this, which only a reader can work out", f.Name)
				}
			})
		}
	}
	if check(root); root.Def != nil {
		schema.WalkFields(root.Def, check)
	}
	var compile func(to *field, f *schema.Field)
	compile = func(to *field, f *schema.Field) {
		*to = field{Field: f, read: read[f], array: f.IsArray(), big: f.Int.Order == schema.BigEndian || f.Int.Order == schema.GroupOrder && big}
		if _, on := e.route[f]; on && f.IsArray() != e.route[f] {
			problems.Errorf(f.Pos, "cannot encode %q: --each must lead to an array, through no other", f.Name)
		}
		if f.Def == nil {
			return
		}
		to.def = &def{Def: f.Def, fields: make([]field, len(f.Def.Fields)), groups: map[string]int{}}
		for i, inner := range f.Def.Fields {
			compile(&to.def.fields[i], inner)
		}
		to.def.nameFields()
	}
	e.root = &e.globals.fields[root.Index]
	compile(e.root, root)
}

func isEffect(x schema.Expr) bool {
	switch x.(type) {
	case *schema.Assign, *schema.SetOrder, *schema.Loop:
		return true
	}
	return false
}

// variableOf writes the variable that a record is: a struct's members, or else an object around it.
func (w *writer) variableOf(c *context, v value) {
	inner, f := *c, w.root
	if f.def != nil && !f.array {
		inner.scope = w.push(w.globals, nil, value{}, 0)
		w.packedField(&inner, f, "", v)
		return
	}
	w.definition(c, w.globals, v, 0)
}

func (w *writer) packedFields(c *context) {
	d := c.scope.def
	for i := range d.fields {
		f := &d.fields[i]
		if d == w.globals && f != w.root {
			continue
		}
		key, v := c.scope.offered(f)
		if f.If != nil {
			if holds, known := w.value(c, f.If); known && holds == 0 || !known && !v.present() {
				continue
			}
		}
		w.take(c.scope, f, v)
		if w.packedField(c, f, key, v); !w.going() || w.leaving != nil {
			return
		}
	}
}

// runCheck follows a check's statements to any jump out of an array's element.
func (w *writer) runCheck(c *context, s schema.Stmt) {
	switch s := s.(type) {
	case *schema.Jump:
		w.leaving = s
	case *schema.Sequence:
		for i := 0; i < len(s.List) && w.leaving == nil; i++ {
			w.runCheck(c, s.List[i])
		}
	case *schema.If:
		holds, known := w.eval(c, s.Cond)
		if w.fault = ""; known && holds != 0 {
			w.runCheck(c, s.Then)
		} else if known {
			w.runCheck(c, s.Else)
		}
	}
}

func (w *writer) packedField(c *context, f *field, key string, v value) {
	s, start := c.scope, w.pos
	w.place = place{in: s.trail, field: f, key: key, line: s.trail.line}
	if v.present() {
		w.place.line = v.node().line
	}
	b := &s.bindings[f.Index]
	*b = binding{state: unfit, context: *c, place: w.place, id: idOf(s.id, f.Index), required: true, given: v.present()}
	contents := func(c *context) {
		if f.array {
			w.array(c, f, v, b)
		} else {
			w.packedElement(c, f, v, b, b.id)
		}
	}
	switch {
	case f.Room == nil || f.isScalar():
		contents(c)
	case f.Exact || f.IsFree():
		w.within(c, f.Room, contents)
	default:
		contents(c)
		if most, known := w.value(c, f.Room); known && w.pos-start > most {
			w.failAt(b.place, "this takes %s, and its fieldsize is %d", plural(w.pos-start, "bit"), most)
		}
	}
	if b.bits = w.pos - start; f.Check != nil && w.going() {
		w.assume(c, f.Check.Cond, false)
		if f.inFreeArray() {
			w.runCheck(c, &schema.If{Cond: f.Check.Cond, Then: f.Check.Then, Else: f.Check.Else})
		}
	}
}

func (f *field) inFreeArray() bool {
	outer := f.Holder()
	for outer != nil && !outer.IsFree() {
		outer = outer.Holder()
	}
	return outer != nil
}

// isScalar reports whether the field is one number of up to 64 bits.
func (f *field) isScalar() bool {
	count, fixed := f.Length.(*schema.Const)
	return f.Type().IsNumber() || f.Kind == schema.BitString && fixed && 0 < count.Value && count.Value <= 64
}

func (w *writer) packedElement(c *context, f *field, v value, b *binding, id uint64) {
	if f.Kind == schema.Nested {
		w.nested(c, f, v, b, id)
		return
	}
	var known solution
	if b.state = sure; !v.present() {
		known, _ = w.guess(c, f, b, id)
	}
	var err error
	if f.Kind == schema.Number || f.isScalar() {
		err = w.packedNumber(c, f, v, b)
	} else {
		err = w.packedBuffer(c, f, v, b, known)
	}
	if err != nil {
		w.failf("%v", err)
	}
}

// packedLeaf describes a number that takes so many bits.
func packedLeaf(f *schema.Field, bits uint64) *decode.Node {
	n := &decode.Node{Field: f, Format: f.Format, Width: uint(min(bits, 64)), Signed: f.Int.Signed}
	if natural := uint(f.OneBits.Most); f.Kind == schema.Number && f.Codecs == nil {
		n.Width, n.Signed = min(n.Width, natural), n.Signed && n.Width >= natural
	}
	n.Wide = n.Width > 53
	return n
}

// inFile returns a number's bits in the order of a file.
func inFile(f *schema.Field, number, bits uint64, big bool) []byte {
	if bits == 0 {
		return nil
	}
	word := number << (64 - bits)
	b := []byte{byte(word >> 56), byte(word >> 48), byte(word >> 40), byte(word >> 32), byte(word >> 24), byte(word >> 16), byte(word >> 8), byte(word)}[:(bits+7)/8]
	if f.Kind == schema.Number && !big && bits%8 == 0 {
		slices.Reverse(b)
	}
	return b
}

func (w *writer) packedNumber(c *context, f *field, v value, b *binding) (err error) {
	bits, padding := f.OneBits.Most, uint64(0)
	if f.Kind == schema.BitString {
		bits = f.Length.(*schema.Const).Value
	}
	if f.Room != nil && f.isScalar() {
		switch room, known := w.value(c, f.Room); {
		case !known || !f.Exact && room > bits:
		case f.Kind == schema.BitString && room > bits:
			padding = room - bits
		case room > 64 || f.Codecs != nil && room != 32 && room != 64:
			return fmt.Errorf("a number cannot have a fieldsize of %d", room)
		default:
			bits = room
		}
	}
	n := packedLeaf(f.Field, bits)
	if v.present() {
		b.value, err = w.converter.number(n, v)
	} else {
		w.fitted(n, b.value)
	}
	w.putBits(inFile(f.Field, b.value, bits, f.big), bits)
	w.pos += padding
	return err
}

// packedBytes returns an array of bytes or of bits, from the most significant bit on.
func (c *converter) packedBytes(f *schema.Field, v value, bits uint64) ([]byte, error) {
	n := &decode.Node{Field: f, Format: f.Format, Wide: true}
	if f.Format.Show == schema.ShowBytes {
		return c.content(nil, n, v, room{})
	}
	x, err := decimal(n, v)
	if err != nil {
		return nil, err
	}
	if !x.whole() || x.negative || uint64(x.magnitude().BitLen()) > bits {
		return nil, fmt.Errorf("%v does not fit in %s", v, plural(bits, "bit"))
	}
	return new(big.Int).Lsh(x.magnitude(), uint(-bits%8)).FillBytes(make([]byte, (bits+7)/8)), nil
}

func (w *writer) packedBuffer(c *context, f *field, v value, b *binding, known solution) (err error) {
	unit := uint64(f.Type().Bits)
	count, counted := uint64(c.rest(w.pos))/unit, f.Length == nil && c.window.firm
	if f.Length != nil {
		count, counted = w.value(c, f.Length)
	}
	if count > 8*w.limit/unit {
		return fmt.Errorf("a size of %d is over the limit (--max-record)", int64(count))
	}
	size := int(count*unit+7) / 8
	switch {
	case !v.present() && known.bytes != "":
		b.data = []byte(known.bytes)
	case !v.present():
		if b.data = numberBytes(f, b.value, count); b.value > lowBits(uint(min(count*unit, 64))) {
			err = fmt.Errorf("it is worked out, but %d does not fit", b.value)
		}
	case f.Format.Show == schema.ShowBytes || counted:
		b.data, err = w.packedBytes(f.Field, v, count*unit)
	}
	if err != nil {
		b.data = make([]byte, size)
	}
	if spare := -(count * unit) % 8; !counted || unit == 8 || len(b.data) != size {
		count = 8 * uint64(len(b.data)) / unit
	} else if spare > 0 && b.data[size-1]<<(8-spare) != 0 {
		err = fmt.Errorf("%v has bits set after its %d", v, count)
	}
	if f.Length != nil && f.Format.Show == schema.ShowBytes {
		w.settle(c, f.Length, count, f.Type().Element())
	}
	w.putBits(b.data, count*unit)
	if b.count = count; b.state == sure {
		b.value, _ = b.sequence(f).number()
	}
	if f.Length == nil {
		w.fill(c)
	}
	return err
}

// numberBytes returns an array that is to be read as a number.
func numberBytes(f *field, number, count uint64) []byte {
	if f.Kind == schema.BitString {
		return new(big.Int).Lsh(new(big.Int).SetUint64(number&lowBits(uint(min(count, 64)))), uint(-count%8)).FillBytes(make([]byte, (count+7)/8))
	}
	b := make([]byte, count)
	for i := range min(count, 8) {
		b[i] = byte(number >> (8 * i))
	}
	if f.big {
		slices.Reverse(b)
	}
	return b
}

// putBits writes the first bits of some bytes.
func (w *writer) putBits(b []byte, bits uint64) {
	start := w.pos
	if w.pos += bits; !w.reach(w.bytePos()) {
		return
	}
	to := w.from(start / 8)
	for i, c := range shifted(b, start%8, bits) {
		to[i] |= c
	}
}

// shifted returns the first bits of some bytes, after so many zeros.
func shifted(b []byte, by, bits uint64) []byte {
	out := make([]byte, (by+bits+7)/8)
	for i, c := range b[:(bits+7)/8] {
		if out[i] |= c >> by; i+1 < len(out) {
			out[i+1] = c << (8 - by)
		}
	}
	if spare := -(by + bits) % 8; spare > 0 {
		out[len(out)-1] &^= 1<<spare - 1
	}
	return out
}
