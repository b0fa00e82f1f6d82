package emit

import "encoding/binary"

// A dialect is how a format writes values.
type dialect struct {
	lead  string // before a value that needs no care
	quote string // around such a value if it is a string: `"` or nothing

	special [3]uint64 // the ASCII characters, beside controls, that need care; see specials
	wary    [256]bool // what needs care as a text's first character
	// appendText writes any UTF-8, with what goes around it.
	appendText func(d *dialect, dst, text []byte) []byte
}

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// specials repeats each character in every byte of a word.
func specials(a, b, c byte) [3]uint64 {
	return [...]uint64{lowBits * uint64(a), lowBits * uint64(b), lowBits * uint64(c)}
}

// odd flags, in its top bit, the first byte of w that is not plain ASCII. Later
// bytes may be flagged falsely.
func (d *dialect) odd(w uint64) uint64 {
	s := &d.special
	return (w | (w - lowBits*' ') | ((w ^ s[0]) - lowBits) | ((w ^ s[1]) - lowBits) | ((w ^ s[2]) - lowBits)) & highBits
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
