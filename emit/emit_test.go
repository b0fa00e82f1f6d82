package emit

import (
	"strings"
	"testing"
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
