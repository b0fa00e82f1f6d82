package pack_test

import (
	"strings"
	"testing"

	"bdec/decode"
	"bdec/internal/decodetest"
)

// Another member may spell a null in another way, but may not leave a bad digit in its place.
func TestANullThatSharesItsBytes(t *testing.T) {
	plan := decodetest.Plan(t, `def main { union { buf 2 as packed nullable "n"  n16 be "word" } }`, decode.Options{})
	if data, messages := encode(t, plan, `{"n":null,"word":16448}`); string(data) != "\x40\x40" || messages != "" {
		t.Errorf("blanks give %x\n%s", data, messages)
	}
	if data, messages := encode(t, plan, `{"n":null,"word":16384}`); len(data) > 0 || !strings.Contains(messages, "makes this unreadable") {
		t.Errorf("a blank and a NUL give %x\n%s", data, messages)
	}
}
