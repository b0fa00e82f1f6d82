package decode

import (
	"encoding/binary"
	"slices"

	"bdec/schema"
)

// Most elements of an array take one of a few ways through the schema. The
// first time that a way is met, a tracer writes it down as straight code over
// registers, with all definitions inlined, and the element's shape as one run.
// The ways share their beginnings, so they form a tree. The registers are the
// run's values, so an element takes one entry on the tape however it nests.
//
// A trace handles only what is in memory and conforms. It gives up on all else,
// having changed nothing, and the careful engine takes that element.

const (
	// traceSpan is the most input for one batch, and so for a traced element.
	traceSpan = 2 * readSize
	// batchValues keeps a batch of small elements in the cache.
	batchValues = 2 << 10
	// traceBudget bounds the instructions and nodes that a thread ever traces,
	// for a schema whose elements are seldom alike.
	traceBudget = 16 << 10
)

type (
	register  uint8
	registers [256]uint64
)

// The registers that are set before a trace runs.
const (
	regZero    register = iota
	regAddress          // of the element
	regSpan             // how many bytes it may take
	firstFree
)

// A term is a register plus a constant. Places are terms that count from the
// element's start.
type term struct {
	reg register
	k   uint64
}

func constant(k uint64) term          { return term{regZero, k} }
func (x term) isConstant() bool       { return x.reg == regZero }
func (x term) plus(k uint64) term     { return term{x.reg, x.k + k} }
func (x term) in(r *registers) uint64 { return r[x.reg] + x.k }

type opcode uint8

// The codes are far apart so that the compiler makes no jump table, whose one
// branch some virtual machines never predict.
const (
	opLoad opcode = iota << 4
	opLoadBig
	opLoadSigned
	opLoadBigSigned
	opRequire // x <= y
	opAdvance // place x plus size y, which must be margin short of limit
	opAdd
	opSub
	opMul
	opEqual
	opAnd
	opOr
	opLine
	opMax
	opApply // any other operator
	opCall
)

// An instr makes the next register of x and y, or gives up.
type instr struct {
	op          opcode
	next        register // the first that a call leaves free
	left, right uint8    // the shifts that select a load's bits
	apply       schema.Op
	margin      uint32
	x, y, limit term
	line        *lineScanner
	call        func(m *machine, r *registers, data []byte) bool
}

// descend runs an element's way, and returns its end, or nil if it gave up.
// Results go to the registers in turn, from dst on.
func (b *branch) descend(m *machine, r *registers, data []byte, dst register) *branch {
	for code := b.code; ; code = code[1:] {
		for len(code) == 0 {
			if b.next == nil {
				return b
			}
			b = b.pick(r)
			code = b.code
		}
		c := &code[0]
		x, y, v := c.x.in(r), c.y.in(r), uint64(0)
		switch c.op {
		case opLoad:
			v = binary.LittleEndian.Uint64(data[x:x+8]) << (c.left & 63) >> (c.right & 63)
		case opLoadBig:
			v = binary.BigEndian.Uint64(data[x:x+8]) << (c.left & 63) >> (c.right & 63)
		case opLoadSigned:
			v = uint64(int64(binary.LittleEndian.Uint64(data[x:x+8])<<(c.left&63)) >> (c.right & 63))
		case opLoadBigSigned:
			v = uint64(int64(binary.BigEndian.Uint64(data[x:x+8])<<(c.left&63)) >> (c.right & 63))
		case opRequire:
			if x > y {
				return m.traces.giveUp(c.y)
			}
			continue
		case opAdvance:
			if v = x + y; y > traceSpan || v > c.limit.in(r) || c.limit.in(r)-v < uint64(c.margin) {
				return m.traces.giveUp(c.limit)
			}
		case opAdd:
			v = x + y
		case opSub:
			v = x - y
		case opMul:
			v = x * y
		case opEqual:
			v = schema.Truth(x == y)
		case opAnd:
			v = schema.Truth(x != 0) & schema.Truth(y != 0)
		case opLine:
			if !c.line.quick(r, data) && !c.line.scan(m, r, data) {
				return nil
			}
			dst = c.next
			continue
		case opOr:
			v = x | y
		case opMax:
			v = max(x, y)
		case opApply:
			var ok bool
			if v, ok = c.apply.Apply(x, y); !ok {
				return nil
			}
		default:
			if !c.call(m, r, data) {
				return nil
			}
			dst = c.next
			continue
		}
		r[dst] = v
		dst++
	}
}

// A branch is straight code, and then a fork, a shape or a refusal. With none of
// these it is still to be traced, and its code is as far as a bad element got.
type branch struct {
	code    []instr
	on      term // picks from next, whose last takes all higher values
	next    []branch
	shape   *shape
	refused bool
}

func (b *branch) pick(r *registers) *branch {
	way := b.on.in(r)
	if len(b.next) > 2 {
		return &b.next[min(way, uint64(len(b.next)-1))]
	}
	// A predicted branch lets the next code start before the value is known.
	if way == 0 {
		return &b.next[0]
	}
	return &b.next[len(b.next)-1]
}

// A shape is the end of a way through the schema.
type shape struct {
	run         *Node
	size, lines term
	kept        []keptTerm
}

type keptTerm struct {
	slot  int
	value term
}

// A traceable is an array whose elements may be traced.
type traceable struct {
	index   int // in traces.trees
	field   *schema.Field
	env     env
	records bool
}

// A tree is an array's traces.
type tree struct {
	roots [2]branch // in full, and for skimming
	// What the elements read from outside is taken as constant, until it varies.
	assumed []assumption
	varies  bool
}

type assumption struct {
	ref   *schema.Ref
	input expr
	value uint64
}

// check starts afresh if an assumption no longer holds.
func (t *tree) check(m *machine) {
	for _, a := range t.assumed {
		if a.input(m) != a.value || m.failed {
			*t, m.failed = tree{varies: true}, false
			return
		}
	}
}

// traces are one machine's.
type traces struct {
	planner *planner // see ownPlanner
	trees   []tree
	spent   int
	// epoch changes whenever what lies outside the elements may have changed.
	epoch uint64
	short bool // the latest trace gave up for want of more input
}

func (t *traces) giveUp(limit term) *branch {
	t.short = limit.reg == regSpan
	return nil
}

// canTrace reports whether no limit is so near that a trace, which does not
// count, could pass it.
func (m *machine) canTrace() bool {
	return m.voice != inert && !m.lazy && m.depth < schema.MaxNesting-maxTraceDepth &&
		m.holds()+minOverhead <= m.plan.opts.MaxRecord
}

// batch takes up to most elements, and returns how many it took.
func (a *traceable) batch(m *machine, kind EntryKind, most uint64) (n uint64) {
	if m.traces.trees == nil {
		m.traces.trees = make([]tree, m.plan.traceables)
	}
	tree := &m.traces.trees[a.index]
	if m.traces.short = len(m.buffered(m.pos)) == 0; tree.roots[schema.Truth(m.skim)].refused || !m.canTrace() {
		return 0
	}
	data := m.buffered(m.pos)
	data = data[:min(uint64(len(data)), m.room(), traceSpan)]
	noWait := m.noWait
	m.noWait = true
	m.traces.epoch++
	tree.check(m)
	n = a.elements(m, tree, kind, data, most)
	m.noWait, m.failed = noWait, false
	return n
}

// elements is the engine's inner loop, so it fills the tape itself.
func (a *traceable) elements(m *machine, tree *tree, kind EntryKind, data []byte, most uint64) (n uint64) {
	t, root, start := &m.tape, &tree.roots[schema.Truth(m.skim)], m.pos
	t.Values = slices.Grow(t.Values, batchValues+len(registers{}))
	all, used := t.Values[:len(t.Values)+batchValues+len(registers{})], len(t.Values)
	var joinable *Node // the latest entry's run, if its size is fixed
	for ; n < most && len(data) > 0 && used+len(registers{}) <= len(all); n++ {
		r := (*registers)(all[used:])
		r[regZero], r[regAddress], r[regSpan] = 0, m.pos, uint64(len(data))
		end := root.descend(m, r, data, firstFree)
		if end != nil && end.shape == nil && !end.refused {
			end = a.trace(m, tree, r, data)
		}
		if end == nil || end.shape == nil {
			break
		}
		s := end.shape
		size := s.size.in(r)
		switch run, i := s.run, len(t.Entries); {
		case m.voice != loud:
		case run == joinable:
			e := &t.Entries[i-1]
			e.Data, e.Count, used = e.Data[:len(e.Data)+int(size)], e.Count+1, used+run.Value
		default:
			if i+2 > cap(t.Entries) {
				t.Entries = slices.Grow(t.Entries, 16)
			}
			if n == 0 && kind == Records {
				t.Entries, i = append(t.Entries, Entry{Kind: Begin, Addr: m.pos, Values: int(m.next)}), i+1
			}
			t.Entries = t.Entries[:i+1]
			e := &t.Entries[i]
			e.Node, e.Data, e.Addr, e.Values, e.Count = run, data[:size], m.pos, used, 1
			e.Kind, e.Unpacked, e.owned = kind, m.unpack.depth > 0, false
			if used, joinable = used+run.Value, nil; run.Size != Variable {
				joinable = run
			}
		}
		for _, k := range s.kept {
			m.kept[k.slot] = slot{k.value.in(r), m.pos, ready}
			m.traces.epoch++
		}
		if m.text.line += s.lines.in(r); kind == Records {
			m.next++
		}
		m.pos, data = m.pos+size, data[size:]
	}
	if t.Values = all[:used]; m.voice == loud {
		m.rec.held += m.pos - start
	}
	return n
}
