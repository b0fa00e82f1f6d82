package words

import "bdec/schema"

const windowSize = 64

// A window has a bit for each of so many bytes of a text, which do not start inside a word.
// Only the words before the first line end are in it.
type window struct {
	starts  uint64 // the first byte of each word
	ends    uint64 // the byte after each
	lineEnd uint64 // the first, if there is one
	// doubts has, for each Syntax, a bit in or just after each word that may not fit it.
	doubts [8]uint64
}

// The classes of a byte, which is in any number of them.
const (
	isDigit = 1 << iota
	isBit
	isPoint
	isSign
	isExponent // e or d, in either case
	isLineEnd
	isNUL
	isGap
)

// A classTable has the classes of each byte, and the gaps once more for the assembly.
type classTable struct {
	of [256]uint8
	// gapRows has, for the low half of a byte, a bit for each high half with which it is a gap.
	gapRows [16]uint8
}

func newClassTable(gap *[256]bool) (t classTable) {
	for class, members := range map[uint8]string{
		isDigit: "0123456789", isBit: "01", isPoint: ".", isSign: "+-", isExponent: "eEdD", isLineEnd: "\r\n", isNUL: "\x00",
	} {
		for _, c := range members {
			t.of[c] |= class
		}
	}
	for c, is := range gap {
		if is {
			t.of[c] |= isGap
			t.gapRows[c&15] |= 1 << (c >> 4)
		}
	}
	return t
}

func (t *classTable) classify(w *window, text *[windowSize]byte) {
	if hasVectors {
		classifyInAssembly(t, w, text)
	} else {
		t.classifyPortably(w, text)
	}
}

// classifyPortably is classify in Go.
func (t *classTable) classifyPortably(w *window, text *[windowSize]byte) {
	var digit, bit, point, sign, exponent, lineEnd, nul, gap uint64
	for i := uint(0); i < windowSize && lineEnd == 0; i += 8 {
		var classes uint64
		for j, c := range text[i : i+8] {
			classes |= uint64(t.of[c]) << (8 * j)
		}
		digit |= members(classes, isDigit) << i
		bit |= members(classes, isBit) << i
		point |= members(classes, isPoint) << i
		sign |= members(classes, isSign) << i
		exponent |= members(classes, isExponent) << i
		lineEnd |= members(classes, isLineEnd) << i
		nul |= members(classes, isNUL) << i
		gap |= members(classes, isGap) << i
	}
	w.lineEnd = lineEnd & -lineEnd
	inWord := (w.lineEnd - 1) &^ gap
	w.starts = inWord &^ (inWord << 1)
	w.ends = inWord << 1 &^ inWord

	// Each step moves a mark for every word at once. Adding a mark to a run of digits carries it past them.
	digit &= inWord
	pastSign := func(marks uint64) uint64 { return marks + marks&sign }
	pastDigits := func(marks uint64) uint64 { return (marks + digit) &^ digit }
	sign &= inWord
	mantissa := pastSign(w.starts)
	whole := pastDigits(mantissa)
	fraction := pastDigits(whole + whole&point&inWord)
	letter := fraction & exponent & inWord
	power := pastSign(letter << 1)
	end := fraction&^letter | pastDigits(power)

	w.doubts[schema.AnyWord] = nul & inWord
	w.doubts[schema.Verbatim] = nul & inWord
	w.doubts[schema.IntegerWord] = mantissa&^digit | whole&inWord
	w.doubts[schema.FractionWord] = mantissa&^digit&^(point&(digit>>1)&inWord) | power&^digit | end&inWord
	w.doubts[schema.BitWord] = inWord &^ (w.starts & bit)
}

// members takes the classes of 8 bytes, and returns a bit for each that is in a class.
func members(classes, class uint64) uint64 {
	const lowBits, gather = 0x0101010101010101, 0x0102040810204080
	return classes / class & lowBits * gather >> 56
}
