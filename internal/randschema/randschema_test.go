package randschema_test

import (
	"bytes"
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

func TestLanguageIsCovered(t *testing.T) {
	var all strings.Builder
	for seed := range uint64(seeds) {
		all.WriteString(generate(seed).Text)
	}
	words := []string{
		"n24", "n56", " signed", " bits ", " ebc", " zterm", "... ", " while ", " until ", "union", "at .+", "align ", "`", "->",
		"[[", "sum(", "xor(", "crc(", " time", " suppress", " valid ", " assert ", " else if ", " within ", " be_if ", " keep", " resync", " nullable",
	}
	for codec := range schema.CodecNames() {
		if codec != "zlib" && codec != "gzip" && codec != "zstd" {
			words = append(words, " as "+codec)
		}
	}
	for _, word := range words {
		if !strings.Contains(all.String(), word) {
			t.Errorf("no schema has %q", word)
		}
	}
}
