package decode

import "bdec/schema"

// This file lets a writer see its bytes as the engine would read them.

func bareMachine() *machine {
	m := newMachine(&decoding{plan: &Plan{Schema: &schema.Schema{}}}, 0)
	m.sealed = true
	return m
}

// Leaf returns the node for one value of a field that is no object, in a group of that byte order.
func Leaf(f *schema.Field, big bool) *Node {
	p, size := newPlanner(&schema.Schema{}, Options{}), f.Int.Size
	if f.Kind == schema.Buffer {
		size = declaredSize(f)
	}
	n := p.leafNode(f, key{}, env{big: big}, 0, size)
	if f.Kind == schema.Buffer {
		n.Size = Variable
	}
	return n
}

// Read takes the bytes of a Leaf. It returns them unpacked, the values that go with
// them, and the number that an expression sees.
func (n *Node) Read(stored []byte) (data []byte, values []uint64, number uint64, ok bool) {
	if n.Field.Kind == schema.Number {
		number = n.Number(loadInt(stored, n.Big))
		return stored, []uint64{number}, number, true
	}
	m := bareMachine()
	m.plan.opts.MaxRecord = Nowhere
	if data, ok = m.unpacked(stored, n.Field); !ok || n.Format.Numeral == schema.NoNumeral {
		size := n.Format.Show.FixedSize()
		return data, nil, 0, ok && (size == 0 || size == len(data))
	}
	all, ok := m.numeral(n, data, 0)
	return data, all[:], m.last.v, ok
}

// A Peeker evaluates reads on bytes that are at hand. The zero value is ready to use.
type Peeker struct{ m *machine }

// A Peek is what has come of a read.
type Peek uint8

// The outcomes.
const (
	Found     Peek = iota
	Missing        // for good
	OffTheEnd      // it needs other bytes
)

// Read evaluates r on data at an address, in a window that ends at limit.
func (p *Peeker) Read(r *schema.Read, args []uint64, big bool, data []byte, addr, limit uint64) (uint64, Peek) {
	if p.m == nil {
		p.m = bareMachine()
	}
	var a readArgs
	m := p.m
	copy(a[:], args)
	m.buf, m.base, m.limit, m.failed = data, addr, limit, false
	m.rec.reset(m, noRecord)
	switch v := newReader(r, env{big: big}).apply(m, &a); {
	case !m.failed:
		return v, Found
	case m.fault.kind == cutShort || r.Func == schema.Search && (a[0] < addr || min(a[1], limit) > m.top()):
		return 0, OffTheEnd
	}
	return 0, Missing
}
