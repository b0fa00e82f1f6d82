package randschema

import "fmt"

// jump makes a window with a typed `at` or pointer in it, which now and then leads out of it.
func (g *generator) jump(at place) part {
	const size = 8
	mark, offset, found := g.name("j"), g.name("j"), g.name("j")
	target := fmt.Sprintf("T%s", found)
	g.declarations = append(g.declarations, fmt.Sprintf("def %s { n16 be %q }", target, found))
	text := fmt.Sprintf("typed\nexpr \".\" suppress %q\nn8 signed", mark)
	switch g.IntN(4) {
	case 0:
		text += fmt.Sprintf(" %q\nat %s+%[1]s;\n%[3]s %[4]q", offset, mark, target, g.name("j"))
	case 1:
		text += fmt.Sprintf(" %q\nat .+%[1]s;\nn8 %q", offset, found)
	case 2:
		text += fmt.Sprintf(" ptr %s rel %q", target, offset)
	default:
		text += fmt.Sprintf(" ptr %s add %s %q\nexpr \"%[3]s->%[4]s\" %[5]q", target, mark, offset, found, g.name("j"))
	}
	isRisky := g.isRisky(at)
	return part{braces(fmt.Sprintf("struct within %d", size), text), func(w *writer) {
		to := 1 + w.IntN(size-2)
		if isRisky || oneIn(w.Rand, 40) {
			to = w.IntN(3*size) - size
		}
		w.insist(append([]byte{byte(to)}, w.noise(size-1)...))
	}}
}
