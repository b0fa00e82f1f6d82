package decode_test

import (
	"strings"
	"testing"
)

func TestTerminators(t *testing.T) {
	const pair = `def P { n8 "a" n8 "b" } `
	for _, c := range []struct{ name, schema, data, want, message string }{
		{"text", `buf ... asc term @0d0a "t" n8 "n"`, "a\rb\r\n\x01\r\n\x02", `{"t":"a\rb","n":1} {"t":"","n":2}`, ""},
		{"numerals", `buf ... as decimal term "," "x" buf ... as decimal term "\n" "y"`, "1,-20\n", `{"x":1,"y":-20}`, ""},
		{"wide text", `buf ... as utf16 term @0a00 "t"`, x("410a 0001 0a00"), "{\"t\":\"\u0a41\u0100\"}", ""},
		{"none at the end", `... buf ... asc term "\n" "t"`, "a\nbc", `"a"`, "no terminator in the 2 bytes that are left"},
		{"none in the window", `struct within 2 { buf ... term "\n" "t" } n8 "n"`, "ab\n", `{"n":10,"_error":""}`, "left in the window"},
		{"leftovers", pair + `def main { ... P term @ff "p" }`, x("010203ff 0405ff"), `{"a":1,"b":2} {"a":4,"b":5}`, ""},
		{"a fault stays inside", pair + `def main { ... P term @ff "p" }`, x("01ff ff 0405ff"),
			`{"a":1,"_error":""} {"_error":""} {"a":4,"b":5}`, "left in the window"},
		{"empty frames", pair + `def main { ... P term @ff resync "p" }`, x("ff 0102ff ffff 0405ff ff"), `{"a":1,"b":2} {"a":4,"b":5}`, ""},
		{"a bad frame goes whole", `def P { n8 assert "a==1" "a" } def main { ... P term @ff resync "p" }`, x("0201ff 01ff"),
			`{"a":1}`, "skipped 3 bytes"},
		{"a cut frame is noise", pair + `def main { ... P term @ff resync "p" }`, x("0102ff 0405"), `{"a":1,"b":2}`, "skipped 2 bytes"},
		{"unpacked", pair + `def main { ... P term @c0c0 as deflate "p" }`, x("01 0200 fdff 0708 c0c0"), `{"a":7,"b":8}`, ""},
		{"a definition of that name", `def term { n8 "a" } def main { n8 "n" n term "t" term term @ff "u" }`, x("01 02 03ff"),
			`{"n":1,"t":[{"a":2}],"u":{"a":3}}`, ""},
		{"a constant of that name", `set term 1 def main { buf term "t" term n8 "u" }`, x("01 02"), `{"t":"01","u":2}`, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			ir := compile(t, c.schema)
			got := setup{}.sameInEveryWay(t, ir, []byte(c.data))
			setup{}.agreesWithPlain(t, ir, []byte(c.data))
			if out := strings.Join(strings.Fields(withoutCauses(got.out)), " "); out != c.want {
				t.Errorf("got %s, want %s", out, c.want)
			}
			if m := got.messages(); !strings.Contains(m, c.message) || c.message == "" && m != "" {
				t.Errorf("the messages are %q, want %q", m, c.message)
			}
		})
	}
}

func TestFramesOnThreads(t *testing.T) {
	ir := compile(t, `def P { n8 assert "a==1" "a" n8 "b" } def main { ... P term @c0c1 resync "p" }`)
	const times = 30000
	got := setup{}.sameInEveryWay(t, ir, []byte(strings.Repeat(x("c0c1 0107c0c1 020108c0c1 0109c0c1 c0c1"), times)))
	if d := difference(got.out, strings.Repeat(`{"a":1,"b":7}`+"\n"+`{"a":1,"b":9}`+"\n", times)); d != "" {
		t.Error(d)
	}
}

func TestMisplacedTerm(t *testing.T) {
	for text, want := range map[string]string{
		`n8 term @00 "a"`:                   "term needs `buf ...`",
		`buf 3 term @00 "a"`:                "term needs `buf ...`",
		`buf ... term "" "a"`:               "at least one byte",
		`buf ... term "a"`:                  "name must follow",
		`buf ... term @00 term @01 "a"`:     "twice",
		`buf ... within 3 term @00 "a"`:     "term and within",
		`buf ... as utf16 term "\n" "text"`: "whole characters",
	} {
		if _, err := tryToCompile(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
