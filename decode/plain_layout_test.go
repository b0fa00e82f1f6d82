package decode_test

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"bdec/schema"
)

// A context is all that surrounds the item being evaluated.
type context struct {
	data  *[]byte
	limit uint64     // the end of the window
	own   *[2]uint64 // the bounds of the outermost window in the record
	scope *scope
	big   bool
	path  string

	bitIndex uint64 // in an array of bit fields
	index    uint64

	printed        bool
	layoutOnly     bool // nothing is tested, kept or followed
	lazy           bool // nor computed until it is read
	noFollow       bool
	streams        bool // the root's endless arrays give the records
	inWindow       bool
	ownWindow      bool // the window is in this definition
	behindPointers int
}

func (c context) quietly() context {
	c.printed, c.layoutOnly, c.streams = false, true, false
	return c
}

// bytes returns n bytes that must be in the window and in the data.
func (c context) bytes(at, n uint64) []byte {
	c.fit(at, n)
	if size := uint64(len(*c.data)); n > 0 && (at > size || n > size-at) {
		panic(&fault{cut: true})
	} else if n == 0 {
		return nil
	}
	return (*c.data)[at : at+n]
}

func (c context) fit(at, n uint64) {
	if int64(n) < 0 || n > c.limit-min(at, c.limit) {
		panic(&fault{cut: int64(n) >= 0 && c.limit == math.MaxUint64})
	}
}

func (c context) inside(from, to uint64) context {
	c.limit = to
	if c.own == nil {
		c.own = &[2]uint64{from, to}
	}
	return c
}

func (c context) stayInside(addr uint64) {
	if c.own != nil && (addr < c.own[0] || addr > c.own[1]) {
		panic(&fault{})
	}
}

func (c context) end() uint64 {
	if c.limit == math.MaxUint64 {
		return uint64(len(*c.data))
	}
	return c.limit
}

// A scope is one decoding of a definition.
type scope struct {
	start   uint64
	outer   *scope
	object  *node
	fields  map[*schema.Field]*binding
	waiting []waiting
}

// waiting is what cannot be done until the field with that index is decoded.
type waiting struct {
	index  int
	finish func()
}

// A binding is a decoded field, as expressions see it.
type binding struct {
	exact    *held         // of a numeral
	number   func() uint64 // nil if it is no 64-bit whole number
	target   func() (context, uint64)
	isNull   bool
	members  *scope
	elements []*binding
}

func bound(v uint64) *binding { return &binding{number: func() uint64 { return v }} }

func (e *evaluator) definition(c context, d *schema.Def, at uint64, object *node, b *binding) (end uint64) {
	if v := (visit{d, c.data, at}); c.printed {
		e.seen = append(e.seen, v)
	}
	c.scope = &scope{start: at, outer: c.scope, object: object, fields: map[*schema.Field]*binding{}}
	c.ownWindow, b.members, e.names[object] = false, c.scope, d
	end = e.block(c, d.Body, at)
	c.scope.settle(len(d.Fields))
	return end
}

func (s *scope) settle(decoded int) {
	for {
		i := slices.IndexFunc(s.waiting, func(w waiting) bool { return w.index <= decoded })
		if i < 0 {
			return
		}
		finish := s.waiting[i].finish
		s.waiting = slices.Delete(s.waiting, i, i+1)
		finish()
	}
}

// window runs body in a window, and returns its end.
func (e *evaluator) window(c context, size schema.Expr, at uint64, spoiled *node, body func(context)) (end uint64, ok bool) {
	n := e.eval(c, size, at)
	e.unsure = e.unsure || e.document && n > tooLong
	c.fit(at, n)
	inner := c.inside(at, at+n)
	inner.inWindow = true
	failure := attempt(func() { body(inner) })
	if failure != nil && failure.cut {
		panic(failure)
	}
	if failure != nil {
		e.spoil(c, spoiled)
	}
	c.bytes(at, n)
	return at + n, failure == nil
}

func (e *evaluator) block(c context, b *schema.Block, at uint64) (end uint64) {
	body := func(c context) {
		c.ownWindow = c.ownWindow || b.Within != nil
		if b.BigIf != nil {
			c.big = e.eval(c, b.BigIf, at) != 0
		}
		cursor := cursor{at: at, high: at, union: b.Union}
		e.items(c, b.Items, &cursor)
		end = e.align(c, cursor.high, max(b.PadTo, 1))
	}
	if b.Within == nil {
		body(c)
		return end
	}
	waiting := len(c.scope.waiting)
	end, ok := e.window(c, b.Within, at, c.scope.object, body)
	if !ok {
		c.scope.waiting = c.scope.waiting[:waiting]
	}
	return end
}

type cursor struct {
	at, high uint64
	union    bool
}

func (e *evaluator) items(c context, items []schema.Item, k *cursor) {
	for _, item := range items {
		end, overlaid := k.at, k.union
		switch item := item.(type) {
		case *schema.Field:
			end = e.field(c, item, k.at)
		case *schema.Block:
			end = e.block(c, item, k.at)
		case *schema.Choice:
			if i := slices.IndexFunc(item.Arms, func(a schema.Arm) bool { return a.Cond == nil || e.eval(c, a.Cond, k.at) != 0 }); i >= 0 {
				e.items(c, item.Arms[i].Items, k)
			}
			end = k.at
		case *schema.Seek:
			if end, overlaid = c.scope.start+e.eval(c, item.Offset, k.at), false; end > c.limit {
				panic(&fault{})
			}
			if _, isConstant := item.Offset.(*schema.Const); item.Typed && !isConstant {
				c.stayInside(end)
			}
		case *schema.Align:
			end, overlaid = e.align(c, k.at, e.eval(c, item.To, k.at)), false
		}
		if k.high = max(k.high, end); !overlaid {
			k.at = end
		}
		decoded := -1
		schema.WalkItems([]schema.Item{item}, func(inner schema.Item) {
			if f, ok := inner.(*schema.Field); ok {
				decoded = f.Index
			}
		})
		if !c.ownWindow {
			c.scope.settle(decoded)
		}
	}
}

func (e *evaluator) align(c context, at, multiple uint64) uint64 {
	if multiple == 0 {
		panic(&fault{})
	}
	padding := (multiple - (at-c.scope.start)%multiple) % multiple
	e.unsure = e.unsure || padding > tooLong
	return at + min(padding, c.end()-min(at, c.end()))
}

// field decodes a field and runs its tests, once the fields that they read are there.
func (e *evaluator) field(c context, f *schema.Field, at uint64) (end uint64) {
	n := &node{}
	if c.printed = c.printed && e.shows(f); c.printed {
		n = c.scope.object.add(schema.UTF8Name(f.Name))
	}
	if c.path += "." + f.Name; c.layoutOnly {
		c.lazy = c.lazy || f.ValueReach == schema.Later
		return e.value(c, f, at, n)
	}
	later := func(finish func()) {
		c.scope.waiting = append(c.scope.waiting, waiting{f.Needs, func() {
			if failure := attempt(finish); failure != nil && c.ownWindow && !failure.cut {
				e.spoil(c, c.scope.object)
			} else if failure != nil {
				panic(failure)
			}
		}})
	}
	passes := func() (ok bool) {
		return f.Valid == nil || attempt(func() { ok = e.eval(c, f.Valid, at) != 0 }) == nil && ok
	}
	failCheck := func() {
		e.verdict.nonconforming, e.invalid = true, append(e.invalid, jsonString(c.path[1:]))
	}
	// Whether it is printed, or its pointers are followed, must be known first.
	validFirst := f.Valid != nil && (!f.Checks || f.Pointer != nil || f.Def != nil && hasPointer(f.Def, nil))
	tests := func() {
		if !validFirst && !passes() {
			failCheck()
		}
		if f.Assert != nil && e.eval(c, f.Assert, at) == 0 {
			panic(&fault{})
		}
	}
	waits := f.ValueReach == schema.Later || validFirst && f.ValidReach == schema.Later
	decode := func() {
		if validFirst && f.ValidReach == schema.Itself {
			e.value(c.quietly(), f, at, &node{})
		}
		inner, passed := c, !validFirst || passes()
		if !passed && !f.Checks {
			end = e.value(c.quietly(), f, at, &node{})
			return
		}
		inner.noFollow = c.noFollow || !passed
		if end = e.value(inner, f, at, n); f.Needs > f.Index && !waits {
			later(tests)
		} else {
			tests()
		}
		if !passed {
			failCheck()
		}
	}
	if !waits {
		decode()
		return end
	}
	first := c.quietly()
	first.lazy = f.Kind == schema.Computed
	end = e.value(first, f, at, &node{})
	later(decode)
	return end
}

func (e *evaluator) value(c context, f *schema.Field, at uint64, n *node) (end uint64) {
	var b *binding
	streams := c.streams && isStream(f)
	switch c.streams = false; {
	case streams:
		spoiled := e.spoiled
		b, end = e.array(c, f, at, nil)
		e.spoiled = spoiled
	case f.IsArray():
		e.container(c, n, "[]", func() { b, end = e.array(c, f, at, n) })
	default:
		b, end = e.element(c, f, at, n)
	}
	if c.scope.fields[f] = b; f.Keep && !c.layoutOnly {
		e.kept[f.Name] = b.frozen()
	}
	return end
}

// frozen returns a copy in which all is computed, and no pointer can be followed.
func (b *binding) frozen() *binding {
	kept := &binding{exact: b.exact, isNull: b.isNull}
	if b.number != nil {
		attempt(func() { kept.number = bound(b.number()).number })
	}
	for _, element := range b.elements {
		kept.elements = append(kept.elements, element.frozen())
	}
	if b.members != nil {
		kept.members = &scope{fields: map[*schema.Field]*binding{}}
		for f, member := range b.members.fields {
			kept.members.fields[f] = member.frozen()
		}
	}
	return kept
}

// array decodes elements into list, or prints them as records if that is nil.
func (e *evaluator) array(c context, f *schema.Field, at uint64, list *node) (*binding, uint64) {
	all, count := &binding{}, uint64(math.MaxUint64)
	if !f.Endless {
		if count = e.eval(c, f.Count, at); int64(count) < 0 {
			panic(&fault{})
		}
	}
	reports := !c.layoutOnly
	if f.Resync {
		c.layoutOnly = false // which elements are good is part of the layout
	}
	for last := false; !last && uint64(len(all.elements)) < count; {
		c.index = uint64(len(all.elements))
		inner, n := c, &node{}
		if f.Int.Width > 0 {
			inner.bitIndex = uint64(len(all.elements))
		}
		if list != nil {
			inner.path, n = fmt.Sprintf("%s[%d]", c.path, len(all.elements)), list.add("")
		} else if inner.path, inner.printed = "", e.number >= e.skip; e.limit > 0 && e.number == e.skip+e.limit {
			panic(enough)
		}
		var b *binding
		var start uint64
		next := func() {
			if b, start = nil, at; list == nil {
				e.startRecord()
			}
			if f.Endless && (at >= c.end() || f.While != nil && e.eval(c, f.While, at) == 0) {
				last = true
				return
			}
			var end uint64
			if b, end = e.element(inner, f, at, n); f.Endless {
				c.bytes(at, end-at)
			}
			last = f.Until != nil && e.evalUntil(c, f, b, end) != 0
			if f.Endless && !last && end == at {
				panic(&fault{})
			}
			at = end
		}
		if f.Resync {
			e.resync(c, f, &at, n, reports, next)
		} else {
			next()
		}
		if b == nil {
			break
		}
		if all.elements = append(all.elements, b); list == nil {
			e.print(n, f.Name, start)
		}
	}
	return all, at
}

// resync tries for an element at each address in turn. A failure leaves no trace.
func (e *evaluator) resync(c context, f *schema.Field, at *uint64, n *node, reports bool, next func()) {
	*at = c.pastEmptyFrames(f, *at)
	for from := *at; ; *at = c.nextTry(f, *at) {
		kept, verdict, invalid, spoiled, seen := maps.Clone(e.kept), e.verdict, e.invalid, e.spoiled, e.seen
		if start := *at; attempt(next) == nil {
			if e.verdict.skipped += start - from; !reports {
				e.kept, e.verdict, e.invalid = kept, verdict, invalid
			}
			return
		}
		e.kept, e.verdict, e.invalid, e.spoiled, e.seen, *n = kept, verdict, invalid, spoiled, seen, node{}
		c.bytes(*at, 1)
	}
}

// element decodes one value of a field into n.
func (e *evaluator) element(c context, f *schema.Field, at uint64, n *node) (b *binding, end uint64) {
	b = &binding{}
	body := func(c context) {
		switch {
		case f.Kind == schema.Nested && f.Format.Unpack != nil:
			data := unpack(c.bytes(at, c.limit-at), f)
			c.data, c.limit = &data, uint64(len(data))
			c.own = &[2]uint64{0, c.limit}
			e.definition(c, f.Def, 0, n, b)
		case f.Kind == schema.Nested && f.Def.IsArray:
			var holder node
			defer func() {
				for _, array := range holder.members {
					n.brackets, n.members = array.brackets, array.members
				}
			}()
			end = e.definition(c, f.Def, at, &holder, b)
		case f.Kind == schema.Nested:
			end = e.definition(c, f.Def, at, n, b)
		case f.Pointer != nil:
			e.container(c, n, "{}", func() { end = e.pointer(c, f, at, n, b) })
		default:
			end = e.leaf(c, f, at, n, b)
		}
	}
	windowed := func() {
		if f.Term != nil && f.Kind == schema.Nested {
			end = e.beforeTerm(c, f, at, n, body)
			return
		}
		if f.Within == nil {
			body(c)
			return
		}
		var ok bool
		if end, ok = e.window(c, f.Within, at, n, body); !ok {
			b.number = nil
		}
	}
	if f.IsObject() {
		e.container(c, n, "{}", windowed)
	} else {
		windowed()
	}
	return b, end
}

func (e *evaluator) pointer(c context, f *schema.Field, at uint64, n *node, b *binding) (end uint64) {
	end = e.leaf(c, f, at, n.add("ptr"), b)
	p, v, there := f.Pointer, b.number(), c
	there.limit, there.inWindow, there.path = math.MaxUint64, false, c.path+".to"
	there.behindPointers++
	there.index = 0
	isLocal := p.Typed && c.own != nil // the random schemas' typed pointers all count from an address
	if isLocal {
		there.limit = c.own[1]
	} else {
		there.own = nil
	}
	if v == 0 && !p.FollowZero {
		return end
	}
	b.target = func() (context, uint64) {
		addr := e.targetAddress(c, p, v, at)
		there.stayInside(addr)
		return there, addr
	}
	if !c.printed || c.noFollow || c.behindPointers >= e.Depth {
		return end
	}
	failure := attempt(func() {
		_, addr := b.target()
		if hasPointer(p.Target, nil) && slices.Contains(e.seen, visit{p.Target, c.data, addr}) {
			n.add("seen").text = "true"
			return
		}
		to, seen := n.add("to"), e.seen
		// A target that lacks its first byte gives its fault each time, even if computed members come before that.
		isMissing := addr >= uint64(len(*there.data))
		defer func() {
			if !to.isThere() || isMissing && len(e.seen) == len(seen)+1 {
				e.seen = seen
			}
		}()
		e.container(there, to, "{}", func() { e.definition(there, p.Target, addr, to, &binding{}) })
		isMissing = false
	})
	if failure != nil {
		e.spoil(c, n)
	}
	return end
}

func (e *evaluator) targetAddress(c context, p *schema.Pointer, v, at uint64) uint64 {
	step := func(x schema.Expr, otherwise uint64) uint64 {
		if x == nil {
			return otherwise
		}
		return e.eval(c, x, at)
	}
	if p.Scaled {
		v *= p.Target.Size.Bytes
	}
	if v = v*step(p.Mult, 1) + step(p.Add, 0); p.Relative {
		v += at
	}
	if p.Segmented {
		v = v>>16<<4 + v&0xffff
	}
	multiple := step(p.Align, 1)
	return (v + multiple - 1) / multiple * multiple
}
