package decode

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"bdec/schema"
)

// A tracedWord is where a word lies in the element.
type tracedWord struct {
	at, length term
	syntax     schema.Syntax
}

// A lineScanner matches a line in one instruction. Its registers are the place
// after the line, the count of line ends so far, and each word's place and length.
type lineScanner struct {
	from, lines term
	first       register
	words       []wordScanner
}

type wordScanner struct {
	syntax  schema.Syntax
	literal []byte
}

func (t *tracer) line(b *schema.Block, e env) {
	s := &lineScanner{from: t.pos, lines: t.lines}
	starts := make([]int, len(b.Items))
	for i, item := range b.Items {
		w := &item.(*schema.Field).Word
		if starts[i] = len(s.words); w.Syntax != schema.Verbatim {
			s.words = append(s.words, wordScanner{syntax: w.Syntax})
		}
		for _, literal := range splitWords([]byte(w.Literal)) {
			s.words = append(s.words, wordScanner{w.Syntax, literal})
		}
	}
	s.first = t.fresh(2 + 2*len(s.words))
	t.write(instr{op: opCall, call: s.scan})
	for i, item := range b.Items {
		at := s.first + register(2+2*starts[i])
		t.word = tracedWord{term{reg: at}, term{reg: at + 1}, item.(*schema.Field).Word.Syntax}
		t.items(b.Items[i:i+1], e)
	}
	t.pos, t.lines = term{reg: s.first}, term{reg: s.first + 1}
	t.isPlace[s.first], t.least[s.first] = true, 1
}

func (t *tracer) wordLeaf(f *schema.Field, k key, s *traceSlot) *Node {
	n := t.p.wordNode(f, k)
	locate(n, t.word.at)
	n.Length, s.word = int(t.word.length.reg)+1, t.word
	return n
}

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// scan leaves the rare blanks, and a last line with no end, to the careful way.
func (s *lineScanner) scan(m *machine, r *registers, data []byte) bool {
	i, lines := int(s.from.in(r)), s.lines.in(r)+1
	for ; i+1 < len(data) && data[i] <= ' '; i++ {
		switch c := data[i]; {
		case c == '\n' || c == '\r' && data[i+1] != '\n':
			lines++
		case c != ' ' && c != '\t' && c != '\r':
			return false
		}
	}
	if bytes.HasPrefix(data[i:], []byte(byteOrderMark)) {
		return false
	}
	next := s.first + 2
	for k := range s.words {
		// Eight bytes at once, so that no branch has to guess a short word's length.
		w := binary.LittleEndian.Uint64(data[i : i+8])
		n := bits.TrailingZeros64((w-'!'*lowBits)&^w&highBits) >> 3
		for n >= 8 && i+n < len(data) && data[i+n] > ' ' {
			n++
		}
		if i+n+1 >= len(data) {
			return s.ends(m, r, data, i, n, k, lines)
		}
		if word := &s.words[k]; n == 0 || word.syntax != schema.AnyWord && !word.accepts(w, data[i:i+n]) {
			return false
		}
		r[next], r[next+1], next = uint64(i), uint64(n), next+2
		for i += n; i+1 < len(data) && (data[i] == ' ' || data[i] == '\t'); {
			i++
		}
	}
	return s.end(m, r, data, i, lines)
}

// ends deals with a word that reaches the last byte in memory.
func (s *lineScanner) ends(m *machine, r *registers, data []byte, i, n, k int, lines uint64) bool {
	if i+n >= len(data) {
		m.traces.short = true
		return false
	}
	word, next := &s.words[k], s.first+register(2+2*k)
	r[next], r[next+1] = uint64(i), uint64(n)
	return n > 0 && k == len(s.words)-1 && word.accepts(0, data[i:i+n]) && s.end(m, r, data, i+n, lines)
}

func (s *lineScanner) end(m *machine, r *registers, data []byte, i int, lines uint64) bool {
	switch c := data[i]; {
	case c == '\n':
	case i+1 == len(data):
		m.traces.short = true
		return false
	case c != '\r':
		return false
	case data[i+1] == '\n':
		i++
	}
	r[s.first], r[s.first+1] = uint64(i+1), lines
	return true
}

// accepts takes the word's first eight bytes too, or else 0.
func (s *wordScanner) accepts(w uint64, word []byte) bool {
	if n := uint(len(word)); n <= 8 && s.syntax.IsNumber() {
		others := ((w ^ '0'*lowBits) + 0x76*lowBits | w) & highBits << ((64 - 8*n) & 63)
		points := ((w ^ '.'*lowBits) + 0x7f*lowBits | w) & highBits << ((64 - 8*n) & 63)
		switch s.syntax {
		case schema.BitWord:
			return n == 1 && word[0]|1 == '1'
		case schema.FractionWord:
			// There is at most one byte that is no digit, and it is a point.
			if others&(others-1)|others&points == 0 && n > 1 {
				return true
			}
		}
		if others == 0 {
			return true
		}
	}
	if s.syntax == schema.Verbatim {
		return bytes.Equal(word, s.literal)
	}
	return s.syntax.Accepts(word)
}

// A wordSource gives an operand while a trace runs; nil is a missing word.
type wordSource func(m *machine, r *registers, data []byte) []byte

// operand also returns the word, if it is in the element.
func (t *tracer) operand(x schema.Expr, e env) (wordSource, *tracedWord) {
	switch x := x.(type) {
	case *schema.Text:
		text := append([]byte{}, x.Text...)
		return func(*machine, *registers, []byte) []byte { return text }, nil
	case *schema.Ref:
		s, _, outside := t.find(x)
		if s != nil {
			w := s.word
			return func(_ *machine, r *registers, data []byte) []byte { return data[w.at.in(r):][:w.length.in(r)] }, &w
		}
		if !outside {
			return t.operand(x.Else, e)
		}
	}
	number := t.expr(x, e)
	return func(m *machine, r *registers, _ []byte) []byte { return m.wordText(number.in(r)) }, nil
}

func (t *tracer) compare(c *schema.Compare, e env) term {
	x, word := t.operand(c.X, e)
	y, _ := t.operand(c.Y, e)
	if literal, ok := c.Y.(*schema.Text); ok && word != nil && word.syntax == schema.BitWord {
		ifZero, ifOne := compareWords(c, []byte("0"), []byte(literal.Text)), compareWords(c, []byte("1"), []byte(literal.Text))
		if ifZero == ifOne {
			return constant(ifOne)
		}
		bit := t.load(word.at, 1, false, false, 0, 1)
		if ifZero == 1 {
			return t.binary(schema.Equal, bit, term{})
		}
		return bit
	}
	return t.compute(func(m *machine, r *registers, data []byte) (uint64, bool) {
		return compareWords(c, x(m, r, data), y(m, r, data)), true
	})
}

func (t *tracer) count(c *schema.Count, e env) term {
	word, _ := t.operand(c.X, e)
	return t.compute(func(m *machine, r *registers, data []byte) (uint64, bool) { return parseCount(word(m, r, data)) })
}
