package bdpl_test

import (
	"fmt"
	"strings"
	"testing"
)

const operands = `int i, n, zero; byte b; bit t; float x; double y; bit[12] w; byte[4] u; byte[8] huge; byte[9] wide;
i = 7; n = -7; b = 0x96; t = 1; x = 1.5; y = 0.25; w = 0x801; u = 0xfffffffe; huge = 0x8000000000000001; wide[0] = 0x81; wide[8] = 0x80;
`

func TestOperators(t *testing.T) {
	for expression, want := range map[string]any{
		"i * n": -49, "i / 2": 3, "n / 2": -3, "i % 4": 3, "n % 4": -3, "i + n": 0, "n - i": -14, "-i": -7, "- -i": 7, "-b": -150,
		"b + b": 300, "t - b": -149, "2147483647 + t": -2147483648, "i * 1000000000": 7000000000 - 2<<32, "u + 3": 1<<32 + 1, "w - 4000": -1951,
		"x * i": 10.5, "i / x": float32(7 / 1.5), "x + y": 1.75, "y - 1": -0.75, "-y": -0.25, "i / 2.": 3.5, ".5e1 + 1E2": 105, "1 / (y - y)": "+Inf",

		"b << 1": "0x2c", "b <<< 1": "0x2c", "b >> 2": "0x25", "b >>> 2": "0xe5", "b <-< 3": "0xb4", "b >-> 3": "0xd2", "b <-< 11": "0xb4",
		"n << 2": -28, "n <<< 29": 1 << 29, "n >> 28": 15, "n >>> 1": -4, "n >>> 40": -1, "n >> 32": 0, "i >-> 1": 3 - 1<<31, "n <-< 4": -97, "i << i": 896,
		"w << 1": 2, "w >> 11": 1, "w >>> 2": 0xe00, "w <-< 1": 3, "w >-> 1": 0xc00, "t <-< 5": 1, "u >>> 4": 0xffffffff, "huge <-< 1": 3,
		"1 << 31": -1 << 31, "0x80000000 >>> 31": 0xffffffff,

		"i > n": 1, "i < n": 0, "i >= 7": 1, "n <= -8": 0, "b > n": 1, "u > n": 1, "huge > u": 1, "x > 1": 1, "y >= x": 0, "x <= 1.5": 1, "y < .3": 1,
		"i == 7": 1, "i != 7": 0, "x == 1.5": 1, "y != y": 0, "u == 0xfffffffe": 1, "n == 0xfffffff9": 1, "n == 4294967289": 0, "u == -2": 0,
		`u == "abcd"`: 0, `b == "a"`: 0, `i + 90 == "a"`: 1, `"ab" != "abc"`: 1, "wide == wide": 1, "wide[0..7] == b - 21": 1,

		"b & 0x0f": 6, "b ^ 0xff": 0x69, "b | 1": 0x97, "b & b": "0x96", "t | b": "0x97", "n & 0xff": 0xf9, "n & 0xffff0000": -65536, "w ^ b": 0x897,
		"~b": "0x69", "~i": -8, "~t": 0, "~w": 0x7fe, "~~i": 7, "!i": 0, "!zero": 1, "!y": 0, "!!b": 1,
		"i && n": 1, "i && zero": 0, "zero && i / zero": 0, "zero || y": 1, "zero || zero": 0, "i || i / zero": 1,
		"t ? i : i / zero": 7, "zero ? 1 : zero ? 2 : 3": 3, "t ? i : y": 7, `t ? "yes" : "no"`: "yes", "(i = zero = 4) + i": 8, "b = 0x1ff": "0xff",

		"1 + 2 * 3": 7, "(1 + 2) * 3": 9, "10 - 3 - 2": 5, "1 << 2 + 1": 8, "1 < 1 << 1": 1, "0 == 1 > 2": 1, "2 & 2 == 2": 0,
		"1 ^ 3 & 2": 3, "1 | 1 ^ 1": 1, "0 && 0 | 1": 0, "1 || 0 && 0": 1, "!0 + 1": 2, "100 / 10 / 5": 2,
		"0x1F + 0X1f + 0b11 + 0B1 + 010": 76, "$#u + #w + #i + #t": 11, "-$#u": -4, `"a""b\t\\n::"`: "a\"b\t\\n::",
	} {
		checkRuns(t, operands+"file f;", []example{{program: "print(" + expression + ");", want: fmt.Sprint(want)}})
	}
}

func TestShiftsOfLongArrays(t *testing.T) {
	zeros := func(n int) string { return strings.Repeat("\x00", n) }
	for expression, want := range map[string]string{
		"wide << 1": "\x02\x01" + zeros(7), "wide <<< 8": "\x00\x81" + zeros(7), "wide >> 1": "\x40" + zeros(7) + "\x40",
		"wide >>> 1": "\x40" + zeros(7) + "\xc0", "wide <-< 1": "\x03\x01" + zeros(7), "wide >-> 1": "\x40" + zeros(7) + "\xc0",
		"wide >-> 80": zeros(7) + "\x80\x81", "wide >> 1000": zeros(9), "~wide": "\x7e" + strings.Repeat("\xff", 7) + "\x7f",
	} {
		checkRuns(t, operands, []example{{program: "wide = " + expression + "; printstring(wide);", want: want}})
	}
}

func TestLongArraysEqualNumbers(t *testing.T) {
	checkRuns(t, `int i; byte[9] a, b ("endian" => "big"); bit[70] w; byte[*] free;`, []example{
		{program: `print(a == 0, !a, a || w, a ? 1 : 2); a[8] = 1; print(a == 0, 0 != a, !a, a && 1, a ? 1 : 2);`, want: "110201011"},
		{program: `a[1] = 1; b[7] = 1; w[61] = 1; i = 256; print(a == i, b == 256, w == (i ? i : 0), a == i + 1);`, want: "1110"},
		{program: `print(free == 0); free = a; free[0] = 5; print(free == 5); free <- 1; print(free == 5);`, want: "110"},
	})
	checkRuns(t, "", []example{{
		program: `struct s { byte n; byte[n] pad valid {0} nok { print(n); }; }[*] v; read(stdin, v);`,
		input:   "09 000000000000000000 0a 00000000000000000001 00", want: "0xa",
	}})
}

func TestFaultsInExpressions(t *testing.T) {
	checkRuns(t, operands, []example{
		{program: "print(i); print(i / zero);", want: "7<fault -1@0 division by zero (t:3)>"},
		{program: "i = b % zero;", want: "<fault -1@0 division by zero (t:3)>"},
		{program: "i = i << n;", want: "<fault -1@0 a shift cannot be by -7 (t:3)>"},
		{program: "i = u[n];", want: `<fault -1@0 index -7 is out of range: "u" has a size of 4 (t:3)>`},
		{program: "w[i + 5] = 1;", want: `<fault -1@0 index 12 is out of range: "w" has a size of 12 (t:3)>`},
		{program: "byte[*] a; a = wide; i = a + 1;", want: "<fault -1@0 a has 72 bits, and a number has 64 at most (t:3)>"},
		{program: "byte[n] a; i = a[0];", want: "<fault -1@0 a: the size is -7, which is below zero (t:3)>"},
		{program: "byte[u] a; a = 0;", want: "<fault -1@0 this needs 4294967294 bytes, over the limit of 268435456 (--max-record) (t:3)>"},
		{program: "file f; $f = n;", want: "<fault -1@0 $f cannot be set to -7 (t:3)>"},
		{program: "struct s { byte a optional on #v; } v; i = #v;", want: `<fault -1@0 the size of "v" depends on itself (t:3)>`},
	})
}

func TestStatements(t *testing.T) {
	const stuck = "no progress in 100000 steps, which is the limit (--max-steps): the program neither reads on nor prints (t:1)>"
	checkRuns(t, "int i, j;", []example{
		{program: `if (i) if (j) print("a"); else print("b"); if (i == 0) { print("c"); } else print("d");`, want: "c"},
		{program: `for (i = 0; i < 9; i = i + 1) { if (i % 2) continue; for (j = 0;; j = j + 1) if (j == i) break; print(j); if (i == 4) break; }`, want: "024"},
		{program: `print("a"); exit(3); print("b");`, want: "a<exit 3>"},
		{program: `exit("bad");`, want: "bad\n<exit 1>"},
		{program: `exit(256);`, want: "<exit 1>"},
		{program: `exit; print(1);`, want: ""},
		{program: `write(stderr, "e"); write(stdout, "o"); printstring(0x0a434241);`, want: "oABC\ne"},
		{program: `print("a::"); print(1); print("::");`, want: "a\n1\n"},
		{program: `print("a::b");`, want: "a::b"},
		{program: `file "x:\new" f; read(f, i); print("a::b", i);`, input: "05000000", want: "a\nb5"},
		{program: `int a_very_long_1, a_very_long_2, set, then, stdin; a_very_long_1 = 1; set = 2; stdin = set; print(a_very_long_2, stdin);`, want: "02"},
		{program: `for (;;) i = i + 1;`, want: "<fault -1@0 " + stuck},
		{program: `file f; read(stdin, f); for (;;) i = f;`, input: "01020304", want: "<fault -1@4 " + stuck},
		{program: `for (; i < 300000; i = i + 1) if (i % 90000 == 0) print(".");`, want: "...."},
		{
			program: `struct s { byte[2] a; struct inner { bit t; }[1] b; int c optional on 0; float d; } v; v.a[1] = 0xa; print(v);`,
			want: "struct:s\n{\n\ta => ARRAY of TYPE_BYTE\n\t[\n\t\t0 => 0x0,\n\t\t1 => 0xa,\n\t]\n\t,\n\tb => ARRAY of struct:inner\n\t[\n" +
				"\t\t0 => struct:inner\n\t\t{\n\t\t\tt => 0,\n\t\t}\n\t\t,\n\t]\n\t,\n\td => 0,\n}\n",
		},
	})
}

func TestChainsOfAssignments(t *testing.T) {
	checkRuns(t, "", []example{
		{program: `int a, c; byte b; a = b = c = 0x1ff; print(a, " ", c);`, want: "255 511"},
		{program: `byte[*] a, b; a = b = "hi"; printstring(a); a = (b = "more than eight"); printstring(a);`, want: "himore than eight"},
		{program: `struct s { byte k; } a, b, c; type struct s[*] all; c.k = 7; all <- a = b = c; print(a.k, all[0].k);`, want: "0x70x7"},
	})
}

func TestFileDeclaredAgain(t *testing.T) {
	checkRuns(t, `byte b; file "in" f; read(f, b);`, []example{
		{program: `read(f, b); print(b); file "in" f; read(f, b); print(b); read(f, b); print(b);`, input: "01 02", want: "0x20x10x2"},
		{program: `byte c satisfies {1} then { print($f); }; file "in" f; byte d satisfies {1} then { print($f); }; c = 0; d = 0;`, input: "01", want: "10"},
		{program: `file "unread" f; print(b);`, input: "07", want: "0x7"},
	})
}

func TestScopeOfStructNames(t *testing.T) {
	checkRuns(t, "struct s { byte a; struct part { byte[2] b; } p; } one;", []example{
		{program: `struct t { struct part { int c; } x; type struct part y; } v; print(#v, #one);`, want: "83"},
		{program: `struct t { struct s { int c; } x; struct u { type struct s y; } z; } v; type struct s w; print(#v, #w);`, want: "83"},
		{program: `struct t { type struct s x; struct s { int c; } y; } v; type struct t w; print(#v, #w);`, want: "77"},
		{program: `type struct part x; struct t { struct part { int c; } x; } v; type struct s w; type struct part y; print(#x, #y);`, want: "24"},
		{program: `struct part { int c; } x; struct t { struct part { bit c; } x; } v; type struct part y; print(#y);`, want: "4"},
	})
}

func TestChecksOnAssignment(t *testing.T) {
	checkRuns(t, "int i;", []example{
		{program: `int v valid {1, 4..6, i + 9} ok { print("+"); } nok { print("-"); }; for (; i < 8; i = i + 1) v = i; v = 17;`, want: "-+--+++-+"},
		{program: `int v valid {0..9} nok { v = v - 10; }; v = 35; print(v);`, want: "25"},
		{program: `byte a, b valid {9..1}; b = 5; a = 10;`, want: "<warning -1@0 a: check failed: valid {9..1}, where it is 10 (0xa) (t:1)>"},
		{program: `double v valid {0..0.5} nok { print(v); }; v = 0.5; v = 0.75;`, want: "0.75"},
		{program: `byte[2] v satisfies {v[0] < v[1]} else { print("!"); }; v[1] = 2; v[0] = 1; v[0,1] = 3; v = 0x0201;`, want: "!"},
		{program: `struct s { byte n; byte k satisfies {k <= this.n} else { print(n); }; }[3] a; a[1].n = 4; a[2].n = 5; a[1].k = 5; a[2].k = 5;`, want: "0x4"},
		{program: `struct s { byte k valid {0} nok { print("m"); }; } a satisfies {1} then { print("s"); }; type struct s b; b = "x"; a = b; a = "x";`, want: "msms"},
	})
}
