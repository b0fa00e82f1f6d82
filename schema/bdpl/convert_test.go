package bdpl_test

import (
	"fmt"
	"testing"
)

// The sources of the conversion table's columns. 302.75 is 0x43976000 as a float
// and 0x4072ec0000000000 as a double, and 302 is 0x12e.
const sources = `
bit a; byte b; int c; float d; double e; bit[36] f; byte[5] g;
struct five { byte[5] bytes; } h;
a = 1; b = 0x83; c = -259; d = 302.75; e = 302.75; f = 0x9c0490fdb;
g[0] = 0xdb; g[1] = 0x0f; g[2] = 0x49; g[3] = 0x40; g[4] = 0x77;
h.bytes[0] = 0x82; h.bytes[1] = 1; h.bytes[4] = 0xff;
`

func TestConversionTable(t *testing.T) {
	const pi = "3.1415927" // 0x40490fdb
	for target, row := range map[string][8]string{
		// -259 is 0xfffffefd.
		"bit":   {"1", "1", "1", "0", "0", "1", "1", "1"},
		"byte":  {"0x1", "0x83", "0xfd", "0x2e", "0x2e", "0xdb", "0xdb", "0x82"},
		"int":   {"1", "131", "-259", "302", "302", fmt.Sprint(0xc0490fdb - 1<<32), fmt.Sprint(0x40490fdb), "386"},
		"float": {"1", "131", "-259", "302.75", "302.75", "-" + pi, pi, "386"},
		// An array's bits are too few for an exponent, so they count in 2^-1074.
		"double": {"1", "131", "-259", "302.75", "302.75", fmt.Sprint(0x9c0490fdb * 0x1p-1074), fmt.Sprint(0x7740490fdb * 0x1p-1074), "386"},
		"bit[40]": {
			"1", "131", fmt.Sprint(0xfffffefd), fmt.Sprint(0x43976000), "0", fmt.Sprint(0x9c0490fdb), fmt.Sprint(0x7740490fdb), fmt.Sprint(0x82010000ff),
		},
		"bit[12]": {"1", "131", fmt.Sprint(0xefd), "0", "0", fmt.Sprint(0xfdb), fmt.Sprint(0xfdb), fmt.Sprint(0x820)},
		"byte[3]": {"\x01\x00\x00", "\x83\x00\x00", "\xfd\xfe\xff", "\x00\x60\x97", "\x00\x00\x00", "\xdb\x0f\x49", "\xdb\x0f\x49", "\x82\x01\x00"},
		"byte[6]": {
			"\x01\x00\x00\x00\x00\x00", "\x83\x00\x00\x00\x00\x00", "\xfd\xfe\xff\xff\x00\x00", "\x00\x60\x97\x43\x00\x00", "\x00\x00\x00\x00\x00\xec",
			"\xdb\x0f\x49\xc0\x09\x00", "\xdb\x0f\x49\x40\x77\x00", "\x82\x01\x00\x00\xff\x00",
		},
		"byte[*]": {
			"\x01", "\x83", "\xfd\xfe\xff\xff", "\x00\x60\x97\x43", "\x00\x00\x00\x00\x00\xec\x72\x40",
			"\xdb\x0f\x49\xc0\x09", "\xdb\x0f\x49\x40\x77", "\x82\x01\x00\x00\xff",
		},
		"bit[*]": {"\x80", "\x83", "\xff\xff\xfe\xfd", "\x43\x97\x60\x00", "\x40\x72\xec\x00\x00\x00\x00\x00", "\x9c\x04\x90\xfd\xb0", "\x77\x40\x49\x0f\xdb", "\x82\x01\x00\x00\xff"},
	} {
		show := "print"
		if target[len(target)-2:] == "*]" || target[:min(5, len(target))] == "byte[" {
			show = "printstring"
		}
		for i, want := range row {
			checkRuns(t, sources, []example{{program: fmt.Sprintf("%s x; x = %c; %s(x);", target, 'a'+i, show), want: want}})
		}
	}
	// The row's other cells are errors, and among the faults in programs.
	checkRuns(t, sources+"struct pair { bit[4] high; bit[12] low; } x;", []example{
		{program: `x = f; print(x.high, " ", x.low);`, want: fmt.Sprint(0x9, 0xc04)},
		{program: `x = g; print(x.high, " ", x.low);`, want: fmt.Sprint(0xd, 0xb0f)},
		{program: `x = h; print(x.high, " ", x.low);`, want: fmt.Sprint(0x8, 0x201)},
		{program: `type struct pair y; y.low = 7; x = y; y.low = 8; print(x.low);`, want: "7"},
		{program: `x = g[0..0];`, want: "<fault -1@0 x.low: need 12 bits, 4 left (t:7)>"},
	})
}

func TestConversionRules(t *testing.T) {
	checkRuns(t, "int i, j; byte b; float x; double y;", []example{
		{program: `i = -2.9; j = 1e30; print(i, " ", j);`, want: "-2 2147483647"},
		{program: `x = 16777217; y = x; print(y); y = 0.1; x = y; print(" ", x == y, " ", x);`, want: "16777216 0 0.1"},
		{program: `byte[*] a fieldsize 20; a = 0x12345678; printstring(a);`, want: "\x78\x56\x34"},
		{program: `bit[*] a; a = b; print($#a); a = i; print(" ", $#a);`, want: "8 32"},
		{program: `int[3] a; a[1] = 5; a[2] = -1; a = 0; print(a[1], a[2]); a = 0x700000006; print(a[0], a[1], a[2]);`, want: "00670"},
		{program: `byte[2] a ("endian" => "big"); a = 0x1234; printstring(a); i = a; print(i);`, want: "\x12\x344660"},
		{program: `bit[70] a; byte[10] c; a[0] = 1; a[69] = 1; c = a; printstring(c);`, want: "\x01\x00\x00\x00\x00\x00\x00\x00\x20\x00"},
		{program: `struct s { byte p, q, r; } v; v = "ABC"; b = v; print(b); b = v; print(b, $v); $v = 0; i = v; print(" ", i); b = v; print(b);`, want: fmt.Sprint("0x410x422 ", 0x434241, "0x41")},
		{program: `byte[4] a; byte[*] c; file f; read(stdin, f); set("endian" => "big", f); a = f; c = a; printstring(c); print(c + 0);`, input: "00000102", want: "\x00\x00\x01\x02258"},
		{program: `int[2] a; byte[*] c; file f; read(stdin, f); attrib(f, "endian" => "big"); a = f; c = a; printstring(c);`, input: "00000001 00000002", want: "\x01\x00\x00\x00\x02\x00\x00\x00"},
	})
}

func TestIndexLists(t *testing.T) {
	checkRuns(t, `byte[10] a; a = "0123456789"; bit[8] b; b = 0b10110010; int i;`, []example{
		{program: `printstring(a[1,3..5,2,9..8]);`, want: "1345298"},
		{program: `print(b[0,2,3], " ", b[7..0], " ", b[1], " ", $#b[2..5,0]);`, want: fmt.Sprint(0b111, 0b01001101, 0, 5)},
		{program: `i = a[1,2]; print(i, " ", a[2,1] + 0);`, want: fmt.Sprint(0x3231, 0x3132)},
		{program: `a[9,0..1] = "xyz"; printstring(a);`, want: "yz2345678x"},
		{program: `a[0..3] = a[3..0]; a[8..9] = 0x41; printstring(a);`, want: "32104567A\x00"},
		{program: `b[0..3] = 0x15; b[7] = 1; b[6,5] = 1; print(b);`, want: fmt.Sprint(0b01010101)},
		{program: `i = 7; printstring(a[i..i+2]); printstring(a[i..i+3]);`, want: `789<fault -1@0 index 10 is out of range: "a" has a size of 10 (t:1)>`},
		{program: `int[3] n; n[0] = -1; n[2] = 9; n[0..2] = n[2..0]; print(n[0], n[1], n[2]);`, want: "90-1"},
		{program: `struct s { byte p; }[4] v; v = "abcd"; printstring(v[3,0..1]); v[1,2] = "XY"; printstring(v);`, want: "dabaXYd"},
	})
}

func TestPush(t *testing.T) {
	checkRuns(t, `struct pair { byte p, q; } v; byte b; int i; file f;`, []example{
		{program: `byte[*] a; a <- 0x141; a <- "bc"; v = "de"; a <- v; a <- a; printstring(a);`, want: "AbcdeAbcde"},
		{program: `bit[*] a; a <- 1; a <- 0; a <- 3; a <- "A"; print(a + 0, " ", $#a);`, want: fmt.Sprint(0b101_01000001, 11)},
		{program: `double[*] a; a <- 3; a <- 0.5; print(a[0] + a[1], " ", #a);`, want: "3.5 16"},
		{program: `byte[3] a; a <- "x"; $a = 2; a <- "z"; printstring(a); print($a); a <- 1;`, want: "x\x00z3" + `<fault -1@0 "a" is full: it has a size of 3, and its position is 3 (t:1)>`},
		{program: `byte[*] a; a = "ABCD"; b <- a; v <- a; print(b, v.p, v.q, $a); i <- a;`, want: "0x410x420x433<fault -1@0 need 32 bits, 8 left (t:1)>"},
		{program: `type struct pair[*] a; v = "ab"; a <- v; v.p = 0x41; a <- v; a <- "cdef"; print($#a); printstring(a);`, want: "4abAbcdef"},
		{program: `type struct pair[2] a; a = "abcd"; v <- a; v <- a; printstring(v); $a = 0; a <- v; printstring(a);`, want: "cdcdcd"},
		{program: `b = 7; v <- b; b = 8; v <- b; print(v.p, v.q, $v);`, want: "0x70x82"},
		{program: `read(stdin, f); b <- f; v <- f; print(b, v.q, $f); b = f; print(b, $f);`, input: "010203", want: "0x10x330x11"},
		{program: `byte[*] a; a = "x"; read(stdin, f); b <- f; a <- f; printstring(a); $f = 2; read(f, a); printstring(a);`, input: "414243", want: "xBCC"},
		{program: `i = 0x41424344; f <- i; set("endian" => "big", f); f <- i; f <- "!"; $f = 1; f <- "-"; write(stdout, f);`, want: "D-BAABCD!"},
		{program: `bit[3] t; t = 5; f <- t; f <- "A"; print($#f); write(stdout, f);`, want: "2\xa8\x20"},
		{program: `read(stdin, f); $f = 1; f <- "xy"; write(stdout, f);`, input: "41424344", want: "AxyD"},
		{program: `file g; read(stdin, f); b <- f; g <- f; g <- "!"; write(stdout, g); g = f; write(stdout, g);`, input: "414243", want: "BC!ABC"},
	})
}

func TestWriting(t *testing.T) {
	checkRuns(t, `file f;`, []example{
		{program: `struct s { byte n; byte[n] text; int x optional on n > 2; } v; v.n = 2; v.text = "abc"; v.x = 1; printstring(v); v.n = 3; v.text[2] = 0x21; printstring(v);`, want: "\x02ab\x03ab!\x01\x00\x00\x00"},
		{program: `struct s { int x fieldsize 4, y fieldsize 12; byte[1] z fieldsize 24; } v; v.x = 21; v.y = -1; v.z = "A"; printstring(v);`, want: "\x5f\xffA\x00\x00" + `<warning -1@0 "x" is 21, of which only 4 bits can be written (t:1)>`},
		{program: `struct s { byte n; byte[n] text; } v; v = "` + "\x01" + `ab"; v.n = 4; printstring(v);`, want: "\x04a" + `<warning -1@0 "text" is written with its 1 elements, though its size is now 4 (t:1)>`},
		{program: `int n; struct s { byte k satisfies {1} then { n = k; }; byte[n] a; byte b fieldsize 4 * n; }[*] v; read(stdin, f); v = f; write(stdout, v);`, input: "02 4142 43 01 44 f0", want: "\x02ABC\x01D\xf0"},
		{program: `double x fieldsize 32; x = 302.75; set("endian" => "big", f); f = x; write(stdout, f); x = 0; x = f; print(x);`, want: "\x43\x97\x60\x00302.75"},
	})
}
