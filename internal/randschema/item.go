package randschema

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
)

func (g *generator) items(at place, n int) part {
	var parts []part
	for ; n > 0 && (g.budget > 0 || parts == nil); n-- {
		g.budget--
		parts = append(parts, g.item(at))
		if at.depth == 0 && g.oneIn(3) {
			parts = append(parts, g.fulfil(at))
		}
	}
	return join(parts...)
}

func (g *generator) item(at place) part {
	switch {
	case at.depth > 4 || g.budget <= 0:
	case g.uses(choices, 5):
		return g.choice(at)
	case g.uses(placement, 10):
		return g.union(at)
	case g.oneIn(14):
		return g.group(at, "")
	case g.uses(reads, 10):
		return g.mark(at)
	case g.uses(placement, 9):
		return g.move(at)
	case g.uses(lateWords, 6):
		return g.bitFields(at)
	case at.overlay:
	case g.stores != nil && g.oneIn(4):
		return g.laterReading(at)
	case at.depth < 3 && g.uses(lateWords|keeps, 5):
		return g.keptParts(at)
	case g.uses(lateWords|codecs, 7):
		return g.nullableRow(at)
	case g.uses(lateWords, 12):
		return g.matrix(at)
	case g.uses(typed, 4):
		return g.typedBlock(at)
	case g.uses(lateWords, 8):
		return g.terminated(at)
	case g.uses(lateWords|windows, 6):
		return g.jump(at)
	case g.uses(windows, 6):
		return g.window(at)
	case g.uses(windows|codecs, 25):
		return g.packed(at)
	case g.uses(reads|tests, 8):
		return g.checksummed(at)
	case at.depth > 0 && at.def.name != "main" && g.uses(variable, 8):
		return g.endedArray(at)
	}
	return g.finish(at, g.value(at), "")
}

// perhaps makes what may not be decoded.
func perhaps(at place, build func() part) part {
	before := len(at.def.own)
	p := build()
	for i := range at.def.own[before:] {
		at.def.own[before+i].unsure = true
	}
	return p
}

// group makes a block, whose byte order the data may decide.
func (g *generator) group(at place, control string) part {
	if !g.uses(choices, 3) {
		body := g.items(at.deeper(), 1+g.IntN(3))
		return part{braces("struct"+control, body.text), body.write}
	}
	big := g.condition(at)
	at.grouped = true
	body := g.items(at.deeper(), 1+g.IntN(3))
	return part{braces(fmt.Sprintf(`struct%s be_if "%s"`, control, big.text), body.text), func(w *writer) {
		was := w.big
		w.big = big.value(w) != 0
		body.write(w)
		w.big = was
	}}
}

// choice makes a chain of alternatives. Some compare one number throughout.
func (g *generator) choice(at place) part {
	subject, tabled := g.small(at), g.oneIn(2)
	conditions := make([]expr, 1+g.IntN(2))
	if tabled {
		conditions = make([]expr, 3+g.IntN(2))
	}
	for i := range conditions {
		conditions[i] = subject.with("==", literal(uint64(i)))
		if !tabled || i == 3 {
			conditions[i] = g.condition(at)
		} else if g.oneIn(3) {
			conditions[i] = conditions[i].with("||", subject.with("==", literal(pick[uint64](g.Rand, 2, 3, 5000))))
		}
	}
	arms := make([]part, len(conditions)+g.IntN(2))
	for i := range arms {
		control := strings.Repeat(" else", min(i, 1))
		if i < len(conditions) {
			control += fmt.Sprintf(` if "%s"`, conditions[i].text)
		}
		arms[i] = perhaps(at, func() part {
			if g.oneIn(3) {
				return g.group(at, control)
			}
			return g.finish(at, g.value(at), control)
		})
	}
	return part{join(arms...).text, func(w *writer) {
		for i, arm := range arms {
			if i == len(conditions) || conditions[i].value(w) != 0 {
				arm.write(w)
				return
			}
		}
	}}
}

func (g *generator) union(at place) part {
	members := make([]part, 2+g.IntN(2))
	for i := range members {
		if g.oneIn(4) {
			members[i] = g.group(at, "")
		} else {
			members[i] = g.finish(at, g.value(at.deeper()), "")
		}
		at.overlay = true
	}
	return part{braces("union", join(members...).text), func(w *writer) {
		start, end := w.pos, w.pos
		for _, m := range members {
			w.pos = start
			m.write(w)
			end = max(end, w.pos)
		}
		w.pos = end
	}}
}

// move makes an align, a gap, or a look back at the definition's first bytes.
func (g *generator) move(at place) part {
	switch n := g.IntN(4); g.IntN(3) {
	case 0:
		to := g.size(at).with("+", literal(1))
		return part{"align " + to.text + ";", func(w *writer) {
			multiple := int(to.value(w))
			w.seek(w.pos + (multiple-(w.pos-w.frame.start)%multiple)%multiple)
		}}
	case 1:
		return part{fmt.Sprintf("at .+%d;", n), func(w *writer) { w.seek(w.pos + n) }}
	default:
		at.overlay = true
		again := g.finish(at, g.value(at.deeper()), "")
		return part{braces("struct", fmt.Sprintf("at %d;\n%s", n, again.text)), func(w *writer) {
			end := w.pos
			w.seek(w.frame.start + n)
			again.write(w)
			w.pos = max(w.pos, end)
		}}
	}
}

func (g *generator) mark(at place) part {
	v := value{
		text:    `expr "."`,
		numeric: true,
		as:      reference{mark: true, opaque: true},
		write:   func(w *writer) uint64 { return uint64(w.pos) },
	}
	return g.place(at, field{value: v, attributes: " suppress", name: g.name("f")})
}

// checksummed makes some items and a checksum of them, which is checked.
func (g *generator) checksummed(at place) part {
	mark := g.mark(at)
	start := at.def.own[len(at.def.own)-1].text
	body, name := g.items(at.deeper(), 1+g.IntN(3)), g.name("f")
	test := pick(g.Rand, "assert", "valid")
	text := fmt.Sprintf(`n32 le %s "%s==crc32(%s,.-%[3]s)" %[2]q`, test, name, start)
	return join(mark, body, part{text, func(w *writer) {
		sum := crc32.ChecksumIEEE(w.data[w.frame.values[start]:w.pos])
		if test == "valid" && oneIn(w.Rand, 20) {
			sum++
		}
		w.insist(binary.LittleEndian.AppendUint32(nil, sum))
	}})
}

// window makes a length and a block of that size, which is now and then too small.
func (g *generator) window(at place) part {
	length := g.name("f")
	at.windows = true
	body := perhaps(at, func() part { return join(g.items(at.deeper(), 1+g.IntN(3)), g.remainder(at.deeper())) })
	head := fmt.Sprintf("n16 le %q\nstruct within %[1]s", length)
	return part{braces(head, strings.TrimSpace(body.text)), func(w *writer) {
		w.data = w.data[:min(len(w.data), w.pos+1)]
		w.insist([]byte{0, 0})
		start, targets := w.pos, len(w.targets)
		body.write(w)
		if w.pos > start && oneIn(w.Rand, 40) {
			w.pos, w.targets = start+w.IntN(w.pos-start), w.targets[:targets]
		}
		w.data = w.data[:w.pos]
		binary.LittleEndian.PutUint16(w.data[start-2:], uint16(w.pos-start))
	}}
}

// remainder makes what fills the rest of a window.
func (g *generator) remainder(at place) part {
	name := g.name("f")
	switch g.IntN(5) {
	case 0:
		display, _ := g.textDisplay()
		return part{fmt.Sprintf("buf ...%s %q", display, name), func(w *writer) { w.offer(w.text(w.IntN(9))) }}
	case 1:
		return part{fmt.Sprintf(`expr "end_addr()-." %q`, name), func(w *writer) { w.offer(w.noise(w.IntN(3))) }}
	case 2, 3:
		v, resync := g.number(at), ""
		if at.depth < 4 && g.oneIn(2) {
			v, resync = g.nested(at), pick(g.Rand, "", "", " resync")
		}
		if at.def.name == "main" {
			resync += " suppress" // or its elements would be the records
		}
		return part{fmt.Sprintf("... %s%s %q", v.text, resync, name), func(w *writer) {
			for range pick(w.Rand, 0, 1, 2, 2, 3, w.IntN(20)) {
				v.write(w)
			}
		}}
	}
	return join()
}

// packed makes a definition in one stored block of deflate, stuffed, or with its last zeros trimmed.
func (g *generator) packed(at place) part {
	at.windows = true
	// Its addresses are its own, so the marks outside mean nothing in it.
	d, length := g.definition(place{def: &definition{}, depth: at.depth + 1, windows: true}, g.tag), g.name("f")
	codec := pick(g.Rand, "deflate", "deflate", "padded(24)")
	if g.uses(lateWords, 2) {
		codec = pick(g.Rand, stuffings...)
	}
	text := fmt.Sprintf("n16 le %q\n%s within %[1]s as %[3]s %[4]q", length, d.name, codec, g.name("f"))
	return part{text, func(w *writer) {
		inner := *w
		inner.data, inner.pos = nil, 0
		d.write(&inner)
		n := uint64(inner.pos)
		if slices.Contains(stuffings, codec) {
			frame := stuffed(codec, inner.data[:n])
			w.insist(append(encode(uint64(len(frame)), 2, false), frame...))
			return
		}
		if codec != "deflate" {
			for n > 0 && n <= 24 && inner.data[n-1] == 0 {
				n--
			}
			w.insist(append(encode(n, 2, false), inner.data[:n]...))
			return
		}
		w.insist(append(encode(n+5|1<<16|n<<24|^n<<40, 7, false), inner.data[:n]...))
	}}
}

// endedArray makes an array that `while` or `until` ends.
func (g *generator) endedArray(at place) part {
	name := g.name("f")
	if g.oneIn(2) {
		goesOn := peek(0).with("&", literal(1))
		at.overlay = true
		v := g.number(at)
		return part{fmt.Sprintf("... %s while \"%s\" %q\nn8 %q", v.text, goesOn.text, name, g.name("f")), func(w *writer) {
			for goesOn.value(w) != 0 {
				v.write(w)
			}
			w.pos++
		}}
	}
	v, tag := g.tagValue(at), name
	last := v.write
	if at.depth < 4 && g.oneIn(2) {
		d := g.definition(at, g.tag)
		v.text, tag = d.name, d.own[0].text
		last = func(w *writer) uint64 { return d.write(w)[tag] }
	}
	return part{fmt.Sprintf(`... %s until "%s<2" %q`, v.text, tag, name), func(w *writer) {
		for done := false; !done; {
			done = last(w) < 2
		}
	}}
}
