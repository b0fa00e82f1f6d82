package best2

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

type tokenKind uint8

const (
	tEnd tokenKind = iota
	tName
	tNumber
	tChar
	tString
	tRaw // all after "key :"
	tPunct
	tAsm
	tBad // text of a macro that is no token
)

type token struct {
	kind  tokenKind
	text  string // without quotes
	value uint32
	pos   schema.Pos
	fault string // of tBad
}

func (t token) is(text string) bool { return t.text == text && (t.kind == tName || t.kind == tPunct) }

func (t token) String() string {
	if t.kind == tEnd {
		return "the end of the file"
	}
	return strconv.Quote(t.pos.Excerpt())
}

// Longer signs come before their prefixes.
var punctuation = strings.Fields("<<= >>= ++ -- << >> <= >= == != && || *= /= %= += -= &= ^= |= " +
	"( ) [ ] { } , ; : = + - * / % & | ^ ! ~ < > ? .")

var (
	headerKeys = []string{"ecu", "origin", "revision", "author", "language", "uses", "comment"}
	rawKeys    = slices.Concat(headerKeys, []string{"range", "defrslt"})
)

// A scanner reads one file.
type scanner struct {
	*schema.Loader
	syntax.Cursor
	failed    bool
	heldFault *string // if not nil, a fault goes here and is not reported
}

func (x *scanner) fault(start int, format string, args ...any) {
	if x.heldFault != nil {
		*x.heldFault = fmt.Sprintf(format, args...)
		return
	}
	x.Errorf(x.Since(start), format, args...)
	x.failed = true
}

// skipBlanks skips blanks, comments and line ends. It reports whether a line has ended.
func (x *scanner) skipBlanks() (newLine bool) {
	for x.skipInLine(); strings.HasPrefix(x.Rest(), "\n"); x.skipInLine() {
		x.At++
		newLine = true
	}
	return newLine
}

// skipInLine skips blanks and comments, up to the end of the line.
func (x *scanner) skipInLine() {
	for x.At < len(x.Source.Text) {
		switch rest, start := x.Rest(), x.At; {
		case strings.IndexByte(" \t\f\v", rest[0]) >= 0:
			x.At++
		case strings.HasPrefix(rest, "\u00a0"):
			x.At += 2
		case rest[0] == '\\' && strings.HasPrefix(strings.TrimLeft(rest[1:], " \t"), "\n"):
			x.SkipTo("\n")
			x.At++
		case strings.HasPrefix(rest, "//"):
			x.SkipTo("\n")
		case strings.HasPrefix(rest, "/*"):
			x.At += 2
			if !x.SkipTo("*/") {
				x.fault(start, "the comment is never closed")
				return
			}
			x.At += 2
		default:
			return
		}
	}
}

// token reads one that starts here.
func (x *scanner) token() (t token) {
	start := x.At
	rest := x.Rest()
	switch c := rest[0]; {
	case syntax.IsLetter(c):
		t = token{kind: tName, text: x.Word()}
	case syntax.IsDigit(c):
		t = x.number()
	case c == '"':
		text, _, closed := strings.Cut(rest[1:], `"`)
		if line, _, broken := strings.Cut(text, "\n"); broken || !closed {
			x.At += 1 + len(line)
			x.fault(start, "the string is not closed on its line")
			break
		}
		t = token{kind: tString, text: text}
		x.At += len(text) + 2
	case c == '\'':
		t = x.character()
	default:
		sign := syntax.Mark(rest, punctuation)
		if sign == "" {
			r, n := utf8.DecodeRuneInString(rest)
			x.At += n
			x.fault(start, "unexpected character %q", r)
			break
		}
		t = token{kind: tPunct, text: sign}
		x.At += len(sign)
	}
	t.pos = x.Since(start)
	return t
}

// lenientToken gives tBad for what is no token, and stays on its line.
func (x *scanner) lenientToken() token {
	start := x.At
	var fault string
	x.heldFault = &fault
	t := x.token()
	x.heldFault = nil
	if fault == "" {
		return t
	}
	text, _, _ := strings.Cut(x.Source.Text[start:x.At], "\n")
	x.At = start + len(text)
	return token{kind: tBad, text: text, pos: x.Since(start), fault: fault}
}

func (x *scanner) number() token {
	start := x.At
	text := x.Word()
	if strings.HasPrefix(x.Rest(), ".") {
		x.At++
		x.Word()
		x.fault(start, "there are no real constants; make one from text, as in ator(r, %q)", x.Source.Text[start:x.At])
		return token{}
	}
	v, ok := schema.ReadInteger(text)
	if !ok {
		x.fault(start, "%s is no decimal, 0x hex or 0y binary number of up to 32 bits", text)
	}
	return token{kind: tNumber, text: text, value: v}
}

// character takes C's escapes too, which cannot be anything else here.
func (x *scanner) character() token {
	start := x.At
	rest := x.Rest()[1:]
	r, n := utf8.DecodeRuneInString(rest)
	if strings.HasPrefix(rest, `\0'`) {
		r, n = 0, 2
	} else if v, _, tail, err := strconv.UnquoteChar(rest, '\''); r == '\\' && err == nil && strings.HasPrefix(tail, "'") {
		r = v
		n = len(rest) - len(tail)
	} else if r != '\n' {
		if narrow := (&schema.Description{Narrow: true}).Bytes(string(r)); len(narrow) == 1 {
			r = rune(narrow[0])
		}
	}
	x.At += 1 + n
	if r > 0xff || !strings.HasPrefix(x.Rest(), "'") {
		x.fault(start, "expected one character of Windows-1252 in single quotes")
		return token{}
	}
	x.At++
	return token{kind: tChar, text: strconv.Itoa(int(r)), value: uint32(r)}
}

// raw reads up to a semicolon, which may be part of a text in quotes.
func (x *scanner) raw() token {
	x.At += len(x.Rest()) - len(strings.TrimLeft(x.Rest(), " \t\n"))
	start := x.At
	if inner, quoted := strings.CutPrefix(x.Rest(), `"`); quoted {
		end := strings.IndexAny(inner, "\"\n")
		closed := end >= 0 && inner[end] == '"'
		if closed && strings.HasPrefix(strings.TrimLeft(inner[end+1:], " \t"), ";") {
			x.At += end + 2
			return token{kind: tString, text: inner[:end], pos: x.Since(start)}
		}
	}
	if !x.SkipTo(";") {
		x.fault(start, "expected a semicolon after this text")
	}
	return token{kind: tRaw, text: strings.TrimSpace(x.Source.Text[start:x.At]), pos: x.Since(start)}
}
