package betext

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"bdec/internal/diag"
	"bdec/schema/be"
)

// String returns a text in double quotes: a field's name, a maplet, or a whole expression.
// BE has no way to write a NUL, so that becomes U+FFFD.
func String(text string) string { return quoted(text, '"') }

// Text returns the literal that a typed expression takes for a text.
func Text(text string) string { return quoted(text, '\'') }

func quoted(text string, quote byte) string {
	b := []byte{quote}
	for text != "" {
		_, size := utf8.DecodeRuneInString(text)
		switch char := text[:size]; {
		case char[0] == 0:
			b = utf8.AppendRune(b, utf8.RuneError)
		case char[0] == quote || char[0] == '\\':
			b = append(b, '\\', char[0])
		case diag.Printable(char) == char:
			b = append(b, char...)
		default:
			for _, part := range []byte(char) {
				b = fmt.Appendf(b, `\x%02x`, part)
			}
		}
		text = text[size:]
	}
	return string(append(b, quote))
}

// Field returns how an expression spells the field with some name.
func Field(name string) string {
	if isName(name) && !be.HasMeaning(name) {
		return name
	}
	return "valof " + String(name)
}

func isName(text string) bool { return text != "" && text == nameLike(text) }

// nameLike returns the nearest name to any text.
func nameLike(text string) string {
	name := strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf && isNameByte(byte(r)) {
			return r
		}
		return '_'
	}, text)
	if name == "" || isDigit(name[0]) {
		return "_" + name
	}
	return name
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNameByte(c byte) bool { return c == '_' || isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' }

// Names gives out the names of definitions and maps. The zero value is ready.
type Names struct {
	taken map[string]int // how often each has been asked for
}

// New returns a name that is like the one wanted, has not been given before, and is not `main` or a word of BE.
func (n *Names) New(wanted string) string {
	if n.taken == nil {
		n.taken = map[string]int{}
	}
	base := nameLike(wanted)
	if base == "main" || be.HasMeaning(base) {
		base += "_"
	}
	name := base
	for n.taken[name] > 0 {
		n.taken[base]++
		name = fmt.Sprintf("%s_%d", base, n.taken[base])
	}
	n.taken[name] = 1
	return name
}
