package randschema

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"
)

// A value is a field's type and display: all that one element needs.
type value struct {
	text  string
	write func(*writer) uint64
	// numeric is set if expressions can read it, and as says how.
	numeric bool
	as      reference
	def     *definition
	members *map[string]uint64 // of the definition, as last written
	empty   bool               // it may take no bytes
}

// An integer is the layout of a stored number.
type integer struct {
	size         int
	order        string
	signed       bool
	low, width   int
	followsGroup bool
}

func (g *generator) integer(at place, size int) integer {
	n := integer{size: size, width: 8 * size, order: pick(g.Rand, "", " le", " be")}
	n.followsGroup = at.grouped && n.order == ""
	return n
}

func (n integer) String() string {
	text := fmt.Sprint("n", 8*n.size, n.order)
	if n.signed {
		text += " signed"
	}
	if n.width < 8*n.size {
		text += fmt.Sprintf(" bits %d:%d", n.low+n.width-1, n.low)
	}
	return text
}

func (n integer) isBig(w *writer) bool { return n.order == " be" || n.followsGroup && w.big }

// offer writes v if it can, and returns the number that is there then.
func (n integer) offer(w *writer, v uint64) uint64 {
	mask := uint64(math.MaxUint64) >> (64 - n.width) << n.low
	word := decode(w.offer(encode(v<<n.low&mask|w.Uint64()&^mask, n.size, n.isBig(w))), n.isBig(w))
	word <<= 64 - n.width - n.low
	if n.signed {
		return uint64(int64(word) >> (64 - n.width))
	}
	return word >> (64 - n.width)
}

// tagValue returns a small number, for lengths, counts and conditions.
func (g *generator) tagValue(at place) value {
	n := g.integer(at, pick(g.Rand, 1, 1, 1, 2, 4))
	if at.overlay || g.oneIn(4) {
		n.low, n.width = g.IntN(7), 2
	}
	return value{text: n.String() + pick(g.Rand, "", "", " map KIND"), numeric: true, as: reference{small: true}, write: func(w *writer) uint64 {
		v := n.offer(w, w.Uint64N(4))
		w.clashed = w.clashed || v > 3
		return min(v, 20)
	}}
}

func (g *generator) number(at place) value {
	n := g.integer(at, pick(g.Rand, 1, 2, 4, 8, 1+g.IntN(8)))
	n.signed = g.oneIn(3)
	if g.oneIn(4) {
		n.low = g.IntN(n.width)
		n.width = 1 + g.IntN(n.width-n.low)
	}
	display := g.display(n.width)
	return value{
		text: n.String() + display, numeric: true, as: reference{opaque: strings.Contains(display, "zigzag")},
		write: func(w *writer) uint64 { return n.offer(w, w.interesting()) },
	}
}

// display returns attributes that suit a number of that many bits.
func (g *generator) display(width int) string {
	if g.uses(lateWords|codecs, 4) {
		return g.lateDisplay(width)
	}
	if !g.uses(codecs, 2) {
		return pick(g.Rand, "", "", "", "", " dec", " map KIND", " map FLAGS", " time", pick(g.Rand, " asc", " ebc", " asc zterm"))
	}
	special := map[int][]string{16: {" as float"}, 32: {" as float", " as ipv4"}, 48: {" as mac"}, 64: {" as float"}}[width]
	if special != nil && g.oneIn(2) {
		return pick(g.Rand, special...)
	}
	return pick(g.Rand,
		fmt.Sprintf(" as fixed(%d)", g.IntN(24)-3), " as bool", " as zigzag", " as zigzag as fixed(2)",
		" as "+pick(g.Rand, "time_ms", "time_us", "time_ns", "filetime"),
	)
}

func (g *generator) computed(at place) value {
	v := value{numeric: true, empty: true}
	if g.oneIn(3) {
		x := g.small(at)
		v.text, v.write, v.as.small = fmt.Sprintf("expr %q", x.text), x.value, true
		return v
	}
	formula, width := g.formula(at, 3), 64
	v.text = `expr "` + formula + `"` + pick(g.Rand, "", "", " signed")
	if g.oneIn(6) {
		width = 1 + g.IntN(60)
		v.text += fmt.Sprintf(" bits %d:3", width+2)
	}
	v.text += g.display(width)
	v.as, v.write = reference{opaque: true, waits: at.def.waits(formula)}, func(*writer) uint64 { return 0 }
	return v
}

func (g *generator) nested(at place) value {
	var d *definition
	if len(g.reusable) > 0 && !at.overlay && g.oneIn(4) {
		d = pick(g.Rand, g.reusable...)
	} else {
		d = g.definition(at, g.tag)
	}
	return definitionValue(d)
}

func definitionValue(d *definition) value {
	v := value{text: d.name, def: d, members: new(map[string]uint64)}
	v.write = func(w *writer) uint64 {
		*v.members = d.write(w)
		return 0
	}
	return v
}

// pointer returns one whose target is written after all else, if at all.
func (g *generator) pointer(at place) value {
	target := at.def
	if at.depth < 4 && !g.oneIn(3) {
		target = g.definition(at, g.tag)
	}
	n := integer{size: 2, width: 16, order: pick(g.Rand, " le", " be"), signed: true}
	relative, mult, add := g.oneIn(3), pick(g.Rand, 1, 1, 2), pick(g.Rand, 0, 0, 3)
	text := fmt.Sprintf("%s ptr %s mult %d add %d%s", n, target.name, mult, add, pick(g.Rand, "", "", "", " null", " align 1"))
	if relative {
		text += " rel"
	}
	v := value{text: text, numeric: true, as: reference{opaque: true}}
	if target != at.def {
		v.def = target
	}
	v.write = func(w *writer) uint64 {
		field := w.pos
		frame := w.frame
		origin := add
		if relative {
			origin += field
		}
		// Some stay null, lead outside the data, or lead back to what holds them.
		n.offer(w, uint64(pick(w.Rand, 0, 0, 0, 30000, (frame.start-origin)/mult)))
		if !oneIn(w.Rand, 3) {
			w.targets = append(w.targets, func() {
				w.seek(len(w.data) + (len(w.data)-origin)&(mult-1))
				copy(w.data[field:], encode(uint64((w.pos-origin)/mult), n.size, n.isBig(w)))
				w.frame = frame
				target.write(w)
			})
		}
		return 0
	}
	return v
}

var textSamples = []string{
	"a",
	"bdec",
	"Z9",
	" ",
	"  ",
	"\x00",
	"\"",
	"\\",
	"\n",
	",",
	"<&",
	"\x7f",
	"é",
	"€",
	"😀",
	"\xff",
	"\x81",
	"\xc2\x85",
}

func (w *writer) text(n int) []byte {
	var b []byte
	for plain := oneIn(w.Rand, 2); len(b) < n; {
		if plain {
			b = append(b, pick(w.Rand, textSamples[:5]...)...)
		} else {
			b = append(b, pick(w.Rand, textSamples...)...)
		}
	}
	return b[:n]
}

// textDisplay returns a buffer's attributes, and the size of its code unit.
func (g *generator) textDisplay() (attributes string, unit int) {
	if g.uses(lateWords|codecs, 4) {
		return g.namedCharset(), 1
	}
	if !g.uses(codecs, 2) {
		return pick(g.Rand, "", " hex", " asc", " asc", " ebc"), 1
	}
	trim := pick(g.Rand, "", "", " as trim")
	if g.oneIn(4) {
		return pick(g.Rand, "", " be", " le") + " as utf16" + trim, 2
	}
	return pick(g.Rand, " as utf8", " as latin1", " as cp1252", " as cp437", " as cp1047", " as cp1140", " asc") + trim, 1
}

func (g *generator) buffer(at place) value {
	display, unit := g.textDisplay()
	if !at.overlay && g.uses(variable, 5) {
		return value{text: "buf ... zterm" + display, write: func(w *writer) uint64 {
			text := strings.ReplaceAll(string(w.text(unit*w.IntN(6))), "\x00", "0")
			w.insist(append([]byte(text), make([]byte, unit)...))
			return 0
		}}
	}
	size := g.size(at)
	if g.oneIn(8) {
		size = literal(8 + g.Uint64N(60))
	}
	return value{text: "buf " + size.text + display + pick(g.Rand, "", "", " zterm"), empty: true, write: func(w *writer) uint64 {
		w.offer(w.text(int(size.value(w))))
		return 0
	}}
}

func (g *generator) address() value {
	form := pick(g.Rand, "4 as ipv4", "6 as mac", "16 as ipv6", "16 as uuid", "16 as guid")
	size := map[byte]int{'4': 4, '6': 6, '1': 16}[form[0]]
	return value{text: "buf " + form, write: func(w *writer) uint64 {
		b := w.noise(size)
		from := w.IntN(size)
		clear(b[from : from+w.IntN(size-from)])
		w.offer(b)
		return 0
	}}
}

func (g *generator) varint() value {
	codec := pick(g.Rand, "leb128", "sleb128", "vlq")
	v := value{text: "buf ... as " + codec, numeric: true, as: reference{small: g.oneIn(2)}}
	if !v.as.small {
		v.text += pick(g.Rand, "", "", " as zigzag", " as fixed(3)", " map KIND", " as time_ms")
	}
	v.as.opaque = !v.as.small
	v.write = func(w *writer) uint64 {
		n := w.Uint64N(4)
		if !v.as.small {
			n = w.interesting() >> 1
		}
		b := make([]byte, max(1, (bits.Len64(n)+6)/7))
		for i := range b {
			b[i] = byte(n>>(7*i)) | 0x80
		}
		if codec == "vlq" {
			slices.Reverse(b)
		}
		b[len(b)-1] &= 0x7f
		w.insist(b)
		return n
	}
	return v
}

// numeral returns a number that is written out in a buffer.
func (g *generator) numeral() value {
	v, size := g.sizedNumeral()
	if g.uses(lateWords, 2) {
		return nullable(v, size)
	}
	return v
}

func (g *generator) sizedNumeral() (v value, size int) {
	codec := pick(g.Rand, "decimal", "octal", "hexadecimal", "bcd", "packed", "zoned", "binary")
	size, long := 1+g.IntN(7), g.oneIn(4)
	v = value{numeric: !long, as: reference{opaque: true}}
	attributes := pick(g.Rand, "", "", " as fixed(2)", " map KIND", " time")
	if long {
		size, attributes = 8+g.IntN(9), pick(g.Rand, "", " as fixed(4)")
	}
	if codec == "binary" {
		attributes += pick(g.Rand, "", " be", " signed", " be signed")
	}
	v.text = fmt.Sprintf("buf %d as %s%s", size, codec, attributes)
	v.write = func(w *writer) uint64 {
		w.insist(w.numeral(codec, size, long))
		return 0
	}
	return v, size
}

func (w *writer) numeral(codec string, size int, fractions bool) []byte {
	b := w.noise(size)
	switch codec {
	case "binary":
	case "bcd", "packed":
		for i := range b {
			b[i] = b[i]>>4%10<<4 | b[i]&15%10
		}
		if codec == "packed" {
			b[size-1] = b[size-1]&0xf0 | pick[byte](w.Rand, 0xc, 0xd, 0xf)
		}
	case "zoned":
		for i := range b {
			b[i] = 0xf0 | b[i]%10
		}
		b[size-1] &= pick[byte](w.Rand, 0xcf, 0xdf, 0xff)
	default:
		digits := map[string]string{"decimal": "0123456789", "octal": "01234567", "hexadecimal": "0123456789abcDEF"}[codec]
		from, to := w.IntN(size+1)/2, size-w.IntN(2)
		for i := range b {
			b[i] = digits[int(b[i])%len(digits)]
			if i < from || i >= to {
				b[i] = pick[byte](w.Rand, ' ', 0)
			}
		}
		if codec == "decimal" && to-from > 2 {
			b[from] = pick[byte](w.Rand, '-', '+', '0', '1')
			if fractions && oneIn(w.Rand, 2) {
				b[from+1+w.IntN(to-from-1)] = '.'
			}
		}
	}
	return b
}

// value returns one of any kind that the schema's features and the place allow.
func (g *generator) value(at place) value {
	switch {
	case at.depth < 4 && g.budget > 0 && g.oneIn(5):
		return g.nested(at)
	case g.uses(computed, 4):
		return g.computed(at)
	case g.oneIn(4):
		return g.buffer(at)
	case g.uses(codecs, 12):
		return g.address()
	case g.oneIn(3):
		return g.tagValue(at)
	case at.overlay:
	case g.uses(lateWords|codecs, 12):
		return g.stuffedBuffer()
	case g.uses(pointers, 5):
		return g.pointer(at)
	case g.uses(codecs, 5):
		return g.numeral()
	case g.uses(codecs|variable, 5):
		return g.varint()
	}
	return g.number(at)
}
