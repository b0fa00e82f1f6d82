package emit

import (
	"slices"

	"bdec/decode"
	"bdec/schema"
)

// A template formats one run.
type template struct {
	ops []op
	// worst is the most that the kernel can store for one pass over the ops.
	worst int
	// size and values are the strides of a batch.
	size, values int
}

// An op is some literal text and then a value.
type op struct {
	text   [opText]byte
	length uint8 // of text
	kind   opKind
	// A number is the word at offset, swapped if big, shifted left and then right.
	big         bool
	left, right uint8
	zterm       bool
	offset      uint32
	size        uint32 // of an opString
	cache       *nameCache
	leaf        *decode.Node
}

const opText = 32

type opKind uint8

// The kernel does all kinds but opOther, and hands back what it cannot do.
const (
	opNone     opKind = iota
	opSmall           // unsigned, below 10^4
	opUnsigned        //
	opSigned          //
	opComputed        // an unsigned value of the tape
	opComputedSigned
	opName         // a map's text, if it is in the cache
	opComputedName //
	opString       // text of fixed size, if it is ASCII that needs no escape
	opOther
)

// A nameCache holds the finished text of a map's recent values.
type nameCache [256]cachedName

type cachedName struct {
	text   [48]byte
	value  uint64
	length int // 0 if it is empty
}

func (c *nameCache) at(v uint64) *cachedName { return &c[byte(v^v>>7^v>>15^v>>23)] }

// A dialect is how a format writes strings.
type dialect struct {
	quote   string    // goes around a string
	special [3]uint64 // the ASCII characters, beside controls, that need care; see specials
	// wary lists what needs care as a string's first character.
	wary       [128]bool
	appendText func(d *dialect, dst, text []byte) []byte // writes what goes between the quotes
}

// A formatter compiles and runs templates in one dialect, for one thread.
type formatter struct {
	*sink
	Speller
	dialect *dialect
	caches  map[namerKey]*nameCache
	careful bool // never use the kernel
}

// A builder makes a template.
type builder struct {
	*formatter
	t    template
	text []byte
}

func (b *builder) literal(text string) { b.text = append(b.text, text...) }

func (b *builder) add(o op, worst int) {
	for len(b.text) > opText {
		b.t.ops = append(b.t.ops, op{text: [opText]byte(b.text), length: opText})
		b.text, b.t.worst = b.text[opText:], b.t.worst+opText
	}
	o.length = uint8(copy(o.text[:], b.text))
	b.t.ops, b.text = append(b.t.ops, o), nil
	b.t.worst += int(o.length) + worst
}

func (b *builder) finish(run *decode.Node) *template {
	if len(b.text) > 0 || len(b.t.ops) == 0 {
		b.add(op{}, 0)
	}
	b.t.size, b.t.values = run.Size, run.Value
	b.t.worst += overshoot
	return &b.t
}

// value adds a leaf, in quotes if it is a string.
func (b *builder) value(n *decode.Node) {
	quote := ""
	if b.Class(n) >= Plain {
		quote = b.dialect.quote
	}
	b.literal(quote)
	b.add(b.opFor(n))
	b.literal(quote)
}

func (b *builder) opFor(n *decode.Node) (o op, worst int) {
	const longestNumber = len("18446744073709551615")
	o = op{kind: opOther, leaf: n, offset: uint32(n.Offset), big: n.Big, zterm: n.Zterm, size: uint32(n.Size)}
	computed := n.Kind == decode.Computed
	if computed {
		o.offset = 8 * uint32(n.Value)
	} else if n.Kind == decode.Stored {
		top := n.Low + n.Width
		if n.Big {
			top += 64 - 8*uint(n.Size)
		}
		o.left, o.right = uint8(64-top), uint8(64-n.Width)
	}
	pick := func(stored, fromTape opKind) opKind {
		if computed {
			return fromTape
		}
		return stored
	}
	switch show := n.Format.Show; {
	case n.Kind == decode.Bytes:
		if show == schema.ShowText && n.Size > 0 && n.Format.Charset <= schema.CP1252 && !n.Format.Trim {
			o.kind = opString
			return o, n.Size
		}
	case n.Kind == decode.Numeral:
	case show == schema.ShowInteger && n.Signed:
		o.kind = pick(opSigned, opComputedSigned)
	case show == schema.ShowInteger && n.Width <= 13:
		o.kind = pick(opSmall, opComputed)
	case show == schema.ShowInteger:
		o.kind = pick(opUnsigned, opComputed)
	case show == schema.ShowMap || show == schema.ShowBool:
		o.kind, o.cache = pick(opName, opComputedName), b.cacheFor(n)
		return o, len(o.cache[0].text)
	}
	return o, longestNumber
}

func (f *formatter) cacheFor(n *decode.Node) *nameCache {
	var k namerKey
	if n.Format.Show == schema.ShowMap {
		k = namerKey{n.Field.Map, n.Width}
	}
	if f.caches[k] == nil {
		if f.caches == nil {
			f.caches = map[namerKey]*nameCache{}
		}
		f.caches[k] = new(nameCache)
	}
	return f.caches[k]
}

// A batch is what is left to format: count passes, the first from op on.
type batch struct {
	data   []byte
	values []uint64
	count  int
	op     int
}

// run formats count runs that lie one after another in data and values.
func (f *formatter) run(t *template, data []byte, values []uint64, count int) {
	b := batch{data, values, count, 0}
	// Only the engine's own buffers are sure to allow a word's load at their end.
	fast := !f.careful && (len(data) == 0 || cap(data)-len(data) >= 8)
	for b.count > 0 {
		if b.op == 0 {
			f.relieve()
		}
		if cap(f.out)-len(f.out) < t.worst {
			f.out = slices.Grow(f.out, max(t.worst, len(f.out), 4096))
		}
		if fast {
			var stuck bool
			if f.out, stuck = kernel(f.out, t, &b, f.dialect); !stuck {
				continue
			}
		} else {
			o := &t.ops[b.op]
			f.out = append(f.out, o.text[:o.length]...)
		}
		if o := &t.ops[b.op]; o.kind != opNone {
			f.finishOp(o, b.data, b.values)
		}
		if b.op++; b.op == len(t.ops) {
			b.next(t)
		}
	}
}

func (b *batch) next(t *template) {
	if b.count, b.op = b.count-1, 0; b.count > 0 {
		b.data, b.values = b.data[t.size:], b.values[t.values:]
	}
}

// finishOp is the safe twin of the kernel, and does all that the kernel cannot.
func (f *formatter) finishOp(o *op, data []byte, values []uint64) {
	n, start := o.leaf, len(f.out)
	switch class := f.Class(n); {
	case class == AnyText:
		text := f.Text(n, data, values)
		before := f.lastByte()
		// The text is cached only if it left the literal before it alone.
		if f.out = f.dialect.appendText(f.dialect, f.out, text); start > 0 && f.out[start-1] != before {
			return
		}
	case n.Format.Show == schema.ShowBytes:
		f.bytes(n.Bytes(data))
	case class == Float && nonFinite(floatOf(n.Int(data, values), n.Width)) != "":
		f.out = append(f.Append(append(f.out, f.dialect.quote...), n, data, values), f.dialect.quote...)
	default:
		f.out = f.Append(f.out, n, data, values)
	}
	if o.cache != nil {
		v := n.Int(data, values)
		if n.Kind == decode.Stored {
			v = v << (o.right & 63) >> (o.right & 63) // the kernel does not extend the sign
		}
		if c, text := o.cache.at(v), f.out[start:]; len(text) <= len(c.text) {
			c.value, c.length = v, copy(c.text[:], text)
		}
	}
}

func (s *sink) lastByte() byte {
	if len(s.out) == 0 {
		return 0
	}
	return s.out[len(s.out)-1]
}

// bytes appends a buffer, which may be far longer than the output's.
func (f *formatter) bytes(b []byte) {
	const part = 3 << 15 // base64 can be cut only at a multiple of 3
	for len(b) > part {
		f.out, b = f.appendBytes(f.out, b[:part]), b[part:]
		f.relieve()
	}
	f.out = f.appendBytes(f.out, b)
}
