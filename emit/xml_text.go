package emit

import (
	"bytes"
	"encoding/xml"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The lead ends the start tag, so that a text can still add an attribute.
var xmlDialect = dialect{lead: ">", special: specials('&', '<', '>'), appendText: appendXMLText, wrap: wrapXML, asWritten: true}

// hexTextLead is the lead of a text that XML cannot carry.
const hexTextLead = ` encoding="hex">`

func appendXMLText(_ *dialect, dst, text []byte) []byte {
	if !fitsXML(text) {
		return appendHex(append(dst, hexTextLead...), text)
	}
	return appendXMLEscaped(append(dst, '>'), text, inElement)
}

// fitsXML reports whether XML 1.0 can carry some UTF-8.
func fitsXML(text []byte) bool {
	return !bytes.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
	})
}

// An xmlPlace is where some text stands.
type xmlPlace uint8

const (
	inElement xmlPlace = iota
	inAttribute
)

func appendXMLEscaped(dst, text []byte, place xmlPlace) []byte {
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '&':
			dst = append(dst, "&amp;"...)
		case c == '<':
			dst = append(dst, "&lt;"...)
		case c == '>':
			dst = append(dst, "&gt;"...)
		case isC1(text[i:]):
			i++
			fallthrough
		case c == '\r' || place == inAttribute && (c == '"' || c < ' '): // a parser would change them
			dst = append(strconv.AppendUint(append(dst, "&#"...), uint64(text[i]), 10), ';')
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

// A tag is an element's start tag without its ">", and its end tag with a line end.
type tag struct{ start, end string }

func newTag(name string) *tag {
	legal := strings.Map(func(r rune) rune {
		if isXMLName("a" + string(r)) {
			return r
		}
		return '_'
	}, name)
	if first, _ := utf8.DecodeRuneInString(legal); legal == "" || !isXMLName(string(first)) {
		legal = "_" + legal
	}
	start := []byte("<" + legal)
	switch {
	case legal == name:
	case fitsXML([]byte(name)):
		start = append(appendXMLEscaped(append(start, ` name="`...), []byte(name), inAttribute), '"')
	default:
		start = append(appendHex(append(start, ` name="`...), []byte(name)), `" name-encoding="hex"`...)
	}
	return &tag{string(start), "</" + legal + ">\n"}
}

// isXMLName goes by encoding/xml, whose rules are those of the strictest
// parsers. A colon would make a namespace prefix.
func isXMLName(s string) bool {
	if last := s[len(s)-1]; last < utf8.RuneSelf {
		mayStart := last == '_' || 'a' <= last|0x20 && last|0x20 <= 'z'
		mayFollow := '0' <= last && last <= '9' || last == '-' || last == '.'
		return mayStart || len(s) > 1 && mayFollow
	}
	_, err := xml.NewDecoder(strings.NewReader("<" + s + "/>")).RawToken()
	return err == nil
}
