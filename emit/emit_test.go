package emit

import (
	"bytes"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/internal/decodetest"
)

type writes []string

func (w *writes) Write(p []byte) (int, error) {
	*w = append(*w, string(p))
	return len(p), nil
}

func TestFullBufferIsWrittenUpToALineEnd(t *testing.T) {
	lines := strings.Repeat("1234567\n", flushSize/8)
	for tail, kept := range map[int]int{0: 0, 1: 1, 9: 9, maxOpenLine - 1: maxOpenLine - 1, maxOpenLine: 1} {
		var w writes
		text := lines + strings.Repeat("x", tail)
		s := sink{w: &w, out: []byte(text)}
		if s.relieve(); len(w) != 1 || w[0]+string(s.out) != text || len(s.out) != kept {
			t.Errorf("of an open line of %d bytes, %d are kept after %d writes; want %d", tail, len(s.out), len(w), kept)
		}
	}
}

func TestBatchThatOverflowsIsWrittenUpToALineEnd(t *testing.T) {
	const rows = 2000
	name := strings.Repeat("x", 5000)
	plan := decodetest.Plan(t, `map Long { "`+name+`" 1 }  def main { n8 map Long "v" }`, decode.Options{})
	var w writes
	decodetest.Decode(t, plan, bytes.Repeat([]byte{1}, rows), NDJSON{}, &w, 1)
	decodetest.Same(t, "the text", strings.Join(w, ""), strings.Repeat(`{"v":"`+name+`"}`+"\n", rows))
	for i, text := range w {
		if !strings.HasSuffix(text, "\n") {
			t.Errorf("write %d of %d ends in mid-line", i+1, len(w))
		}
	}
}
