package be_test

import (
	"math"
	"testing"

	"bdec/schema/be"
)

func TestDefinesAndSets(t *testing.T) {
	const text = "def main {\n$ifdef WIDE\n n64\n$else\n n16\n$endif\n \"t\"  buf `pad 1` \"p\" }"
	wantSize(t, clean(t, text, be.Options{}), "main", 3)
	wantSize(t, clean(t, text, be.Options{Defines: []string{"WIDE"}}), "main", 9)
	wantSize(t, clean(t, text, be.Options{Sets: []string{"unit=ticks>>10", "pad=unit*2"}}), "main", 10)
	// The two kinds of name are separate.
	wantSize(t, clean(t, text, be.Options{Defines: []string{"pad"}, Sets: []string{"WIDE=1"}}), "main", 3)
}

func TestFaultyFlags(t *testing.T) {
	_, l := compile(t, "set n 2", be.Options{
		Defines: []string{"A=1"},
		Sets:    []string{"n=1", "m", "=3", "k=sizeof T", "j=1 2", "i=."},
	})
	wantMessages(t, l,
		`bdec: -D takes a name, not "A=1"; a value needs -S NAME=EXPR`,
		`-S:1:2: expected "=", found the end of the text`,
		`-S:1:1: expected NAME=EXPR, found "="`,
		`-S:1:5: expected an operator or the end of the expression, found "2"`,
		`-S:1:3: "." has no value here`,
		"t.ini:1:5: constant \"n\" is already set, by -S; to give it a default, use `n VALUE`",
		`-S:1:10: unknown definition "T"`)
}

func TestInlineFields(t *testing.T) {
	l := newLoader()
	wantSize(t, be.Compile(l, "", be.Options{Fields: new(`n32 "t" n16 "v"`)}), "main", 6)
	wantMessages(t, l)

	// Body needs a field of the main that is replaced, and must still compile.
	const file = `defm word n16 endm  def P { n8 "x" }  def Body { buf n "b" }  def main { n8 "n" Body "b" }`
	u := clean(t, file, be.Options{Fields: new(`3 P "p" word ptr main "next"`)})
	wantSize(t, u, "main", 5)
	if main := u.Schema.Def("main"); main.Fields[1].Pointer.Target != main {
		t.Error("ptr main does not point to the new main")
	}

	l = newLoader()
	be.Compile(l, "", be.Options{Fields: new(`n8 "a" } n9 "b" n8`)})
	wantMessages(t, l,
		`-e:1:8: expected a field, found "}"`,
		`-e:1:10: unknown definition "n9"; did you mean "n8"?`,
		`-e:1:19: expected an attribute, or the field's name in quotes, found the end of the text`)
}

func TestEvalFaults(t *testing.T) {
	u, l := compile(t, `set base 8`, be.Options{})
	u.Eval("--at", "bse+1")
	u.Eval("--base", "sizeof T")
	be.Eval(l, nil, "--load", "base")
	if got := u.Eval("--at", "base+heap"); got != 0x2008 {
		t.Errorf("after faults, got %#x, want 0x2008", got)
	}
	wantMessages(t, l,
		`--at:1:1: unknown name "bse"; did you mean "base"?`,
		`--base:1:8: unknown definition "T"`,
		`--load:1:1: unknown name "base"`)
}

func TestSpecialConstants(t *testing.T) {
	u, l := compile(t, "", be.Options{})
	if u.Schema.SymbolReach != math.MaxUint64 || u.Eval("--at", `addr "x"`) != math.MaxUint64 {
		t.Error("disp_limit and nosym do not default to all ones")
	}
	wantMessages(t, l, `--at:1:1: warning: unknown symbol "x"`)
	u, _ = compile(t, "set disp_limit 64  set nosym 0xdead", be.Options{})
	if reach, addr := u.Schema.SymbolReach, u.Eval("--at", `addr "x"`); reach != 64 || addr != 0xdead {
		t.Errorf("got reach %d and address %#x, want 64 and 0xdead", reach, addr)
	}
}
