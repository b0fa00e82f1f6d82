package words

import (
	"slices"
	"testing"

	"bdec/schema"
)

func (s sample) checkWindow(text *[windowSize]byte) {
	var w, portable window
	s.rules.table.classify(&w, text)
	s.rules.table.classifyPortably(&portable, text)
	if w != portable {
		s.Fatalf("%q with the gaps %q:\nassembly %x\nportable %x", text, s.gaps, w, portable)
	}
	words, end := s.split(text[:], 0)
	var starts, ends uint64
	for _, word := range words {
		starts |= 1 << word.From
		ends |= 1 << word.To
	}
	if w.starts != starts || w.ends != ends || w.lineEnd != 1<<end {
		s.Fatalf("%q with the gaps %q gives %x; the words are %v, and the line ends at %d", text, s.gaps, w, words, end)
	}
	for _, word := range words {
		if word.To == windowSize {
			return // it may go on
		}
		wordAndEnd := uint64(2)<<word.To - uint64(1)<<word.From
		for syntax := range patterns {
			if isSure := w.doubts[syntax]&wordAndEnd == 0; isSure != isUsual(syntax, word.Of(text[:])) {
				s.Fatalf("%q with the gaps %q: that %v has syntax %d is sure: %t", text, s.gaps, word, syntax, isSure)
			}
		}
	}
}

func TestWindowHasTheWordsAndDoubtsTheUnusual(t *testing.T) {
	eachSample(t, func(s sample) {
		text := ""
		for len(text) < windowSize {
			text += s.line(s.syntaxes(s.IntN(20))) + s.pick("\n", "\r", " ")
		}
		s.checkWindow((*[windowSize]byte)([]byte(text)))
	})
}

func TestEveryByteHasItsClassesInEveryPlace(t *testing.T) {
	s := sample{T: t, rules: RulesOf(&schema.Schema{}), gaps: " \t\v\f\x1a"}
	const numbers = "1 -20 3.5 +.5e-7 0 12345 6.D+2 1 1 -20 3.5 +.5e-7 0 12345 6.D+2 "
	for c := range 256 {
		for i := range windowSize {
			text := [windowSize]byte([]byte(numbers))
			text[i] = byte(c)
			s.checkWindow(&text)
		}
	}
}

func TestUsualTakesTheWordsThatFit(t *testing.T) {
	eachSample(t, func(s sample) {
		syntaxes := s.syntaxes(1 + s.IntN(30))
		before := s.pick("", "x\n")
		text := withJunkBeyond(before + s.line(syntaxes) + s.pick("", "\n", "\r\n1 2"))
		syntaxes = append(syntaxes, s.syntax())[:1+s.IntN(len(syntaxes)+1)]
		words, wantNext := s.split(text, len(before))
		want := fitting(text, words, syntaxes)
		if len(want) < len(words) {
			wantNext = words[len(want)].From
		}
		places := make([]uint64, 2*len(syntaxes))
		n, next := s.rules.Usual(text, len(before), syntaxes, places)
		if !slices.Equal(places[:2*n], placesOf(want)) || next != wantNext {
			t.Fatalf("seed %d: %q as %v:\n got %v, then %d\nwant %v, then %d", s.seed, text, syntaxes, places[:2*n], next, placesOf(want), wantNext)
		}
	})
}

func TestAlikeTakesTheWordsThatFit(t *testing.T) {
	eachSample(t, func(s sample) {
		syntax := []schema.Syntax{s.syntax()}
		most := []int{20, 100, 2 * MostAlike}[s.IntN(3)]
		line := s.line(slices.Repeat(syntax, s.IntN(most)))
		if s.IntN(10) == 0 {
			line = string(slices.Repeat([]byte("1 "), s.IntN(most))) // the most words that a window can have
		}
		text := withJunkBeyond(line + s.pick("", "\n", "\r\n"+s.line(slices.Repeat(syntax, 40))))
		syntaxes := slices.Repeat(syntax, 1+s.IntN(most))
		words, _ := s.split(text, 0)
		want := placesOf(fitting(text, words, syntaxes))
		room := 2*len(syntaxes) + Spare
		places := make([]uint64, 2*room)
		n := s.rules.Alike(text, syntaxes, places[:room])
		if !slices.Equal(places[:2*n], want) {
			t.Fatalf("seed %d: %q as %d of %v:\n got %v\nwant %v", s.seed, text, len(syntaxes), syntax, places[:2*n], want)
		}
		if slices.Max(places[room:]) != 0 {
			t.Fatalf("seed %d: it writes past its spare places", s.seed)
		}
	})
}
