package codec

import (
	"math/rand/v2"
	"testing"
)

func TestMatcherAgreesWithThePrintedText(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	matches := 0
	for range 50_000 {
		text := Text{Charset: []Charset{UTF8OrLatin1, UTF8, CP037, CP1252, UTF16}[r.IntN(5)], Zterm: r.IntN(2) == 0, Trim: r.IntN(2) == 0}
		literal := []string{"A", "AA", "A ", " A", "A\x00"}[r.IntN(5)]
		stored := make([]byte, r.IntN(5))
		for i := range stored {
			stored[i] = "AA \x00\xc1\x40\xe9"[r.IntN(7)]
		}
		m := text.Matcher([]byte(literal))
		if m == nil {
			continue
		}
		want := string(text.AppendPrinted(nil, stored)) == literal
		if m.Matches(stored) != want {
			t.Fatalf("%+v: whether %q is %q should be %v", text, stored, literal, want)
		}
		if wanted, mask, ok := m.Pattern(len(stored)); ok && fitsPattern(stored, wanted, mask) != want {
			t.Fatalf("%+v: whether %q has the pattern of %q should be %v", text, stored, literal, want)
		}
		if want {
			matches++
		}
	}
	if matches < 500 {
		t.Errorf("only %d match", matches)
	}
}

func fitsPattern(stored, want, mask []byte) bool {
	for i := range want {
		if stored[i]&mask[i] != want[i] {
			return false
		}
	}
	return true
}
