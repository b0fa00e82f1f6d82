package best2

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"bdec/internal/lazyregexp"
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

const (
	defaultArraySize, maxArraySize = 1024, 65536
	// maxExpanded bounds the tokens that macros give, as each can double the one before.
	maxExpanded = 1 << 20
	// significant is how many characters tell names apart.
	significant = 32
)

func significantPart(name string) string { return name[:min(len(name), significant)] }

type macro struct {
	body   []token
	active bool // it is being expanded, and so does not expand inside itself
}

// A preprocessor makes one list of the tokens of a file and its includes.
type preprocessor struct {
	*project
	description *schema.Description
	macros      map[string]*macro
	open        []os.FileInfo // the files being read, to catch a cycle of includes
	tokens      []token
	expanded    int // how many tokens macros have given
	stopped     bool
}

// scan returns the tokens with a last one of tEnd, or nil after an error.
func scan(g *project, d *schema.Description, src *schema.Source) []token {
	p := &preprocessor{project: g, description: d, macros: map[string]*macro{}}
	end := p.file(src)
	p.refuseBadTokens()
	if p.stopped {
		return nil
	}
	encoder := charmap.Windows1252.NewEncoder()
	d.Narrow = !slices.ContainsFunc(p.tokens, func(t token) bool {
		if t.kind != tString {
			return false
		}
		_, err := encoder.String(t.text)
		return err != nil
	})
	return append(p.tokens, token{pos: end})
}

// refuseBadTokens comes last, because a macro is plain text: it need not be made
// of tokens unless it is used as code.
func (p *preprocessor) refuseBadTokens() {
	reported := map[schema.Pos]bool{}
	for _, t := range p.tokens {
		place := t.pos
		place.Call = nil
		if t.kind == tBad && !reported[place] {
			reported[place] = true
			p.Errorf(t.pos, "%s", t.fault)
			p.stopped = true
		}
	}
}

func (p *preprocessor) file(src *schema.Source) (end schema.Pos) {
	info, _ := os.Stat(src.Name)
	p.open = append(p.open, info)
	x := &scanner{Loader: p.Loader, Cursor: syntax.Cursor{Source: src.FromWindows()}}
	for first := true; !p.stopped && !p.Full(); first = false {
		first = x.skipBlanks() || first
		if x.Rest() == "" {
			break
		}
		if first && x.Rest()[0] == '#' {
			p.directive(x)
			continue
		}
		t := x.token()
		p.put(t, 0)
		if n := len(p.tokens); t.is(":") && n > 1 && p.tokens[n-2].kind == tName && slices.Contains(rawKeys, p.tokens[n-2].text) {
			p.tokens = append(p.tokens, p.raw(x, p.tokens[n-2].text))
		}
	}
	p.open = p.open[:len(p.open)-1]
	p.stopped = p.stopped || x.failed || p.Full()
	x.At = len(strings.TrimRight(x.Source.Text, "\n"))
	return x.Since(x.At)
}

// raw expands no macros, except that a default may be the name of one.
func (p *preprocessor) raw(x *scanner, key string) token {
	t := x.raw()
	if key == "defrslt" && t.kind == tRaw && p.macros[significantPart(t.text)] != nil {
		n := len(p.tokens)
		p.put(token{kind: tName, text: t.text, pos: t.pos}, 0)
		t.text = ""
		for _, part := range p.tokens[n:] {
			if !part.is("(") && !part.is(")") {
				t.text += part.text
			}
		}
		p.tokens = p.tokens[:n]
	}
	return t
}

func (p *preprocessor) put(t token, depth int) {
	if len(p.tokens) >= syntax.MaxTokens {
		p.Errorf(t.pos, syntax.TooManyTokens, syntax.MaxTokens)
		p.stopped = true
		return
	}
	m := p.macros[significantPart(t.text)]
	if t.kind != tName || m == nil || m.active {
		p.tokens = append(p.tokens, t)
		return
	}
	p.expanded += len(m.body)
	if p.expanded > maxExpanded || depth > schema.MaxNesting {
		p.Errorf(t.pos, "macros give more than %d tokens or nest more than %d deep, which are the limits",
			maxExpanded, schema.MaxNesting)
		p.stopped = true
	}
	m.active = true
	for _, part := range m.body {
		part.pos.Call = &t.pos
		if !p.stopped {
			p.put(part, depth+1)
		}
	}
	m.active = false
}

// line returns the tokens up to the line's end.
func (x *scanner) line() (all []token) {
	for x.skipInLine(); x.Rest() != "" && x.Rest()[0] != '\n'; x.skipInLine() {
		all = append(all, x.lenientToken())
	}
	return all
}

var endOfAsm = lazyregexp.New(`(?m)^[ \t]*#[ \t]*endasm\b.*`)

func (p *preprocessor) directive(x *scanner) {
	start := x.At
	x.At++
	x.skipInLine()
	switch name := x.Word(); name {
	case "include":
		p.include(x)
	case "define", "undef":
		p.define(x, name == "undef")
	case "pragma":
		p.pragma(x)
	case "asm":
		p.tokens = append(p.tokens, token{kind: tAsm, pos: x.Since(start)})
		if end := endOfAsm().FindStringIndex(x.Rest()); end != nil {
			x.At += end[1]
			return
		}
		x.fault(start, "#asm has no #endasm")
		p.stopped = true
	default:
		x.fault(start, "unknown directive #%s; there are #include, #define, #undef, #pragma, and #asm with #endasm", name)
		x.SkipTo("\n")
	}
}

func (p *preprocessor) define(x *scanner, undo bool) {
	x.skipInLine()
	start := x.At
	name := x.Word()
	if name == "" || syntax.IsDigit(name[0]) {
		x.fault(start, "expected the name of a macro")
	}
	var body []token
	if strings.HasPrefix(x.Rest(), "(") {
		body = append(body, token{kind: tBad, pos: x.Since(start), fault: "a macro cannot have parameters"})
	}
	p.macros[significantPart(name)] = &macro{body: append(body, x.line()...)}
	if undo {
		delete(p.macros, significantPart(name))
	}
}

// pragma ignores all but arraysize.
func (p *preprocessor) pragma(x *scanner) {
	x.skipInLine()
	start := x.At
	if x.Word() != "arraysize" {
		x.SkipTo("\n")
		return
	}
	size := slices.DeleteFunc(x.line(), func(t token) bool { return t.is("(") || t.is(")") })
	if len(size) != 1 || size[0].value < 2 || size[0].value > maxArraySize {
		x.fault(start, "expected arraysize (N), with N from 2 to %d", maxArraySize)
		return
	}
	p.description.MaxArray = int(size[0].value) - 1
}

func (p *preprocessor) include(x *scanner) {
	x.skipInLine()
	start, name := x.At, ""
	if inner, angled := strings.CutPrefix(x.Rest(), "<"); angled {
		if end := strings.IndexAny(inner, ">\n"); end >= 0 && inner[end] == '>' {
			name, x.At = inner[:end], x.At+end+2
		}
	} else if strings.HasPrefix(x.Rest(), `"`) {
		name = x.token().text
	}
	pos := x.Since(start)
	if x.line() != nil || name == "" {
		x.fault(start, "expected a file's name in quotes, and nothing after it")
		return
	}
	path := find(append([]string{filepath.Dir(x.Source.Name)}, p.dirs...), name)
	var src *schema.Source
	if info, err := os.Stat(path); err != nil {
		p.Errorf(pos, "cannot find %s beside this file or along -I", name)
	} else if slices.ContainsFunc(p.open, func(o os.FileInfo) bool { return os.SameFile(o, info) }) {
		p.Errorf(pos, "include cycle: %s is being read already", path)
	} else {
		src = p.read(pos, path)
	}
	p.stopped = src == nil
	if !p.stopped {
		p.depth++
		p.file(src)
		p.depth--
	}
}
