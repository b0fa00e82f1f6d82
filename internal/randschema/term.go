package randschema

import "fmt"

// terminated makes a text or a definition that a terminator ends, or a window full of them.
func (g *generator) terminated(at place) part {
	term := pick(g.Rand, "\n", "\r\n", "\xc0\xc0\xc1", "\xfe\xed\xfa\xce")
	text := "buf ... asc"
	contents := func(w *writer) { w.offer(w.text(w.IntN(9))) }
	if g.oneIn(2) {
		at.windows = true
		d := g.definition(at, g.tag)
		text = d.name
		contents = func(w *writer) { d.write(w) }
		term += pick(g.Rand, "", "\x99\x98")
	}
	text += fmt.Sprintf(" term @%x", term)
	write := func(w *writer) {
		contents(w)
		w.insist([]byte(term))
	}
	name := g.name("f")
	if !g.oneIn(3) {
		return part{fmt.Sprintf("%s %q", text, name), write}
	}
	resync := pick(g.Rand, "", " resync")
	if at.def.name == "main" {
		resync += " suppress" // or its elements would be the records
	}
	length := g.name("f")
	head := fmt.Sprintf("n16 le %q\nstruct within %[1]s", length)
	return part{braces(head, fmt.Sprintf("... %s%s %q", text, resync, name)), func(w *writer) {
		w.data = w.data[:min(len(w.data), w.pos+1)]
		w.insist([]byte{0, 0})
		start := w.pos
		for range w.IntN(4) {
			if oneIn(w.Rand, 8) {
				w.insist([]byte(term))
			}
			write(w)
		}
		copy(w.data[start-2:], encode(uint64(w.pos-start), 2, false))
	}}
}
