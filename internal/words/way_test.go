package words

import (
	"bytes"
	"slices"
	"testing"

	"bdec/schema"
)

// The values of a record whose first line starts with a bit. If that is 1 a second line follows, which ends in an array.
const (
	bitValue     = 1
	firstAfter   = 2
	secondAfter  = 4
	moreValue    = 6
	unusedValue  = 7
	firstPlaces  = 8
	secondPlaces = 48
	recordValues = 100
)

// A forkedRecord is the syntaxes of its lines. The second has at least so many words.
type forkedRecord struct {
	first, second []schema.Syntax
	least         int
}

func (r forkedRecord) way(rules *Rules) *Way {
	second := rules.LineWay(r.second, r.least, nil)
	second.Places, second.After, second.More = secondPlaces, secondAfter, moreValue
	second.Next = []*Way{{ID: 1, Values: recordValues}}

	first := rules.LineWay(r.first, len(r.first), nil)
	first.Places, first.After, first.More = firstPlaces, firstAfter, unusedValue
	first.HasBit = true
	first.BitFrom, first.BitTo, first.On = firstPlaces, bitValue, bitValue
	first.Next = []*Way{{ID: 0, Values: secondPlaces}, second}
	return first
}

// usualLine returns the words of a line and the index after it, or nil if a way must not take it.
func (s sample) usualLine(text []byte, at int, syntaxes []schema.Syntax, least int) (words []Span, after int) {
	words, end := s.split(text, at)
	if end == len(text) || len(words) < least || len(fitting(text, words, syntaxes)) < len(words) {
		return nil, 0
	}
	for i, word := range words {
		if !isUsual(syntaxes[i], word.Of(text)) {
			return nil, 0
		}
	}
	if text[words[0].From] == "\ufeff"[0] {
		return nil, 0
	}
	if bytes.HasPrefix(text[end:], []byte("\r\n")) {
		end++
	}
	return words, end + 1
}

// A reading is what a record must give: its end's ID, and stretches of its values by their index.
type reading struct {
	id          uint32
	values      map[int][]uint64
	size, count int // of its text and its values
}

func (s sample) read(r forkedRecord, text []byte, at int) (_ reading, ok bool) {
	words, after := s.usualLine(text, at, r.first, len(r.first))
	if words == nil {
		return reading{}, false
	}
	bit := uint64(text[words[0].From] - '0')
	values := map[int][]uint64{bitValue: {bit}, firstAfter: {uint64(after), 1}, firstPlaces: placesOf(words)}
	if bit == 0 {
		return reading{0, values, after, secondPlaces}, true
	}
	words, after = s.usualLine(text, after, r.second, r.least)
	values[secondAfter] = []uint64{uint64(after), 2}
	values[moreValue] = []uint64{uint64(len(words) - r.least)}
	values[secondPlaces] = placesOf(words)
	return reading{1, values, after, recordValues}, words != nil
}

func (s sample) records(r forkedRecord) (text string) {
	end := s.pick("\n", "\r\n", "\r")
	for range s.IntN(12) {
		bit := s.pick("0", "1")
		text += bit + " " + s.line(r.first[1:]) + end
		if bit == "1" {
			text += s.line(r.second[:r.least+s.IntN(len(r.second)-r.least+1)]) + end
		}
		if s.IntN(s.noise) == 0 {
			text += s.pick(end, " ", "1 ", s.line(s.syntaxes(25))+end)
		}
	}
	return text
}

func TestFollowTakesTheUsualRecords(t *testing.T) {
	if !HasWays() {
		t.Skip("only the assembly follows ways")
	}
	taken := 0
	eachSample(t, func(s sample) {
		r := forkedRecord{first: append([]schema.Syntax{schema.BitWord}, s.syntaxes(s.IntN(12))...), second: s.syntaxes(1 + s.IntN(20))}
		r.least = 1 + s.IntN(len(r.second))
		before := s.pick("", "skipped\n")
		text := withJunkBeyond(before + s.records(r))
		room := RecordValues + s.IntN(12*recordValues)
		values, ends := make([]uint64, room+RecordValues), make([]uint32, 1+s.IntN(14))
		n := s.rules.Follow(r.way(s.rules), text, uint64(len(before)), values[:room], ends)
		if slices.Max(values[room:]) != 0 {
			t.Fatalf("seed %d: it writes past its values", s.seed)
		}
		taken += n

		at, used := len(before), 0
		for i, id := range ends[:n] {
			want, ok := s.read(r, text, at)
			if !ok || id != want.id {
				t.Fatalf("seed %d: record %d, %q, ends at way %d; want %v", s.seed, i, text[at:], id, want)
			}
			for index, stretch := range want.values {
				if got := values[used+index:][:len(stretch)]; !slices.Equal(got, stretch) {
					t.Fatalf("seed %d: record %d, %q, has %v at %d; want %v", s.seed, i, text[at:], got, index, stretch)
				}
			}
			text = text[want.size:]
			at = 0
			used += want.count
		}
		next, ok := s.read(r, text, at)
		if ok && n < len(ends) && used+RecordValues <= room && next.size+windowSize < len(text) {
			t.Fatalf("seed %d: it stops for no reason at %q", s.seed, text[at:])
		}
	})
	if taken < int(*seeds)/2 {
		t.Errorf("only %d records were usual, which tests little", taken)
	}
}
