package be_test

import (
	"fmt"
	"strings"
	"testing"

	"bdec/schema/be"
)

// numbered repeats a text n times, with # as its number and % as the next.
func numbered(n int, text string) string {
	format := strings.NewReplacer("#", "%[1]d", "%", "%[2]d").Replace(text) + "\n"
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

func TestLimits(t *testing.T) {
	const deep, long = "this nests more than 1000 deep", "this expression has more than 10000 operators"
	const many = 50_000
	for name, c := range map[string]struct{ text, want string }{
		"blocks":       {"def A " + strings.Repeat("{", many), deep},
		"brackets":     {"set a " + strings.Repeat("(", many), deep},
		"signs":        {"set a " + strings.Repeat("+", many), deep},
		"fetches":      {"set a " + strings.Repeat("[n8 ", many), deep},
		"names":        {"set a " + strings.Repeat("b concat expr2id(", many), deep},
		"quoted":       {`def A { expr "` + strings.Repeat("(", many) + `" "x" }`, deep},
		"sums":         {"set a 1" + strings.Repeat("+1", many), long},
		"conditionals": {"set a " + strings.Repeat("0?1:", many), long},
		"members":      {`def A { n8 ptr A "p" expr "p` + strings.Repeat("->p", many) + `" "x" }`, long},
		"recursion":    {"defm a b endm defm b a endm a", `macro calls nest more than 100 deep; does "a" call itself?`},
		"doubling":     {"defm m0 ; endm\n" + numbered(60, "defm m% m# m# endm") + "m60", "macros expand to more than 8 MiB of text"},
		"self-applied": {"defm again(f) f(f) endm again(again)", "macros expand to more than 8 MiB of text"},
		"computed": {
			"def A {" + numbered(1500, `expr "f%" "f#"`) + `n8 "f1500" }`,
			"more than 1000 computed fields wait on each other here",
		},
	} {
		_, l := compile(t, c.text, be.Options{})
		if got := headlines(l); len(got) != 1 || !strings.HasSuffix(got[0], ": "+c.want) {
			t.Errorf("%s: got %.300q, want only %q", name, got, c.want)
		}
	}
}

func TestIncludesThatMultiply(t *testing.T) {
	files := []string{"40.ini", ""}
	for i := range 40 {
		files = append(files, fmt.Sprintf("%d.ini", i), strings.Repeat(fmt.Sprintf("include \"%d.ini\"\n", i+1), 2))
	}
	inFolder(t, files...)
	l := newLoader()
	be.Compile(l, "0.ini", be.Options{})
	if got := l.String(); !strings.Contains(got, "more than 10000 files are included") {
		t.Errorf("got %s", got)
	}
}

func TestManyMessages(t *testing.T) {
	_, l := compile(t, numbered(300, `set a# addr "s#" + addr "s0"`), be.Options{})
	if got := headlines(l); len(got) != 100 || l.Failed() {
		t.Errorf("got %d messages about unknown symbols, want 100 warnings", len(got))
	}
	_, l = compile(t, "def A {"+numbered(300, `T# "f"`)+"}", be.Options{})
	if got := headlines(l); len(got) != 101 || got[100] != "bdec: and 200 more messages about the schema" {
		t.Errorf("got %d messages, ending in %q", len(got), got[len(got)-1])
	}
}

// Work that grew with the square of these sizes would not finish.
func TestLargeSchemas(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		size uint64
	}{
		"definitions": {`def D0 {}` + numbered(10_000, `def D% { D# "d" n8 ptr D0 "p" }`) + `def main { D10000 "d" }`, 10_000},
		"outer fields": {
			numbered(10_000, `def D# { n8 valid "kind==#" "v" }`) + `def main { n8 "kind"` + numbered(10_000, `D# "d#"`) + "}",
			10_001,
		},
		"maplets":  {`map M { "m0" 0` + numbered(100_000, `"m%" m#+1`) + `} def main { buf m100000 "b" }`, 100_000},
		"fields":   {`def main { n8 "f0"` + numbered(100_000, `n8 valid "f#" "f%"`) + "}", 100_001},
		"one name": {`def main {` + numbered(50_000, `n8 valid "v!=#" "v"  expr "v" "w"`) + "}", 50_000},
		"arms":     {`def main { n8 "k" n8 if "!k" "v"` + numbered(20_000, `n8 else if "k==%" "v"`) + `n8 else "v" }`, 2},
	} {
		t.Run(name, func(t *testing.T) { wantSize(t, clean(t, c.text, be.Options{}), "main", c.size) })
	}
}
