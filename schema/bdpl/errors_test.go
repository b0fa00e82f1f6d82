package bdpl_test

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/schema"
	"bdec/schema/bdpl"
)

var headline = regexp.MustCompile(`(?m)^t:2:(.*)$`)

const declared = "int i; byte[4] a; byte[9] wide; double d; struct pair { byte p, q; } s; type struct pair[2] list; file f;\n"

// Each message is given by its column and its start.
func TestFaultsInPrograms(t *testing.T) {
	for program, want := range map[string][]string{
		`print("a);`:                 {"7: this string is not closed"},
		`print("a\"b");`:             {`12: this string is not closed; a quote inside one is written ""`},
		"i = 'a';":                   {"5: a string stands in plain double quotes", "7: a string stands"},
		"/* c */":                    {"1: a comment starts with //"},
		"i = 0x; i = 12ab; i = 0b2;": {`5: "0x" is not a number`, `13: "12ab" is not`, `23: "0b2" is not`},
		"i = 18446744073709551616;":  {"5: a constant has 64 bits at most"},
		"i = 1 i = 2; i = ; i = 3;":  {`7: expected ";", found "i"`, `18: expected a value, found ";"`},
		"byte type; int uimsbf;":     {`6: expected a name, found the reserved word "type"`, "16: expected a name, found the reserved"},
		"byte b[4]; int c = 1;":      {"7: an array's size follows its type", "18: a declaration gives no value"},
		"byte[2][2] b;":              {"8: an array has one dimension"},
		"char c; while (i) {}":       {`1: "char" is no type and no statement`, `9: "while" is no type`},
		"struct t { byte b; };":      {"21: a struct is defined together with a variable"},
		"struct pair t;":             {"8: a struct that is defined already is written `type struct pair`"},
		"struct t { file g; } u;":    {"12: a file cannot be a member"},
		"struct t { byte b;":         {`10: this "{" is not closed`},
		"if (i) { int j; } }":        {"10: a declaration cannot stand inside", `19: this "}" closes nothing`},
		"i++; i += 1;":               {"2: there is no ++", "8: there is no +="},
		"i = 1 < i < 3;":             {"11: comparisons cannot be chained"},
		"byte i; type struct par t;": {`6: "i" is declared already`, `21: no struct "par" is complete before this; did you mean "pair"?`},
		"struct pair { } t;":         {"8: struct pair is defined already"},
		"struct t { type struct t u; } v; type struct t w;": {`24: no struct "t" is complete before this`},
		"struct t { struct u { } x; struct u { } y; } v;":   {"35: struct u is defined already"},
		`file "i" i; file f;`:                               {`10: "i" is declared already`, `18: "f" is declared already`},
		"struct t { type struct t u; } v;":                  {`24: no struct "t" is complete before this`},

		"i = widde; j = 1; int j;":                                       {`5: unknown name "widde"; did you mean "wide"?`, `12: "j" is declared later`},
		"i = s.r; i = i.p; i = list.p;":                                  {`7: pair has no member "r"`, "14: an int has no members", "23: this is an array; pick an element"},
		"i = i[0]; i = a[4]; i = a[d];":                                  {"5: an int has no elements", `17: index 4 is out of range: "a" has a size of 4`, "27: an index must be a whole number"},
		"i = s + 1; i = wide + 1; i = -f;":                               {"5: a number is needed here, and this is a struct pair", "16: this has 72 bits", "31: a number is needed here, and this is a file"},
		"i = d % 2; i = d << 1; i = ~d;":                                 {"5: an operand of % must be a whole number", "16: an operand of <<", "29: an operand of ~"},
		"i = i / 0; i = i >> -1;":                                        {"5: division by zero", "21: a shift cannot be by a negative count"},
		"i = a[0] << 8; i == 1;":                                         {"5: warning: this is always 0", "16: warning: this compares"},
		"1 = i; $#a = 1; i = $i; i = $#s;":                               {"1: this is no variable", "8: this is no variable", "22: only a file, a struct or a whole array", "31: $# counts"},
		"if (i<-1) i = 0;":                                               {`5: "<-" is a push, which needs a file, a struct or an array on one side; to compare with a negative number, write "< -"`},
		"bit t; byte b; float x; s = t;":                                 {"25: a bit cannot be converted to a struct pair"},
		"s = a[0]; s = i; s = d; list = 0;":                              {"1: a byte cannot be converted", "11: an int cannot", "18: a double cannot", "25: an int cannot be converted to an array of struct pair"},
		"float x; s = x;":                                                {"10: a float cannot be converted"},
		"break; byte b valid {0} ok { continue; };":                      {"1: break needs a `for`", "30: continue needs a `for`"},
		"i = this.p;":                                                    {"5: there is no struct around this"},
		"struct t { byte[n] b; byte n; } u;":                             {`17: "n" is not read yet`},
		"byte[i = 1] b; byte[-1] c;":                                     {"6: a size or a condition in a declaration cannot assign", "21: an array's size cannot be -1"},
		"type struct pair t valid {1};":                                  {"20: a struct has no value to look for in a list"},
		"float x fieldsize 8; int j fieldsize 65; byte b (fieldsize 9);": {"19: the fieldsize of a float", "38: the fieldsize of a number is 64 at most", `60: warning: "b" has 8 bits`},
		`int j ("endian" => "lil"), ("max" => "1");`:                     {`20: warning: this is ignored: "endian" is`, `29: warning: this is ignored: the only property`},
		`set("endian" => "BIG", f); attrib("endian" => "big", f);`:       {`17: "endian" is "big" or "little"`, `28: write set("endian" => "big", f)`},
		`read(i, s); read("a", f); read("b", f); write("a", f);`:         {"6: this is an int; write read(", "32: the first file that a program reads is the input", "47: the first file"},
		`file "o" g; write(g, i);`:                                       {"6: the first file"},
		`file "o" g; file "i" h; read(h, i); read("i", f); print(f);`:    {"57: print cannot show a file"},
	} {
		l := &schema.Loader{}
		bdpl.Compile(l, &schema.Source{Name: "t", Text: declared + program}, bdpl.Options{})
		got := headline.FindAllStringSubmatch(l.String(), -1)
		same := len(got) == len(want)
		for i := 0; same && i < len(want); i++ {
			same = strings.HasPrefix(got[i][1], want[i])
		}
		if !same {
			t.Errorf("%s\n got %s\nwant %q", program, l.String(), want)
		}
	}
}

func TestLimitsOnPrograms(t *testing.T) {
	doubling := "struct t0 { bit b; } v0;"
	for i := range 30 {
		doubling += fmt.Sprintf("struct t%d { type struct t%d x, y; } v%[1]d;", i+1, i)
	}
	for program, want := range map[string]string{
		"int i; i = " + strings.Repeat("(", 5000):         "nests more than 1000 deep",
		"int i; i = i" + strings.Repeat("+i", 5000) + ";": "nests more than 1000 deep",
		strings.Repeat("struct s {", 5000):                "nests more than 1000 deep",
		strings.Repeat("if (1) ", 5000):                   "nests more than 1000 deep",
		doubling:                                          "more than 100000 members",
		"// nothing":                                      "no statement, and no variable",
	} {
		l := &schema.Loader{}
		if bdpl.Compile(l, &schema.Source{Name: "t", Text: program}, bdpl.Options{}); !strings.Contains(l.String(), want) {
			t.Errorf("%.40s gives %.300s, want %q", program, l.String(), want)
		}
	}
}

// Whatever compiles must run to an end without a panic.
func FuzzPrograms(f *testing.F) {
	for _, program := range []string{
		"struct t { byte n valid {1..3} nok { break; }; bit[n] b; int c optional on b; }[*] v; read(stdin, f); v = f; f = v; print(v, #v, $#v);",
		"read(stdin, f); s <- f; list <- s; a[0,2..1] = list[0]; wide = wide >-> a[0]; $s = 1; i <- s; for (; i < 9; i = i + 1) f <- d * i;",
		"struct t { byte k; type struct pair[*] b (fieldsize k); byte[this.k] c satisfies {v[$#v-1].k} then { $$ = k; list = b; }; }[*] v; read(stdin, v);",
	} {
		f.Add(program, []byte("\x01\x80\x02\x00\x00\x00\x10abcdefgh"), byte(0))
	}
	f.Fuzz(func(t *testing.T, program string, data []byte, flags byte) {
		l := &schema.Loader{}
		s := bdpl.Compile(l, &schema.Source{Name: "t", Text: declared + program}, bdpl.Options{})
		if l.Failed() || strings.Contains(program, "for") && (strings.Contains(program, "print") || strings.Contains(program, "write")) {
			return // the second may rightly print for ever
		}
		o := decode.Options{MaxRecord: 1 << 16, MaxSteps: 2000, Once: flags&1 != 0, Header: flags&2 != 0, Meta: flags&4 != 0, Untraced: flags&8 != 0}
		if p, err := decode.NewPlan(s, o); err == nil {
			p.Outline(true)
			execute(t, p, bytes.NewReader(data), false, 1)
		}
	})
}
