package randschema

import (
	"fmt"
	"strings"
)

// operands are the names that the expressions of a typed block may read.
type operands struct{ wholes, numbers, texts []string }

// typedBlock makes fields of every class, and typed expressions of them. None of those decides the layout.
func (g *generator) typedBlock(at place) part {
	var names operands
	var parts []part
	for range 2 + g.IntN(4) {
		parts = append(parts, g.typedField(at, &names))
	}
	for range 1 + g.IntN(4) {
		parts = append(parts, computedPart(g.typedComputed(at, &names)))
	}
	body := join(parts...)
	return part{braces("struct", "typed\n"+body.text), body.write}
}

func (g *generator) typedField(at place, names *operands) part {
	name := g.name("t")
	field := func(text string, write func(*writer)) part {
		return part{fmt.Sprintf("%s%s %q", text, pick(g.Rand, "", "", "", " suppress"), name), write}
	}
	switch g.IntN(8) {
	case 0, 3:
		size := pick(g.Rand, 1+g.IntN(12), 1+g.IntN(12), 1+g.IntN(70))
		names.texts = append(names.texts, name)
		charset := pick(g.Rand, "asc", "asc as trim", "asc zterm", "ebc")
		return field(fmt.Sprintf("buf %d %s", size, charset), func(w *writer) { w.offer(letters(w, size)) })
	case 1:
		size := 1 + g.IntN(2)
		names.texts = append(names.texts, name)
		return field(fmt.Sprintf("n%d be %s", 8*size, pick(g.Rand, "asc", "ebc")), func(w *writer) { w.offer(letters(w, size)) })
	case 2:
		size := pick(g.Rand, 2, 5, 11)
		names.numbers = append(names.numbers, name)
		return field(fmt.Sprintf("buf %d as packed as fixed(%d)", size, g.IntN(4)), func(w *writer) { w.offer(packedDigits(w, size)) })
	}
	n := g.integer(at, pick(g.Rand, 2, 2, 4))
	n.signed = g.oneIn(2)
	display := pick(g.Rand, "", "", " as float", " as fixed(2)")
	names.numbers = append(names.numbers, name)
	if display == "" {
		names.wholes = append(names.wholes, name)
	}
	return field(n.String()+display, func(w *writer) { n.offer(w, w.interesting()) })
}

// letters returns a text that often equals another, or else one that the outputs must escape.
func letters(w *writer, size int) (text []byte) {
	if oneIn(w.Rand, 4) {
		return w.text(size)
	}
	for range size {
		text = append(text, pick[byte](w.Rand, 'A', 'A', 'B', ' ', 0, 0xc1, 0xc2))
	}
	return text
}

func packedDigits(w *writer, size int) (digits []byte) {
	for range size - 1 {
		digits = append(digits, byte(w.IntN(2)<<4|w.IntN(10)))
	}
	return append(digits, pick[byte](w.Rand, 0x1c, 0x5d, 0x0f))
}

func (g *generator) typedComputed(at place, names *operands) string {
	name := g.name("t")
	switch g.IntN(7) {
	case 0, 3:
		formula := g.joinedText(at, names)
		names.texts = append(names.texts, name)
		return fmt.Sprintf(`expr "%s"%s %q`, formula, pick(g.Rand, "", "", "", " suppress"), name)
	case 1:
		return fmt.Sprintf(`expr "%s" %q`, g.typedCondition(at, names, 1), name)
	case 2:
		return fmt.Sprintf(`expr "1" if "%s" %q`, g.typedCondition(at, names, 1), name)
	}
	return fmt.Sprintf(`expr "%s" %q`, g.numberFormula(at, names, 2), name)
}

func (g *generator) numberFormula(at place, names *operands, depth int) string {
	if depth == 0 || g.oneIn(4) {
		if len(names.numbers) == 0 || g.oneIn(4) {
			return pick(g.Rand, "3", "(-7)", "0.0625", "1.5e3", "1000")
		}
		return pick(g.Rand, names.numbers...)
	}
	x := g.numberFormula(at, names, depth-1)
	switch kind := g.IntN(8); {
	case kind == 0:
		return "(" + g.typedCondition(at, names, 0) + "?" + x + ":" + g.numberFormula(at, names, 0) + ")"
	case kind == 1:
		return "(" + x + "/" + pick(g.Rand, "3", "(-2)", "0.5") + ")"
	case kind == 2 && len(names.wholes) > 0:
		return "(" + pick(g.Rand, names.wholes...) + pick(g.Rand, "%7", ">>3", "<<9", "&12") + ")"
	case kind == 3 && g.isRisky(at):
		return "(" + x + pick(g.Rand, "/", "*") + g.numberFormula(at, names, depth-1) + ")"
	case kind == 4:
		return "(" + x + "*" + pick(g.Rand, "3", "(-7)", "0.25") + ")"
	}
	return "(" + x + pick(g.Rand, "+", "-") + g.numberFormula(at, names, depth-1) + ")"
}

// joinedText returns a formula that is a text even if it names no field.
func (g *generator) joinedText(at place, names *operands) string {
	left := g.textFormula(names)
	switch g.IntN(4) {
	case 0:
		return left + "+''"
	case 1:
		return fmt.Sprintf("%s?%s+'':%s+'.'", g.typedCondition(at, names, 0), left, g.textFormula(names))
	}
	return left + pick(g.Rand, "+'/'+", "+'/'+", "+', <'+") + g.textFormula(names)
}

func (g *generator) textFormula(names *operands) string {
	terms := make([]string, 1+g.IntN(2))
	for i := range terms {
		terms[i] = pick(g.Rand, "'A'", "'AB'", "'a longer text'")
		if len(names.texts) > 0 && !g.oneIn(3) {
			terms[i] = pick(g.Rand, names.texts...)
		}
	}
	return strings.Join(terms, "+")
}

func (g *generator) typedCondition(at place, names *operands, depth int) string {
	op := pick(g.Rand, "==", "!=", "<", "<=", ">", ">=")
	if len(names.texts) > 0 && g.oneIn(2) {
		return "(" + pick(g.Rand, names.texts...) + op + g.textFormula(names) + ")"
	}
	return "(" + g.numberFormula(at, names, depth) + op + g.numberFormula(at, names, 0) + ")"
}
