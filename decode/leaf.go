package decode

import (
	"bdec/schema"
)

// safeBits is the most that every JSON reader holds exactly.
const safeBits = 53

// leafNode describes one number or buffer of a field, at an offset in its run.
func (p *planner) leafNode(f *schema.Field, k key, e env, offset, size int) *Node {
	n := k.on(Node{
		Kind: Stored, Field: f, Offset: offset, Size: size,
		Format: f.Format, Big: e.isBig(f.Int.Order), Signed: f.Int.Signed,
	})
	n.Format.Show = p.show(f)
	n.Low, n.Width = f.Int.Bits()
	n.Wide = n.Width > safeBits
	switch {
	case f.Format.Numeral != schema.NoNumeral:
		bits, signed := numeralRange(f, size)
		n.Kind, n.Width, n.Signed, n.Wide, n.Zterm = Computed, 64, signed, bits > safeBits, f.Zterm
		exact := n.Format.Show == schema.ShowInteger || n.Format.Show == schema.ShowFixed
		long := bits > 64 || bits == 64 && signed || f.Format.Numeral == schema.DecimalText
		if exact && long && !f.Format.Zigzag {
			n.Kind = Numeral
		}
	case f.Kind == schema.Buffer:
		n.Kind, n.Zterm = Bytes, f.Zterm
	case f.Kind == schema.Computed || f.Format.Zigzag:
		n.Kind = Computed
	}
	if f.Kind != schema.Buffer {
		n.Zterm = f.Zterm && n.Format.Show == schema.ShowText
	}
	n.Signed = n.Signed || f.Format.Zigzag
	return p.node(n)
}

// leaf compiles one value that is no object, step by step: the careful twin of
// a run, which can say exactly what went wrong.
func (p *planner) leaf(f *schema.Field, k key, e env, wanted bool) step {
	switch f.Kind {
	case schema.Computed:
		return p.computed(f, k, e, wanted)
	case schema.Word:
		return p.word(f, k, wanted)
	case schema.Buffer:
		return p.buffer(f, k, e)
	case schema.Message:
		return p.message(f, k)
	}
	n := p.leafNode(f, k, e, 0, f.Int.Size)
	run, size := p.runOf(n), uint64(f.Int.Size)
	return func(m *machine) bool {
		data, ok := m.need(size, &f.Pos)
		if !ok {
			return false
		}
		m.last = slot{n.Number(loadInt(data, n.Big)), m.pos, ready}
		m.putValues(run, m.pos, data, []uint64{m.last.v}[:run.Value]...)
		m.pos += size
		return true
	}
}

// thunkOf registers the computing of a field's value.
func (p *planner) thunkOf(f *schema.Field, n *Node, e env) (id uint64) {
	value := p.expr(f.Value, e.forField())
	if raw := value; n.Width < 64 || n.Format.Zigzag {
		value = func(m *machine) uint64 { return n.Number(raw(m)) }
	}
	p.thunks = append(p.thunks, thunk{value, &f.Pos})
	return uint64(len(p.thunks) - 1)
}

func (p *planner) computed(f *schema.Field, k key, e env, wanted bool) step {
	n := p.leafNode(f, k, e, 0, 0)
	run, id, shown := p.runOf(n), p.thunkOf(f, n, e), p.showsAt(f, e)
	spoiled := p.objectNode(f, k)
	outputOnly := !wanted && !readsData(f.Value)
	return func(m *machine) bool {
		due := m.due(id)
		printed := shown && m.voice != inert
		if m.last = due; m.lazy || !wanted && !printed || m.skim && outputOnly {
			return true
		}
		s := m.force(m.frame, due)
		switch m.last = s; {
		case !m.failed:
			m.putValues(run, m.pos, nil, s.v)
		case m.fault.kind > cutShort:
			return false
		case !printed:
			m.failed = false // the fault is for whoever reads the field
		case m.fault.remote:
			m.spoilValue(spoiled)
		default:
			return false
		}
		return true
	}
}
