package bdpl_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"bdec/decode"
)

const opened = "file f; read(stdin, f);"

func TestReading(t *testing.T) {
	checkRecords(t, decode.Options{}, []example{
		{"struct s { bit a; bit[3] b; byte c; bit[4] d; } v;", "b5 a7 00 00", "{'a':1,'b':3,'c':90,'d':7} {'a':0,'b':0,'c':0,'d':0}"},
		{"struct s { bit[4] a; int b; bit[4] c; } v;", "1f ef ff ff f2", "{'a':1,'b':-2,'c':2}"},
		{`struct s { int a ("endian" => "big"), b; float c; double d; } v;`, "00000001 01000000 0000c03f 000000000000d0bf", "{'a':1,'b':1,'c':1.5,'d':-0.25}"},
		{"struct s { bit[12] a; }[*] v;", "abc def 123 0", "{'a':2748} {'a':3567} {'a':291}"},
		{"struct s { bit[12] a; }[*] v;", "abc d", "{'a':2748} <fault 1@1 a: need 12 bits, 4 left (t:1)>"},
		{"struct s { bit[4] n; bit[n] a; byte[2] b; bit[4 - n % 8] c; } v;", "3a 82 84", "{'n':3,'a':5,'b':'4142','c':0}"},
		{"struct s { byte n; bit[n] a; bit[72] b; bit[*] c fieldsize 8; } v;", "48 010000000000000000 000000000000000001 ff", "{'n':72,'a':18446744073709551616,'b':'000000000000000001','c':255}"},
		{"struct s { byte[2] n; int[n] a; int[1] b; byte[1] c; } v;", "0200 01000000 feffffff 03000000 04", "{'n':'0200','a':[1,-2],'b':3,'c':'04'}"},
		{"struct s { byte k; int a optional on k; byte b optional on (!a); } v;", "00 09 01 05000000", "{'k':0,'b':9} {'k':1,'a':5}"},
		{"struct s { byte n; struct t { byte n; byte[this::n] a; byte[this.n] b; } c; } v;", "01 02 aa bbcc", "{'n':1,'c':{'n':2,'a':'aa','b':'bbcc'}}"},
		{"struct t { byte[n] a; } unused; struct s { byte n; type struct t b; } v;", "01 aa", "{'n':1,'b':{'a':'aa'}}"},
		{"struct s { byte _error; } (v);", "01", "{'_error_2':1}"},
		{"int v;", "01000000 02000000 03", "{'v':1} {'v':2} <fault 2@8 v: need 4 bytes, 1 left (t:1)>"},
		{"int[*] v;", "01000000 02000000", "1 2"},
		{"byte[*] v;", "0102", "{'v':'0102'}"},
		{"struct s { } v;", "01", "<fault 0@0 'v' takes no bits, so it cannot repeat to the end of the input (t:1)>"},
		{"struct s { int n; byte[n] a; } v;", "ffffff7f 00", "<fault 0@0 a: this needs 2147483647 bytes, over the limit of 268435456 (--max-record) (t:1)>"},
		{"struct s { byte n; struct t { byte[8 / n] a; }[2] b; } v;", "08 0102 00", "{'n':8,'b':[{'a':'01'},{'a':'02'}]} <fault 1@3 b[0].a: division by zero (t:1)>"},
		{"struct s { byte a; } v;", "", ""},
	})
}

func TestFieldsize(t *testing.T) {
	checkRecords(t, decode.Options{}, []example{
		{"struct s { int a fieldsize 4, b (fieldsize 12), c fieldsize 16, d fieldsize 0; } v;", "f123 feff", "{'a':15,'b':291,'c':65534,'d':0}"},
		{"struct s { byte a fieldsize 16; byte b (fieldsize 16); byte c; } v;", "0102 03 04", "{'a':1,'b':3,'c':4}"},
		{"struct s { byte[4] a fieldsize 16; bit[8] b fieldsize 4; byte[1] c fieldsize 12; } v;", "0102 9 abc", "{'a':'01020000','b':9,'c':'ab'}"},
		{"struct s { byte n; struct t { byte a; } b fieldsize n * 8; } v;", "02 0700 01 08", "{'n':2,'b':{'a':7}} {'n':1,'b':{'a':8}}"},
		{"struct s { byte n; int[*] a fieldsize n * 8; }[*] v;", "08 01000000 02000000 00", "{'n':8,'a':[1,2]} {'n':0,'a':[]}"},
		{"struct s { byte n; struct t { byte p, q; }[*] a fieldsize n * 8; }[*] v;", "03 010203 00", "{'n':3,'a':[{'p':1,'q':2},{'p':3}]} {'n':0,'a':[]} <fault 0@0 a: the fieldsize of 24 bits ends inside a field (t:1)>"},
		{"struct s { byte n; byte[*] a fieldsize n * 8; } v;", "03 0102", "<fault 0@0 a: need 3 bytes, 2 left (t:1)>"},
		{"byte[*] v fieldsize 32;", "01020304 05", "{'v':'01020304'} {'v':'05'}"},
		{"struct s { byte[*] a (fieldsize 12); bit[4] b; } v;", "ab c d", "{'a':'ab0c','b':13} <warning 0@0 a: the fieldsize of 12 bits ends inside a field (t:1)>"},
	})
}

func TestChecksOnReading(t *testing.T) {
	checkRecords(t, decode.Options{}, []example{
		{"struct s { byte a valid {1..3}; } v;", "01 07 02", "{'a':1} {'a':7} {'a':2} <warning 1@1 a: check failed: valid {1..3}, where it is 7 (0x7) (t:1)>"},
		{`struct s { byte[2] a valid {"ab", 0x0102}; } v;`, "6162 0201 0102", "{'a':'6162'} {'a':'0201'} {'a':'0102'} <warning 2@4 a: check failed: valid {'ab', 0x0102}, where it is 513 (0x201) (t:1)>"},
		{"struct s { byte a valid {1} nok { a = 0; }; byte[a] b; } v;", "01 ff 09", "{'a':1,'b':'ff'} {'a':0,'b':''}"},
		{`struct s { byte a valid {v[$#v-1].a + 1} nok { print("gap ", $#v); }; }[*] v;`, "05 06 08 09", "{'a':5} {'a':6} {'a':8} {'a':9} gap 2"},
		{`struct s { byte a satisfies {$#v > 1} then { print(v[$#v-2].a, v[$#v].a); }; }[*] v;`, "01 02 03 04", "{'a':1} {'a':2} {'a':3} {'a':4} 0x10x30x20x4"},
		{"struct s { struct t { byte a valid {1..9} nok { break; }; byte b; }[*] c; byte d; }[*] v;", "0102 00 03 00 04", "{'c':[{'a':1,'b':2},{'a':0}],'d':3} {'c':[{'a':0}],'d':4}"},
		{"struct s { byte a satisfies {a} else { continue; }; byte b; }[*] v;", "00 0102", "{'a':0} {'a':1,'b':2}"},
		{"struct s { byte a satisfies {1} then { $$ = a * 8 + 4; }; bit[4] b; } v;", "02 00 a7 ff", "{'a':2,'b':7}"},
		{"int n; struct s { byte z (fieldsize 0) satisfies {1} then { n = n + 1; }; byte[n] a; }[*] v;", "01 0203", "{'z':0,'a':'01'} {'z':0,'a':'0203'}"},
		{"struct s { byte a valid {0} nok { v = \"x\"; }; }[*] v;", "01", "<fault 0@0 v: 'v' cannot be replaced or added to while it is being read (t:1)>"},
	})
}

func TestWhatARecordIs(t *testing.T) {
	const framed = "struct s { byte n; struct t { byte a; int[1] b fieldsize 8; }[*] items fieldsize n * 16; byte end; } v;"
	const data = "02 0102 0304 09"
	checkRecords(t, decode.Options{}, []example{
		{framed, data, "{'a':1,'b':2} {'a':3,'b':4}"},
		{framed, "00 07 00", "<warning -1@2 the input goes on, but decoding ends with the variable; --repeat decodes that again and again (t:1)>"},
		{framed + opened + "v = f; print($#v.items);", data, "{'a':1,'b':2} {'a':3,'b':4} 2"},
		{"byte n; struct s { byte[n] a; }[*] v;" + opened + "n <- f; v <- f; print($#v, $f);", "02 0102 0304", "{'n':2} {'a':'0102'} {'a':'0304'} 25"},
		{"struct s { byte a; }[2] v; int i;" + opened + "for (; $f < $#f;) v <- f;", "01020304", "{'v':[{'a':1},{'a':2}]} {'v':[{'a':3},{'a':4}]}"},
		{"struct s { byte a; }[2] v; byte[2] b;" + opened + "v[1] <- f; b[0] <- f; print(b[0]);", "0102", "{'a':1} 0x2"},
		{`struct s { int a; }[*] v; file f; set("endian" => "big", f); read("x", f); v = f;`, "00000001", "{'a':1}"},
		{"struct s { byte a; } v; read(stdin, v);", "0102", "{'a':1}"},
	})
	checkRecords(t, decode.Options{Header: true}, []example{{framed, data, "{'_header':{'n':2}} {'a':1,'b':2} {'a':3,'b':4} {'_trailer':{'end':9}}"}})
	checkRecords(t, decode.Options{Meta: true}, []example{{"int[*] v;", "01000000", "{'_file':'','_record':0,'_offset':0,'v':1}"}})
	checkRecords(t, decode.Options{Repeat: true}, []example{{framed, "00 07 00 08", "{'n':0,'items':[],'end':7} {'n':0,'items':[],'end':8}"}})
	checkRecords(t, decode.Options{Root: "t"}, []example{{framed, "0102", "{'a':1,'b':2}"}})
	checkRecords(t, decode.Options{Root: "b"}, []example{
		{"byte a, b;" + opened + "a <- f; b <- f;", "0102", "{'b':2}"},
		{"int n; byte[n] b; n = 2;", "01020304", "{'b':'0102'} {'b':'0304'}"},
	})
	checkRecords(t, decode.Options{Each: "rows.cells"}, []example{
		{"struct s { struct r { byte n; struct c { byte a; }[n] cells; }[2] rows; } v;", "01 07 02 0809 00 01 0a", "{'a':7} {'a':8} {'a':9} {'a':10}"},
	})
	checkRecords(t, decode.Options{Once: true}, []example{
		{framed, data, "{'n':2,'items':[{'a':1,'b':2},{'a':3,'b':4}],'end':9}"},
		{"struct s { byte a, b; }[*] v;", "0102 03", "{'v':[{'a':1,'b':2},{'a':3,'_error':'v[1].b: need 1 byte, 0 left (t:1)'}]} <fault -1@3 v[1].b: need 1 byte, 0 left (t:1)>"},
		{"struct s { byte a; struct t { byte b, c; } d; } v;", "0102", "{'a':1,'d':{'b':2,'_error':'v.d.c: need 1 byte, 0 left (t:1)'}} <fault -1@2 v.d.c: need 1 byte, 0 left (t:1)>"},
	})
}

// With little memory, a long stream gets through only if it is not kept.
func TestStreamsAreKeptOnlyAsFarAsTheProgramLooks(t *testing.T) {
	const count = 400_000
	for use, kept := range map[string]uint64{"$#v": 0, "v[$#v-1].a": 1, "v[$#v-3].a + v[$#v-2].a": 3, "v[0].a": math.MaxUint64, "#v": math.MaxUint64} {
		p := plan(t, "struct s { byte a; }[*] v;"+opened+"v = f; print("+use+" + 0);", decode.Options{Silent: true, MaxRecord: 1 << 20})
		out, rest := execute(t, p, strings.NewReader(strings.Repeat("\x02", count)), true, 1)
		want := map[uint64]string{0: fmt.Sprint(count), 1: "2", 3: "4"}[kept]
		if out != want || strings.Contains(rest, "--max-record") != (kept == math.MaxUint64) {
			t.Errorf("%s gives %q and %q, want %q", use, out, rest, want)
		}
	}
	p := plan(t, "byte[*] v;"+opened+"v = f; print($#v, v[$#v-2]);", decode.Options{Silent: true, MaxRecord: 1 << 20})
	if out, rest := execute(t, p, strings.NewReader(strings.Repeat("ab", 1<<20)), true, 1); out+rest != "20971520x61" {
		t.Errorf("the end of a long buffer gives %q", out+rest)
	}
}

func TestOnlyJumpsSpool(t *testing.T) {
	for statements, jumps := range map[string]bool{
		"b = f; b <- f;": false, "for (; $f < $#f;) b <- f;": false, "b <- f; $f = $f + b * 2;": false, "$$ = $$ + 4;": false,
		"b = f; b = f;": true, "for (;;) b = f;": true, "$f = 4;": true, "$f = $f + i;": true, "$$ = $$ - 4;": true, "i = $#f;": true, "write(stdout, f);": true,
	} {
		if got := plan(t, "byte b; int i;"+opened+statements, decode.Options{Silent: true}).JumpReason; (got != decode.Reason{}) != jumps {
			t.Errorf("%s: the reason to spool is %q", statements, got.Text)
		}
	}
}

func TestWhichStreamsAreTuned(t *testing.T) {
	for members, tuned := range map[string]bool{
		"bit[3] a; bit[13] b; int c; double[4] d;": true, "bit a; int b; struct t { bit[2] c; bit d; } e; bit[4] f;": true,
		"byte[2] n; byte[n + g] a; int b optional on n[0] & 1;": true, `byte[2] m valid {"ab"}; int n valid {-3..3}; int[n / 2] a;`: true,
		"byte n; struct t { byte k; byte[k] a; }[*] b fieldsize n * 8;": true, "struct t { byte k; } h; byte[h.k] a;": true,
		"byte a valid {1} nok { g = 1; };": false, "bit[12] a;": false, "byte n; bit[n] a;": false, "byte[$#v] a;": false,
	} {
		way := plan(t, "int g; struct s {"+members+"}[*] v;", decode.Options{}).Ways()[0].Text
		if strings.HasSuffix(way, "on the tuned path") != tuned {
			t.Errorf("%s: %s", members, way)
		}
	}
}
