package be_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"bdec/schema"
	"bdec/schema/be"
)

func readFiles(t testing.TB, pattern string) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	texts := map[string]string{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(data)
	}
	return texts
}

const snippetBreak = "\n---\n"

// Each file holds snippets, with "---" between them. A line ends in " //! " and
// the text of each message that it must draw.
func TestAnnotatedSnippets(t *testing.T) {
	column := regexp.MustCompile(`^t\.ini:(\d+):\d+`)
	for path, text := range readFiles(t, "testdata/errors/*.ini") {
		firstLine := 1
		for snippet := range strings.SplitSeq(text, snippetBreak) {
			lines := strings.Split(snippet, "\n")
			t.Run(fmt.Sprintf("%s:%d", filepath.Base(path), firstLine), func(t *testing.T) {
				var want []string
				for i, line := range lines {
					parts := strings.Split(line, " //! ")
					lines[i] = parts[0]
					for _, message := range parts[1:] {
						want = append(want, fmt.Sprintf("%d: %s\n", i+1, message))
					}
				}
				_, l := compile(t, strings.Join(lines, "\n"), be.Options{})
				got := ""
				for _, line := range headlines(l) {
					got += column.ReplaceAllString(line, "$1") + "\n"
				}
				if got != strings.Join(want, "") {
					t.Errorf("got:\n%swant:\n%s", got, strings.Join(want, ""))
				}
			})
			firstLine += len(lines) + 1
		}
	}
}

func TestCarets(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"def HEADER {}\ndef main {\n\t2 HEADR \"parts\"\n}", `
t.ini:3:4: unknown definition "HEADR"; did you mean "HEADER"?
    3 |     2 HEADR "parts"
      |       ^^^^^
`}, {"def A { n8 \"size\" valid \"x\" }", `
t.ini:1:19: expected a field, found the reserved word "valid"
    1 | def A { n8 "size" valid "x" }
      |                   ^^^^^
`}, {"def A { n8 valid \"valof \\\"size\\\" ||\\\n   siez\" \"size\" }", `
t.ini:2:4: unknown name "siez"; did you mean "size"?
    2 |    siez" "size" }
      |    ^^^^
`}, {`def A { expr "1+" concat "oops" "x" }`, `
t.ini:1:14: unknown name "oops"
    1 | def A { expr "1+" concat "oops" "x" }
      |              ^^^^^^^^^^^^^^^^^^
`}, {"defm inner(n) n8 bits 9:n \"b\" endm\ndefm outer inner(0) endm\ndef A { outer }", `
t.ini:1:23: bit 9 is beyond a number of 8 bits
    1 | defm inner(n) n8 bits 9:n "b" endm
      |                       ^
t.ini:2:12: note: in the macro called here
    2 | defm outer inner(0) endm
      |            ^^^^^^^^
t.ini:3:9: note: in the macro called here
    3 | def A { outer }
      |         ^^^^^
`}, {"defm over(n) 8/n endm\nset a 1 + over(0)", `
t.ini:2:11: division by zero
    2 | set a 1 + over(0)
      |           ^^^^^^^
`},
	} {
		if _, l := compile(t, c.text, be.Options{}); "\n"+l.String() != c.want {
			t.Errorf("got:\n%swant:%s", l.String(), c.want)
		}
	}
}

func TestExpressionsSpanTheirText(t *testing.T) {
	for _, text := range []string{"(v+1)*2 == -(v)", "v ? [n8;.] : crc32(., 4)", "sum(n8,.,2)", "`w v`", "valof id2str(v)"} {
		u := clean(t, `def A { n8 assert " `+text+` " "v" }`, be.Options{})
		if got := u.Schema.Def("A").Fields[0].Assert.Position().Excerpt(); got != text {
			t.Errorf("got %q, want %q", got, text)
		}
	}
}

func FuzzCompile(f *testing.F) {
	for _, text := range readFiles(f, "testdata/*/*.ini") {
		for snippet := range strings.SplitSeq(text, snippetBreak) {
			f.Add(regexp.MustCompile(`//.*`).ReplaceAllString(snippet, ""))
		}
	}
	path := filepath.Join(f.TempDir(), "t.ini")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "include") {
			t.Skip("it could name any file")
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		for file, opts := range map[string]be.Options{path: {}, "": {Fields: &text}} {
			l := newLoader()
			u := be.Compile(l, file, opts)
			if messages := l.String(); !l.Failed() {
				checkComplete(t, u.Schema)
			} else if messages == "" {
				t.Error("it failed with no message")
			}
			u.Eval("--at", text)
		}
	})
}

// checkComplete checks what the engine relies on in a schema with no errors.
func checkComplete(t *testing.T, s *schema.Schema) {
	t.Helper()
	seen := map[schema.Expr]bool{}
	node := func(e schema.Expr) {
		if _, constant := e.(*schema.Const); !constant && seen[e] || e.Position().Excerpt() == "" {
			t.Errorf("%s is shared, or has no text", exprText(e))
		}
		seen[e] = true
		if r, ok := e.(*schema.Ref); ok && r.Fields == nil && r.Kept == nil && r.Else == nil {
			t.Errorf("%s is unbound", r.Name)
		}
	}
	for _, d := range s.Defs {
		schema.WalkItems([]schema.Item{d.Body}, func(item schema.Item) {
			for _, e := range schema.Exprs(item) {
				schema.Walk(e, node)
			}
			if f, ok := item.(*schema.Field); ok && (f.Owner != d || (f.Kind == schema.Nested || f.Pointer != nil) && f.Inner() == nil) {
				t.Errorf("field %q is incomplete", f.Name)
			}
		})
	}
}
