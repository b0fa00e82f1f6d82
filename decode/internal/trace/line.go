package trace

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"bdec/internal/textenc"
	"bdec/schema"
)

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

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// quick matches a line of short words that single blanks part, and plain numbers.
// It takes eight bytes at once, so that no branch has to guess a word's length.
func (s *lineScanner) quick(r *registers, data []byte) bool {
	i := s.from.in(r)
	next := s.first + 2
	after := uint64(' ') // the character after the latest word
	if i+s.reach > uint64(len(data)) || data[i] == textenc.Mark[0] {
		return false
	}
	for _, syntax := range s.syntaxes {
		text := (*[8]byte)(data[i : i+8])
		w := binary.LittleEndian.Uint64(text[:])
		ends := (w - '!'*lowBits) &^ w & highBits // flags the blanks and controls
		inside := (ends&-ends)>>7 - 1             // masks the word
		if after != ' ' && after != '\t' || int64(inside) <= 0 {
			return false
		}
		n := uint64(bits.TrailingZeros64(ends|1<<63) >> 3)
		if syntax != schema.AnyWord {
			others := ((w ^ '0'*lowBits) + 0x76*lowBits | w) & highBits & inside // flags what is no digit
			switch syntax {
			case schema.BitWord:
				r[next] = w & 1
				next++
				others = w&inside&^1 ^ '0'
			case schema.FractionWord:
				// One byte that is not the first may be a point, and the first a minus.
				points := ^((w ^ '.'*lowBits) + 0x7f*lowBits | w) & others &^ 0x80
				others &^= points & -points
			}
			if others != 0 {
				startsWithMinus := others == 0x80 && byte(w) == '-'
				if !startsWithMinus || inside == 0xff || byte(w>>8) == '.' || syntax == schema.BitWord {
					return false
				}
			}
		}
		r[next], r[next+1] = i, n
		next += 2
		after = uint64(text[n&7])
		i += n + 1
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
func (s *lineScanner) scan(t *Tracer, r *registers, data []byte) bool {
	i, lines := int(s.from.in(r)), s.lines.in(r)+1
	for ; i+1 < len(data) && data[i] <= ' '; i++ {
		switch c := data[i]; {
		case c == '\n' || c == '\r' && data[i+1] != '\n':
			lines++
		case c != ' ' && c != '\t' && c != '\r':
			return false
		}
	}
	if bytes.HasPrefix(data[i:], []byte(textenc.Mark)) {
		return false
	}
	for _, word := range s.words {
		start, next := i, s.first+word.at
		for i < len(data) && data[i] > ' ' {
			i++
		}
		t.wantsInput = i == len(data)
		if i == start || i == len(data) || !word.accepts(data[start:i]) {
			return false
		}
		r[next], r[next+1] = uint64(start), uint64(i-start)
		if word.syntax == schema.BitWord {
			r[next-1] = uint64(data[start] & 1)
		}
		for i+1 < len(data) && (data[i] == ' ' || data[i] == '\t') {
			i++
		}
	}
	switch c := data[i]; {
	case c == '\n':
	case i+1 == len(data):
		t.wantsInput = true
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
