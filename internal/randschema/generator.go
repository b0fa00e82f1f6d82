package randschema

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A feature is a part of the language. Each schema uses only some, so that
// plain ones are as common as intricate ones.
type feature uint32

const (
	computed feature = 1 << iota
	variable         // sizes and counts from the data
	choices
	windows
	tests
	placement // unions, at and align
	codecs
	reads
	forward
	keeps
	duplicates
	risks // expressions that fail on ordinary data
	pointers
	typed     // typed expressions
	lateWords // the other words that the first release lacks
)

type generator struct {
	*rand.Rand
	features     feature
	budget       int // of items
	names        int
	declarations []string
	reusable     []*definition
	kept         []reference
	stores       []*store
}

func newGenerator(seed uint64, shape Shape) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
	g.budget = 4 + g.IntN(36)
	density := pick(g.Rand, 2, 5, 7, 9)
	for f := computed; f < risks; f <<= 1 {
		if g.IntN(10) < density {
			g.features |= f
		}
	}
	if g.oneIn(6) {
		g.features |= risks
	}
	// These have numbers of their own, so that a seed's other choices are the same without them.
	late := rand.New(rand.NewPCG(seed, 4))
	for _, f := range []feature{typed, lateWords} {
		if oneIn(late, 3) {
			g.features |= f
		}
	}
	if shape == Document {
		g.features |= pointers
	}
	g.declarations = []string{
		`map KIND { "none" 0  "one" 1  "two" .  "all" -1  "hidden" suppress 3  "wide" 0x1234 }`,
		`map FLAGS { "low" 1:.  "second" 2:.  "off" 0:0x30  "on" 0x10:0x30  "a \"top\" bit" 0x80:. }`,
	}
	return g
}

func (g *generator) oneIn(n int) bool { return oneIn(g.Rand, n) }

// uses is true one time in n, if the schema has the feature.
func (g *generator) uses(f feature, n int) bool { return g.features&f == f && g.oneIn(n) }

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// A part is some schema text, and the way to write data for it.
type part struct {
	text  string
	write func(*writer)
}

func join(parts ...part) part {
	texts := make([]string, len(parts))
	for i, p := range parts {
		texts[i] = p.text
	}
	return part{strings.Join(texts, "\n"), func(w *writer) {
		for _, p := range parts {
			p.write(w)
		}
	}}
}

func braces(head, body string) string {
	return head + " {\n  " + strings.ReplaceAll(body, "\n", "\n  ") + "\n}"
}

// A reference is a number that expressions can name.
type reference struct {
	text   string
	small  bool // it is nearly always below 4
	unsure bool // it may be missing
	opaque bool // the writer does not know its value
	waits  bool // it is computed from later fields
	mark   bool // it is an address
	outer  bool
	count  uint64 // of an array, whose elements are text[i]
}

// A definition is one that is being made, or is complete.
type definition struct {
	name      string
	body      part
	own       []reference
	outer     []reference
	promised  []string // fields that earlier ones refer to
	readsFrom bool     // it depends on where it is used
}

// write returns the definition's numbers.
func (d *definition) write(w *writer) map[string]uint64 {
	f := &frame{w.pos, map[string]uint64{}, w.frame}
	w.frame = f
	d.body.write(w)
	w.frame = f.outer
	return f.values
}

// A place is where an item stands.
type place struct {
	def     *definition
	depth   int
	grouped bool // be_if decides the byte order
	overlay bool // other fields cover the same bytes, so any bytes must do
	windows bool // faults are contained
}

func (p place) deeper() place {
	p.depth++
	return p
}

func (g *generator) root(shape Shape) *definition {
	d := &definition{name: "main"}
	at := place{def: d}
	switch shape {
	case Repeating:
		d.body = join(g.tag(at), g.items(at, 1+g.IntN(8)))
	case Stream:
		d.body = g.stream(at)
	default:
		d.body = join(g.tag(at), g.items(at, g.IntN(4)), g.finish(at, g.pointer(at), ""), g.items(at, g.IntN(4)))
	}
	return g.declare(at)
}

// declare completes a definition.
func (g *generator) declare(at place) *definition {
	d := at.def
	d.body = join(d.body, g.fulfil(at))
	g.declarations = append(g.declarations, braces("def "+d.name, strings.TrimSpace(d.body.text)))
	return d
}

// definition makes one that takes at least a byte, for use at a place.
func (g *generator) definition(from place, first func(place) part) *definition {
	d := &definition{name: g.name("D")}
	d.readsFrom = !g.oneIn(3)
	if d.readsFrom {
		for _, r := range slices.Concat(from.def.outer, from.def.own) {
			r.outer = true
			if !r.waits || g.uses(risks, 4) {
				d.outer = append(d.outer, r)
			}
		}
	}
	at := place{def: d, depth: from.depth + 1, overlay: from.overlay, windows: from.windows && d.readsFrom}
	d.body = join(first(at), g.items(at, g.IntN(max(8-2*at.depth, 3))))
	if !at.overlay && g.uses(variable|choices, 12) {
		d.body = join(d.body, g.recursion(at))
	}
	if !d.readsFrom {
		g.reusable = append(g.reusable, d)
	}
	return g.declare(at)
}

// recursion makes a definition contain itself.
func (g *generator) recursion(at place) part {
	tag := g.tag(at)
	name, d := at.def.own[len(at.def.own)-1].text, at.def
	format := pick(g.Rand, `%s if "%s==1" %q`, `(%[2]s==1) %[1]s %[3]q`)
	return join(tag, part{fmt.Sprintf(format, d.name, name, g.name("f")), func(w *writer) {
		if w.frame.values[name] == 1 {
			d.write(w)
		}
	}})
}

// stream makes a root whose records are the elements of an array.
func (g *generator) stream(at place) part {
	// The header must not look like the records, or wait for what follows them.
	header := join(g.items(at.deeper(), g.IntN(4)), g.fulfil(at))
	switch {
	case g.oneIn(8):
		v := g.number(at)
		return join(header, part{"... " + v.text + ` "records"`, func(w *writer) { w.records(func() { v.write(w) }) }})
	case g.uses(tests, 2):
		return join(header, g.noisyStream(at))
	}
	d := g.definition(at, g.tag)
	if !g.oneIn(4) {
		return join(header, part{"... " + d.name + ` "records"`, func(w *writer) { w.records(func() { d.write(w) }) }})
	}
	records := part{"... " + d.name + ` while "[n8;.]!=0xff" "records"` + "\n" + `n8 "end"`, func(w *writer) {
		w.records(func() { d.write(w) })
		w.insist([]byte{0xff})
	}}
	return join(header, records, g.items(at.deeper(), g.IntN(3)))
}

func (g *generator) noisyStream(at place) part {
	d := g.definition(at, func(place) part {
		name := g.name("f")
		test := pick(g.Rand, "%s==0xa55a", "%s-1==0xa559")
		return part{fmt.Sprintf(`n16 be assert "`+test+`" %q`, name, name), func(w *writer) { w.insist([]byte{0xa5, 0x5a}) }}
	})
	return part{"... " + d.name + ` resync "records"`, func(w *writer) {
		w.records(func() {
			if oneIn(w.Rand, 8) {
				w.offer(w.noise(w.IntN(6)))
			}
			if oneIn(w.Rand, 32) {
				w.offer([]byte{0xa5, 0x5a})
			}
			d.write(w)
		})
	}}
}
