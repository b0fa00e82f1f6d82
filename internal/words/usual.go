package words

import (
	"math/bits"

	"bdec/schema"
)

// IsFast reports whether Usual can be used: all that parts words is ASCII.
func (r *Rules) IsFast() bool { return r.wide == nil }

// Usual is a fast way to take words that are cut at blanks. It takes one for each syntax, from an index
// of text on, and puts the index and the length of each in places. It stops early at a line's end, at the
// end of text, and before a word that does not fit its syntax or is very long.
//
// It returns how many it has taken, and the index of what follows them after any blanks.
func (r *Rules) Usual(text []byte, at int, syntaxes []schema.Syntax, places []uint64) (n, next int) {
	places = places[:2*len(syntaxes)]
	var w window
	for {
		r.look(&w, text, at)
		starts, ends := w.starts, w.ends
		for ; n < len(syntaxes) && ends != 0; n++ {
			from, to := bits.TrailingZeros64(starts), bits.TrailingZeros64(ends)
			wordAndEnd := (ends ^ (ends - 1)) &^ ((starts & -starts) - 1)
			syntax := syntaxes[n]
			if w.doubts[syntax&7]&wordAndEnd != 0 && !syntax.Accepts(text[at+from:at+to]) {
				return n, at + from
			}
			places[2*n], places[2*n+1] = uint64(at+from), uint64(to-from)
			starts &= starts - 1
			ends &= ends - 1
		}
		passed := bits.TrailingZeros64(starts | w.lineEnd)
		wantsMore := n < len(syntaxes) || passed == windowSize
		if !wantsMore || w.lineEnd != 0 || passed == 0 {
			return n, at + passed
		}
		at += passed
	}
}

const (
	// MostAlike is the most words that Alike takes the fastest way. The frame of alikeInAssembly has room for their edges.
	MostAlike = 256
	// Spare is how many more places Alike may write than it is asked for.
	Spare = 2 * 8
)

// Alike is Usual from the start of a text, for syntaxes that are all the same.
func (r *Rules) Alike(text []byte, syntaxes []schema.Syntax, places []uint64) (n int) {
	_ = places[2*len(syntaxes)+Spare-1]
	if hasVectors {
		n = alikeInAssembly(&r.table, text, syntaxes[0], min(len(syntaxes), MostAlike), &places[0])
	}
	at := 0
	if n > 0 {
		at = int(places[2*n-2] + places[2*n-1])
	}
	if n == len(syntaxes) || at < len(text) && r.table.of[text[at]]&isLineEnd != 0 {
		return n
	}
	more, _ := r.Usual(text, at, syntaxes[n:], places[2*n:])
	return n + more
}

// PastGaps returns the index of the first byte from at on that is no blank and no separator in ASCII.
func (r *Rules) PastGaps(text []byte, at int) int {
	for at < len(text) && r.gap[text[at]] {
		at++
	}
	return at
}

// look fills a window with the text from an index on. The end of the text counts as a line's end.
func (r *Rules) look(w *window, text []byte, at int) {
	if len(text)-at >= windowSize {
		r.table.classify(w, (*[windowSize]byte)(text[at:]))
		return
	}
	var padded [windowSize]byte
	padded[copy(padded[:], text[at:])] = '\n'
	r.table.classify(w, &padded)
}
