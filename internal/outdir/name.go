package outdir

import (
	"path/filepath"
	"slices"
	"strings"
)

var compressedEndings = []string{".gz", ".zst", ".s2", ".sz", ".lz4", ".xz", ".bz2", ".zz", ".zlib"}

// Unpacked returns a file's name without its directory, and without the ending of a compressed file.
func Unpacked(path string) string {
	name := filepath.Base(path)
	stem, ending := splitEnding(name)
	if slices.Contains(compressedEndings, strings.ToLower(ending)) {
		return stem
	}
	return name
}

// WithEnding returns what names an output after its input: a.txt and a.txt.gz give "a" and then the ending.
func WithEnding(ending string) func(path string) string {
	return func(path string) string {
		stem, _ := splitEnding(Unpacked(path))
		return stem + ending
	}
}

// splitEnding takes the dots at the start of a name for a part of the stem.
func splitEnding(name string) (stem, ending string) {
	ending = filepath.Ext(strings.TrimLeft(name, "."))
	return strings.TrimSuffix(name, ending), ending
}
