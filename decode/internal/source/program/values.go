package program

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/engine"
	"bdec/decode/internal/state"
	"bdec/decode/script"
	"bdec/internal/buffers"
	"bdec/internal/record"
	"bdec/schema"
)

// A valuePrinter puts a program's values on one thread's tape.
type valuePrinter struct {
	m       *engine.Machine
	script  *script.Machine // nil on a worker
	failure string          // goes into the innermost struct that is unfinished

	flat       flatValue
	runs       runCache
	containers map[containerKey]*record.Node
}

type containerKey struct {
	kind  record.NodeKind
	field *schema.Field
	keyed bool
}

func (p *valuePrinter) address(v script.Value) uint64 {
	start, _ := v.Span()
	return p.m.Job.At + start/8
}

// container returns the node that opens an object or an array. For Run it returns
// the run of one of an array's numbers.
func (p *valuePrinter) container(kind record.NodeKind, f *schema.Field, k analysis.Key) *record.Node {
	at := containerKey{kind, f, k.Keyed}
	if n := p.containers[at]; n != nil {
		return n
	}
	if p.containers == nil {
		p.containers = map[containerKey]*record.Node{}
	}
	if kind == record.Run {
		element := p.numberNode(f, k)
		element.Kind, element.Size = record.Stored, f.Int.Size
		p.containers[at] = p.m.Nodes.RunOf(element)
	} else {
		p.containers[at] = p.m.Nodes.Node(k.On(record.Node{Kind: kind, Field: f}))
	}
	return p.containers[at]
}

func (p *valuePrinter) beginRecord(v script.Value) {
	m := p.m
	m.Pos = p.address(v)
	m.ResetRecord(int64(m.Next))
	m.PutBegin(int(m.Next))
}

// putRecord puts a value as a whole record.
func (p *valuePrinter) putRecord(v script.Value) {
	m := p.m
	p.beginRecord(v)
	if m.Options.Meta || !p.putFlat(record.Records, v, role{}) {
		p.putInParts(v, analysis.Key{})
		m.PutEnd(m.Pos)
	}
	if m.Failed {
		m.DiscardRecord()
	}
}

// putRecordInObject is putRecord for a value that becomes the one member of the record.
func (p *valuePrinter) putRecordInObject(v script.Value) {
	m := p.m
	p.beginRecord(v)
	asRecord := role{key: m.Program.Key(v.Field()), inObject: true}
	if m.Options.Meta || !m.Options.Shows(v.Field()) || !p.putFlat(record.Records, v, asRecord) {
		m.Open(m.Added.Record)
		p.putMember(v)
		m.Close(m.Added.Record)
		m.PutEnd(m.Pos)
	}
	if m.Failed {
		m.DiscardRecord()
	}
}

func (p *valuePrinter) putMember(v script.Value) {
	if p.m.Options.Shows(v.Field()) {
		p.put(v, p.m.Program.Key(v.Field()))
	}
}

func (p *valuePrinter) put(v script.Value, k analysis.Key) {
	if p.m.Effect == state.Printed && v.Present() && !p.putFlat(record.Fields, v, role{key: k}) {
		p.putInParts(v, k)
	}
}

// isSingle reports whether v is an array that prints as its one element.
func isSingle(v script.Value) bool { return v.Field().Count != nil && !v.Field().IsArray() }

func isLeaf(v script.Value) bool {
	return v.Form() == script.OneNumber || v.Form() == script.Numbers && (v.Field().Kind != schema.Number || isSingle(v))
}

// putInParts puts a value that is too large to be one entry, or is unfinished.
func (p *valuePrinter) putInParts(v script.Value, k analysis.Key) {
	m, f := p.m, v.Field()
	m.Pos = p.address(v)
	switch {
	case v.Form() == script.Numbers && v.Unfinished():
	case isLeaf(v):
		p.putFlat(record.Fields, v, role{key: k})
	case v.Form() == script.Struct:
		n := p.container(record.Object, f, k)
		m.Open(n)
		for i := range v.Len() {
			p.putMember(v.Member(i))
		}
		if v.Unfinished() {
			p.putFailure()
		}
		m.Close(n)
	case v.Form() == script.Structs && isSingle(v):
		p.put(v.Element(0), k)
	default:
		n := p.container(record.Array, f, k)
		m.Open(n)
		if v.Form() == script.Structs {
			p.putStructs(v)
		} else {
			p.putNumbers(v)
		}
		m.Close(n)
	}
}

func (p *valuePrinter) putStructs(v script.Value) {
	count := v.Len()
	if v.Unfinished() {
		count++ // the one that was being read
	}
	for i := range count {
		p.put(v.Element(i), analysis.Key{})
	}
}

func (p *valuePrinter) putNumbers(v script.Value) {
	m, f := p.m, v.Field()
	start, _ := v.Span()
	run := p.container(record.Run, f, analysis.Key{})
	for data := v.Data(); len(data) > 0; {
		n, values := min(len(data), buffers.ReadSize), len(m.Tape.Values)
		if m.Options.Revisable {
			n = f.Int.Size
			p.putSpan(v, start, 8*uint64(n))
		}
		p.putCopy(record.Fields, run, data[:n], values, n/f.Int.Size)
		data = data[n:]
		m.Pos += uint64(n)
	}
}

// The values of a span, which follow a leaf's own.
const (
	spanBit = iota
	spanBits
	spanOrder
)

// putSpan adds what Span returns.
func (p *valuePrinter) putSpan(v script.Value, start, bits uint64) {
	f := v.Field()
	if v.Form() == script.Numbers && f.Kind != schema.Number {
		bits = uint64(v.Len()) * uint64(f.Type().Bits)
	}
	order := schema.LittleEndian
	if f.Int.Order == schema.BigEndian || f.Int.Order == schema.GroupOrder && p.script.InputIsBig() {
		order = schema.BigEndian
	}
	span := [...]uint64{spanBit: start % 8, spanBits: bits, spanOrder: uint64(order)}
	p.m.Tape.Values = append(p.m.Tape.Values, span[:]...)
}

// Span returns where a leaf of a Revisable program starts in its first byte, how
// many bits it has, and whether it is big-endian.
func Span(n *record.Node, values []uint64) (bit, bits uint64, big bool) {
	span := values[max(record.ValueCount(n), n.Length):]
	return span[spanBit], span[spanBits], schema.Order(span[spanOrder]) == schema.BigEndian
}

func (p *valuePrinter) putCopy(kind record.EntryKind, run *record.Node, data []byte, values, count int) {
	m := p.m
	m.Put(kind, run, m.Pos, m.Tape.Copy(data), values, count)
	if m.Effect == state.Printed {
		m.Tape.OwnLast()
	}
}

func (p *valuePrinter) putFailure() {
	if p.failure != "" {
		p.m.PutCopy(p.m.Added.Error, p.m.Pos, []byte(p.failure))
		p.failure = ""
	}
}
