package pack

import (
	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query"
	"bdec/schema"
)

// A part is a value of a record, with where its bytes are.
type part struct {
	node       *decode.Node
	key        string
	addr, size uint64
	end        int32 // the index past the parts inside it
	unpacked   bool
	data       uint64 // the first bytes as they were decoded

	// Of a packed field.
	bit, bits uint64
	big       bool
}

// A layout has the parts of one record, each before those inside it.
type layout struct {
	parts      []part
	open       []int32
	most       int
	packed     bool
	number     int
	start, end uint64
	complete   bool
}

func (l *layout) Begin(record int, addr uint64) {
	l.parts, l.open, l.number, l.start, l.complete = l.parts[:0], l.open[:0], record, addr, false
}

func (l *layout) End(addr uint64) { l.end, l.complete = addr, true }

func (l *layout) isFull() bool { return len(l.parts) >= l.most }

func (l *layout) add(it *emit.Item) *part {
	l.parts = append(l.parts, part{node: it.Node, key: it.Key, addr: it.Addr, end: int32(len(l.parts) + 1), unpacked: it.Unpacked})
	return &l.parts[len(l.parts)-1]
}

func (l *layout) Open(it *emit.Item) bool {
	if l.isFull() {
		return false
	}
	l.open = append(l.open, int32(len(l.parts)))
	l.add(it)
	return true
}

func (l *layout) Close(*emit.Item) {
	l.parts[l.open[len(l.open)-1]].end, l.open = int32(len(l.parts)), l.open[:len(l.open)-1]
}

func firstBytes(b []byte) (word uint64) {
	for _, c := range b[:min(len(b), 8)] {
		word = word<<8 | uint64(c)
	}
	return word
}

func (l *layout) Leaf(it *emit.Item) {
	if l.isFull() {
		return
	}
	switch p := l.add(it); {
	case it.Field == nil || it.Field.Kind == schema.Computed:
	case l.packed:
		p.bit, p.bits, p.big = decode.PackedSpan(it.Node, it.Values)
		p.size = (p.bit + p.bits + 7) / 8
	default:
		b := it.Bytes(it.Data, it.Values)
		p.size, p.data = uint64(len(b)), firstBytes(b)
	}
}

func (l *layout) Piece(it *emit.Item, which int) {
	if which == decode.FirstPiece {
		l.add(it)
	}
	p := &l.parts[len(l.parts)-1]
	if p.size == 0 {
		p.data = firstBytes(it.Data)
	}
	p.size += uint64(len(it.Data))
}

// A walk finds the parts on paths that come in order, without starting afresh for each.
type walk struct {
	*layout
	latest []visit
}

type visit struct {
	in, part int32
	index    int
}

// find returns -1 if there is no such part.
func (w *walk) find(path []query.Step) int32 {
	at := int32(0)
	for depth, step := range path {
		if depth == len(w.latest) {
			w.latest = append(w.latest, visit{in: -1})
		}
		v := &w.latest[depth]
		isArray := w.parts[at].node.Kind == decode.Array
		matches := func() bool { return isArray && v.index == step.Index || !isArray && w.parts[v.part].key == step.Key }
		for fresh := v.in != at; ; fresh = true {
			if fresh {
				*v = visit{at, at + 1, 0}
			}
			for v.part < w.parts[at].end && !matches() {
				v.part, v.index = w.parts[v.part].end, v.index+1
			}
			if v.part < w.parts[at].end {
				break
			}
			if fresh {
				return -1
			}
		}
		at = v.part
	}
	return at
}

// switched returns the name of a member that only one of two layouts has, or "". What lies behind pointers does not count.
func (l *layout) switched(other *layout) string {
	i, j := l.nextField(0), other.nextField(0)
	for ; i < len(l.parts); i, j = l.nextField(l.after(i)), other.nextField(other.after(j)) {
		if f := l.parts[i].node.Field; j >= len(other.parts) || f != other.parts[j].node.Field {
			return f.Name
		}
	}
	if j < len(other.parts) {
		return other.parts[j].node.Field.Name
	}
	return ""
}

// after returns the index of the next part that is not behind this one's pointer.
func (l *layout) after(i int) int {
	if l.parts[i].node.Pointer {
		return int(l.parts[i].end)
	}
	return i + 1
}

// nextField passes over the parts that the engine adds.
func (l *layout) nextField(i int) int {
	for i < len(l.parts) && l.parts[i].node.Field == nil {
		i++
	}
	return i
}

// moved returns a part that is not where the other layout has it, or nil. A member may
// have come or gone, and a pointer may lead elsewhere.
func (l *layout) moved(i int32, other *layout, j int32) *part {
	p, q := &l.parts[i], &other.parts[j]
	isArray := p.node.Kind == decode.Array
	switch {
	case p.node.Field != q.node.Field || p.unpacked || p.node.Field == nil && !emit.IsContainer(p.node):
		return nil
	case !emit.IsContainer(p.node):
		if p.size != q.size || p.addr != q.addr && p.size > 0 {
			return p
		}
		return nil
	case p.node.Pointer && p.end > i+1 && q.end > j+1 && l.parts[i+1].data != other.parts[j+1].data:
		return nil
	}
	next := j + 1
	for a := i + 1; a < p.end; a = l.parts[a].end {
		b := next
		for !isArray && b < q.end && other.parts[b].key != l.parts[a].key {
			b = other.parts[b].end
		}
		if b >= q.end && isArray && p.node.Field != nil {
			return p
		}
		if b < q.end {
			if found := l.moved(a, other, b); found != nil {
				return found
			}
			next = other.parts[b].end
		}
	}
	if isArray && next < q.end && p.node.Field != nil {
		return p
	}
	return nil
}
