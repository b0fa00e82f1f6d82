package be

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// A scanner cuts one text into tokens.
type scanner struct {
	log    *schema.Diagnostics
	text   string
	locate func(start, end int) schema.Pos
	quoted bool // the text is a string's, and so holds no directives

	at       int
	newLine  bool // a line has begun since the last token
	skipping bool // in a branch that is not taken, where nothing is a fault
}

func (s *scanner) fault(start, end int, message string) {
	if !s.skipping {
		s.log.Errorf(s.locate(start, end), "%s", message)
	}
}

// punctuation lists longer marks before their prefixes.
var punctuation = strings.Fields("{ } ( ) [ ] ; , : ? ` ... . -> >>> >> << >= <= == != && || ^^ + - * / % ~ ! < > & | ^ =")

func (s *scanner) scan() token {
	s.skipBlanks()
	start := s.at
	t := token{startsLine: s.newLine}
	s.newLine = false
	if s.at == len(s.text) {
		// Point just after the last text, not at an empty line.
		start = len(strings.TrimRight(s.text, " \t\n"))
		t.pos = s.locate(start, start)
		return t
	}
	s.classify(&t)
	t.pos = s.locate(start, s.at)
	return t
}

func (s *scanner) classify(t *token) {
	switch c := s.text[s.at]; {
	case syntax.IsDigit(c):
		s.number(t)
	case syntax.IsLetter(c):
		t.kind = tName
		t.text = s.word()
	case c == '"':
		t.kind = tString
		t.text, _ = s.literal()
	case c == '\'':
		s.character(t)
	case c == '@':
		s.hexBuffer(t)
	case c == '$' && !s.quoted:
		s.at++
		t.kind = tDirective
		t.text = s.word()
	default:
		t.kind = tPunct
		t.text = syntax.Mark(s.text[s.at:], punctuation)
		s.at += len(t.text)
		if t.text == "" {
			s.stray(t)
		}
	}
}

func (s *scanner) word() string {
	word := syntax.Word(s.text[s.at:])
	s.at += len(word)
	return word
}

func (s *scanner) restOfLine() string {
	line, _, _ := strings.Cut(s.text[s.at:], "\n")
	s.at += len(line)
	return line
}

// moreOnLine reports whether another token stands on the current line.
func (s *scanner) moreOnLine() bool {
	s.skipBlanks()
	return !s.newLine && s.at < len(s.text)
}

func (s *scanner) skipBlanks() {
	for s.at < len(s.text) {
		rest := s.text[s.at:]
		switch r, size := decodeRune(rest); {
		case r == '\n':
			s.at++
			s.newLine = true
		case r == ' ', '\t' <= r && r <= '\r', r == '\ufeff':
			s.at += size
		case r >= utf8.RuneSelf && (unicode.Is(unicode.Zs, r) || r == '\u200b'):
			s.fault(s.at, s.at+size, "this is a no-break or other special space; retype it as a plain one")
			s.at += size
		case strings.HasPrefix(rest, "//"):
			s.restOfLine()
		case strings.HasPrefix(rest, "/*"):
			s.blockComment()
		case r == '\\' && continuation(rest) > 0:
			s.at += continuation(rest)
		default:
			return
		}
	}
}

func (s *scanner) blockComment() {
	body, _, closed := strings.Cut(s.text[s.at+2:], "*/")
	if !closed {
		// Reported even in a skipped branch, whose $endif it swallows.
		s.log.Errorf(s.locate(s.at, s.at+2), "this comment is never closed")
		s.at = len(s.text)
		return
	}
	s.at += len(body) + 4
	s.newLine = s.newLine || strings.Contains(body, "\n")
}

// decodeRune also knows the marks that word processors write in Windows-1252.
func decodeRune(text string) (r rune, size int) {
	switch c := text[0]; c {
	case 0x91, 0x92, 0x93, 0x94:
		return []rune("‘’“”")[c-0x91], 1
	case 0xa0:
		return '\u00a0', 1
	}
	return utf8.DecodeRuneInString(text)
}

// stray reports a character that starts no token.
func (s *scanner) stray(t *token) {
	start := s.at
	r, size := decodeRune(s.text[s.at:])
	s.at += size
	t.kind = tInvalid
	switch r {
	case '“', '”', '„':
		s.fault(start, s.at, `this is a typographic quote; retype it as a plain "`)
		t.kind = tString
		t.text = s.through(`“”"`)
	case '‘', '’':
		s.fault(start, s.at, "this is a typographic quote; retype it as a plain '")
		t.kind = tNumber
		t.text = s.through("‘’'")
		t.value = 1
	case '–', '—', '−':
		s.fault(start, s.at, "this is a typographic dash; retype it as a plain -")
		t.kind, t.text = tPunct, "-"
	case '…':
		s.fault(start, s.at, "this is a typographic ellipsis; retype it as three dots")
		t.kind, t.text = tPunct, "..."
	case '#':
		s.fault(start, s.at, `unexpected "#"; a comment starts with // and a directive with $`)
		s.restOfLine()
	default:
		s.fault(start, s.at, `unexpected character "`+s.text[start:s.at]+`"`)
	}
}

// through returns the text before the first closing mark on this line, and
// moves past the mark.
func (s *scanner) through(closers string) string {
	start := s.at
	for s.at < len(s.text) && s.text[s.at] != '\n' {
		r, size := decodeRune(s.text[s.at:])
		s.at += size
		if strings.ContainsRune(closers, r) {
			return s.text[start : s.at-size]
		}
	}
	return s.text[start:s.at]
}
