package randschema

import "fmt"

// A bitRun is some bit fields in a row, with one order.
type bitRun struct {
	order integer
	used  int // bits of the latest byte, while data is written
}

// take returns the next bits of the data, which is noise wherever nothing is written yet.
func (r *bitRun) take(w *writer, width int, signed bool) (v uint64) {
	for i := range width {
		if r.used == 0 {
			w.seek(w.pos + 1)
		}
		holder := uint64(w.data[w.pos-1])
		if r.order.isBig(w) {
			v = v<<1 | holder>>(7-r.used)&1
		} else {
			v |= holder >> r.used & 1 << i
		}
		r.used = (r.used + 1) % 8
	}
	if signed {
		return uint64(int64(v) << (64 - width) >> (64 - width))
	}
	return v
}

func (g *generator) bitValue(r *bitRun, width int) value {
	signed, display := g.oneIn(3), g.display(width)
	text := fmt.Sprint("b", width, r.order.order, display)
	if signed {
		text += " signed"
	}
	return value{
		text: text, numeric: true, as: reference{opaque: display != ""},
		write: func(w *writer) uint64 { return r.take(w, width, signed) },
	}
}

// bitFields makes a run of them, with arrays and optional ones wherever the next still has a fixed place.
func (g *generator) bitFields(at place) part {
	r := &bitRun{order: g.integer(at, 1)}
	parts := []part{{"align 1;", func(*writer) { r.used = 0 }}}
	for left := g.IntN(6); left >= 0; left-- {
		width := pick(g.Rand, 1, 1+g.IntN(7), 1+g.IntN(16), 1+g.IntN(64), 32, 58+g.IntN(6), 64)
		f := field{value: g.bitValue(r, width), name: g.name("f")}
		mayVary := left == 0 || width%8 == 0
		if g.oneIn(8) {
			f.attributes += " suppress"
		}
		switch {
		case g.oneIn(6):
			f.count = new(literal(2 + g.Uint64N(9)))
		case mayVary && g.uses(variable, 3):
			f.count = new(g.size(at).with("&", literal(31)))
		case mayVary && g.uses(choices, 3):
			parts = append(parts, g.optionalBits(at, f))
			continue
		}
		if g.uses(tests, 4) {
			f.attributes += g.test(at, f)
		}
		parts = append(parts, g.place(at, f))
	}
	return join(parts...)
}

func (g *generator) optionalBits(at place, f field) part {
	condition := g.condition(at)
	f.attributes += fmt.Sprintf(` if "%s"`, condition.text)
	p := perhaps(at, func() part { return g.place(at, f) })
	return part{p.text, func(w *writer) {
		if condition.value(w) != 0 {
			p.write(w)
		}
	}}
}
