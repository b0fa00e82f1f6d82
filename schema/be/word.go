package be

import (
	"strconv"
	"strings"

	"bdec/schema"
)

// A word is a name or a string, with its parts joined.
type word struct {
	text string
	pos  schema.Pos
}

// name = id { "concat" ( id | "expr2id" "(" expr ")" ) }
func (p *parser) name(wanted string) word {
	if t := p.peek(); t.kind != tName && (t.kind != tKeyword || p.scope.mode != quotedMode) {
		p.unexpected(wanted)
	}
	return p.anyName(wanted)
}

// anyName is name where even a reserved word can mean nothing else.
func (p *parser) anyName(wanted string) word {
	if !p.peek().isWord() {
		p.unexpected(wanted)
	}
	first := p.next()
	if !p.acceptConcat() {
		return word{first.text, first.pos}
	}
	var b strings.Builder
	b.WriteString(first.text)
	for more := true; more; more = p.acceptConcat() {
		switch {
		case p.accept("expr2id"):
			b.WriteString(p.decimal())
		case p.peek().isWord():
			b.WriteString(p.next().text)
		default:
			p.unexpected("a name or expr2id(...) after concat")
		}
	}
	return word{b.String(), p.since(first.pos)}
}

func (p *parser) acceptConcat() bool { return p.accept("concat") }

// decimal = "(" expr ")"
func (p *parser) decimal() string {
	p.expect("(")
	value := p.constant().Value
	p.expect(")")
	return strconv.FormatUint(value, 10)
}

// contents says what the hex buffers in a string may hold.
type contents uint8

const (
	printableText contents = iota
	anyBytes
)

// str = part { "concat" part }
func (p *parser) str(wanted string) word { return p.joined(wanted, printableText, p.acceptConcat) }

// pattern is a str whose hex buffers may hold any bytes.
func (p *parser) pattern() word { return p.joined("a string or hex buffer", anyBytes, p.acceptConcat) }

// fileName is a str that examines nothing after itself, since the file may
// define the macro or decide the directive that comes next.
func (p *parser) fileName() word {
	return p.joined("a file name in quotes", printableText, func() bool { return p.concatFollows() && p.acceptConcat() })
}

// part = string | hexbuffer | "id2str" "(" name ")" | "expr2str" "(" expr ")"
func (p *parser) joined(wanted string, allowed contents, more func() bool) word {
	start := p.peek().pos
	var b strings.Builder
	for {
		if !p.peek().startsString() {
			p.unexpected(wanted)
		}
		switch t := p.next(); {
		case t.is("id2str"):
			p.expect("(")
			b.WriteString(p.anyName("a name").text)
			p.expect(")")
		case t.is("expr2str"):
			b.WriteString(p.decimal())
		case t.kind == tBytes && allowed == printableText && strings.ContainsFunc(t.text, unprintable):
			p.Errorf(t.pos, "a hex buffer that stands for text must hold printable ASCII")
		default:
			b.WriteString(t.text)
		}
		if !more() {
			return word{b.String(), p.since(start)}
		}
		wanted = "a string after concat"
	}
}

func unprintable(r rune) bool { return r < ' ' || r > '~' }
