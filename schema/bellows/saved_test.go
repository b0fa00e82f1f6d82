package bellows_test

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// This file saves lines in the ways that editors do, and damages them.

var encodings = []encoding.Encoding{
	encoding.Nop, encoding.Nop, unicode.UTF8BOM, charmap.Windows1252, charmap.Windows1252,
	unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
}

// An editor has one kind of line end, and one of gap between words.
type editor struct {
	*maker
	end, gap string
	isUntidy bool
}

func (e editor) sometimes(choices ...string) string {
	if e.isUntidy && e.oneIn(4) {
		return e.pick(choices...)
	}
	return ""
}

func (e editor) separator() string { return e.pick(strings.Split(e.separators+" ", "")...) }

// ignoredLine is blank, or a comment.
func (e editor) ignoredLine() string {
	if e.comments != nil && e.oneIn(2) {
		return e.pick("", " \t") + e.pick(e.comments...) + e.pick("", " 1 2", " it's café") + e.end
	}
	return e.pick("", " \t", "\f", e.separator()) + e.end
}

func (e editor) text(l line) (text string) {
	for e.isUntidy && !l.isVeryNext && e.oneIn(5) {
		text += e.ignoredLine()
	}
	switch {
	case l.hasColumns:
		text += e.sometimes("\f")
	case l.isVerbatim:
		text += e.sometimes("\f", "  ", "\t")
	default:
		text += e.sometimes("\f", "  ", "\t", strings.Repeat(" ", 70))
	}
	text += strings.Join(l.words, e.gap+e.sometimes("  ", "\t", e.separator()))
	if !l.isVerbatim && !l.endsInRest {
		text += e.sometimes(e.separator())
	}
	return text + e.sometimes(" ", "\t ") + e.end
}

// save leaves half of the files clean.
func (m *maker) save(lines []line) []byte {
	e := editor{maker: m, end: m.pick("\n", "\n", "\r\n", "\r"), isUntidy: m.oneIn(2)}
	e.gap = m.pick(" ", "\t", e.separator(), e.separator())
	var b strings.Builder
	for _, l := range lines {
		b.WriteString(e.text(l))
	}
	text := b.String()
	if len(lines[len(lines)-1].words) > 0 && m.oneIn(3) {
		text = strings.TrimSuffix(text, e.end)
	}
	text += e.sometimes("\x1a", e.end+e.ignoredLine(), e.end+"\x1a\x1a")
	charset := oneOf(m, encodings)
	data, err := charset.NewEncoder().Bytes([]byte(text))
	if err != nil || charset == charmap.Windows1252 && passesForUTF8(data) {
		return []byte(text)
	}
	return data
}

// passesForUTF8 reports whether some bytes of Windows-1252 happen to be a character of UTF-8 too.
func passesForUTF8(data []byte) bool {
	return bytes.ContainsFunc(data, func(c rune) bool { return c >= utf8.RuneSelf && c != utf8.RuneError })
}

func (m *maker) damage(data []byte) []byte {
	data = slices.Clone(data)
	for range 1 + m.IntN(2) {
		at := m.IntN(len(data) + 1)
		switch m.IntN(8) {
		case 0:
			data = data[:at]
		case 1, 2:
			data = slices.Delete(data, at, min(at+1+m.IntN(6), len(data)))
		default:
			stray := m.pick("\n", "\r", "\r\n", " ", "\t", "\f", "\x00", "\x1a", "\xff", "\xc2", "\xb7", "\ufeff", "\n\ufeff",
				`"`, "'", ",", ".", "-", "+", "e", "D", "2", "x", "é", "\n#", "\n%", "\n§", " 1")
			data = slices.Insert(data, at, []byte(stray)...)
		}
	}
	return data
}
