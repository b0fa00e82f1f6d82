package emit

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// This is the only unsafe code in bdec. It checks no bounds, which rests on:
//
//   - out has room for t.worst bytes before each pass, and no pass stores more,
//     counting the overshoot of its last whole-word store;
//   - every op's offset lies inside its run, and 8 bytes can be read past the
//     end of the data.
//
// formatter.run sees to both, and formatter.finishOp is the safe twin that the
// tests compare it with. Words go through encoding/binary, so it is portable.

// overshoot is the most that a store reaches past what it keeps.
const overshoot = 64

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

func load(p unsafe.Pointer, offset uint32) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(p, offset))[:])
}

func store(p unsafe.Pointer, word uint64) { binary.LittleEndian.PutUint64((*[8]byte)(p)[:], word) }

func move16(to, from unsafe.Pointer, offset int) {
	*(*[16]byte)(unsafe.Add(to, offset)) = *(*[16]byte)(unsafe.Add(from, offset))
}

func quad(i uint64) uint64 { return uint64(*(*uint32)(unsafe.Add(unsafe.Pointer(&quads), 4*i))) }

func eight(v uint64) uint64 {
	high := v * 109951163 >> 40 // v/10000, for v below 10^8
	return quad(high) | quad(v-high*10000)<<32
}

// topBits returns a stored number with its highest bit at the top of the word.
func (o *op) topBits(data unsafe.Pointer) uint64 {
	v := load(data, o.offset)
	if o.big {
		v = bits.ReverseBytes64(v)
	}
	return v << (o.left & 63)
}

// kernel formats as much of b as it can, and moves b on. If it is stuck, it has
// written the text of b's current op and leaves the value to the caller.
// Otherwise b is done, or out is full.
//
// It calls nothing, so that its variables stay in registers.
func kernel(out []byte, t *template, b *batch, d *dialect) (result []byte, stuck bool) {
	base := unsafe.Pointer(unsafe.SliceData(out))
	p, full := unsafe.Add(base, len(out)), uintptr(base)+uintptr(cap(out)-t.worst)
	data, values := unsafe.Pointer(unsafe.SliceData(b.data)), unsafe.Pointer(unsafe.SliceData(b.values))
	first, last := &t.ops[0], &t.ops[len(t.ops)-1]
	o, done := &t.ops[b.op], 0
	for {
		var v uint64
		move16(p, unsafe.Pointer(&o.text), 0)
		move16(p, unsafe.Pointer(&o.text), 16)
		p = unsafe.Add(p, o.length)
		switch o.kind {
		case opNone:
			goto next
		case opSmall:
			digits, n := dropZeros(quad(o.topBits(data)>>(o.right&63)) << 32)
			store(p, digits)
			p = unsafe.Add(p, n)
			goto next
		case opUnsigned:
			v = o.topBits(data) >> (o.right & 63)
			goto unsigned
		case opSigned:
			v = uint64(int64(o.topBits(data)) >> (o.right & 63))
			goto signed
		case opComputed:
			v = *(*uint64)(unsafe.Add(values, o.offset))
			goto unsigned
		case opComputedSigned:
			v = *(*uint64)(unsafe.Add(values, o.offset))
			goto signed
		case opName:
			v = o.topBits(data) >> (o.right & 63)
			goto name
		case opComputedName:
			v = *(*uint64)(unsafe.Add(values, o.offset))
			goto name
		case opString:
			if d.wary[byte(load(data, o.offset))&127] {
				goto stuck
			}
			for i := uint32(0); ; i += 8 {
				w := load(data, o.offset+i)
				store(unsafe.Add(p, i), w)
				plain := uint32(bits.TrailingZeros64(d.odd(w))) >> 3
				n := min(i+plain, o.size)
				if n < i+8 || n == o.size {
					if n < o.size && byte(w>>(8*plain&63)) != 0 || n < o.size && !o.zterm {
						goto stuck
					}
					p = unsafe.Add(p, n)
					goto next
				}
			}
		default:
			goto stuck
		}

	name:
		if c := o.cache.at(v); c.value == v && c.length > 0 {
			move16(p, unsafe.Pointer(&c.text), 0)
			move16(p, unsafe.Pointer(&c.text), 16)
			move16(p, unsafe.Pointer(&c.text), 32)
			p = unsafe.Add(p, c.length)
			goto next
		}
		goto stuck

	signed:
		*(*byte)(p) = '-'
		p = unsafe.Add(p, v>>63)
		v = (v ^ uint64(int64(v)>>63)) + v>>63

	unsigned:
		if v < 1e8 {
			digits, n := dropZeros(eight(v))
			store(p, digits)
			p = unsafe.Add(p, n)
		} else {
			high := v / 1e8
			v -= high * 1e8
			if high < 1e8 {
				digits, n := dropZeros(eight(high))
				store(p, digits)
				p = unsafe.Add(p, n)
			} else {
				top := high / 1e8
				digits, n := dropZeros(quad(top) << 32)
				store(p, digits)
				store(unsafe.Add(p, n), eight(high-top*1e8))
				p = unsafe.Add(p, n+8)
			}
			store(p, eight(v))
			p = unsafe.Add(p, 8)
		}

	next:
		if o != last {
			o = (*op)(unsafe.Add(unsafe.Pointer(o), unsafe.Sizeof(*o)))
			continue
		}
		if o, done = first, done+1; done == b.count || uintptr(p) > full {
			goto leave
		}
		data, values = unsafe.Add(data, t.size), unsafe.Add(values, 8*t.values)
	}

stuck:
	stuck = true
leave:
	b.op = int((uintptr(unsafe.Pointer(o)) - uintptr(unsafe.Pointer(first))) / unsafe.Sizeof(*o))
	if b.count -= done; done > 0 && b.count > 0 {
		b.data, b.values = b.data[done*t.size:], b.values[done*t.values:]
	}
	return out[:uintptr(p)-uintptr(base)], stuck
}
