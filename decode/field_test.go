package decode_test

import (
	"testing"

	"bdec/decode"
)

func TestNumbers(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "every size",
		schema: `union { n8 "a" n16 "b" n24 "c" n32 "d" n40 "e" n48 "f" n56 "g" n64 "h" }`,
		data:   x("01 01 01 01 01 01 01 01"),
		want:   `{"a":1,"b":257,"c":65793,"d":16843009,"e":4311810305,"f":1103823438081,"g":282578800148737,"h":72340172838076673}`,
	}, {
		name:   "orders",
		schema: `n16 "le" n16 be "be" be n24 "default" n24 le "own"`,
		data:   x("0102 0102 010000 010000"),
		want:   `{"le":513,"be":258,"default":65536,"own":1}`,
	}, {
		name:   "extremes",
		schema: `n64 "u" signed n64 "least" n24 "minus" n8 "most"`,
		data:   x("ffffffffffffffff 0000000000000080 feffff 7f"),
		want:   `{"u":18446744073709551615,"least":-9223372036854775808,"minus":-2,"most":127}`,
	}, {
		name:   "bits follow the order and precede the sign",
		schema: `union { n16 be bits 15:12 "a" n16 be bits 15:12 signed "b" n16 bits 15:12 "c" n16 bits 0:0 "d" }`,
		data:   x("e134"),
		want:   `{"a":14,"b":-2,"c":3,"d":1}`,
	}, {
		name:   "radixes print in decimal",
		schema: `n8 hex "h" n8 oct "o" n8 bin "b"`,
		data:   x("10 10 10"),
		want:   `{"h":16,"o":16,"b":16}`,
	}, {
		name: "maps",
		schema: `map M { "one" 1:3 "two" 2:3 "big" 0x10:. "all" -1 "no" suppress 4 }
			def main { 5 n8 map M "m" }`,
		data: x("01 12 41 04 ff"),
		want: `{"m":["one","two|big","one|0x40","0x4","big|all"]}`,
	}, {
		name:   "times",
		schema: `be n32 time "day" n32 signed time "before" n64 time "never"`,
		data:   x("00015180 ffffffff 0000010000000000"),
		want:   `{"day":"1970-01-02T00:00:00Z","before":"1969-12-31T23:59:59Z","never":"1099511627776"}`,
	}, {
		name:   "numeric",
		schema: `map M { "one" 1 } def main { n8 map M "m" n8 time "t" }`,
		data:   x("01 02"),
		setup:  options(decode.Options{Numeric: true}),
		want:   `{"m":1,"t":2}`,
	}, {
		name:   "a number is spelt from its highest byte",
		schema: `n32 asc "le" n32 be asc "be" n16 be ebc "e"`,
		data:   "RIFFRIFF" + x("c1f1"),
		want:   `{"le":"FFIR","be":"RIFF","e":"A1"}`,
	}})
}

func TestBuffers(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "hex and text",
		schema: `buf 2 "h" buf 0 "none" buf 3 asc "nul" buf 3 asc zterm "cut" buf 2 asc zterm "full" buf 3 ebc zterm "e"`,
		data:   x("0aff") + "a\x00ba\x00bab" + x("c889 00"),
		want:   `{"h":"0aff","none":"","nul":"a\u0000b","cut":"a","full":"ab","e":"Hi"}`,
	}, {
		name:   "asc is UTF-8 or else Latin-1",
		schema: `buf 2 asc "s"`,
		data:   x("c3a9 e941 220a"),
		want: `{"s":"é"}
			{"s":"éA"}
			{"s":"\"\n"}`,
	}, {
		name:   "size from a field",
		schema: `n8 "n" buf n-1 asc "s"`,
		data:   "\x03ab\x01",
		want: `{"n":3,"s":"ab"}
			{"n":1,"s":""}`,
	}, {
		name:   "through a terminator",
		schema: `buf ... asc zterm "s" n8 "n"`,
		data:   "ab\x00\x01\x00\x02",
		want: `{"s":"ab","n":1}
			{"s":"","n":2}`,
	}, {
		name:     "no terminator",
		schema:   `buf ... asc zterm "s"`,
		data:     "a\x00bc",
		want:     `{"s":"a"}`,
		messages: `fatal 1@2 s: no terminator in the 2 bytes that are left`,
	}, {
		name:   "to the end of the input",
		schema: `n8 "n" buf ... "rest"`,
		data:   x("01 0203"), cutsDiffer: true,
		want: `{"n":1,"rest":"0203"}`,
	}, {
		name:   "omitted bytes",
		schema: `buf 1 "b" buf 1 asc "s"`,
		data:   "ab",
		setup:  options(decode.Options{OmitBytes: true}),
		want:   `{"s":"b"}`,
	}})
}

func TestMembers(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "a constant count of 1 is no array",
		schema: `1 n8 "one" 0 n8 "none" one n8 "data" 2 buf 1 asc "two"`,
		data:   "\x01\x07ab",
		want:   `{"one":1,"none":[],"data":[7],"two":["a","b"]}`,
	}, {
		name:   "definitions nest and blocks do not",
		schema: `def E {} def P { n8 "x" struct { n8 "y" } } def main { P "p" 2 P "q" E "e" }`,
		data:   x("0102 0304 0506"),
		want:   `{"p":{"x":1,"y":2},"q":[{"x":3,"y":4},{"x":5,"y":6}],"e":{}}`,
	}, {
		name:   "suppressed",
		schema: `n8 suppress "a" expr "a+1" "b"`,
		data:   x("01"),
		want:   `{"b":2}`,
	}, {
		name:   "all",
		schema: `n8 suppress "a" expr "a+1" "b"`,
		data:   x("01"),
		setup:  options(decode.Options{All: true}),
		want:   `{"a":1,"b":2}`,
	}, {
		name:   "repeated names",
		schema: `n8 "a" n8 "a" n8 "a_2" n8 "_error" expr "a" "first"`,
		data:   x("01 02 03 04"),
		want:   `{"a":1,"a_3":2,"a_2":3,"_error_2":4,"first":1}`,
	}, {
		name:   "repeats are numbered as they are present",
		schema: `n8 "t" n8 if "t" "v" n8 "v"`,
		data:   x("01 02 03  00 04"),
		want: `{"t":1,"v":2,"v_2":3}
			{"t":0,"v":4}`,
	}, {
		name:   "repeats keep their order around a forward reference",
		schema: `expr "t+10" valid "t" "v" n8 "v" n8 "v" n8 "t"`,
		data:   x("02 03 01  04 05 00"),
		want: `{"v":11,"v_2":2,"v_3":3,"t":1}
			{"v":4,"v_2":5,"t":0}`,
	}, {
		name:     "a repeat that a fault dropped takes no number",
		schema:   `struct within 1 { 2 n16 "v" } n8 "v"`,
		data:     x("01 02"),
		want:     `{"v":2,"_error":""}`,
		messages: `bad 0@0 v[0]: need 2 bytes, 1 left in the window`,
	}, {
		name:     "a path names a repeat by its key",
		schema:   `n8 "t" n8 if "t" "v" n8 valid "v==0" "v"`,
		data:     x("01 02 03"),
		want:     `{"t":1,"v":2,"v_2":3,"_invalid":["v_2"]}`,
		messages: `bad 0@0 v_2: check failed: v==0`,
	}})
}
