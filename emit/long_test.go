package emit

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf16"

	"bdec/decode"
	"bdec/schema"
)

// longTexts have characters of every length and every kind of escape across the edges of the pieces.
func longTexts() map[string][]byte {
	r := rand.New(rand.NewPCG(1, 2))
	mixed := func(parts ...string) (text []byte) {
		for len(text) <= 2*longValue {
			text = append(text, parts[r.IntN(len(parts))]...)
		}
		return text
	}
	var wide []byte
	for _, unit := range utf16.Encode([]rune(string(mixed("a", "😀", "é")))) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	return map[string][]byte{
		"plain":          mixed("a"),
		"escapes":        mixed("é", "€", "😀", "\u0085", `"`, `\`, ",", "\t", "\n", "<", "&"),
		"NULs":           mixed("a", "\x00"),
		"a late NUL":     append(mixed("é", "a"), 0, 'b'),
		"a late comma":   append(mixed("a"), ','),
		"a late bad one": append(mixed("é", "a"), 0x80),
		"a formula":      append([]byte("-"), append(mixed("1"), "+A1"...)...),
		"padded":         append([]byte("a b"), mixed(" ", "\x00")...),
		"all padding":    mixed(" "),
		"UTF-16":         wide,
	}
}

// The whole text is what the other tests read back, with other programs' parsers.
func TestLongValuesAreWrittenAsWholeOnesAre(t *testing.T) {
	o := Options{Base64: true}
	csv, tsv := newTableStyle(o, false, false), newTableStyle(o, true, false)
	dialects := []*dialect{&jsonDialect, &xmlDialect, &csv.cell, &csv.json, &tsv.cell, &tsv.json, &newTableStyle(o, false, true).cell}
	leaves := []decode.Node{
		{Format: schema.Format{Show: schema.ShowText}},
		{Format: schema.Format{Show: schema.ShowText}, Zterm: true},
		{Format: schema.Format{Show: schema.ShowText, Trim: true}},
		{Format: schema.Format{Show: schema.ShowText, Charset: schema.UTF8}},
		{Format: schema.Format{Show: schema.ShowText, Charset: schema.UTF8OrCP1252}},
		{Format: schema.Format{Show: schema.ShowText, Charset: schema.UTF16, Trim: true}},
		{Format: schema.Format{Show: schema.ShowBytes}},
	}
	for name, text := range longTexts() {
		for l, leaf := range leaves {
			leaf.Kind, leaf.Size = decode.Bytes, decode.Variable
			for i, d := range dialects {
				var got bytes.Buffer
				f := newFormatter(&got, o)
				want := f.appendValue(d, nil, &leaf, text, nil)
				if f.classIn(d, &leaf) == Plain {
					want = slices.Concat([]byte(d.lead+d.quote), want, []byte(d.quote))
				}
				f.writeLong(d, &leaf, text, nil)
				if f.write(0); !bytes.Equal(got.Bytes(), want) {
					t.Errorf("%s, leaf %d, dialect %d: got %d bytes, %.20q, want %d, %.20q", name, l, i, got.Len(), &got, len(want), want)
				}
			}
		}
	}
}
