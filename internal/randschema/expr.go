package randschema

import (
	"fmt"
	"slices"
	"strings"

	"bdec/schema"
)

// An expr is an expression that the writer can evaluate, as it must for those
// that decide the layout.
type expr struct {
	text  string
	value func(*writer) uint64
}

func literal(v uint64) expr { return expr{fmt.Sprint(v), func(*writer) uint64 { return v }} }

var operators = map[string]schema.Op{
	"+": schema.Add, "-": schema.Sub, "*": schema.Mul, "/": schema.Div, "%": schema.Mod,
	"<<": schema.ShiftLeft, ">>": schema.ShiftRightSigned, ">>>": schema.ShiftRight,
	"<": schema.Less, "<=": schema.LessEqual, ">": schema.Greater, ">=": schema.GreaterEqual,
	"==": schema.Equal, "!=": schema.NotEqual, "&": schema.BitAnd, "^": schema.BitXor, "|": schema.BitOr,
	"&&": schema.And, "^^": schema.LogicalXor, "||": schema.Or,
}

func (x expr) with(op string, y expr) expr {
	apply := operators[op].Apply
	return expr{"(" + x.text + op + y.text + ")", func(w *writer) uint64 {
		v, _ := apply(x.value(w), y.value(w))
		return v
	}}
}

// reference picks a number that suits, favouring recent ones.
func (g *generator) reference(at place, suits func(reference) bool) (r reference, found bool) {
	all := slices.Concat(g.kept, at.def.outer, at.def.own)
	all = slices.DeleteFunc(all, func(r reference) bool { return !suits(r) })
	if len(all) == 0 {
		return r, false
	}
	return all[max(g.IntN(len(all)), g.IntN(len(all)))], true
}

func (r reference) isName() bool { return r.count == 0 && !strings.ContainsAny(r.text, ".[-") }

// read returns r, or one of its elements, with a default if it needs one.
func (g *generator) read(r reference, risky bool) expr {
	text := r.text
	if r.count > 0 && !g.oneIn(4) {
		text = fmt.Sprintf("%s[%d]", text, g.Uint64N(r.count))
	}
	key, fallback := text, g.Uint64N(4)
	if r.unsure && r.isName() && !risky {
		text = fmt.Sprintf("`%s %d`", text, fallback)
	}
	return expr{text, func(w *writer) uint64 {
		if v, found := w.lookUp(key); found {
			return v
		}
		return fallback
	}}
}

// small returns an expression whose value is nearly always below 4.
func (g *generator) small(at place) expr {
	wantSmall := !g.oneIn(3)
	r, found := g.reference(at, func(r reference) bool {
		// A bare back-quote takes its default for the fields of other definitions.
		return !r.opaque && !r.mark && (r.small || !wantSmall) && (!r.unsure || r.isName() && !r.outer)
	})
	switch {
	case !found:
		return literal(g.Uint64N(4))
	case r.small:
		return g.read(r, false)
	}
	return g.read(r, false).with(pick(g.Rand, "&", "%"), literal(3))
}

// size returns a bare expression for a length or a count.
func (g *generator) size(at place) expr {
	if !g.uses(variable, 1) || g.oneIn(4) {
		return literal(g.Uint64N(7))
	}
	switch x := g.small(at); g.IntN(12) {
	case 0, 1:
		return x.with("+", literal(1+g.Uint64N(3)))
	case 2:
		return x.with("*", literal(pick[uint64](g.Rand, 2, 7)))
	case 3:
		return x.with("+", g.small(at))
	default:
		return x
	}
}

// condition returns a quoted expression that goes either way.
func (g *generator) condition(at place) expr {
	switch {
	case g.oneIn(5):
		return g.condition(at).with(pick(g.Rand, "&&", "||", "^^"), g.condition(at))
	case g.uses(reads, 6):
		return peek(g.IntN(2)).with("&", literal(1))
	}
	return g.small(at).with(pick(g.Rand, "==", "!=", "<", ">=", "&"), literal(1+g.Uint64N(2)))
}

func peek(ahead int) expr {
	return expr{fmt.Sprintf("[n8;.+%d;0]", ahead), func(w *writer) uint64 {
		for len(w.data) <= w.pos+ahead {
			w.data = append(w.data, byte(w.IntN(4)))
		}
		return uint64(w.data[w.pos+ahead])
	}}
}

// formula returns any quoted expression, for a value or a test.
func (g *generator) formula(at place, depth int) string {
	if depth == 0 || g.oneIn(4) {
		return g.operand(at)
	}
	x, y := g.formula(at, depth-1), g.formula(at, depth-1)
	switch g.IntN(10) {
	case 0:
		return "(" + pick(g.Rand, "-", "~", "!") + x + ")"
	case 1:
		return "(" + g.condition(at).text + "?" + x + ":" + y + ")"
	case 2:
		if !g.isRisky(at) {
			y = "(" + y + "|1)"
		}
		return "(" + x + pick(g.Rand, "/", "%") + y + ")"
	case 3:
		return "(" + x + pick(g.Rand, "<<", ">>", ">>>") + "(" + y + "%70))"
	}
	return "(" + x + pick(g.Rand, "+", "+", "-", "*", "&", "|", "^", "==", "!=", "<", "<=", ">", ">=", "&&", "||", "^^") + y + ")"
}

func (g *generator) isRisky(at place) bool { return g.uses(risks, 4) || at.windows && g.oneIn(12) }

func (g *generator) operand(at place) string {
	switch {
	case g.uses(reads, 4):
		return g.dataRead(at)
	case g.uses(forward, 5):
		name := g.name("f")
		at.def.promised = append(at.def.promised, name)
		return name
	case g.oneIn(16):
		return "."
	case g.uses(lateWords, 8):
		return "index()"
	}
	risky := g.isRisky(at)
	r, found := g.reference(at, func(r reference) bool { return risky || !r.unsure || r.isName() })
	switch {
	case !found || g.oneIn(5):
		return fmt.Sprint(pick(g.Rand, g.Uint64N(4), g.Uint64N(300), g.Uint64()))
	case r.count > 0 && risky:
		return r.text + "[" + g.small(at).text + "]"
	case r.count > 0 && g.oneIn(2):
		return fmt.Sprintf("%s[%s%%%d]", r.text, g.small(at).text, r.count)
	}
	return g.read(r, risky).text
}

// dataRead returns a read of the bytes ahead, or of those since a mark.
func (g *generator) dataRead(at place) string {
	kind := fmt.Sprint("n", 8*(1+g.IntN(8)), pick(g.Rand, "", " be", " le", " signed", " be signed bits 6:2"))
	fallback := ";7"
	if g.isRisky(at) {
		fallback = ""
	}
	r, found := g.reference(at, func(r reference) bool { return r.mark && !r.unsure })
	if !found || g.oneIn(4) {
		return pick(g.Rand,
			fmt.Sprintf("[%s;.+%d%s]", kind, g.IntN(4), fallback),
			fmt.Sprintf("[%s;.+%d%s]", kind, g.IntN(4), fallback),
			fmt.Sprintf("sum(%s,.,%s,2,9)", kind, g.small(at).text),
			fmt.Sprintf("[[@01;.;.+6;1%s]]", fallback),
			fmt.Sprintf("[%s;%d;7]", kind, g.IntN(12)),
		)
	}
	return strings.NewReplacer("MARK", r.text, "KIND", kind).Replace(pick(g.Rand,
		"[KIND;MARK"+fallback+"]", "sum(n8,MARK,.-MARK)", "xor(n8,MARK,.-MARK)", "sum(n16 be,MARK,(.-MARK)/2)",
		"sum(KIND,MARK,2,3,1)", "xor(KIND,MARK,2,1,1)", "[[@00;MARK;.;2;5]]",
		"crc32(MARK,.-MARK)", "crc32c(MARK,.-MARK)", "adler32(MARK,.-MARK)", "fletcher8(MARK,.-MARK)",
		"crc(16,0x1021,0xffff,0,0,MARK,.-MARK)", "crc(5,5,0x1e,1,0x1f,MARK,.-MARK)",
	))
}

// waits reports whether a formula may need a field that is still to come.
func (d *definition) waits(formula string) bool {
	for _, name := range d.promised {
		if strings.Contains(formula, name) {
			return true
		}
	}
	return slices.ContainsFunc(d.own, func(r reference) bool { return r.waits && strings.Contains(formula, r.text) })
}
