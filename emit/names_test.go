package emit

import (
	"fmt"
	"testing"

	"bdec/schema"
)

// Comparing each value with each name would take 10^10 steps.
func TestManyNamesShareAMask(t *testing.T) {
	const count = 100_000
	m := &schema.Map{Entries: []schema.MapEntry{{Name: "first", Value: 1 << 30, Mask: 1 << 30}}}
	for i := range uint64(count) {
		m.Entries = append(m.Entries, schema.MapEntry{Name: fmt.Sprint("n", i), Value: i, Mask: 0xffffff})
	}
	m.Entries = append(m.Entries, schema.MapEntry{Name: "last", Value: 1 << 29, Mask: 1 << 29})
	n := newNamer(m, 32)
	for i := range uint64(count) {
		if got, want := string(n.appendNames(nil, 7<<28|i)), fmt.Sprintf("first|n%d|last|0x10000000", i); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}
