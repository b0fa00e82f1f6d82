package best2

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"bdec/schema"
)

type tokenKind uint8

const (
	tEnd tokenKind = iota
	tName
	tNumber
	tChar
	tString
	tRaw // all after "key :"
	tSign
	tAsm
)

type token struct {
	kind  tokenKind
	text  string // without quotes
	value uint32
	pos   schema.Pos
}

func (t token) is(text string) bool { return t.text == text && (t.kind == tName || t.kind == tSign) }

func (t token) String() string {
	if t.kind == tEnd {
		return "the end of the file"
	}
	return strconv.Quote(t.pos.Excerpt())
}

// Longer signs come before their prefixes.
var signs = strings.Fields("<<= >>= ++ -- << >> <= >= == != && || *= /= %= += -= &= ^= |= ( ) [ ] { } , ; : = + - * / % & | ^ ! ~ < > ? .")

var (
	headerKeys = []string{"ecu", "origin", "revision", "author", "language", "uses", "comment"}
	rawKeys    = slices.Concat(headerKeys, []string{"range", "defrslt"})
)

// A lexer reads one file.
type lexer struct {
	*schema.Loader
	src    *schema.Source
	at     int
	failed bool
}

func (x *lexer) rest() string { return x.src.Text[x.at:] }

func (x *lexer) since(start int) schema.Pos {
	return schema.Pos{Source: x.src, Start: int32(start), End: int32(x.at)}
}

func (x *lexer) fail(start int, format string, args ...any) {
	x.Errorf(x.since(start), format, args...)
	x.failed = true
}

// skipTo moves to the next end, or else to that of the file, and reports which.
func (x *lexer) skipTo(end string) bool {
	before, _, found := strings.Cut(x.rest(), end)
	x.at += len(before)
	return found
}

// space skips blanks and comments, but no line's end if inLine is set. It reports
// whether it has passed one.
func (x *lexer) space(inLine bool) (newLine bool) {
	for x.at < len(x.src.Text) {
		switch rest, start := x.rest(), x.at; {
		case rest[0] == '\n' && !inLine:
			x.at, newLine = x.at+1, true
		case strings.IndexByte(" \t\f\v", rest[0]) >= 0:
			x.at++
		case strings.HasPrefix(rest, "\u00a0"):
			x.at += 2
		case rest[0] == '\\' && strings.HasPrefix(strings.TrimLeft(rest[1:], " \t"), "\n"):
			x.skipTo("\n")
			x.at++
		case strings.HasPrefix(rest, "//"):
			x.skipTo("\n")
		case strings.HasPrefix(rest, "/*"):
			if x.at += 2; !x.skipTo("*/") {
				x.fail(start, "the comment is never closed")
				return newLine
			}
			x.at += 2
		default:
			return newLine
		}
	}
	return newLine
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (x *lexer) word() string {
	start := x.at
	for x.at < len(x.src.Text) && (isLetter(x.rest()[0]) || isDigit(x.rest()[0])) {
		x.at++
	}
	return x.src.Text[start:x.at]
}

// token reads one that starts here.
func (x *lexer) token() (t token) {
	start, rest := x.at, x.rest()
	switch c := rest[0]; {
	case isLetter(c):
		t = token{kind: tName, text: x.word()}
	case isDigit(c):
		t = x.number()
	case c == '"':
		text, _, closed := strings.Cut(rest[1:], `"`)
		if line, _, broken := strings.Cut(text, "\n"); broken || !closed {
			x.at += 1 + len(line)
			x.fail(start, "the string is not closed on its line")
			break
		}
		t, x.at = token{kind: tString, text: text}, x.at+len(text)+2
	case c == '\'':
		t = x.character()
	default:
		i := slices.IndexFunc(signs, func(s string) bool { return s[0] == c && strings.HasPrefix(rest, s) })
		if i < 0 {
			r, n := utf8.DecodeRuneInString(rest)
			x.at += n
			x.fail(start, "unexpected character %q", r)
			break
		}
		t, x.at = token{kind: tSign, text: signs[i]}, x.at+len(signs[i])
	}
	t.pos = x.since(start)
	return t
}

func (x *lexer) number() token {
	start := x.at
	text := x.word()
	if strings.HasPrefix(x.rest(), ".") {
		x.at++
		x.word()
		x.fail(start, "there are no real constants; make one from text, as in ator(r, %q)", x.src.Text[start:x.at])
		return token{}
	}
	v, ok := schema.ReadInteger(text)
	if !ok {
		x.fail(start, "%s is no decimal, 0x hex or 0y binary number of up to 32 bits", text)
	}
	return token{kind: tNumber, text: text, value: v}
}

// character takes C's escapes too, which cannot be anything else here.
func (x *lexer) character() token {
	start, rest := x.at, x.rest()[1:]
	r, n := utf8.DecodeRuneInString(rest)
	if strings.HasPrefix(rest, `\0'`) {
		r, n = 0, 2
	} else if v, _, tail, err := strconv.UnquoteChar(rest, '\''); r == '\\' && err == nil && strings.HasPrefix(tail, "'") {
		r, n = v, len(rest)-len(tail)
	} else if r != '\n' {
		if narrow := (&schema.Description{Narrow: true}).Bytes(string(r)); len(narrow) == 1 {
			r = rune(narrow[0])
		}
	}
	if x.at += 1 + n; r > 0xff || !strings.HasPrefix(x.rest(), "'") {
		x.fail(start, "expected one character of Windows-1252 in single quotes")
		return token{}
	}
	x.at++
	return token{kind: tChar, text: strconv.Itoa(int(r)), value: uint32(r)}
}

// raw reads up to a semicolon, which may be part of a text in quotes.
func (x *lexer) raw() token {
	x.at += len(x.rest()) - len(strings.TrimLeft(x.rest(), " \t\n"))
	start := x.at
	if inner, quoted := strings.CutPrefix(x.rest(), `"`); quoted {
		if end := strings.IndexAny(inner, "\"\n"); end >= 0 && inner[end] == '"' && strings.HasPrefix(strings.TrimLeft(inner[end+1:], " \t"), ";") {
			x.at += end + 2
			return token{kind: tString, text: inner[:end], pos: x.since(start)}
		}
	}
	if !x.skipTo(";") {
		x.fail(start, "expected a semicolon after this text")
	}
	return token{kind: tRaw, text: strings.TrimSpace(x.src.Text[start:x.at]), pos: x.since(start)}
}
