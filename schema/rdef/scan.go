package rdef

import (
	"encoding/hex"
	"math"
	"strconv"
	"strings"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

type tokenKind uint8

const (
	tEnd    tokenKind = iota
	tSymbol           // a keyword or a symbol
	tName
	tInteger
	tFloat
	tCode
	tString
	tRaw
	tInclude
)

type token struct {
	kind   tokenKind
	pos    schema.Pos
	text   string // of a string, without its final NUL
	number uint64 // of a float, its bits
}

func (t token) is(word string) bool { return t.kind == tSymbol && t.text == word }

var keywords = map[string]bool{
	"enum": true, "resource": true, "array": true, "message": true, "archive": true,
	"type": true, "import": true, "true": true, "false": true,
}

const (
	blanks    = " \t\r\n\f"
	digits    = "0123456789"
	hexDigits = digits + "abcdefABCDEF"
	letters   = "_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

// IsIdentifier reports whether a name is one in C.
func IsIdentifier(name string) bool { return syntax.IsName(name) }

// IsKeyword reports whether an identifier is reserved.
func IsKeyword(name string) bool { return keywords[name] }

// span returns how many of the first bytes of text are in a set.
func span(text, set string) int {
	return len(text) - len(strings.TrimLeft(text, set))
}

// A scanner reads one file. As in rc, the longest match wins.
type scanner struct {
	*parser
	syntax.Cursor
}

func (s *scanner) skipBlanks() {
	for {
		s.At += span(s.Rest(), blanks)
		rest := s.Rest()
		switch {
		case strings.HasPrefix(rest, "//"):
			s.SkipTo("\n")
		case strings.HasPrefix(rest, "/*"):
			s.At += 2
			if opening := s.Since(s.At - 2); !s.SkipTo("*/") {
				s.stop(opening, "forgot to close /*..*/ comment")
			}
			s.At += 2
		default:
			return
		}
	}
}

func (s *scanner) scan() (t token) {
	s.skipBlanks()
	start := s.At
	rest := s.Rest()
	switch {
	case rest == "":
		// The caret stands after the last token, not on an empty line.
		end := len(strings.TrimRight(s.Source.Text, blanks))
		return token{pos: s.Source.Range(end, end)}
	case syntax.IsLetter(rest[0]):
		t = token{kind: tName, text: s.Word()}
		if keywords[t.text] {
			t.kind = tSymbol
		}
	case span(strings.TrimPrefix(rest[:min(len(rest), 2)], "."), digits) > 0:
		t = s.numeral()
	case rest[0] == '\'':
		t = token{kind: tInteger, number: s.characters()}
	case rest[0] == '"':
		t = token{kind: tString, text: s.joined(`"`, s.stringPart)}
	case strings.HasPrefix(rest, `$"`):
		t = token{kind: tRaw, text: s.joined(`$"`, s.rawPart)}
	case rest[0] == '#':
		t = s.hash()
	case span(rest[:1], "{}[](),;=-+*/%^|&~") > 0:
		t = token{kind: tSymbol, text: rest[:1]}
		s.At++
	case rest[0] >= 0x80 || rest[0] == 0:
		s.stop(s.Since(start), "the byte %#02x can stand only in a string or a comment; rc would ignore the rest of the script",
			rest[0])
	default:
		s.stop(s.Since(start), "syntax error: unexpected %q", rest[0])
	}
	t.pos = s.Since(start)
	return t
}

// prefixed takes a prefix, in either case, and up to most digits, if there is one.
func (s *scanner) prefixed(prefix, set string, most, base int) (n uint64, ok bool) {
	rest := s.Rest()
	if len(rest) < len(prefix) || !strings.EqualFold(rest[:len(prefix)], prefix) {
		return 0, false
	}
	rest = rest[len(prefix):]
	length := span(rest[:min(len(rest), most)], set)
	if length > 0 {
		s.At += len(prefix) + length
	}
	n, _ = strconv.ParseUint(rest[:length], base, 64) // too many digits give the largest number, as in rc
	return n, length > 0
}

func (s *scanner) numeral() token {
	const mostOctal = 1 + 24
	if n, ok := s.prefixed("0x", hexDigits, 16, 16); ok {
		return token{kind: tInteger, number: n}
	}
	if n, ok := s.prefixed("0b", "01", 64, 2); ok {
		return token{kind: tInteger, number: n}
	}
	rest := s.Rest()
	whole := span(rest, digits)
	end := whole
	if strings.HasPrefix(rest[end:], ".") {
		end += 1 + span(rest[end+1:], digits)
	}
	if end < len(rest) && rest[end]|0x20 == 'e' {
		power := end + 1 + min(span(rest[end+1:], "+-"), 1)
		if n := span(rest[power:], digits); n > 0 {
			end = power + n
		}
	}
	if end > whole {
		s.At += end
		x, _ := strconv.ParseFloat(rest[:end], 64) // too large a one is infinite
		return token{kind: tFloat, number: math.Float64bits(x)}
	}
	base := 10
	if rest[0] == '0' && whole <= mostOctal && span(rest, digits[:8]) == whole {
		base = 8
	}
	n, _ := s.prefixed("", digits, whole, base)
	return token{kind: tInteger, number: n}
}

// characters reads a four-character code, whose bytes rc takes as signed.
func (s *scanner) characters() uint64 {
	rest := s.Rest()
	if len(rest) < 6 || rest[5] != '\'' || strings.Contains(rest[:5], "\n") {
		s.stop(s.Since(s.At), "syntax error: a code in single quotes has exactly four bytes")
	}
	s.At += 6
	var code int32
	for i, b := range []byte(rest[1:5]) {
		code |= int32(int8(b)) << (24 - 8*i)
	}
	return uint64(code)
}

// hash reads a type code or an #include.
func (s *scanner) hash() token {
	start := s.At
	s.At++
	if strings.HasPrefix(s.Rest(), "'") {
		return token{kind: tCode, number: s.characters()}
	}
	if n, ok := s.prefixed("0x", hexDigits, 8, 16); ok {
		return token{kind: tCode, number: n}
	}
	if n, ok := s.prefixed("", digits, math.MaxInt, 10); ok {
		return token{kind: tCode, number: n}
	}
	directive := s.Rest()[:span(s.Rest(), letters)]
	s.At += len(directive)
	if directive == "" {
		s.stop(s.Since(start), "syntax error: a type code is written as #'abcd', #200 or #0xc8")
	} else if directive != "include" {
		s.stop(s.Since(start), "syntax error: the only directive is #include; "+
			"run the C preprocessor first, as in: cpp -P x.rdef | bdec rc -o x -")
	}
	gap := span(s.Rest(), " \t")
	quoted, opened := strings.CutPrefix(s.Rest()[gap:], `"`)
	name, _, closed := strings.Cut(quoted, `"`)
	length := len(name)
	name = strings.TrimLeft(name, " \t")
	if gap == 0 || !opened || !closed || name == "" || strings.ContainsAny(name, " \t\n") {
		s.stop(s.Since(start), `error in include statement: it is written #include "name", with no blank in the name`)
	}
	s.At += gap + length + 2
	return token{kind: tInclude, text: name}
}

// joined reads literals that only white space separates.
func (s *scanner) joined(opening string, part func(dst []byte, start int) []byte) string {
	var all []byte
	for {
		s.At += len(opening)
		all = part(all, s.At-len(opening))
		gap := span(s.Rest(), blanks)
		if gap == 0 || !strings.HasPrefix(s.Rest()[gap:], opening) {
			return string(all)
		}
		s.At += gap
	}
}

func (s *scanner) rawPart(dst []byte, start int) []byte {
	written := s.Rest()[:span(s.Rest(), hexDigits)]
	s.At += len(written)
	switch {
	case s.Rest() == "" || s.Rest()[0] == '\n' || strings.HasPrefix(s.Rest(), "\r\n"):
		s.stop(s.Since(start), "raw data not terminated")
	case s.Rest()[0] != '"':
		s.stop(s.Since(s.At), "invalid character in raw data")
	case len(written)%2 == 1:
		s.stop(s.Since(start), "number of characters must be even")
	}
	s.At++
	dst, _ = hex.AppendDecode(dst, []byte(written))
	return dst
}

func (s *scanner) stringPart(dst []byte, start int) []byte {
	for {
		rest := s.Rest()
		switch {
		case rest == "" || rest[0] == '\n' || rest == `\` || strings.HasPrefix(rest, "\\\n"):
			s.stop(s.Since(start), "string not terminated")
		case rest[0] == '"':
			s.At++
			return dst
		case rest[0] == '\\':
			s.At++
			dst = append(dst, s.escape())
		default:
			s.At++
			dst = append(dst, rest[0])
		}
	}
}

func (s *scanner) escape() byte {
	start := s.At
	for _, form := range [...]struct {
		prefix, set  string
		digits, base int
	}{{"0x", hexDigits, 2, 16}, {"x", hexDigits, 2, 16}, {"", digits[:8], 3, 8}} {
		if n, _ := s.prefixed(form.prefix, form.set, form.digits, form.base); s.At == start+len(form.prefix)+form.digits {
			return byte(n)
		}
		s.At = start
	}
	c := s.Rest()[0]
	s.At++
	if i := strings.IndexByte("bfnrtv0", c); i >= 0 {
		return "\b\f\n\r\t\v\x00"[i]
	}
	return c
}
