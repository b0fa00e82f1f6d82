package program

import (
	"encoding/binary"
	"math/big"
	"strconv"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/shape"
	"bdec/decode/internal/trace"
	"bdec/decode/script"
	"bdec/internal/buffers"
	"bdec/internal/record"
	"bdec/schema"
)

// As with traces, a value of a shape that has been met before is one entry on the tape, however it nests.

const (
	// maxShapes bounds the runs that one thread makes.
	maxShapes = 1024
	// maxNumberBits bounds an array of bits that is printed in decimal.
	maxNumberBits = 1 << 16
)

// A flatValue is what flatten has made of the current value, beside its numbers on the tape.
type flatValue struct {
	signature []byte // it tells the shape: a byte for each choice that the data has made
	data      []byte
	leaves    int
}

// What a signature says of a member, and of an array of bits. Of another array it has the length.
const (
	absent = iota
	present
	asBuffer
	asNumber
)

// A role is how a value is printed: as a member, as an element, or as a record.
type role struct {
	key      analysis.Key
	inObject bool // of its own
}

// A runCache has the runs for each use of a field, by signature.
type runCache struct {
	byUse  map[use]*runs
	latest *runs
	made   int
}

type use struct {
	field           *schema.Field
	form            script.Form
	keyed, inObject bool
}

type runs struct {
	use
	bySignature map[string]*record.Node
	signature   string       // the latest to be made
	run         *record.Node // of that signature
}

func (c *runCache) of(u use) *runs {
	if c.latest != nil && c.latest.use == u {
		return c.latest
	}
	if c.byUse[u] == nil {
		if c.byUse == nil {
			c.byUse = map[use]*runs{}
		}
		c.byUse[u] = &runs{use: u, bySignature: map[string]*record.Node{}}
	}
	c.latest = c.byUse[u]
	return c.latest
}

// putFlat puts v as one entry, if it can. For a leaf that is complete, it always can.
func (p *valuePrinter) putFlat(kind record.EntryKind, v script.Value, as role) bool {
	m := p.m
	first := len(m.Tape.Values)
	p.flat.signature = p.flat.signature[:0]
	p.flat.data = buffers.Emptied(p.flat.data)
	p.flat.leaves = 0
	var run *record.Node
	if (!m.Options.Untraced || isBareLeaf(v, as)) && p.flatten(v) {
		run = p.runFor(v, as)
	}
	if run == nil {
		m.Tape.Values = m.Tape.Values[:first]
		return false
	}
	start, bits := v.Span()
	if m.Options.Untraced && v.Form() == script.OneNumber {
		p.flat.data = append(p.flat.data, make([]byte, (start%8+bits+7)/8)...) // a dump asks for its size
	}
	if m.Options.Revisable {
		p.putSpan(v, start, bits)
	}
	m.Pos = p.address(v)
	p.putCopy(kind, run, p.flat.data, first, 1)
	m.Pos += uint64(len(p.flat.data))
	return true
}

// isBareLeaf reports whether a value has no other way onto the tape than as one run.
func isBareLeaf(v script.Value, as role) bool { return isLeaf(v) && !as.inObject }

// runFor returns the run for what flatten has made of v, or nil if there are too many.
func (p *valuePrinter) runFor(v script.Value, as role) *record.Node {
	known := p.runs.of(use{v.Field(), v.Form(), as.key.Keyed, as.inObject})
	if known.run != nil && known.signature == string(p.flat.signature) {
		return known.run
	}
	if run := known.bySignature[string(p.flat.signature)]; run != nil {
		return run
	}
	p.runs.made++
	if p.runs.made > maxShapes && !isBareLeaf(v, as) {
		return nil
	}
	run := p.m.Nodes.Node(record.Node{Kind: record.Run, Size: record.Variable})
	run.Members = []*record.Node{p.node(v, as.key, run)}
	if as.inObject {
		run.Members = []*record.Node{p.m.Nodes.Node(record.Node{Kind: record.Object, Members: run.Members})}
	}
	known.signature, known.run = string(p.flat.signature), run
	known.bySignature[known.signature] = run
	return run
}

// flatten adds v's numbers to the tape, and reports whether it is fit to be a run.
func (p *valuePrinter) flatten(v script.Value) bool {
	p.flat.leaves++
	if p.flat.leaves > shape.MaxRunNodes || v.Unfinished() {
		return false
	}
	switch kind := v.Field().Kind; {
	case v.Form() == script.OneNumber:
		p.m.Tape.Values = append(p.m.Tape.Values, v.Number())
	case v.Form() == script.Struct:
		return p.flattenStruct(v)
	case kind == schema.Buffer || kind == schema.BitString:
		p.flattenBuffer(v)
	default:
		return p.flattenArray(v)
	}
	return true
}

func (p *valuePrinter) flattenStruct(v script.Value) bool {
	tape := &p.m.Tape
	for i := range v.Len() {
		member := v.Member(i)
		if !member.Present() || !p.m.Options.Shows(member.Field()) {
			p.flat.signature = append(p.flat.signature, absent)
			continue
		}
		p.flat.signature = append(p.flat.signature, present)
		if member.Form() == script.OneNumber {
			tape.Values = append(tape.Values, member.Number())
		} else if !p.flatten(member) {
			return false
		}
	}
	p.flat.leaves += v.Len()
	return true
}

func (p *valuePrinter) flattenArray(v script.Value) bool {
	f, n := v.Field(), v.Len()
	if n > trace.MaxCount || n == 0 && isSingle(v) {
		return false
	}
	p.flat.signature = append(p.flat.signature, byte(n))
	for i := range n {
		if v.Form() == script.Numbers {
			stored := record.LoadInt(v.Data()[i*f.Int.Size:][:f.Int.Size], false)
			p.m.Tape.Values = append(p.m.Tape.Values, f.Type().Wrap(stored))
		} else if !p.flatten(v.Element(i)) {
			return false
		}
	}
	return true
}

func (p *valuePrinter) flattenBuffer(v script.Value) {
	m, flat := p.m, &p.flat
	data, start := v.Data(), len(flat.data)
	unused := uint(8*len(data) - v.Len()) // bits, in a number
	switch f := v.Field(); {
	case f.Format.Show == schema.ShowBytes:
		flat.data = append(flat.data, data...)
	case v.Len() <= 64:
		var word [8]byte
		copy(word[8-len(data):], data)
		m.Tape.Values = append(m.Tape.Values, binary.BigEndian.Uint64(word[:])>>unused)
		flat.signature = append(flat.signature, asNumber)
		return
	case v.Len() > maxNumberBits:
		const format = " has %d bits, and the limit for printing a number is %d; make it an array of bytes"
		m.Fail(fault.BadData, &f.Pos, fault.Literal(strconv.Quote(f.Name))+format, uint64(v.Len()), maxNumberBits)
		m.Fault.Addr = p.address(v)
		flat.data = append(flat.data, '0')
	default:
		z := new(big.Int).SetBytes(data)
		flat.data = z.Rsh(z, unused).Append(flat.data, 10)
	}
	flat.signature = append(flat.signature, asBuffer)
	m.Tape.Values = append(m.Tape.Values, uint64(start), uint64(len(flat.data)-start))
}

// mostBits returns how many bits one of a field's numbers can have.
func mostBits(f *schema.Field) uint64 {
	if count, ok := f.Length.(*schema.Const); ok {
		return max(count.Value, 1)
	}
	if f.Kind == schema.BitString {
		return max(f.Bits.Most, 1)
	}
	return f.OneBits.Most
}

func (p *valuePrinter) numberNode(f *schema.Field, k analysis.Key) *record.Node {
	n := record.Node{Kind: record.Computed, Field: f, Format: f.Format, Signed: f.Int.Signed, Width: uint(min(mostBits(f), 64))}
	n.Wide = n.Width > shape.SafeBits
	if p.m.Options.Untraced {
		n.Size = record.Variable
	}
	return p.m.Nodes.Node(k.On(n))
}

// nextNumber is numberNode for the next of a run's values.
func (p *valuePrinter) nextNumber(f *schema.Field, k analysis.Key, run *record.Node) *record.Node {
	n := p.numberNode(f, k)
	n.Value = run.Value
	run.Value++
	return n
}

// node returns the node for what flatten has made of v. It counts the run's values.
func (p *valuePrinter) node(v script.Value, k analysis.Key, run *record.Node) *record.Node {
	f := v.Field()
	n := k.On(record.Node{Kind: record.Array, Field: f})
	switch isBits := f.Kind == schema.BitString && f.Format.Show != schema.ShowBytes; {
	case v.Form() == script.OneNumber || isBits && v.Len() <= 64 || v.Form() == script.Numbers && isSingle(v):
		return p.nextNumber(f, k, run)
	case v.Form() == script.Struct:
		n.Kind = record.Object
		for i := range v.Len() {
			if member := v.Member(i); member.Present() && p.m.Options.Shows(member.Field()) {
				n.Members = append(n.Members, p.node(member, p.m.Program.Key(member.Field()), run))
			}
		}
	case isLeaf(v):
		n.Kind, n.Format = record.Bytes, f.Format
		n.Size = record.Variable
		n.Base, n.Length = run.Value+1, run.Value+2
		run.Value += 2
		if isBits {
			n.Format.Show, n.Wide = schema.ShowWritten, true
		}
	case isSingle(v):
		return p.node(v.Element(0), k, run)
	case v.Form() == script.Structs:
		for i := range v.Len() {
			n.Members = append(n.Members, p.node(v.Element(i), analysis.Key{}, run))
		}
	default:
		for range v.Len() {
			n.Members = append(n.Members, p.nextNumber(f, analysis.Key{}, run))
		}
	}
	return p.m.Nodes.Node(n)
}
