package words

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"bdec/schema"
)

// This file has random texts, and a reading of them byte by byte that the fast ways must agree with.

var seeds = flag.Uint64("seeds", 3000, "how many random texts to try")

const usualFloat = `[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?`

// patterns has the words of each syntax.
var patterns = map[schema.Syntax]*regexp.Regexp{
	schema.AnyWord:      regexp.MustCompile(`^[^\x00]+$`),
	schema.Verbatim:     regexp.MustCompile(`^[^\x00]+$`),
	schema.IntegerWord:  regexp.MustCompile(`^[-+]?\d+$`),
	schema.FractionWord: regexp.MustCompile(`^(` + usualFloat + `|[-+]?(\d+\.\d*|\.\d+)[-+]\d{3}|[-+]?(?i:nan|inf|infinity))$`),
	schema.BitWord:      regexp.MustCompile(`^[01]$`),
}

var usualFloats = regexp.MustCompile(`^` + usualFloat + `$`)

// isUsual reports whether a window must know, with no doubt, that a word fits.
func isUsual(syntax schema.Syntax, word []byte) bool {
	if syntax == schema.FractionWord {
		return usualFloats.Match(word)
	}
	return patterns[syntax].Match(word)
}

// A sample makes texts for some random rules.
type sample struct {
	*testing.T
	*rand.Rand
	seed  uint64
	rules *Rules
	gaps  string
	noise int // one word in so many is any bytes
}

func eachSample(t *testing.T, run func(sample)) {
	for seed := range *seeds {
		s := sample{T: t, Rand: rand.New(rand.NewPCG(seed, 2)), seed: seed}
		separators := ""
		for range s.IntN(4) {
			c := string(rune(1 + s.IntN(127)))
			if s.IntN(4) == 0 {
				c = s.pick(".", "-", "+", "e", "D", "0", "1", "9")
			}
			separators += strings.Trim(c, "\r\n")
		}
		s.rules = RulesOf(&schema.Schema{Rules: &schema.TextRules{Separators: separators}})
		s.gaps = " \t\v\f\x1a" + separators
		s.noise = []int{2, 20, 1000}[s.IntN(3)]
		run(s)
	}
}

func (s sample) pick(choices ...string) string { return choices[s.IntN(len(choices))] }

func (s sample) syntax() schema.Syntax { return schema.Syntax(s.IntN(len(patterns))) }

// bytesOf returns at least one of some bytes, and sometimes about a window of them.
func (s sample) bytesOf(set string, usualMost int) string {
	n := 1 + s.IntN(usualMost)
	if s.IntN(60) == 0 {
		n = windowSize - 8 + s.IntN(12)
	}
	text := make([]byte, n)
	for i := range text {
		text[i] = set[s.IntN(len(set))]
	}
	return string(text)
}

// word mostly fits a syntax.
func (s sample) word(syntax schema.Syntax) string {
	digits := func() string { return s.bytesOf("0123456789", 6) }
	switch {
	case s.IntN(s.noise) == 0:
		anyByte := string([]byte{byte(s.IntN(256))})
		return s.pick(anyByte, digits()+anyByte, s.bytesOf("019..+-eEdD", 5), s.bytesOf("1.-e\x00/:"+anyByte, 5), "NaN", "-inf", "1.0+100", "1.5-2")
	case syntax == schema.BitWord:
		return s.pick("0", "1")
	case syntax == schema.IntegerWord:
		return s.pick("", "-", "+") + digits()
	case syntax == schema.FractionWord:
		mantissa := s.pick(digits(), digits()+".", "."+digits(), digits()+"."+digits())
		return s.pick("", "-", "+") + mantissa + s.pick("", "", "e1", "E-07", "d+300", "D4")
	}
	return s.bytesOf("abz#\"\xc3\xa9\xff\x8a\xa0", 9)
}

func (s sample) line(syntaxes []schema.Syntax) string {
	text := s.pick("", "", s.bytesOf(s.gaps, 3))
	for i, syntax := range syntaxes {
		if i > 0 {
			text += s.bytesOf(s.gaps, 2)
		}
		text += s.word(syntax)
	}
	return text + s.pick("", "", s.bytesOf(s.gaps, 3))
}

func (s sample) syntaxes(n int) []schema.Syntax {
	all := make([]schema.Syntax, n)
	for i := range all {
		all[i] = s.syntax()
	}
	return all
}

// withJunkBeyond returns a text whose spare capacity would change the result, if it were read.
func withJunkBeyond(text string) []byte {
	return []byte(text + strings.Repeat("1 \n", windowSize))[:len(text)]
}

// split returns the words from an index to the end of its line or of the text, and where that end is.
func (s sample) split(text []byte, at int) (words []Span, end int) {
	for end = at; end < len(text) && text[end] != '\n' && text[end] != '\r'; end++ {
		switch last := len(words) - 1; {
		case strings.IndexByte(s.gaps, text[end]) >= 0:
		case last >= 0 && words[last].To == end:
			words[last].To++
		default:
			words = append(words, Span{end, end + 1})
		}
	}
	return words, end
}

func placesOf(words []Span) (places []uint64) {
	for _, word := range words {
		places = append(places, uint64(word.From), uint64(word.To-word.From))
	}
	return places
}

// fitting returns the words up to the first that does not fit its syntax, or a window.
func fitting(text []byte, words []Span, syntaxes []schema.Syntax) []Span {
	for i, word := range words {
		if i == len(syntaxes) || word.To-word.From >= windowSize || !patterns[syntaxes[i]].Match(word.Of(text)) {
			return words[:i]
		}
	}
	return words
}
