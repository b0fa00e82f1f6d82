package randschema_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"bdec/internal/randschema"
	"bdec/schema"
)

const seeds = 3000

func generate(seed uint64) *randschema.Schema {
	return randschema.New(seed, randschema.Shape(seed%uint64(randschema.Shapes)))
}

func TestSchemasCompileAndGetData(t *testing.T) {
	for seed := range uint64(seeds) {
		s := generate(seed)
		if _, err := s.Compile(); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, s.Text)
		}
		if data := s.Data(seed, 100); len(data) < 100 && s.Shape != randschema.Document {
			t.Fatalf("seed %d: asked for 100 bytes, got %d", seed, len(data))
		}
	}
}

func TestSeedDecidesAll(t *testing.T) {
	for seed := range uint64(100) {
		a, b := generate(seed), generate(seed)
		if a.Text != b.Text || !bytes.Equal(a.Data(1, 500), b.Data(1, 500)) {
			t.Fatalf("seed %d gave two different results", seed)
		}
	}
}

// The fast paths have ways of their own for these, which only the random schemas hold to the careful engine.
func TestHardCasesAreCommon(t *testing.T) {
	fieldCases := map[string]func(*schema.Field) bool{
		"a kept text":       func(f *schema.Field) bool { return f.KeepsParts() && f.IsCopied && !f.IsNumeric() },
		"a kept array":      func(f *schema.Field) bool { return f.KeepsParts() && f.IsArray() },
		"a kept definition": func(f *schema.Field) bool { return f.KeepsParts() && f.Kind == schema.Nested },
		"a printed computed text": func(f *schema.Field) bool {
			return f.GivesHandle() && f.ValueType.Class == schema.Texts && !f.Suppress
		},
		"a bit field in nine bytes": func(f *schema.Field) bool { return int(f.Int.Skip)+int(f.Int.Width) > 64 },
	}
	const manyNulls = "a dozen nullable numerals"
	counts := map[string]int{manyNulls: 0}
	for name := range fieldCases {
		counts[name] = 0
	}
	for seed := range uint64(seeds) {
		s := generate(seed)
		ir, err := s.Compile()
		if err != nil {
			t.Fatal(err)
		}
		var fields []*schema.Field
		for _, d := range ir.Defs {
			fields = append(fields, d.Fields...)
		}
		for name, isCase := range fieldCases {
			if slices.ContainsFunc(fields, isCase) {
				counts[name]++
			}
		}
		if strings.Count(s.Text, " nullable") >= 12 {
			counts[manyNulls]++
		}
	}
	t.Log(counts)
	for name, count := range counts {
		if count < seeds/50 {
			t.Errorf("only %d of %d schemas have %s", count, seeds, name)
		}
	}
}

func TestLanguageIsCovered(t *testing.T) {
	var all strings.Builder
	for seed := range uint64(seeds) {
		all.WriteString(generate(seed).Text)
	}
	words := []string{
		"n24", "n56", " signed", " bits ", " ebc", " zterm", "... ", " while ", " until ", "union", "at .+", "align ", "`", "->",
		"[[", "sum(", "xor(", "crc(", " time", " suppress", " valid ", " assert ", " else if ", " within ", " be_if ", " keep", " resync", " nullable",
	}
	// Other programs write these for the tests: the compressors, and GnuCOBOL.
	judgedByPeers := []string{"zlib", "gzip", "zstd", "picture", "sign", "line", "ebcdic_line"}
	for codec := range schema.CodecNames() {
		if !slices.Contains(judgedByPeers, codec) {
			words = append(words, " as "+codec)
		}
	}
	for _, word := range words {
		if !strings.Contains(all.String(), word) {
			t.Errorf("no schema has %q", word)
		}
	}
}
