package betext

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"bdec/decode"
	"bdec/emit"
	"bdec/internal/decodetest"
	"bdec/internal/diag"
)

func TestLayout(t *testing.T) {
	var w, inner Writer
	w.Comment("from\na file")
	w.Blank()
	w.Open(diag.Origin{File: "a.h", Line: 3}, "def main", "struct s")
	inner.Line(diag.Origin{File: "b.h", Line: 7}, `n16 "level"`, "short level")
	w.Append(&inner)
	w.Close()
	const want = `// from\x0aa file

def main {     // struct s
  n16 "level"  // short level
}
`
	source := w.Source("a.h")
	if source.Text != want {
		t.Fatalf("got\n%s", source.Text)
	}
	for text, place := range map[string]string{"def": "a.h:3", "n16": "b.h:7", "}": "a.h"} {
		at := strings.Index(want, text)
		if got := source.Range(at, at+1).FileLine(); got != place {
			t.Errorf("%q is cited as %s, not %s", text, got, place)
		}
	}
}

func TestNamesAreDistinct(t *testing.T) {
	var names Names
	var got []string
	for _, wanted := range []string{"a-b", "a_b", "a_b_2", "a b", "main", "struct", "b12", "9", ""} {
		got = append(got, names.New(wanted))
	}
	if want := "a_b a_b_2 a_b_2_2 a_b_3 main_ struct_ b12_ _9 _"; strings.Join(got, " ") != want {
		t.Errorf("got %v", got)
	}
}

func TestRewriteLeavesQuotesAndMembers(t *testing.T) {
	got := Rewrite(`a=='a\'a' && b.a!=@aa || ba`, func(rest string) (int, string) {
		if rest[0] == 'a' {
			return 1, "x"
		}
		return 0, ""
	})
	if want := `x=='a\'a' && b.a!=@aa || ba`; got != want {
		t.Errorf("got %s", got)
	}
}

func FuzzTextStaysText(f *testing.F) {
	for _, seed := range []string{"plain", `a"b'c\`, "two\nlines", "*/ // $error", "if", "n8", "é\u202e", "more than eight"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		isUsable := utf8.ValidString(text) && !strings.Contains(text, "\x00") && strings.TrimSpace(text) == text
		if !isUsable || text == "" || text[0] == '_' || text == "next" || text == "text" {
			t.Skip("a field cannot have this name")
		}
		var w Writer
		w.Open(diag.Origin{}, "def main", text)
		w.Line(diag.Origin{}, "n8 "+String(text), text)
		w.Line(diag.Origin{}, "expr "+String(Field(text)+"+1")+` "next"`, "")
		w.Line(diag.Origin{}, "expr "+String(Text(text)+"+''")+` typed "text"`, "")
		w.Close()
		plan := decodetest.Plan(t, w.Source("t").Text, decode.Options{})
		var got map[string]any
		if err := json.Unmarshal([]byte(decodetest.Text(t, plan, []byte{7}, emit.NDJSON{})), &got); err != nil {
			t.Fatal(err)
		}
		if got[text] != 7.0 || got["next"] != 8.0 || got["text"] != text {
			t.Errorf("got %v", got)
		}
	})
}
