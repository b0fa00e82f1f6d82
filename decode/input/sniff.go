package input

import (
	"bufio"
	"fmt"
	"slices"
	"strings"
)

// Compressions lists the values of Options.Decompress.
var Compressions = []string{"auto", none, "gzip", "zstd", "s2", "lz4", "xz", "bzip2", "zlib"}

const (
	none = "none"
	// skippable stands for zstd or lz4, which may both begin with frames that
	// say nothing of what follows.
	skippable = "zstd or lz4"
)

func isAuto(format string) bool { return format == "" || format == "auto" }

func checkCompression(format string) error {
	if format == "" || slices.Contains(Compressions, format) {
		return nil
	}
	return fmt.Errorf("unknown compression %q; use one of %s", format, strings.Join(Compressions, ", "))
}

// A magic is how a format begins: each byte lies between those of low and
// high.
type magic struct{ format, low, high string }

const longestMagic = 10

// zlib is absent because one two-byte prefix in 2,048 would pass for it.
var magics = [...]magic{
	{"gzip", "\x1f\x8b\x08", "\x1f\x8b\x08"},
	{"zstd", "\x28\xb5\x2f\xfd", "\x28\xb5\x2f\xfd"},
	{"lz4", "\x04\x22\x4d\x18", "\x04\x22\x4d\x18"},
	{"lz4", "\x02\x21\x4c\x18", "\x02\x21\x4c\x18"}, // lz4 -l
	{skippable, "\x50\x2a\x4d\x18", "\x5f\x2a\x4d\x18"},
	{"xz", "\xfd7zXZ\x00", "\xfd7zXZ\x00"},
	{"s2", "\xff\x06\x00\x00S2sTwO", "\xff\x06\x00\x00S2sTwO"},
	{"s2", "\xff\x06\x00\x00sNaPpY", "\xff\x06\x00\x00sNaPpY"},
	{"bzip2", "BZh11AY&SY", "BZh91AY&SY"},
	{"bzip2", "BZh1\x17rE8P\x90", "BZh9\x17rE8P\x90"}, // empty
}

// agrees reports whether head matches as far as both go.
func (m magic) agrees(head []byte) bool {
	for i := range min(len(head), len(m.low)) {
		if head[i] < m.low[i] || head[i] > m.high[i] {
			return false
		}
	}
	return true
}

// sniff names the format that head begins. If more bytes could change the
// answer, it is none, and sure is false.
func sniff(head []byte) (format string, sure bool) {
	sure = true
	for _, m := range magics {
		if m.agrees(head) {
			if len(head) >= len(m.low) {
				return m.format, true
			}
			sure = false
		}
	}
	return none, sure
}

// sniffStream looks at one byte more at a time, so that a live pipe that has
// sent one short record is not waited on.
func sniffStream(r *bufio.Reader) string {
	for n := 1; ; n++ {
		head, err := r.Peek(n)
		if format, sure := sniff(head); sure || err != nil {
			return format
		}
	}
}
