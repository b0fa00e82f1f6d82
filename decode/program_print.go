package decode

import (
	"encoding/binary"
	"math/big"

	"bdec/decode/script"
	"bdec/schema"
)

const (
	// maxShapes bounds the runs that one thread makes for a program's values.
	maxShapes = 1024
	// maxNumberBits bounds an array of bits that is printed in decimal.
	maxNumberBits = 1 << 16
)

// A printer puts a program's values on the tape. As with traces, a value of a
// shape that has been met before is one entry, however it nests.
type printer struct {
	m       *machine
	failure string // goes into the innermost struct that is unfinished

	// What flatten has made of the current value. The signature tells its shape.
	signature []byte
	data      []byte
	leaves    int

	latest     *shapes
	shapes     map[role]*shapes
	made       int
	containers map[containerKey]*Node
}

// A role is a field as a member, as an element, or as a record.
type role struct {
	field   *schema.Field
	form    script.Form
	keyed   bool
	wrapped bool // in an object of its own
}

type shapes struct {
	role
	signature string
	run       *Node // of that signature
	runs      map[string]*Node
}

type containerKey struct {
	kind  NodeKind
	field *schema.Field
	keyed bool
}

func (p *printer) keyOf(f *schema.Field) key { return p.m.plan.defs[f.Owner].keys[f.Index] }

func (p *printer) address(v script.Value) uint64 {
	start, _ := v.Span()
	return p.m.job.At + start/8
}

// container returns the node that opens an object or an array. For Run it returns
// the run of one of an array's numbers.
func (p *printer) container(kind NodeKind, f *schema.Field, k key) *Node {
	at := containerKey{kind, f, k.keyed}
	if p.containers[at] == nil {
		if p.containers == nil {
			p.containers = map[containerKey]*Node{}
		}
		planner := p.m.ownPlanner()
		if p.containers[at] = planner.node(k.on(Node{Kind: kind, Field: f})); kind == Run {
			element := p.number(f, k, 0)
			element.Kind, element.Size = Stored, f.Int.Size
			p.containers[at] = planner.runOf(element)
		}
	}
	return p.containers[at]
}

// record puts a whole record, in an object of its own if it is to be wrapped.
func (p *printer) record(v script.Value, wrapped bool) {
	m, k := p.m, key{}
	if m.pos = p.address(v); wrapped {
		k = p.keyOf(v.Field())
	}
	m.rec.reset(m, int64(m.next))
	m.putBegin(int(m.next))
	switch shown := m.plan.shows(v.Field()); {
	case !m.plan.opts.Meta && (shown || !wrapped) && p.flat(Records, v, k, wrapped):
	case wrapped:
		if m.open(m.plan.extras.wrapper); shown {
			p.value(v, k)
		}
		m.close(m.plan.extras.wrapper, true)
		m.putEnd(m.pos)
	default:
		p.inParts(v, k)
		m.putEnd(m.pos)
	}
	if m.failed {
		m.discardRecord()
	}
}

func (p *printer) member(v script.Value) {
	if p.m.plan.shows(v.Field()) {
		p.value(v, p.keyOf(v.Field()))
	}
}

func (p *printer) value(v script.Value, k key) {
	if p.m.voice == loud && v.Present() && !p.flat(Fields, v, k, false) {
		p.inParts(v, k)
	}
}

// isSingle reports whether v is an array that prints as its one element.
func isSingle(v script.Value) bool { return v.Field().Count != nil && !v.Field().IsArray() }

func isLeaf(v script.Value) bool {
	return v.Form() == script.OneNumber || v.Form() == script.Numbers && (v.Field().Kind != schema.Number || isSingle(v))
}

// inParts puts a value that is too large to be one entry, or is unfinished.
func (p *printer) inParts(v script.Value, k key) {
	m, f := p.m, v.Field()
	switch m.pos = p.address(v); {
	case v.Form() == script.Numbers && v.Unfinished():
	case isLeaf(v):
		p.flat(Fields, v, k, false)
	case v.Form() == script.Struct:
		n := p.container(Object, f, k)
		m.open(n)
		for i := range v.Len() {
			p.member(v.Member(i))
		}
		if v.Unfinished() {
			p.putFailure()
		}
		m.close(n, true)
	case v.Form() == script.Structs && isSingle(v):
		p.value(v.Element(0), k)
	default:
		n := p.container(Array, f, k)
		m.open(n)
		p.elements(v)
		m.close(n, true)
	}
}

func (p *printer) elements(v script.Value) {
	m, f := p.m, v.Field()
	if v.Form() == script.Structs {
		for i := range v.Len() + int(schema.Truth(v.Unfinished())) {
			p.value(v.Element(i), key{})
		}
		return
	}
	start, _ := v.Span()
	for data, run := v.Data(), p.container(Run, f, key{}); len(data) > 0; {
		n, values := min(len(data), readSize), len(m.tape.Values)
		if m.plan.opts.Revisable {
			n = f.Int.Size
			p.putSpan(v, start, 8*uint64(n))
		}
		p.putOwned(Fields, run, data[:n], values, n/f.Int.Size)
		data, m.pos = data[n:], m.pos+uint64(n)
	}
}

// putSpan adds what PackedSpan returns, after a leaf's own values.
func (p *printer) putSpan(v script.Value, start, bits uint64) {
	f := v.Field()
	if v.Form() == script.Numbers && f.Kind != schema.Number {
		bits = uint64(v.Len()) * uint64(f.Type().Bits)
	}
	big := f.Int.Order == schema.BigEndian || f.Int.Order == schema.GroupOrder && p.m.host.script.InputIsBig()
	p.m.tape.Values = append(p.m.tape.Values, start%8, bits, schema.Truth(big))
}

// PackedSpan returns where a leaf of a Revisable program starts in its first byte, how
// many bits it has, and whether it is big-endian.
func PackedSpan(n *Node, values []uint64) (bit, bits uint64, big bool) {
	values = values[max(n.valueCount(), n.Length):]
	return values[0], values[1], values[2] != 0
}

func (p *printer) putOwned(kind EntryKind, run *Node, data []byte, values, count int) {
	m := p.m
	if m.put(kind, run, m.pos, m.tape.own(data), values, count); m.voice == loud {
		m.tape.Entries[len(m.tape.Entries)-1].owned = true
	}
}

func (p *printer) putFailure() {
	if m := p.m; p.failure != "" {
		m.putCopy(m.plan.extras.errorText, m.pos, []byte(p.failure))
		p.failure = ""
	}
}

// flat puts v as one entry, if it can. For a leaf that is complete, it always can.
func (p *printer) flat(kind EntryKind, v script.Value, k key, wrapped bool) bool {
	m, first := p.m, len(p.m.tape.Values)
	p.signature, p.data, p.leaves = p.signature[:0], trimmed(p.data), 0
	always := isLeaf(v) && !wrapped
	var run *Node
	if (always || !m.plan.opts.Untraced) && p.flatten(v) {
		run = p.run(v, role{v.Field(), v.Form(), k.keyed, wrapped}, k, always)
	}
	if run == nil {
		m.tape.Values = m.tape.Values[:first]
		return false
	}
	start, bits := v.Span()
	if m.plan.opts.Untraced && v.Form() == script.OneNumber {
		p.data = append(p.data, make([]byte, (start%8+bits+7)/8)...) // a dump asks for its size
	}
	if m.plan.opts.Revisable {
		p.putSpan(v, start, bits)
	}
	m.pos = p.address(v)
	p.putOwned(kind, run, p.data, first, 1)
	m.pos += uint64(len(p.data))
	return true
}

func (p *printer) run(v script.Value, at role, k key, always bool) *Node {
	s := p.latest
	if s == nil || s.role != at {
		if s = p.shapes[at]; s == nil {
			if s = (&shapes{role: at, runs: map[string]*Node{}}); p.shapes == nil {
				p.shapes = map[role]*shapes{}
			}
			p.shapes[at] = s
		}
		p.latest = s
	}
	if s.run != nil && s.signature == string(p.signature) {
		return s.run
	}
	run := s.runs[string(p.signature)]
	if run != nil {
		return run
	}
	if p.made++; p.made > maxShapes && !always {
		return nil
	}
	planner := p.m.ownPlanner()
	run = planner.node(Node{Kind: Run, Size: Variable})
	if run.Members = []*Node{p.shape(v, k, &run.Value)}; at.wrapped {
		run.Members = []*Node{planner.node(Node{Kind: Object, Members: run.Members})}
	}
	s.signature, s.run = string(p.signature), run
	s.runs[s.signature] = run
	return run
}

// flatten adds v's values to the tape, and reports whether it is fit to be a run.
func (p *printer) flatten(v script.Value) bool {
	t, f := &p.m.tape, v.Field()
	if p.leaves++; p.leaves > maxRunNodes || v.Unfinished() {
		return false
	}
	switch n := 0; v.Form() {
	case script.OneNumber:
		t.Values = append(t.Values, v.Number())
	case script.Struct:
		for i := range v.Len() {
			member := v.Member(i)
			shown := member.Present() && p.m.plan.shows(member.Field())
			if p.signature = append(p.signature, byte(schema.Truth(shown))); !shown {
				continue
			}
			if member.Form() == script.OneNumber {
				t.Values = append(t.Values, member.Number())
			} else if !p.flatten(member) {
				return false
			}
		}
		p.leaves += v.Len()
	default:
		if f.Kind == schema.Buffer || f.Kind == schema.BitString {
			p.flattenBuffer(v)
			return true
		}
		if n = v.Len(); n > maxTracedCount || n == 0 && isSingle(v) {
			return false
		}
		p.signature = append(p.signature, byte(n))
		for i := range n {
			if v.Form() == script.Numbers {
				t.Values = append(t.Values, f.Type().Wrap(loadInt(v.Data()[i*f.Int.Size:][:f.Int.Size], false)))
			} else if !p.flatten(v.Element(i)) {
				return false
			}
		}
	}
	return true
}

func (p *printer) flattenBuffer(v script.Value) {
	t, data, start := &p.m.tape, v.Data(), len(p.data)
	isNumber := v.Field().Format.Show != schema.ShowBytes
	p.signature = append(p.signature, byte(schema.Truth(isNumber && v.Len() <= 64)))
	switch unused := uint(8*len(data) - v.Len()); {
	case !isNumber:
		p.data = append(p.data, data...)
	case v.Len() <= 64:
		var word [8]byte
		copy(word[8-len(data):], data)
		t.Values = append(t.Values, binary.BigEndian.Uint64(word[:])>>unused)
		return
	case v.Len() > maxNumberBits:
		p.m.fail(badData, &v.Field().Pos, literal(quoted(v.Field().Name))+" has %d bits, and the limit for printing a number is %d; make it an array of bytes", uint64(v.Len()), maxNumberBits)
		p.m.fault.addr = p.address(v)
		p.data = append(p.data, '0')
	default:
		z := new(big.Int).SetBytes(data)
		p.data = z.Rsh(z, unused).Append(p.data, 10)
	}
	t.Values = append(t.Values, uint64(start), uint64(len(p.data)-start))
}

func (p *printer) number(f *schema.Field, k key, value int) *Node {
	n := Node{Kind: Computed, Field: f, Format: f.Format, Value: value, Signed: f.Int.Signed, Width: uint(f.OneBits.Most)}
	if count, ok := f.Length.(*schema.Const); ok {
		n.Width = uint(max(min(count.Value, 64), 1))
	} else if f.Kind == schema.BitString {
		n.Width = uint(max(min(f.Bits.Most, 64), 1))
	}
	if n.Wide = n.Width > safeBits; p.m.plan.opts.Untraced {
		n.Size = Variable
	}
	return p.m.ownPlanner().node(k.on(n))
}

// shape returns the node for what flatten has made of v. It counts the values.
func (p *printer) shape(v script.Value, k key, values *int) *Node {
	f := v.Field()
	n := k.on(Node{Kind: Array, Field: f})
	switch isBits := f.Kind == schema.BitString && f.Format.Show != schema.ShowBytes; {
	case v.Form() == script.OneNumber || isBits && v.Len() <= 64 || v.Form() == script.Numbers && isSingle(v):
		*values++
		return p.number(f, k, *values-1)
	case v.Form() == script.Struct:
		n.Kind = Object
		for i := range v.Len() {
			if member := v.Member(i); member.Present() && p.m.plan.shows(member.Field()) {
				n.Members = append(n.Members, p.shape(member, p.keyOf(member.Field()), values))
			}
		}
	case isLeaf(v):
		n.Kind, n.Format, n.Size, n.Base, n.Length = Bytes, f.Format, Variable, *values+1, *values+2
		if *values += 2; isBits {
			n.Format.Show, n.Wide = schema.ShowWritten, true
		}
	case isSingle(v):
		return p.shape(v.Element(0), k, values)
	case v.Form() == script.Structs:
		for i := range v.Len() {
			n.Members = append(n.Members, p.shape(v.Element(i), key{}, values))
		}
	default:
		for range v.Len() {
			*values++
			n.Members = append(n.Members, p.number(f, key{}, *values-1))
		}
	}
	return p.m.ownPlanner().node(n)
}
