package decode_test

import (
	"strings"
	"testing"

	"bdec/decode"
)

func TestBitFields(t *testing.T) {
	for _, c := range []struct{ name, schema, data, want string }{
		{"from the top", `be b3 "a" b9 "b" b4 "c"`, "a5 3c", `{"a":5,"b":83,"c":12}`},
		{"from the bottom", `le b3 "a" b9 "b" b4 "c"`, "a5 3c", `{"a":5,"b":404,"c":3}`},
		{"signed", `be signed b1 "a" b3 "b" b4 "c"`, "c7", `{"a":-1,"b":-4,"c":7}`},
		{"nine bytes, be", `be b4 "a" b64 "b" b4 "c"`, "1f ffffffffffffff e3", `{"a":1,"b":18446744073709551614,"c":3}`},
		{"nine bytes, le", `le b4 "a" b64 signed "b" b4 "c"`, "e1 ffffffffffffff 3f", `{"a":1,"b":-2,"c":3}`},
		{"bytes start at the next", `be b1 "a" n8 "b" b1 "c" align 1 b1 "d"`, "80 07 40 80", `{"a":1,"b":7,"c":0,"d":1}`},
		{"so does a definition", `be def D { b4 "x" } def main { b4 "a" D "d" b4 "b" }`, "1f 2f 3f", `{"a":1,"d":{"x":2},"b":3}`},
		{"a block and an expr do not", `be b2 "a" struct { b2 "b" } expr "a+b" "s" b4 "c"`, "67", `{"a":1,"b":2,"s":3,"c":7}`},
		{"a union", `be union { b4 "a" struct { b1 "b" b7 "c" } } b4 "d"`, "93 50", `{"a":9,"b":1,"c":19,"d":5}`},
		{"an array", `be b4 "a" 3 b12 "v" b8 "z"`, "1002003004 05", `{"a":1,"v":[2,3,4],"z":5}`},
		{"a count from the data", `be b4 "n" n b2 "v" n8 "z"`, "36c0 09", `{"n":3,"v":[1,2,3],"z":9}`},
		{"alternatives", `be b1 "k" b3 if "k" "a" struct else { b1 "b" b2 "c" } b4 "z"`, "d1 62", `{"k":1,"a":5,"z":1} {"k":0,"b":1,"c":2,"z":2}`},
		{"be_if", `n8 "o" struct be_if "o" { b4 "a" b4 "b" }`, "0112 0012", `{"o":1,"a":1,"b":2} {"o":0,"a":2,"b":1}`},
		{"codecs", `be b1 as bool "a" b3 as zigzag "b" b16 as float "c"`, "b3c000", `{"a":true,"b":-2,"c":1}`},
		{"offsetof", `def D { b12 "a" b4 "b" } def main { buf offsetof D "b" "x" buf sizeof D "y" }`, "010203", `{"x":"01","y":"0203"}`},
		{"a definition of that name", `def b1 { n8 "x" } def main { b1 "a" }`, "07", `{"a":{"x":7}}`},
		{"a field and a constant", `set b2 2 def main { n8 "b1" b1 n8 "a" b2 b4 "b" }`, "01 07 21", `{"b1":1,"a":[7],"b":[1,2]}`},
	} {
		t.Run(c.name, func(t *testing.T) {
			const times = 3 // so that a trace is used again
			ir, data := compile(t, c.schema), []byte(strings.Repeat(x(c.data), times))
			got := setup{}.sameInEveryWay(t, ir, data)
			setup{}.agreesWithPlain(t, ir, data)
			if want := strings.Repeat(c.want+" ", times); strings.ReplaceAll(got.out, "\n", " ") != want || got.messages() != "" {
				t.Errorf("got %s%s, want %s", got.out, got.messages(), want)
			}
		})
	}
}

func TestMisplacedBitFields(t *testing.T) {
	for text, want := range map[string]string{
		`b65 "a"`:                          "1 to 64 bits",
		`b0 "a"`:                           "unknown definition",
		`b4 be "a" b4 le "b"`:              "cannot change",
		`b4 "a" b4 be_if "a" "b"`:          "cannot change",
		`b1 "a" b3 if "a" "b" b4 "c"`:      "would decide",
		`b4 "a" n8 if "a" "b" b4 "c"`:      "would decide",
		`b4 "n" n b1 "b" b4 "c"`:           "would decide",
		`... b4 "a"`:                       "between bytes",
		`b4 "a" ... b8 "b"`:                "between bytes",
		`b4 within 1 "a"`:                  "window",
		`b8 bits 1:0 "a"`:                  "bits needs",
		`b8 ptr main "a" n8 "b" b4 "c"`:    "pointer",
		`b12 as float "a" b4 "b" n8 "end"`: "has 12",
	} {
		if _, err := tryToCompile(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	_, err := decode.NewPlan(compile(t, `4 b4 "a"`), decode.Options{Root: "main", Each: "a"})
	if err == nil || !strings.Contains(err.Error(), "inside a byte") {
		t.Errorf("--each: got %v", err)
	}
}
