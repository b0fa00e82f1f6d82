package diag

import (
	"slices"
	"strings"
	"testing"
)

// find returns the range of the first match of part in src.
func find(src *Source, part string) Pos {
	start := strings.Index(src.Text, part)
	return Pos{Source: src, Start: int32(start), End: int32(start + len(part))}
}

func TestDiagnosticsFollowTheText(t *testing.T) {
	src := &Source{Name: "f", Text: "one\n\t名前 two\x1b\n"}
	var d Diagnostics
	d.Warnf(find(src, "two"), "second")
	d.Warnf(find(src, "two"), "second")
	if d.Failed() {
		t.Error("a warning counts as an error")
	}
	d.Errorf(find(src, "one\n\t"), "first\a")
	d.Errorf(Pos{}, "nowhere")
	const want = `f:1:1: first\x07
    1 | one
      | ^^^
f:2:5: warning: second
    2 |     名前 two\x1b
      |          ^^^
bdec: nowhere
`
	if got := d.String(); got != want || !d.Failed() {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
}

func TestLongLinesAreClipped(t *testing.T) {
	src := &Source{Name: "f", Text: strings.Repeat("a", 500) + "X" + strings.Repeat("b", 500)}
	var d Diagnostics
	d.Errorf(find(src, "X"), "here")
	want := "f:1:501: here\n    1 | ..." + strings.Repeat("a", 80) + "X" + strings.Repeat("b", 79) + "...\n" +
		"      | " + strings.Repeat(" ", 83) + "^\n"
	if got := d.String(); got != want {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
}

func TestDidYouMean(t *testing.T) {
	names := []string{"length", "width", "HEADER", "cat", "car", "x", ""}
	for name, want := range map[string]string{
		"elngth": "length", "widt": "width", "header": "HEADER", "cab": "car", "X": "x",
		"y": "", "height": "", "length": "",
	} {
		if want != "" {
			want = `; did you mean "` + want + `"?`
		}
		for range 2 {
			if got := DidYouMean(name, slices.Values(names)); got != want {
				t.Errorf("%s among %q: got %q, want %q", name, names, got, want)
			}
			slices.Reverse(names)
		}
	}
}
