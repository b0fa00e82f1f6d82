package emit

import (
	"bdec/decode"
	"bdec/schema"
)

// A template formats one run.
type template struct {
	run *decode.Node
	ops []op
	// text is all of a template that is Transient and has no values.
	text []byte
	copy []copyOp // the same, if the run is all words
	// reserve is the room that a line gets, apart from that for buffers whose
	// size the data decides.
	reserve int
	// size and values are the strides of a batch.
	size, values int
	// rows are gathered, and not yet formatted. There is always room for one
	// more, to end a span.
	rows []row
}

func (t *template) from(i int) span { return span{&t.rows[i], &t.rows[:len(t.rows)+1][len(t.rows)]} }

// templates are the ones that an encoder has compiled. A run may have several,
// for different depths and names.
type templates struct {
	latest []placed // by the run's ID
	all    map[variant]*template
}

type variant struct {
	run   *decode.Node
	depth int
	name  string
}

type placed struct {
	variant
	template *template
	copy     []copyOp // the template's, unless the run is named
}

func newPlaced(v variant, t *template) placed {
	if t == nil || v.name != "" {
		return placed{v, t, nil}
	}
	return placed{v, t, t.copy}
}

func (ts *templates) find(run *decode.Node, depth int, name string) *template {
	if uint(run.ID) >= uint(len(ts.latest)) {
		return nil
	}
	p := &ts.latest[run.ID]
	if p.run != run || p.depth != depth || len(p.name)+len(name) > 0 && p.name != name {
		v := variant{run, depth, name}
		*p = newPlaced(v, ts.all[v])
	}
	return p.template
}

func (ts *templates) keep(t *template, depth int, name string) *template {
	if t.run.ID == decode.Transient {
		return t
	}
	if ts.all == nil {
		ts.all = map[variant]*template{}
	}
	ts.latest = append(ts.latest, make([]placed, max(t.run.ID+1-len(ts.latest), 0))...)
	v := variant{t.run, depth, name}
	ts.all[v], ts.latest[t.run.ID] = t, newPlaced(v, t)
	return t
}

// An op is some literal text and then a value.
type op struct {
	text    [2 * opText]byte // only an opLiteral uses the second half
	length  int              // of text
	kind    opKind
	leaf    *decode.Node
	dialect *dialect
	cache   *nameCache
	// after is the room that the rest of the line may need.
	after    int
	keepsNUL byte // 1 if a NUL does not end an opString
}

const opText, maxWritten = 16, 16

type opKind uint8

const (
	opLiteral opKind = iota
	opUnsigned
	opSigned
	opName    // a map's text, from the cache
	opString  // text, which is mostly ASCII that needs no escape
	opWritten // a number that is text, and mostly fit to be copied
	opHex
	opIPv4
	opMAC
	opOther
)

// A nameCache holds the finished text of a map's recent values.
type nameCache [256]cachedName

type cachedName struct {
	text   [48]byte
	value  uint64
	length int // 0 if it is empty
}

func (c *nameCache) at(v uint64) *cachedName { return &c[byte(v^v>>7^v>>15^v>>23)] }

// A builder makes a template.
type builder struct {
	*formatter
	dialect *dialect
	t       template
	text    []byte
}

func (f *formatter) builder(d *dialect) *builder { return &builder{formatter: f, dialect: d} }

func (b *builder) literal(text string) { b.text = append(b.text, text...) }

// add appends an op. The kernel stores no more than reserve bytes of its value
// without making room first.
func (b *builder) add(o op, reserve int) {
	for len(b.text) > len(o.text) || len(b.text) > opText && o.kind != opLiteral {
		b.push(op{}, 0)
	}
	b.push(o, reserve)
}

func (b *builder) push(o op, reserve int) {
	n := copy(o.text[:], b.text)
	b.t.reserve += n + reserve
	o.length, o.after = n, b.t.reserve
	b.t.ops, b.text = append(b.t.ops, o), b.text[n:]
}

func (b *builder) finish(run *decode.Node) *template {
	if b.t.run = run; run.ID == decode.Transient && b.t.ops == nil {
		b.t.text = b.text
		return &b.t
	}
	if len(b.text) > 0 {
		b.add(op{}, 0)
	}
	if b.t.size, b.t.values = run.Size, run.Value; run.Size == decode.Variable {
		b.t.copy = copyOps(b.t.ops)
	}
	b.t.reserve += overshoot
	for i := range b.t.ops {
		b.t.ops[i].after = b.t.reserve - b.t.ops[i].after
	}
	return &b.t
}

// value adds a leaf, as the dialect writes it.
func (b *builder) value(n *decode.Node) {
	class := b.classIn(b.dialect, n)
	if n.Constant != nil {
		if class == Bare {
			b.literal(b.dialect.lead)
		}
		b.text = b.appendValue(b.dialect, b.text, n, nil, nil)
		return
	}
	o, reserve := b.opFor(n)
	switch o.dialect = b.dialect; {
	case o.kind == opString:
		b.literal(b.dialect.lead + b.dialect.quote)
		b.add(o, reserve)
	case class == Plain:
		b.literal(b.dialect.lead + b.dialect.quote)
		b.add(o, reserve)
		b.literal(b.dialect.quote)
	case class == Bare || class == Float:
		b.literal(b.dialect.lead)
		fallthrough
	default:
		b.add(o, reserve)
	}
}

func (b *builder) opFor(n *decode.Node) (o op, reserve int) {
	const usual = 48 // holds any 64-bit number, address or cached name
	o = op{kind: opOther, leaf: n}
	switch show := n.Format.Show; {
	case n.Kind == decode.Numeral:
	case show == schema.ShowIPv4 && n.Kind == decode.Bytes:
		o.kind = opIPv4
	case show == schema.ShowMAC && n.Kind == decode.Bytes:
		o.kind = opMAC
	case n.Kind == decode.Bytes:
		if show == schema.ShowWritten {
			return op{kind: opWritten, leaf: n}, maxWritten
		}
		if show == schema.ShowBytes && !b.Base64 {
			o.kind = opHex
		} else if show == schema.ShowText && n.Format.Charset <= schema.CP1252 && !n.Format.Trim {
			o.kind, o.keepsNUL = opString, byte(schema.Truth(!n.Zterm))
		}
		return o, 2*max(n.Size, 0) + 8
	case show == schema.ShowInteger && n.Signed:
		return op{kind: opSigned, leaf: n}, len("-9223372036854775808")
	case show == schema.ShowInteger:
		return op{kind: opUnsigned, leaf: n}, len("18446744073709551615")
	case show == schema.ShowMap || show == schema.ShowBool:
		o.kind, o.cache = opName, b.cacheFor(b.dialect, n)
	}
	return o, usual
}

type cacheKey struct {
	namerKey
	dialect *dialect
}

func (f *formatter) cacheFor(d *dialect, n *decode.Node) *nameCache {
	k := cacheKey{dialect: d}
	if n.Format.Show == schema.ShowMap {
		k.namerKey = namerKey{n.Field.Map, n.Width}
	}
	if f.caches[k] == nil {
		if f.caches == nil {
			f.caches = map[cacheKey]*nameCache{}
		}
		f.caches[k] = new(nameCache)
	}
	return f.caches[k]
}
