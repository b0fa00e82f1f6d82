package emit

import (
	"encoding/binary"
	"iter"

	"bdec/schema"
)

// A dialect is how a format writes values.
type dialect struct {
	lead  string // before a value that needs no care
	quote string // around such a value if it is a string: nothing, or one or two `"`

	asWritten bool // a number that is text already keeps its spelling

	special [3][4]uint64 // the ASCII characters, beside controls, that need care; see specials
	wary    [256]bool    // what needs care as a text's first character
	formula [256]bool    // what, there, makes a spreadsheet run the text
	// appendText writes any UTF-8, with what goes around it.
	appendText func(d *dialect, dst, text []byte) []byte
	// wrap says how to write a long text just as appendText would.
	wrap func(d *dialect, pieces iter.Seq[[]byte]) wrapping

	disarmed bool // a formula has been met, so a dialect that has any is for one thread
}

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// specials repeats each character in every byte of a vector.
func specials(a, b, c byte) (all [3][4]uint64) {
	for i, special := range [...]byte{a, b, c} {
		word := lowBits * uint64(special)
		all[i] = [...]uint64{word, word, word, word}
	}
	return all
}

// odd flags, in its top bit, the first byte of w that is not plain ASCII. Later
// bytes may be flagged falsely.
func (d *dialect) odd(w uint64) uint64 {
	s := &d.special
	return (w | (w - lowBits*' ') | ((w ^ s[0][0]) - lowBits) | ((w ^ s[1][0]) - lowBits) | ((w ^ s[2][0]) - lowBits)) & highBits
}

// plainPrefix returns how much of text is ASCII that needs no care.
func (d *dialect) plainPrefix(text []byte) int {
	i := 0
	for ; i+8 <= len(text); i += 8 {
		if d.odd(binary.LittleEndian.Uint64(text[i:])) != 0 {
			break
		}
	}
	for i < len(text) && d.odd(uint64(text[i]))&0x80 == 0 {
		i++
	}
	return i
}

// disarm appends what keeps a spreadsheet from running text as a formula. A
// negative number is none.
func (d *dialect) disarm(dst, text []byte) []byte {
	if len(text) > 0 && d.formula[text[0]] && !isNegativeNumber(text) {
		d.disarmed = true
		return append(dst, '\'')
	}
	return dst
}

func isNegativeNumber(text []byte) bool {
	n, ok := schema.SplitNumber(text)
	return ok && n.Negative
}

// isC1 reports whether UTF-8 starts with one of the controls from U+0080 on.
func isC1(text []byte) bool { return len(text) > 1 && text[0] == 0xc2 && text[1] < 0xa0 }

// AppendRaw appends UTF-8 as it is, unless a terminal would act on it.
func (o *Options) AppendRaw(dst, text []byte) []byte {
	if !o.Terminal {
		return append(dst, text...)
	}
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case isC1(text[i:]):
			i++
			fallthrough
		case c < ' ' && c != '\t' && c != '\n' || c == 0x7f:
			dst = appendJSONEscape(dst, text[i])
		default:
			dst = append(dst, c)
		}
	}
	return dst
}
