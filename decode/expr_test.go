package decode_test

import (
	"fmt"
	"testing"
)

func TestOperators(t *testing.T) {
	var fixtures []fixture
	for text, want := range map[string]int64{
		"a+b": 5, "a-b": 9, "a*b": -14, "a/2": 3, "a%4": 3, "b/a": (1<<64 - 2) / 7, "-a": -7, "~a": -8, "!a": 0,
		"a<<2": 28, "b>>1": -1, "b>>>1": 1<<63 - 1, "a<<64": 0, "b>>64": -1,
		"b<0": 0, "b>a": 1, "a<=7": 1, "a>=8": 0, "b==-2": 1, "a!=7": 0, "a&b": 6, "a^b": -7, "a|b": -1,
		"a&&b": 1, "a^^b": 0, "a||1/(a-7)": 1, "!a&&1/(a-7)": 0, "a?b:1/(a-7)": -2,
	} {
		fixtures = append(fixtures, fixture{
			name: text, schema: fmt.Sprintf(`n8 suppress "a" n8 signed suppress "b" expr %q signed "v" buf 62 suppress "pad"`, text),
			data: x("07 fe") + string(make([]byte, 62)), want: fmt.Sprintf(`{"v":%d}`, want),
		})
	}
	checkFixtures(t, fixtures)
}

func TestReferences(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "forward, and through other computed fields",
		schema: `expr "twice+1" "a" expr "n*2" "twice" n8 "n"`,
		data:   x("05"),
		want:   `{"a":11,"twice":10,"n":5}`,
	}, {
		name:   "subscripts and members",
		schema: `def P { 2 n8 "v" } def main { 2 P suppress "p" n8 "i" expr "p[i].v[1]" "chosen" expr "p.v" "first" }`,
		data:   x("0102 0304 01"),
		want:   `{"i":1,"chosen":4,"first":1}`,
	}, {
		name:     "a subscript out of range",
		schema:   `2 n8 "v" expr "v[v[0]]" "e"`,
		data:     x("01 07  02 07"),
		want:     `{"v":[1,7],"e":7}`,
		messages: `fatal 1@2 e: subscript 2 is out of range: "v" has a count of 2`,
	}, {
		name:   "the nearest outer field",
		schema: `def I { buf n "b" } def M { n8 "n" I "i" } def main { n8 "n" M "m" I "i" }`,
		data:   x("01 02 aabb cc"),
		want:   `{"n":1,"m":{"n":2,"i":{"b":"aabb"}},"i":{"b":"cc"}}`,
	}, {
		name:   "a default for what is missing",
		schema: "n8 \"t\" n8 if \"t\" \"v\" expr \"`v 9`\" \"e\"",
		data:   x("01 02  00"),
		want: `{"t":1,"v":2,"e":2}
			{"t":0,"e":9}`,
	}, {
		name:     "missing, with no default",
		schema:   `n8 "t" n8 if "t" "v" expr "v" "e"`,
		data:     x("00"),
		messages: `fatal 0@0 e: "v" is not there: it has not been decoded`,
	}, {
		name:   "keep",
		schema: "n8 \"t\" n8 if \"t\" keep \"size\" buf `size 1` \"b\"",
		data:   x("00 aa  01 02 bbbb  00 cccc"),
		want: `{"t":0,"b":"aa"}
			{"t":1,"size":2,"b":"bbbb"}
			{"t":0,"b":"cccc"}`,
	}, {
		name:     "keep, unset",
		schema:   `n8 "t" n8 if "t" keep "size" buf size "b"`,
		data:     x("00 aa"),
		messages: "fatal 0@0 b: \"size\" has not been kept yet; give it a default, as in `size 0`",
	}, {
		name:     "a suppressed expr fails only when it is read",
		schema:   `n8 "t" expr "1/(t&1)" suppress "q" expr "t?q:0" "e"`,
		data:     x("00 02"),
		want:     `{"t":0,"e":0}`,
		messages: `fatal 1@1 e: division by zero`,
	}, {
		name:   "expr with bits",
		schema: `n8 "n" expr "n" bits 7:4 signed "high" expr "high-1" signed "less"`,
		data:   x("e0"),
		want:   `{"n":224,"high":-2,"less":-3}`,
	}})
}

func TestReads(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "a peek past the record",
		schema: `n8 "a" expr "[n8;.+1;7]" "after next"`,
		data:   x("01 02 03"), cutsDiffer: true,
		want: `{"a":1,"after next":3}
			{"a":2,"after next":7}
			{"a":3,"after next":7}`,
	}, {
		name:   "a look before the record",
		schema: `n8 "a" expr "[n8;.-2;7]" "previous"`,
		data:   x("01 02"), cutsDiffer: true,
		want: `{"a":1,"previous":7}
			{"a":2,"previous":1}`,
	}, {
		name:   "a constant address",
		schema: `n8 "a" expr "[n16 be bits 11:4;0]" "v"`,
		data:   x("01 20"),
		want: `{"a":1,"v":18}
			{"a":32,"v":18}`,
	}, {
		name:   "any address",
		schema: `n8 "a" expr "[n8;a;99]" "v"`,
		data:   x("02 00 05"), cutsDiffer: true,
		want: `{"a":2,"v":5}
			{"a":0,"v":2}
			{"a":5,"v":99}`,
	}, {
		name:   "sum and xor are not cut",
		schema: `expr "sum(n8,.,4)" "s" expr "xor(n16 be,.,2)" "x" expr "sum(n8 signed,.,2,2)" signed "odd" expr "sum(n8,.,0)" "none" at 4`,
		data:   x("ff 01 fe 03"),
		want:   `{"s":513,"x":258,"odd":-3,"none":0}`,
	}, {
		name:   "search and strlen",
		schema: `expr "[[@62;.;.+4;1]]-." "up" expr "[[@62;.+3;.;-1]]-." "down" expr "[[@00;.;.+3;1;.+9]]-." "none" expr "strlen(.)" "n" at 4`,
		data:   "abb\x00",
		want:   `{"up":1,"down":2,"none":9,"n":3}`,
	}, {
		name:   "a read stops at the window's end",
		schema: `struct within 1 { expr "[n16;.;7]" "v" expr "end_addr()-." "left" } n8 "after"`,
		data:   x("01 02"),
		want:   `{"v":7,"left":1,"after":2}`,
	}, {
		name:   "and does so when it is read later",
		schema: `expr "v" "early" struct within 1 { expr "[n16;.;7]+n" suppress "v" } n8 "n"`,
		data:   x("01 02"),
		want:   `{"early":9,"n":2}`,
	}, {
		name:   "end_addr outside a window",
		schema: `n8 "a" expr "end_addr()" "end"`,
		data:   x("01 02"), cutsDiffer: true,
		want: `{"a":1,"end":2}
			{"a":2,"end":2}`,
	}})
}

// The values are the catalogues' usual checks, over the digits 1 to 9.
func TestChecksums(t *testing.T) {
	var fixtures []fixture
	for call, want := range map[string]uint64{
		"crc32(":     0xcbf43926,
		"crc32c(":    0xe3069283,
		"adler32(":   0x091e01de,
		"fletcher8(": 0x15dd, // the sums are 477 and 2325

		"crc(3,3,0,0,7,":                     0x4,                // GSM
		"crc(5,5,0x1f,1,0x1f,":               0x19,               // USB
		"crc(8,7,0,0,0,":                     0xf4,               // SMBus
		"crc(16,0x8005,0xffff,1,0,":          0x4b37,             // Modbus
		"crc(16,0x1021,0xffff,0,0,":          0x29b1,             // IBM 3740
		"crc(16,0x1021,0xb2aa,1,0,":          0x63d0,             // Riello, whose start is not its own mirror
		"crc(24,0x864cfb,0xb704ce,0,0,":      0x21cf02,           // OpenPGP
		"crc(32,0x04c11db7,-1,0,-1,":         0xfc891918,         // bzip2
		"crc(64,0x42f0e1eba9ea3693,-1,1,-1,": 0x995dc9bbdf1939fa, // XZ
	} {
		fixtures = append(fixtures, fixture{
			name: call, schema: `buf 9 suppress "digits" expr "` + call + `.-9,9)" "v"`, data: "123456789", want: fmt.Sprintf(`{"v":%d}`, want),
		})
	}
	checkFixtures(t, fixtures)
}
