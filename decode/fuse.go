package decode

import (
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
	nodes int
}

// A fragment is what has been fused of one definition or array.
type fragment struct {
	members []*Node
	// at and high are offsets in the run; origin is that of the definition.
	at, high, origin int
	placed           bool // origin is known
}

func (g *fragment) moveTo(offset uint64) bool {
	to := int(min(offset, 1<<40)) + g.origin
	g.at, g.high = to, max(g.high, to)
	return g.placed && 0 <= to && to <= maxRunSize
}

func (g *fragment) offset() uint64 { return uint64(g.at - g.origin) }

func (z *fuser) finish(g *fragment) *run {
	n := z.node(Node{Kind: Run, Members: g.members, Size: g.high})
	return &run{node: n, size: uint64(g.high), advance: uint64(g.at)}
}

// fuseDefinition returns a definition's body as one run, or nil.
func (p *planner) fuseDefinition(d *schema.Def, e env) *run {
	z, g := fuser{planner: p}, fragment{placed: true}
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
	n := z.element(f, key{}, &g, e)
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
	if onRoute || !f.Size.Known || f.Size.Bytes > maxRunSize || f.Keep || f.BySymbol || k.rivals != nil ||
		f.Readers != nil || f.Valid != nil || f.Assert != nil {
		return false
	}
	start := g.at
	var n *Node
	if f.IsArray() {
		n = z.array(f, k, g, e)
	} else {
		n = z.element(f, k, g, e)
	}
	if n == nil {
		return false
	}
	if z.shows(f) {
		g.members = append(g.members, n)
	}
	g.at = start + n.Size
	return true
}

// array writes a short array out. A suppressed one may be long.
func (z *fuser) array(f *schema.Field, k key, g *fragment, e env) *Node {
	count, constant := f.Count.(*schema.Const)
	if !constant {
		return nil
	}
	n, before := z.node(k.on(Node{Kind: Array, Field: f, Offset: g.at, Size: int(f.Size.Bytes)})), z.nodes
	for range count.Value {
		element := z.element(f, key{}, g, e)
		if element != nil && !z.shows(f) {
			break
		}
		if element == nil || z.nodes-before > maxUnrolled {
			return nil
		}
		n.Members = append(n.Members, element)
		g.at += element.Size
	}
	return n
}

// element returns the node of one value at g.at, or nil if it needs any work.
func (z *fuser) element(f *schema.Field, k key, g *fragment, e env) *Node {
	z.nodes++
	if z.nodes > maxRunNodes || f.Pointer != nil || f.Within != nil || f.Format.Unpack != nil ||
		!f.ElemSize.Known || f.ElemSize.Bytes > maxRunSize {
		return nil
	}
	if f.Kind == schema.Nested {
		inner := fragment{at: g.at, high: g.at, origin: g.at, placed: true}
		if !z.block(f.Def.Body, &inner, env{def: z.info(f.Def)}) {
			return nil
		}
		return z.node(k.on(Node{Kind: Object, Field: f, Members: inner.members, Offset: g.at, Size: inner.high - g.at}))
	}
	n := z.leafNode(f, k, e, g.at, int(f.ElemSize.Bytes))
	if n.valueCount() > 0 || n.Kind == Bytes && mayBeBadText(f) && z.showsAt(f, e) {
		return nil
	}
	return n
}
