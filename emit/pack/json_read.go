package pack

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"unicode/utf8"

	"bdec/schema"
)

// A jsonReader parses one value after another, and allocates nothing for each.
// encoding/json would take four times as long as all the rest of encoding.
type jsonReader struct {
	document
	r          io.Reader // or nil
	beforeRead func()
	onLarge    func() // or nil; see Options
	limit      int    // on a value's text
	err        error  // from r
	at, start  int    // in text: the next byte, and the current value
	line       uint32
	firstLine  uint32
	indent     int // the blanks at the start of that line
	skipping   bool
}

const readSize = 64 << 10

// A syntaxError unwinds the parser.
type syntaxError string

func (e syntaxError) Error() string { return string(e) }

func newJSONReader(r io.Reader, limit uint64) *jsonReader {
	return &jsonReader{r: r, limit: int(min(limit, math.MaxInt32-4*readSize)), line: 1, beforeRead: func() {}}
}

// more reads on, and keeps all offsets.
func (r *jsonReader) more() bool {
	if r.err != nil || r.r == nil {
		return false
	}
	if len(r.text)-r.start > r.limit {
		r.failf("the record is longer than the limit of %d bytes (--max-record)", r.limit)
	}
	r.beforeRead()
	r.text = grown(r.text, readSize, r.onLarge)
	var n int
	n, r.err = io.ReadAtLeast(r.r, r.text[len(r.text):][:readSize], 1)
	r.text = r.text[:len(r.text)+n]
	return n > 0
}

// forget drops what has been parsed, if that is worth a move.
func (r *jsonReader) forget() {
	if r.at >= readSize/2 && r.at >= 8*(len(r.text)-r.at) {
		r.text, r.at = append(r.text[:0], r.text[r.at:]...), 0
	}
	r.start = r.at
}

const endOfInput = -1

func (r *jsonReader) peek() int {
	if r.at < len(r.text) || r.more() {
		return int(r.text[r.at])
	}
	return endOfInput
}

// space returns the next byte that is no blank.
func (r *jsonReader) space() int {
	if r.at < len(r.text) && r.text[r.at] > ' ' {
		return int(r.text[r.at])
	}
	for line := r.line; ; r.at++ {
		c := r.peek()
		switch c {
		case '\n':
			r.line++
		case '\r':
			if r.at++; r.peek() != '\n' {
				r.line++
			}
			r.at--
		case ' ', '\t':
		default:
			return c
		}
		if len(r.nodes) == 1 {
			if c != ' ' && c != '\t' {
				r.indent = 0
			} else if r.line != line || r.firstLine == 0 {
				r.indent++
			}
			r.forget()
		}
	}
}

func (r *jsonReader) has(prefix string) bool {
	for i := range len(prefix) {
		if r.at+i == len(r.text) && !r.more() || r.text[r.at+i] != prefix[i] {
			return false
		}
	}
	r.at += len(prefix)
	return true
}

func (r *jsonReader) failf(format string, args ...any) {
	panic(syntaxError(fmt.Sprintf(format, args...)))
}

func (r *jsonReader) expected(what string) {
	if r.peek() == endOfInput {
		r.failf("expected %s, and the input ends", what)
	}
	c, _ := utf8.DecodeRune(r.text[r.at:])
	r.failf("expected %s, not %q", what, c)
}

// next returns a value that lasts until the next call, io.EOF, a syntaxError, or the reader's own error.
func (r *jsonReader) next() (v value, err error) {
	defer func() {
		switch e := recover().(type) {
		case nil:
		case syntaxError:
			if err, r.skipping = e, true; r.err != nil && !errors.Is(r.err, io.EOF) {
				err = r.err
			}
		default:
			panic(e)
		}
	}()
	r.nodes, r.unescaped = append(r.nodes[:0], node{}), r.unescaped[:0]
	if r.skipping {
		r.skip()
	}
	r.forget()
	// Files that are joined have a byte order mark each, and perhaps a Ctrl-Z.
	c := r.space()
	for ; c == 0xef && r.has("\ufeff") || c == 0x1a && r.has("\x1a"); c = r.space() {
		continue
	}
	if r.start, r.firstLine = r.at, r.line; c == endOfInput {
		if r.err == nil {
			return v, io.EOF
		}
		return v, r.err
	}
	r.value(span{}, 0)
	return value{&r.document, 1}, nil
}

// skip moves from the start of a broken value to the next line that may start another:
// one that is indented no further.
func (r *jsonReader) skip() {
	r.at, r.line, r.skipping = r.start, r.firstLine, false
	first := r.peek()
	for blanks, before := -1, 0; ; r.at++ {
		r.forget()
		c := r.peek()
		switch {
		case c == endOfInput || 0 <= blanks && blanks <= r.indent && (c == '{' || first != '{' && first != '<' && c > ' '):
			r.indent = blanks
			return
		case c == '\r' || c == '\n':
			blanks, r.line = 0, r.line+uint32(schema.Truth(c == '\r' || before != '\r'))
		case blanks >= 0 && (c == ' ' || c == '\t'):
			blanks++
		default:
			blanks = -1
		}
		before = c
	}
}

func (r *jsonReader) value(key span, depth int) {
	c, i := r.space(), len(r.nodes)
	r.nodes = append(r.nodes, node{key: key, line: r.line})
	var text span
	kind, from := aNumber, r.at
	switch {
	case c == '"':
		kind, text = aString, r.string()
	case c == '-' || '0' <= c && c <= '9':
		text = r.number()
	case c == '{' || c == '[':
		if kind = anArray; c == '{' {
			kind = anObject
		}
		text = r.container(c+'}'-'{', depth)
	case r.has("null"):
		kind = aNull
	case r.has("true"), r.has("false"):
		kind, text = aBool, span{int32(from), int32(r.at - from)}
	case c == '<' && depth == 0:
		r.failf("this is XML, and encode reads NDJSON; decode with -o ndjson")
	default:
		r.expected("a JSON value")
	}
	r.nodes[i].kind, r.nodes[i].text = kind, text
}

func (r *jsonReader) container(closer, depth int) (members span) {
	if depth > 3*schema.MaxNesting {
		r.failf("values nest more than %d deep, which is the limit", 3*schema.MaxNesting)
	}
	own, start, unescaped := len(r.nodes)-1, r.at, len(r.unescaped)
	r.at++
	for last := 0; members.size > 0 || r.space() != closer; r.at++ {
		var key span
		if closer == '}' {
			if r.space() != '"' {
				r.expected("a member's name in double quotes")
			}
			if key = r.string(); r.space() != ':' {
				r.expected("a colon")
			}
			r.at++
		}
		i := len(r.nodes)
		if i > mostNodes {
			r.failf("the value has more than %d members outside arrays, which is the limit", mostNodes)
		}
		r.value(key, depth+1)
		switch {
		case closer == ']' && (r.nodes[own].isLong || len(r.nodes) > mostKeptNodes):
			r.nodes, r.unescaped = r.nodes[:own+1], r.unescaped[:unescaped]
			r.nodes[own].isLong, members.from = true, int32(start)
		case last == 0:
			members.from = int32(i)
		default:
			r.nodes[last].next = int32(i)
		}
		last, members.size = i, members.size+1
		if c := r.space(); c == closer {
			break
		} else if c != ',' {
			r.expected(fmt.Sprintf("a comma or %q", rune(closer)))
		}
	}
	r.at++
	return members
}

func (r *jsonReader) number() span {
	from, plain := r.at, true
	for r.at++; ; r.at++ {
		text, at := r.text, r.at
		for at < len(text) && text[at]-'0' <= 9 {
			at++
		}
		r.at = at
		if c := r.peek(); c == '.' || c|0x20 == 'e' || c == '-' || c == '+' {
			plain = false
		} else if c < '0' || c > '9' {
			break
		}
	}
	text := r.text[from:r.at]
	if digits := bytes.TrimPrefix(text, []byte("-")); (!plain || len(digits) == 0 || digits[0] == '0' && len(digits) > 1) && !isNumber(digits) {
		r.failf("%.40s is no JSON number", text)
	}
	return span{int32(from), int32(len(text))}
}

// isNumber takes one without its sign.
func isNumber(text []byte) bool {
	n, ok := schema.SplitNumber(text)
	return ok && text[0]-'0' <= 9 && (text[0] != '0' || len(text) == 1 || text[1]-'0' > 9) && n.Point == (len(n.Fraction) > 0)
}

// oddBytes marks the first quote, backslash, control or byte above ASCII in a word, and perhaps later bytes.
func oddBytes(w uint64) uint64 {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	return (((w ^ '"'*ones) - ones) | ((w ^ '\\'*ones) - ones) | (w - ' '*ones) | w) & highs
}

func (r *jsonReader) string() span {
	from, escaped, high := r.at+1, false, false
	for r.at++; ; r.at++ {
		for r.at+8 <= len(r.text) {
			odd := oddBytes(binary.LittleEndian.Uint64(r.text[r.at:]))
			if r.at += bits.TrailingZeros64(odd) / 8; odd != 0 {
				break
			}
		}
		switch c := r.peek(); {
		case c == '"':
			r.at++
			if text := r.text[from : r.at-1]; escaped || high && !utf8.Valid(text) {
				return r.unescape(text)
			}
			return span{int32(from), int32(r.at - 1 - from)}
		case c == '\\':
			if r.at, escaped = r.at+1, true; r.peek() < ' ' {
				r.expected("an escape")
			}
		case c < ' ':
			r.expected("the end of the string")
		default:
			high = high || c >= 0x80
		}
	}
}
