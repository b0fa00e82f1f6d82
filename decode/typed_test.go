package decode_test

import (
	"fmt"
	"strings"
	"testing"
)

// typedFields hold, in order: -10, 200, 2^64-1, 3.5, the 32-bit float nearest 0.1, -12.34,
// a packed number of 21 digits, "OK", the EBCDIC letter C, "Zoë" with padding, and two bytes.
const (
	typedFields = `typed
		n16 be signed suppress "t"  n8 suppress "u"  n64 suppress "big"
		n32 be as float suppress "f"  n32 be as float suppress "tenth"
		n16 be signed as fixed(2) suppress "price"  buf 11 as packed as fixed(2) suppress "long"
		buf 2 asc suppress "ok"  n8 ebc suppress "c"  buf 6 as utf8 as trim suppress "name"  buf 2 suppress "raw"`
	typedData = "fff6 c8 ffffffffffffffff 40600000 3dcccccd fb2e 123456789012345678901c 4f4b c3 5a6fc3ab2020 00ff"
)

func typedFixture(text string) fixture {
	return fixture{name: text, schema: fmt.Sprintf(`%s expr %q "v"`, typedFields, text), data: x(typedData)}
}

func TestTypedExpressionsSeePrintedValues(t *testing.T) {
	var fixtures []fixture
	for text, want := range map[string]string{
		"t<0": "true", "t/3": "-3", "t%3": "-1", "t>>2": "-3", "t*u": "-2000", "u-201": "-1", "-u": "-200", "~t": "9",
		"t<big": "true", "big/2*2": "18446744073709551614", "big/-2": "-9223372036854775807", "(t<0)+1": "2",
		"t&0xff": "246", "!t": "false", "t&&u": "true", "t<0 ? t : big": "-10",

		"f<100": "true", "f*2": "7", "f/0": `"Infinity"`, "-f": "-3.5", "tenth==0.1": "true", "tenth*10": "1", "f+price": "-8.84",

		"t*0.0625": "-0.6250", "0.1+0.2": "0.3", "0.1+0.2==0.3": "true", "price*u": "-2468.00", "price*price": "152.2756",
		"price+1": "-11.34", "price< -12.3": "true", "price/4": "-3.085", "0.3/0.1": "3", "1.5e3+u": "1700", "price%1": "-0.34",
		"long+0.01": "1234567890123456789.02", "long*-100": "-123456789012345678901.00", "long>big/15": "true",

		"ok=='OK'": "true", "ok=='OK '": "false", "ok<'OKAY'": "true", "c=='C'": "true", "c>'9'": "true", "name=='Zoë'": "true",
		"name+' '+ok+c": `"Zoë OKC"`, "t<0 ? 'below zero' : ok": `"below zero"`, `ok=="OK"`: "true",
		"raw==@00ff": "true", "raw+raw": `"00ff00ff"`,
	} {
		f := typedFixture(text)
		f.want = `{"v":` + want + `}`
		fixtures = append(fixtures, f)
	}
	checkFixtures(t, fixtures)
}

func TestTypedExpressionsFailRatherThanWrap(t *testing.T) {
	for text, cause := range map[string]string{
		"big+u":          "the result does not fit in 64 bits",
		"big-1":          "the result does not fit in 64 bits",
		"big*t":          "the result does not fit in 64 bits",
		"u<<60":          "the result does not fit in 64 bits",
		"u<<t":           "a shift by a negative count",
		"t/(u-200)":      "division by zero",
		"price/(u-200)":  "division by zero",
		"long*long*long": "the exact result has more than 38 digits",
		"[n8;f]":         "a whole number is needed, and this has a fraction",
		"[n8;price]":     "a whole number is needed, and this has a fraction",
	} {
		t.Run(text, func(t *testing.T) {
			f := typedFixture(text)
			got := f.setup.sameInEveryWay(t, compile(t, f.schema), []byte(f.data))
			if got.out != "" || !strings.HasPrefix(got.messages(), "fatal 0@") || !strings.Contains(got.messages(), "v: "+cause) {
				t.Errorf("it prints %q and says %q", got.out, got.messages())
			}
		})
	}
}

func TestTypedInEveryRole(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:     "valid, on one field",
		schema:   `n32 be as float typed valid "v<100" "v"`,
		data:     x("40600000 42c80000"),
		want:     `{"v":3.5}` + "\n" + `{"v":100,"_invalid":["v"]}`,
		messages: `bad 1@4 v: check failed: v<100`,
	}, {
		name:   "a choice by text",
		schema: `typed buf 4 asc as trim "kind"  n8 if "kind=='ID'" "id"  n16 else "other"`,
		data:   "ID  \x07IDX \x01\x00",
		want:   `{"kind":"ID","id":7}` + "\n" + `{"kind":"IDX","other":1}`,
	}, {
		name:   "a size from a scaled number",
		schema: `typed n8 as fixed(1) "n"  buf n*2 "b"`,
		data:   x("0f aabbcc"),
		want:   `{"n":1.5,"b":"aabbcc"}`,
	}, {
		name:       "the dot is the address in every record",
		schema:     `typed expr "." suppress "start"  n8 "len"  buf start+len-. "rest"`,
		data:       x("02aa 03bbcc 01"),
		want:       `{"len":2,"rest":"aa"}` + "\n" + `{"len":3,"rest":"bbcc"}` + "\n" + `{"len":1,"rest":""}`,
		cutsDiffer: true,
	}, {
		name:   "a decimal literal needs no word",
		schema: `n16 be signed "raw"  expr "raw*0.0625" "degrees"  expr "degrees*2" "twice"`,
		data:   x("ff5e"),
		want:   `{"raw":-162,"degrees":-10.1250,"twice":-20.2500}`,
	}, {
		name:   "as float, on what has a fraction and on bits",
		schema: `typed n8 "a"  expr "a*0.250" as float "v"  expr "v*2" "twice"  expr "0x4004000000000000+a-2" as float "bits"`,
		data:   x("02"),
		want:   `{"a":2,"v":0.5,"twice":1,"bits":2.5}`,
	}, {
		name:   "the default ends with its block",
		schema: `n8 signed "t"  struct { typed expr "t<0" "inside" }  expr "t>>>63" "outside"`,
		data:   x("ff"),
		want:   `{"t":-1,"inside":true,"outside":1}`,
	}, {
		name:   "the word is not reserved",
		schema: `n8 "typed"  typed n8 "list"`,
		data:   x("02 0708"),
		want:   `{"typed":2,"list":[7,8]}`,
	}})
}

func TestKeepTextsArraysAndDefinitions(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "a definition",
		schema: `def F { n8 "channels" } def main { n8 "is_format"  F if "is_format" keep "fmt"  (fmt.channels) n8 else "samples" }`,
		data:   x("01 02  00 0a0b  01 01  00 0c"),
		want: `{"is_format":1,"fmt":{"channels":2}}
			{"is_format":0,"samples":[10,11]}
			{"is_format":1,"fmt":{"channels":1}}
			{"is_format":0,"samples":[12]}`,
	}, {
		name:     "an array",
		schema:   `n8 "i"  2 n8 if "i==9" keep "table"  expr "table[i]" else "v"`,
		data:     x("09 0506  01  00  02"),
		want:     `{"i":9,"table":[5,6]}` + "\n" + `{"i":1,"v":6}` + "\n" + `{"i":0,"v":5}`,
		messages: `fatal 3@5 v: subscript 2 is out of range: "table" has a count of 2`,
	}, {
		name:   "a text",
		schema: `typed n8 "n"  buf n asc if "n" keep "unit"  expr "'in '+unit" else "again"`,
		data:   "\x02kg\x00\x01m\x00",
		want:   `{"n":2,"unit":"kg"}` + "\n" + `{"n":0,"again":"in kg"}` + "\n" + `{"n":1,"unit":"m"}` + "\n" + `{"n":0,"again":"in m"}`,
	}, {
		name: "a text of an outer definition, read by an array's elements",
		schema: `typed def E { n8 "n"  expr "unit+'/'+unit=='kg/kg'" "same" }
			def main { n8 "k"  buf 2 asc if "k" keep "unit"  2 E "e" }`,
		data: "\x01kg\x01\x02\x00\x03\x04",
		want: `{"k":1,"unit":"kg","e":[{"n":1,"same":true},{"n":2,"same":true}]}
			{"k":0,"e":[{"n":3,"same":true},{"n":4,"same":true}]}`,
	}, {
		name:   "a part that cannot be computed, and is replaced before it is read",
		schema: `def F { n8 "d"  expr "10/d" suppress "q" } def main { n8 "k"  F if "k" keep "f"  expr "f.q" else "v" }`,
		data:   x("0102 0100 0105 00"),
		want: `{"k":1,"f":{"d":2}}
			{"k":1,"f":{"d":0}}
			{"k":1,"f":{"d":5}}
			{"k":0,"v":2}`,
	}, {
		name:     "an element that cannot be computed, and is read",
		schema:   `n8 "k"  2 expr "10/(k-1)" suppress if "k" keep "f"  expr "f[1]" else "v"`,
		data:     x("02 00 01 00"),
		want:     `{"k":2}` + "\n" + `{"k":0,"v":10}` + "\n" + `{"k":1}`,
		messages: `fatal 3@3 v: "f" is not a whole number of 64 bits`,
	}, {
		name:   "a running total",
		schema: "typed n8 signed as fixed(1) \"step\"  expr \"`total 0`+step\" keep \"total\"",
		data:   x("0f ec"),
		want:   `{"step":1.5,"total":1.5}` + "\n" + `{"step":-2.0,"total":-0.5}`,
	}})
}

// Threads start in the middle of the input, and each must have what was kept before that.
func TestKeptPartsReachEveryThread(t *testing.T) {
	ir := compile(t, `def F { buf 2 asc "unit"  2 n8 "scales" }
		def main { typed n8 "i"  F if "i==2" keep suppress "fmt"  struct else { expr "fmt.unit" "unit"  expr "fmt.scales[i]" "scale" } }`)
	var data []byte
	var want strings.Builder
	for n := range 300 {
		unit := string([]byte{'a' + byte(n%26), 'm'})
		data = append(append(append(data, 2), unit...), byte(n%200), byte(n%7))
		want.WriteString(`{"i":2}` + "\n")
		for range 500 {
			data = append(data, 0, 1)
			fmt.Fprintf(&want, `{"i":0,"unit":%q,"scale":%d}`+"\n"+`{"i":1,"unit":%[1]q,"scale":%[3]d}`+"\n", unit, n%200, n%7)
		}
	}
	got := setup{}.sameInEveryWay(t, ir, data)
	if d := difference(got.out, want.String()); d != "" {
		t.Errorf("the records differ at %s", d)
	}
}
