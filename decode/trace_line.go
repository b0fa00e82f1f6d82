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
// after the line, the count of line ends so far, and each word's place and
// length, after its value if it is a bit.
type lineScanner struct {
	from, lines term
	first       register
	words       []wordScanner
	syntaxes    []schema.Syntax // the words', for quick
	reach       uint64          // the most bytes that it looks at
}

type wordScanner struct {
	syntax  schema.Syntax
	at      register // counts from the scanner's first
	literal []byte
}

func (t *tracer) line(b *schema.Block, e env) {
	s := &lineScanner{from: t.pos, lines: t.lines}
	starts, used := make([]register, len(b.Items)), 2
	for i, item := range b.Items {
		w := &item.(*schema.Field).Word
		used += int(schema.Truth(w.Syntax == schema.BitWord))
		starts[i] = register(used)
		literals := splitWords([]byte(w.Literal))
		if w.Syntax == schema.Verbatim {
			s.reach = traceSpan // quick has no literals
		} else {
			literals = [][]byte{nil}
		}
		for _, literal := range literals {
			s.words, s.syntaxes = append(s.words, wordScanner{w.Syntax, register(used), literal}), append(s.syntaxes, w.Syntax)
			used, s.reach = used+2, s.reach+9
		}
	}
	s.first = t.fresh(used)
	t.write(instr{op: opLine, line: s})
	for i, item := range b.Items {
		at := s.first + starts[i]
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

// quick matches a line of short words that single blanks part, and plain numbers.
// It takes eight bytes at once, so that no branch has to guess a word's length.
func (s *lineScanner) quick(r *registers, data []byte) bool {
	i, next, after := s.from.in(r), s.first+2, uint64(' ')
	if i+s.reach > uint64(len(data)) || data[i] == byteOrderMark[0] {
		return false
	}
	for _, syntax := range s.syntaxes {
		text := (*[8]byte)(data[i : i+8])
		w := binary.LittleEndian.Uint64(text[:])
		ends := (w - '!'*lowBits) &^ w & highBits
		inside := (ends&-ends)>>7 - 1
		if after != ' ' && after != '\t' || int64(inside) <= 0 {
			return false
		}
		n := uint64(bits.TrailingZeros64(ends|1<<63) >> 3)
		if syntax != schema.AnyWord {
			others := ((w ^ '0'*lowBits) + 0x76*lowBits | w) & highBits & inside
			switch syntax {
			case schema.BitWord:
				r[next], next, others = w&1, next+1, w&inside&^1^'0'
			case schema.FractionWord:
				// One byte that is not the first may be a point, and the first a minus.
				points := ^((w ^ '.'*lowBits) + 0x7f*lowBits | w) & others &^ 0x80
				others &^= points & -points
			}
			if others != 0 && (others != 0x80 || byte(w) != '-' || inside == 0xff || syntax == schema.BitWord || byte(w>>8) == '.') {
				return false
			}
		}
		r[next], r[next+1], next = i, n, next+2
		after, i = uint64(text[n&7]), i+n+1
	}
	if after == '\r' && data[i] == '\n' {
		i++
	} else if after != '\n' && after != '\r' {
		return false
	}
	r[s.first], r[s.first+1] = i, s.lines.in(r)+1
	return true
}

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
	for _, word := range s.words {
		start, next := i, s.first+word.at
		for i < len(data) && data[i] > ' ' {
			i++
		}
		if m.traces.short = i == len(data); i == start || i == len(data) || !word.accepts(data[start:i]) {
			return false
		}
		if r[next], r[next+1] = uint64(start), uint64(i-start); word.syntax == schema.BitWord {
			r[next-1] = uint64(data[start] & 1)
		}
		for i+1 < len(data) && (data[i] == ' ' || data[i] == '\t') {
			i++
		}
	}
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

func (s wordScanner) accepts(word []byte) bool {
	return s.syntax.Accepts(word) && (s.literal == nil || bytes.Equal(word, s.literal))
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
		ifZero, ifOne := CompareWords(c, []byte("0"), []byte(literal.Text)), CompareWords(c, []byte("1"), []byte(literal.Text))
		if ifZero == ifOne {
			return constant(ifOne)
		}
		bit := term{reg: word.at.reg - 1}
		if ifZero == 1 {
			return t.binary(schema.Equal, bit, term{})
		}
		return bit
	}
	return t.compute(func(m *machine, r *registers, data []byte) (uint64, bool) {
		return CompareWords(c, x(m, r, data), y(m, r, data)), true
	})
}

func (t *tracer) count(c *schema.Count, e env) term {
	word, _ := t.operand(c.X, e)
	return t.compute(func(m *machine, r *registers, data []byte) (uint64, bool) { return parseCount(word(m, r, data)) })
}
