package decode

import (
	"slices"

	"bdec/schema"
)

// A run is kept small enough for its template to stay in the cache, and for a
// gap inside it to be cheaper read than skipped.
const (
	maxRunSize  = readSize
	maxRunNodes = 600
	maxUnrolled = 64 // nodes of an array that is written out in a run
)

// A fuser gathers items of fixed layout into a run.
type fuser struct {
	*planner
	nodes, values int
	peeks         bool
}

// A fragment is what has been fused of one definition or array.
type fragment struct {
	members []*Node
	actions []action
	later   []action // for the end of the definition
	// at and high are offsets in the run; origin is that of the definition.
	at, high, origin int
	placed           bool // origin is known
	whole            bool // all of the definition will be in the run
}

// An action is a part of a run's work; see run.actions.
type action struct {
	do     step
	layout bool
}

func (g *fragment) moveTo(offset uint64) bool {
	to := int(min(offset, 1<<40)) + g.origin
	g.at, g.high = to, max(g.high, to)
	return g.placed && 0 <= to && to <= maxRunSize
}

func (g *fragment) offset() uint64 { return uint64(g.at - g.origin) }

func (z *fuser) finish(g *fragment) *run {
	n := z.node(Node{Kind: Run, Members: g.members, Size: g.high, Value: z.values})
	r := &run{node: n, size: uint64(g.high), advance: uint64(g.at), peeks: z.peeks}
	r.actions, r.layout = split(slices.Concat(g.actions, g.later))
	return r
}

func split(actions []action) (all, layout []step) {
	for _, a := range actions {
		if all = append(all, a.do); a.layout {
			layout = append(layout, a.do)
		}
	}
	return all, layout
}

// fuseDefinition returns a definition's body as one run, or nil.
func (p *planner) fuseDefinition(d *schema.Def, e env) *run {
	z, g := fuser{planner: p}, fragment{placed: true, whole: true}
	if !d.Size.Known || !z.block(d.Body, &g, e) {
		return nil
	}
	return z.finish(&g)
}

// fuseItems returns a run of as many of the first items as can be, or nil.
func (p *planner) fuseItems(items []schema.Item, e env) (r *run, n int) {
	if e.unfused {
		return nil, 0
	}
	z, g := fuser{planner: p}, fragment{}
	switch first := items[0].(type) {
	case *schema.Field:
		g.placed, g.origin = first.Offset.Known && first.Offset.Bytes < 1<<40, -int(first.Offset.Bytes)
	case *schema.Block:
	default:
		return nil, 0
	}
	for ; n < len(items); n++ {
		tryZ, tryG := z, g
		if !tryZ.item(items[n], &tryG, e) {
			break
		}
		z, g = tryZ, tryG
	}
	if n == 0 {
		return nil, 0
	}
	return z.finish(&g), n
}

// fuseElement returns one element of an array as a run, or nil.
func (p *planner) fuseElement(f *schema.Field, e env) *run {
	z, g := fuser{planner: p}, fragment{}
	if _, on := e.route.through(f); on && p.Mode != Elements || !f.ElemSize.Known || f.ElemSize.Bytes == 0 {
		return nil
	}
	n := z.element(f, key{}, &g, e, false)
	if n == nil {
		return nil
	}
	g.members, g.at, g.high = []*Node{n}, n.Size, n.Size
	return z.finish(&g)
}

func (z *fuser) item(item schema.Item, g *fragment, e env) bool {
	start, ok := g.at, false
	switch item := item.(type) {
	case *schema.Seek:
		c, constant := item.Offset.(*schema.Const)
		return constant && g.moveTo(c.Value)
	case *schema.Align:
		c, constant := item.To.(*schema.Const)
		return constant && g.moveTo(schema.RoundUp(g.offset(), c.Value))
	case *schema.Block:
		ok = z.block(item, g, e)
	case *schema.Field:
		ok = z.field(item, g, e)
	}
	if g.high = max(g.high, g.at); e.union {
		g.at = start
	}
	return ok && g.high <= maxRunSize
}

func (z *fuser) block(b *schema.Block, g *fragment, e env) bool {
	c, constant := b.BigIf.(*schema.Const)
	if b.Within != nil || b.BigIf != nil && !constant {
		return false
	}
	if e.union = b.Union; constant {
		e.big = c.Value != 0
	}
	outer := g.high
	g.high = g.at
	for _, item := range b.Items {
		if !z.item(item, g, e) {
			return false
		}
	}
	g.at = g.high
	ok := b.PadTo <= 1 || g.moveTo(schema.RoundUp(g.offset(), b.PadTo))
	g.high = max(g.high, outer)
	return ok
}

func (z *fuser) field(f *schema.Field, g *fragment, e env) bool {
	k := e.def.keys[f.Index]
	_, onRoute := e.route.through(f)
	waits := f.Needs > f.Index
	if onRoute || !f.Size.Known || f.Size.Bytes > maxRunSize || f.Keep || f.BySymbol || k.rivals != nil ||
		z.isGate(f) || waits && (!g.whole || f.IsArray() && f.ValueReach == schema.Later) {
		return false
	}
	start, wanted := g.at, len(f.Readers) > 0
	var n *Node
	if f.IsArray() {
		n = z.array(f, k, g, e, wanted)
	} else {
		n = z.element(f, k, g, e, wanted)
	}
	if n == nil {
		return false
	}
	if wanted {
		z.store(f, n, g)
	}
	if z.shows(f) {
		g.members = append(g.members, n)
	}
	for _, x := range []schema.Expr{f.Valid, f.Assert} {
		if x != nil && !z.test(x, uint64(start), waits, g, e) {
			return false
		}
	}
	g.at = start + n.Size
	return true
}

// array writes a short array out. A suppressed one that needs no work may be long.
func (z *fuser) array(f *schema.Field, k key, g *fragment, e env, wanted bool) *Node {
	count, constant := f.Count.(*schema.Const)
	if !constant {
		return nil
	}
	n := z.node(k.on(Node{Kind: Array, Field: f, Offset: g.at, Size: int(f.Size.Bytes)}))
	if wanted {
		g.actions = append(g.actions, action{beginList(z.slotOf(f), uint64(g.at)), true})
	}
	before, actions := z.nodes, len(g.actions)
	for range count.Value {
		element := z.element(f, key{}, g, e, wanted)
		if element != nil && !wanted && !z.shows(f) && len(g.actions) == actions {
			break
		}
		if element == nil || z.nodes-before > maxUnrolled {
			return nil
		}
		if wanted {
			z.append(f, element, g)
		}
		n.Members = append(n.Members, element)
		g.at += element.Size
	}
	return n
}

// element returns the node of one value at g.at, or nil. Except for a Stored
// one, its actions leave it in m.last if it is wanted.
func (z *fuser) element(f *schema.Field, k key, g *fragment, e env, wanted bool) *Node {
	z.nodes++
	if z.nodes > maxRunNodes || f.Pointer != nil || f.Within != nil || f.Format.Unpack != nil ||
		!f.ElemSize.Known || f.ElemSize.Bytes > maxRunSize {
		return nil
	}
	if f.Kind == schema.Nested {
		return z.nested(f, k, g, wanted)
	}
	n := z.leafNode(f, k, e, g.at, int(f.ElemSize.Bytes))
	n.Value = z.values
	z.values += n.valueCount()
	if !z.leafActions(f, n, g, e, wanted) {
		return nil
	}
	return n
}

func (z *fuser) nested(f *schema.Field, k key, g *fragment, wanted bool) *Node {
	inner := fragment{at: g.at, high: g.at, origin: g.at, placed: true, whole: true}
	info := z.info(f.Def)
	if !z.block(f.Def.Body, &inner, env{def: info}) {
		return nil
	}
	if actions := slices.Concat(inner.actions, inner.later); len(actions) > 0 || wanted {
		g.actions = append(g.actions, inFrame(info, uint64(g.at), actions, wanted, z.peeks))
	}
	return z.node(k.on(Node{Kind: Object, Field: f, Members: inner.members, Offset: g.at, Size: inner.high - g.at}))
}
