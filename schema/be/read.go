package be

import (
	"fmt"
	"slices"

	"bdec/internal/diag"
	"bdec/schema"
)

// numberType = ( "n8" | ... | "n64" ) { "le" | "be" | "signed" | "unsigned" | bits }
func (p *parser) numberType(r *schema.Read) {
	r.Int.Size = p.peek().numberSize()
	if r.Int.Size == 0 {
		p.unexpected("a type from n8 to n64")
	}
	p.next()
	d, ownOrder := p.defaults, false
	for {
		switch t := p.peek(); {
		case p.accept("le"), p.accept("be"):
			ownOrder = d.apply(t)
		case p.accept("signed"), p.accept("unsigned"):
			d.apply(t)
		case p.accept("bits"):
			p.bits(&r.Int, p.adjoining)
		default:
			r.Int.Order, r.Int.Signed = d.order, d.signed
			if !ownOrder && p.scope.mode == bareMode {
				p.reads = append(p.reads, r)
			}
			return
		}
	}
}

func (p *parser) separators() {
	for p.peek().is(";") || p.peek().is(",") {
		p.next()
	}
}

// bracketed = sep expr, n times, then [ sep expr ] "]"
func (p *parser) bracketed(r *schema.Read, n int) {
	for range n {
		p.separators()
		r.Args = append(r.Args, p.adjoining())
	}
	p.separators()
	if startsOperand(p.peek()) || p.peek().kind == tKeyword && p.scope.mode == quotedMode {
		r.Default = p.enclosed()
	}
	p.expect("]")
}

// fetch = "[" numberType sep expr [ sep expr ] "]"
func (p *parser) fetch(start schema.Pos) schema.Expr {
	r := &schema.Read{Func: schema.Fetch}
	p.numberType(r)
	p.bracketed(r, 1)
	r.Pos = p.since(start)
	return r
}

// search = "[" "[" str sep expr sep expr sep expr [ sep expr ] "]" "]"
func (p *parser) search(start schema.Pos) schema.Expr {
	pattern := p.pattern()
	if pattern.text == "" {
		p.Errorf(pattern.pos, "a search needs at least one byte to look for")
	}
	r := &schema.Read{Func: schema.Search, Pattern: []byte(pattern.text)}
	p.bracketed(r, 3)
	p.expect("]")
	r.Pos = p.since(start)
	return r
}

// fold = ( "sum" | "xor" ) "(" numberType "," expr "," expr [ "," expr [ "," expr ] ] ")"
func (p *parser) sumOrXor(start schema.Pos, fn schema.Func) schema.Expr {
	r := &schema.Read{Func: fn}
	p.expect("(")
	p.numberType(r)
	p.expect(",")
	r.Args = p.arguments()
	r.Pos = p.since(start)
	switch len(r.Args) {
	case 2:
		r.Args = append(r.Args, &schema.Const{Pos: r.Pos, Value: uint64(r.Int.Size)})
	case 3:
	case 4:
		r.Args, r.Default = r.Args[:3], r.Args[3]
	default:
		p.Errorf(r.Pos, "sum and xor take a type, an address and a count, and then perhaps a step and a default")
		return placeholder(r.Pos)
	}
	return r
}

// arguments = [ expr { "," expr } ] ")"
func (p *parser) arguments() (args []schema.Expr) {
	for !p.accept(")") {
		if args != nil && !p.accept(",") && !p.accept(";") {
			p.unexpected(`"," or ")"`)
		}
		args = append(args, p.enclosed())
	}
	return args
}

var functions = map[string]struct {
	fn     schema.Func
	count  int
	params string
}{
	"strlen":    {schema.Strlen, 1, "address"},
	"crc32":     {schema.CRC32, 2, "address, length"},
	"crc32c":    {schema.CRC32C, 2, "address, length"},
	"adler32":   {schema.Adler32, 2, "address, length"},
	"fletcher8": {schema.Fletcher8, 2, "address, length"},
	"crc":       {schema.CRC, 7, "width, poly, init, reflect, xorout, address, length"},
	"end_addr":  {schema.EndAddr, 0, ""},
	indexWord:   {},
}

// indexWord is the one function that reads no data.
const indexWord = "index"

// isFunction reports whether a name before "(" is a call. In plain BE that
// bracket may start the next expression, so there the user's own name wins.
func (p *parser) isFunction(name string) bool {
	if _, ok := functions[name]; !ok {
		// Where nothing can adjoin, only a call can have been meant.
		return !p.scope.adjoining && p.scope.mode == quotedMode
	}
	if name == "strlen" || !p.scope.adjoining {
		return true
	}
	value, _ := p.lookUp(name)
	return value == nil && !p.isField(name, alone)
}

// call = name "(" arguments
func (p *parser) call(name word) schema.Expr {
	p.next()
	f, ok := functions[name.text]
	if !ok {
		names := []string{"sum", "xor", "sym_base", "sym_offset"}
		for known := range functions {
			names = append(names, known)
		}
		p.fail(name.pos, fmt.Sprintf("unknown function %q%s", name.text, diag.DidYouMean(name.text, slices.Values(names))))
	}
	args := p.arguments()
	pos := p.since(name.pos)
	if len(args) != f.count {
		p.Errorf(pos, "%s(%s) takes %s, and is given %d", name.text, f.params, plural(f.count, "argument"), len(args))
		return placeholder(pos)
	}
	if name.text == indexWord {
		return &schema.ElementIndex{Pos: pos}
	}
	if f.fn == schema.CRC {
		args = slices.Concat(args[5:], args[:5])
	}
	return &schema.Read{Pos: pos, Func: f.fn, Args: args}
}
