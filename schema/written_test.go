package schema

import (
	"math"
	"regexp"
	"strings"
	"testing"
)

// everyWord returns all that have up to so many of some characters.
func everyWord(characters string, most int) []string {
	words := []string{""}
	for i := 0; len(words[i]) < most; i++ {
		for _, c := range characters {
			words = append(words, words[i]+string(c))
		}
	}
	return words
}

func TestSplitFloatGivesTheParts(t *testing.T) {
	pattern := regexp.MustCompile(`^([-+]?)(\d*)(\.?)(\d*)(?:([eEdD])([-+]?\d+)|([-+]\d+))?$`)
	longer := []string{"1.0+100", "-.5-100", "+7.+0100", "1.0D+03", "1.0E+03", "10+100", "1.0+100e1", "1.0f3", "1.0/", "1:0", "1.0\x0b100", "1.0\x053"}
	for _, word := range append(everyWord("07.+-eD", 6), longer...) {
		n, ok := SplitFloat([]byte(word))
		parts := pattern.FindStringSubmatch(word)
		if parts == nil {
			parts = make([]string, 1+pattern.NumSubexp())
		}
		sign, whole, point, fraction := parts[1], parts[2], parts[3], parts[4]
		letter, power, barePower := parts[5], parts[6], parts[7]
		isNumber := whole+fraction != "" && (barePower == "" || point != "")
		if ok != isNumber {
			t.Fatalf("%q is taken: %t", word, ok)
		}
		// Outside columns, an exponent with no letter has three digits.
		if got := FractionWord.Accepts([]byte(word)); got != (isNumber && (barePower == "" || len(barePower) == 4)) {
			t.Fatalf("%q is a Float: %t", word, got)
		}
		if !ok {
			continue
		}
		hasMantissa := n.Negative == (sign == "-") && n.Point == (point != "") &&
			string(n.Whole) == strings.TrimLeft(whole, "0") && string(n.Fraction) == fraction
		hasExponent := string(n.Exponent) == letter+power+barePower && string(n.Power()) == power+barePower &&
			n.LacksLetter() == (barePower != "")
		if !hasMantissa || !hasExponent {
			t.Fatalf("%q gives %+v", word, n)
		}
	}
}

func TestNonFinite(t *testing.T) {
	for word, want := range map[string]float64{
		"NaN": math.NaN(), "nan": math.NaN(), "-NAN": math.NaN(), "+nAn": math.NaN(),
		"Inf": math.Inf(1), "+INF": math.Inf(1), "infinity": math.Inf(1), "-inf": math.Inf(-1), "-InFiNiTy": math.Inf(-1),
	} {
		if got, ok := NonFinite([]byte(word)); !ok || got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%q gives %v, %t; want %v", word, got, ok, want)
		}
	}
	for _, word := range []string{"", "+", "-", "1", "1e999", "na", "nann", "nan(1)", "in", "infini", "infinityy", "--inf", "+-inf", "1inf", "İnf", "ınf", "∞"} {
		if got, ok := NonFinite([]byte(word)); ok || got != 0 {
			t.Errorf("%q gives %v, %t", word, got, ok)
		}
	}
}
