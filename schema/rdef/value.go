package rdef

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"bdec/schema"
)

// A value's bytes are never changed, so values can share them.
type value struct {
	of   *dataType
	data []byte
	pos  schema.Pos
}

// number returns a value of a simple type of fixed size, cut from 64 bits.
func number(t *dataType, bits uint64, pos schema.Pos) value {
	return value{t, binary.LittleEndian.AppendUint64(nil, bits)[:t.defaultValue.size], pos}
}

// bits reads the first bytes, without a sign: rc never extends one.
func (v value) bits(size int) uint64 {
	var word [8]byte
	copy(word[:size], v.data)
	return binary.LittleEndian.Uint64(word[:])
}

// The types in which rc computes.
var (
	operandScalar = schema.Scalar{Bits: 32, Signed: true}
	wideScalar    = schema.Scalar{Bits: 64}
	floatScalar   = schema.Scalar{Bits: 32, Float: true}
	doubleScalar  = schema.Scalar{Bits: 64, Float: true}
)

// cast goes by the value's code, not by its type's name.
func (p *parser) cast(v value, to *dataType) value {
	size, isInteger := integerSizes[v.of.code]
	switch n := v.bits(size); {
	case v.of == to:
		return v
	case to.class == raw:
		return value{to, v.data, v.pos}
	case isInteger && (to.class == signed || to.class == unsigned):
		return number(to, n, v.pos)
	case isInteger && to == floatType:
		// rc rounds once, where Scalar.Convert would round to a double first.
		return number(to, uint64(math.Float32bits(float32(n))), v.pos)
	case isInteger && to == doubleType:
		return number(to, doubleScalar.Convert(wideScalar, n), v.pos)
	case v.of.code == doubleType.code && to == floatType:
		return number(to, floatScalar.Convert(doubleScalar, v.bits(8)), v.pos)
	case v.of.code == floatType.code && to == doubleType:
		return number(to, doubleScalar.Convert(floatScalar, v.bits(4)), v.pos)
	}
	p.stop(v.pos, "cannot cast to this type: %s is needed, and this is %s", to.name, v.of.name)
	return v
}

// maxValueBytes bounds the bytes of all values, as each type can double the one before.
const maxValueBytes = 1 << 30

// charge counts bytes that are about to be made.
func (p *parser) charge(n uint64, pos schema.Pos) {
	p.valueBytes = schema.AddSizes(p.valueBytes, n)
	if p.valueBytes > maxValueBytes {
		p.stop(pos, "the script's values take more than %d MiB, which is the limit", maxValueBytes>>20)
	}
}

// A lazyBytes makes its bytes on first use, so too many are refused before they are made.
type lazyBytes struct {
	size  uint64
	bytes func() []byte
}

func ready(data []byte) lazyBytes { return lazyBytes{uint64(len(data)), func() []byte { return data }} }

// concat joins the values of a record's fields.
func (p *parser) concat(parts []lazyBytes, pos schema.Pos) (all lazyBytes) {
	for _, part := range parts {
		all.size += part.size
		p.charge(part.size+1, pos)
	}
	all.bytes = sync.OnceValue(func() []byte {
		made := make([][]byte, len(parts))
		for i, part := range parts {
			made[i] = part.bytes()
		}
		return slices.Concat(made...)
	})
	return all
}

// resized cuts or pads a field's value to its size, if it has one.
func (p *parser) resized(f field, v lazyBytes) lazyBytes {
	if f.size == 0 || f.size == v.size {
		return v
	}
	p.charge(f.size, f.pos)
	return lazyBytes{f.size, sync.OnceValue(func() []byte {
		out := make([]byte, f.size)
		copy(out, v.bytes())
		if f.of.code == stringType.code {
			out[f.size-1] = 0
		}
		return out
	})}
}

// apply works in 32 bits with a sign.
func (p *parser) apply(op schema.Op, x, y value, pos schema.Pos) value {
	left := schema.Const{Value: operandScalar.Wrap(p.cast(x, int32Type).bits(4))}
	right := schema.Const{Value: operandScalar.Wrap(p.cast(y, int32Type).bits(4))}
	result, err := schema.Fold(&schema.Typed{Op: op, Type: operandScalar, X: &left, Y: &right})
	if err != nil {
		p.stop(pos, "%v", err)
	}
	return number(int32Type, result.Value, pos)
}
