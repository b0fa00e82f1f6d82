package randschema

import "fmt"

// matrix makes arrays of arrays of numbers, some with a count of 1.
func (g *generator) matrix(at place) part {
	at.grouped = false // the byte order of a group does not pass into a definition
	element := g.number(at)
	text, cells := element.text, 1
	for range 1 + g.IntN(2) {
		name, count := g.name("ROW"), pick(g.Rand, 1, 2, 3, 9)
		g.declarations = append(g.declarations, fmt.Sprintf("def %s array { %d %s array %q }", name, count, text, g.name("f")))
		text = name
		cells *= count
	}
	rows := 1 + g.IntN(3)
	return part{fmt.Sprintf("%d %s %q", rows, text, g.name("f")), func(w *writer) {
		for range rows * cells {
			element.write(w)
		}
	}}
}
