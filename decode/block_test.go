package decode_test

import "testing"

func TestPlacement(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "a union ends at its longest member",
		schema: `union { n8 "a" struct { n8 "b" n16 be "c" } n16 be "d" } n8 "e"`,
		data:   x("01 02 03 04"),
		want:   `{"a":1,"b":1,"c":515,"d":258,"e":4}`,
	}, {
		name:   "at goes both ways, and a definition ends at its highest",
		schema: `def D { at 2 n8 "late" at 0 n8 "early" } def main { n8 "x" D "d" n8 "y" at 6 }`,
		data:   x("09 01 02 03 04 05"),
		want:   `{"x":9,"d":{"late":3,"early":1},"y":4}`,
	}, {
		name:   "at in a union moves the later members",
		schema: `union { n8 "a" at 1 n8 "b" n16 be "c" }`,
		data:   x("01 02 03"),
		want:   `{"a":1,"b":2,"c":515}`,
	}, {
		name:   "align counts from the definition",
		schema: `def D { n8 "n" buf n "b" align 4 n8 "z" } def main { n8 "x" D "d" }`,
		data:   x("09 01 aa 0000 07  09 03 aabbcc 08"),
		want: `{"x":9,"d":{"n":1,"b":"aa","z":7}}
			{"x":9,"d":{"n":3,"b":"aabbcc","z":8}}`,
	}, {
		name:   "align stops quietly at the end",
		schema: `n8 "a" align 4`,
		data:   x("01 000000 02 00"), cutsDiffer: true,
		want: `{"a":1}
			{"a":2}`,
	}, {
		name:   "automatic alignment",
		schema: `align n16 2 align } 4 def main { n8 "a" n16 "b" n8 "c" }`,
		data:   x("01 ff 0200 03 ffffff"),
		want:   `{"a":1,"b":2,"c":3}`,
	}, {
		name:     "a final at needs its bytes",
		schema:   `n8 "a" at 4`,
		data:     x("01 000000 02 00"),
		want:     `{"a":1}`,
		messages: `fatal 1@4 need 4 bytes, 2 left`,
	}, {
		name:   "a bare dot is an offset and a quoted one an address",
		schema: `def D { n8 "n" buf n "b" buf 3-. "pad" expr "." "here" } def main { n8 "x" D "d" }`,
		data:   x("09 01 aa bb"),
		want:   `{"x":9,"d":{"n":1,"b":"aa","pad":"bb","here":4}}`,
	}})
}

func TestChoices(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "a chain, whose arms share a name",
		schema: `n8 "t" n8 if "t==1" "v" n16 be else if "t>1" "v" struct else { expr "0" "none" }`,
		data:   x("01 05  02 0102  00"),
		want: `{"t":1,"v":5}
			{"t":2,"v":258}
			{"t":0,"none":0}`,
	}, {
		name: "a table takes the first arm that fits",
		schema: `n16 be "t" n8 if "t==1" "a" n8 else if "t==2||t==1" "b" n8 else if "4096==t" "c"
			n8 else if "t&1" "odd"`,
		data: x("0001 01  0002 02  1000 03  0003 04  0004  2000"),
		want: `{"t":1,"a":1}
			{"t":2,"b":2}
			{"t":4096,"c":3}
			{"t":3,"odd":4}
			{"t":4}
			{"t":8192}`,
	}, {
		name:   "valid as a condition keeps the layout",
		schema: `n8 valid "t==1" "a" n8 "t" union { n8 valid "u<5" "u" n8 valid "w>=5" "w" }`,
		data:   x("07 01 02  07 00 09"),
		want: `{"a":7,"t":1,"u":2}
			{"t":0,"w":9}`,
	}, {
		name:   "a condition that cannot be evaluated is false",
		schema: `n8 "t" n8 valid "1/t" "a"`,
		data:   x("00 07"),
		want:   `{"t":0}`,
	}, {
		name:   "be_if is lexical",
		schema: `def D { n16 "own" } def main { n8 "big" struct be_if "big" { expr "[n16;.]" "peek" n16 "a" n16 le "b" D "d" } }`,
		data:   x("01 0001 0001 0001  00 0001 0001 0001"),
		want: `{"big":1,"peek":1,"a":1,"b":256,"d":{"own":256}}
			{"big":0,"peek":256,"a":256,"b":256,"d":{"own":256}}`,
	}, {
		name:   "be_if on a field",
		schema: `n8 "big" n16 be_if "big" "a"`,
		data:   x("01 0001  00 0001"),
		want: `{"big":1,"a":1}
			{"big":0,"a":256}`,
	}, {
		name:   "a definition contains itself",
		schema: `def main { n8 "n" n main "kids" }`,
		data:   x("02 00 01 00"),
		want:   `{"n":2,"kids":[{"n":0,"kids":[]},{"n":1,"kids":[{"n":0,"kids":[]}]}]}`,
	}})
}

func TestEndlessArrays(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "while peeks",
		schema: `def R { ... n8 while "[n8;.]" "v" n8 "end" } def main { R "r" }`,
		data:   x("01 02 00  00"),
		want: `{"r":{"v":[1,2],"end":0}}
			{"r":{"v":[],"end":0}}`,
	}, {
		name:   "until includes the last",
		schema: `def E { n8 "more" } def R { ... E until "!more" "e" ... n8 until "v==9" "v" } def main { R "r" }`,
		data:   x("01 00 08 09"), cutsDiffer: true,
		want: `{"r":{"e":[{"more":1},{"more":0}],"v":[8,9]}}`,
	}, {
		name:   "to the end of a window",
		schema: `def R { ... n16 be "v" } def main { n8 "n" R within n "r" }`,
		data:   x("04 0001 0002  00"),
		want: `{"n":4,"r":{"v":[1,2]}}
			{"n":0,"r":{"v":[]}}`,
	}, {
		name:     "an element that takes no bytes",
		schema:   `def E { n8 if "0" "never" } def main { ... E "e" }`,
		data:     x("01"),
		messages: `fatal 0@0 an element that takes no bytes cannot repeat to the end`,
	}})
}
