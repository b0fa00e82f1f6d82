package decode_test

import (
	"bytes"
	"fmt"
	"hash/adler32"
	"hash/crc32"
	"math"
	"math/bits"

	"bdec/schema"
)

// An expression is evaluated at an address, and in `until` on an element.
type expression struct {
	*evaluator
	context
	here    uint64
	element *binding
}

func (e *evaluator) eval(c context, x schema.Expr, here uint64) uint64 {
	return expression{e, c, here, nil}.of(x)
}

func (e *evaluator) evalUntil(c context, f *schema.Field, element *binding, here uint64) uint64 {
	return expression{e, c, here, element}.of(f.Until)
}

func (e expression) of(x schema.Expr) uint64 {
	switch x := x.(type) {
	case *schema.Const:
		return x.Value
	case *schema.Address:
		return e.here
	case *schema.ElementIndex:
		return e.index
	case *schema.Offset:
		return e.here - e.scope.start
	case *schema.Unary:
		v, _ := x.Op.Apply(e.of(x.X), 0)
		return v
	case *schema.Binary:
		left := e.of(x.X)
		if x.Op == schema.And && left == 0 || x.Op == schema.Or && left != 0 {
			return min(left, 1)
		}
		v, ok := x.Op.Apply(left, e.of(x.Y))
		if !ok {
			panic(&fault{})
		}
		return v
	case *schema.Checked:
		return e.checked(x)
	case *schema.Operation:
		return e.operation(x)
	case *schema.Cond:
		if e.of(x.If) != 0 {
			return e.of(x.Then)
		}
		return e.of(x.Else)
	case *schema.Ref:
		return e.ref(x)
	case *schema.Read:
		return e.readOrDefault(x)
	}
	panic(fmt.Sprintf("the plain evaluator has no %T", x))
}

func (s *scope) first(candidates []*schema.Field) (*schema.Field, *binding) {
	for _, f := range candidates {
		if s != nil && s.fields[f] != nil {
			return f, s.fields[f]
		}
	}
	return nil, nil
}

func (e expression) ref(r *schema.Ref) uint64 {
	var f *schema.Field
	var b *binding
	switch r.Scope {
	case schema.Own:
		f, b = e.scope.first(r.Fields)
	case schema.Element:
		f, b = r.Fields[0], &binding{elements: []*binding{e.element}}
	case schema.ElementPart:
		f, b = e.element.members.first(r.Fields)
	case schema.Outer:
		for s := e.scope.outer; s != nil && b == nil; s = s.outer {
			f, b = s.first(r.Fields)
		}
	}
	if b == nil && r.Kept != nil {
		f, b = r.Kept[0], e.kept[r.Name]
	}
	if b == nil && r.Else != nil {
		return e.of(r.Else)
	}
	return e.follow(r, f, b, r.Steps)
}

func (e expression) follow(r *schema.Ref, f *schema.Field, b *binding, steps []schema.Step) uint64 {
	if b == nil {
		panic(&fault{remote: e.spoiled})
	}
	elements, index := []*binding{b}, uint64(0)
	if f.IsArray() {
		elements = b.elements
	}
	if len(steps) > 0 && steps[0].Index != nil {
		index, steps = e.of(steps[0].Index), steps[1:]
	}
	if index >= uint64(len(elements)) {
		panic(&fault{})
	}
	b = elements[index]
	switch {
	case b.isNull && r.Else != nil && len(steps) == 0:
		return e.of(r.Else)
	case b.isNull:
		panic(&fault{remote: e.spoiled})
	case len(steps) == 0 && r.View == schema.ItsPresence:
		return 1
	case len(steps) == 0 && r.View == schema.ItsDecimal && b.exact != nil:
		return e.hold(*b.exact)
	case b.number == nil && (len(steps) == 0 || steps[0].Arrow):
		panic(&fault{remote: e.spoiled})
	case len(steps) == 0:
		return b.number()
	case steps[0].Arrow:
		return e.arrow(r, f, b, steps)
	}
	f, b = b.members.first(f.Def.Lookup(steps[0].Member))
	return e.follow(r, f, b, steps[1:])
}

// arrow reads a member of a pointer's target, of which the rest may be missing.
func (e expression) arrow(r *schema.Ref, f *schema.Field, pointer *binding, steps []schema.Step) (v uint64) {
	failure := attempt(func() {
		if pointer.target == nil {
			panic(&fault{})
		}
		there, addr := pointer.target()
		target, spoiled := &binding{}, e.spoiled
		there.lazy = true
		incomplete := attempt(func() { e.definition(there.quietly(), f.Pointer.Target, addr, &node{}, target) })
		e.spoiled = spoiled
		member, b := target.members.first(f.Pointer.Target.Lookup(steps[0].Member))
		if b == nil && incomplete != nil {
			panic(incomplete)
		}
		v = e.follow(r, member, b, steps[1:])
	})
	if failure != nil {
		panic(&fault{cut: failure.cut, remote: true})
	}
	return v
}

func (e expression) readOrDefault(r *schema.Read) (v uint64) {
	args := make([]uint64, len(r.Args))
	for i, a := range r.Args {
		args[i] = e.of(a)
	}
	switch failure := attempt(func() { v = e.read(r, args) }); {
	case failure == nil:
		return v
	case failure.missing && r.Default != nil:
		return e.of(r.Default)
	default:
		panic(failure)
	}
}

// look returns bytes for a read. One that is relative to "." stops at the end of the window.
func (e expression) look(r *schema.Read, addr, n uint64) (b []byte) {
	c := e.context
	if !r.Near {
		c.limit = math.MaxUint64
	}
	if failure := attempt(func() { b = c.bytes(addr, n) }); failure != nil {
		panic(&fault{cut: failure.cut && (r.Near || !c.inWindow), missing: true})
	}
	return b
}

func (e expression) read(r *schema.Read, args []uint64) (v uint64) {
	fetch := func(addr uint64) uint64 {
		return pickBits(r.Int, wordOf(e.look(r, addr, uint64(r.Int.Size)), e.isBig(r.Int)), r.Int.Signed)
	}
	switch r.Func {
	case schema.Fetch:
		return fetch(args[0])
	case schema.Sum:
		for i := range args[1] {
			v += fetch(args[0] + i*args[2])
		}
	case schema.Xor:
		for i := range args[1] {
			v ^= fetch(args[0] + i*args[2])
		}
	case schema.Search:
		for v = args[0]; v < args[1]; v += args[2] {
			found := false
			if attempt(func() { found = bytes.Equal(e.look(r, v, uint64(len(r.Pattern))), r.Pattern) }); found {
				return v
			}
		}
		panic(&fault{missing: true})
	case schema.Strlen:
		for e.look(r, args[0]+v, 1)[0] != 0 {
			v++
		}
	case schema.EndAddr:
		return e.end()
	default:
		if int64(args[1]) < 0 {
			panic(&fault{})
		}
		return plainChecksum(r.Func, e.look(r, args[0], args[1]), args[2:])
	}
	return v
}

func plainChecksum(kind schema.Func, data []byte, model []uint64) uint64 {
	switch kind {
	case schema.CRC32:
		return uint64(crc32.ChecksumIEEE(data))
	case schema.CRC32C:
		return uint64(crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)))
	case schema.Adler32:
		return uint64(adler32.Checksum(data))
	case schema.Fletcher8:
		var first, second int
		for i, b := range data {
			first, second = first+int(b), second+int(b)*(len(data)-i)
		}
		return uint64(first%256 + second%256*256)
	}
	// Long division, a bit at a time.
	width, poly, state, reflect, xorOut := model[0], model[1], model[2], model[3] != 0, model[4]
	for _, b := range data {
		if reflect {
			b = bits.Reverse8(b)
		}
		for i := 7; i >= 0; i-- {
			state = state<<1 ^ poly*((state>>(width-1)^uint64(b>>i))&1)
		}
	}
	if reflect {
		state = bits.Reverse64(state) >> (64 - width)
	}
	return (state ^ xorOut) & lowBits(uint(width))
}
