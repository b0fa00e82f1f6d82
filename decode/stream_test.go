package decode_test

import (
	"strings"
	"testing"

	"bdec/decode"
)

const (
	framed = `def E { n8 "v" } def main { n8 "version" ... E while "[n8;.]" "items" n8 "end" }`
	nested = `def G { n8 "n" n n8 "values" } def main { n8 "count" count G "groups" }`
)

func TestWhatARecordIs(t *testing.T) {
	checkFixtures(t, []fixture{{
		name: "no input", schema: framed,
		messages: "warning @nowhere the input is empty, so it lacks the fields of main",
	}, {
		name: "the elements of an endless array", schema: framed, data: x("07 01 02 00"),
		want: `{"v":1}
			{"v":2}`,
	}, {
		name: "the header stays visible", schema: `def E { buf size "b" } def main { n8 "size" ... E "e" }`, data: x("02 0102 0304"),
		want: `{"b":"0102"}
			{"b":"0304"}`,
	}, {
		name: "header and trailer", schema: framed, data: x("07 01 00"), setup: options(decode.Options{Header: true}),
		want: `{"_header":{"version":7}}
			{"v":1}
			{"_trailer":{"end":0}}`,
	}, {
		name: "a header alone", schema: `n8 "h" ... n8 "v"`, data: x("07 01"), setup: options(decode.Options{Header: true}),
		want: `{"_header":{"h":7}}
			1`,
	}, {
		name: "records that wait for the trailer", schema: `n8 "h" 2 n8 valid "t" "v" n8 "t"`, data: x("07 01 02 01"),
		setup: options(decode.Options{Header: true, Each: "v", Once: true}),
		want: `{"_header":{"h":7,"t":1}}
			1
			2`,
	}, {
		name: "whole", schema: framed, data: x("07 01 02 00"), setup: options(decode.Options{Once: true}),
		want: `{"version":7,"items":[{"v":1},{"v":2}],"end":0}`,
	}, {
		name: "once leaves the rest", schema: `n8 "a"`, data: x("01 02"), setup: options(decode.Options{Once: true}),
		want: `{"a":1}`,
	}, {
		name: "an at from the data means once", schema: `n8 "to" at to n8 "v"`, data: x("02 00 07 09"),
		want: `{"to":2,"v":7}`,
	}, {
		name: "repeat overrides", schema: `n8 "to" at to n8 "v"`, data: x("02 00 07  01 09"), setup: options(decode.Options{Repeat: true}),
		want: `{"to":2,"v":7}
			{"to":1,"v":9}`,
	}, {
		name: "each", schema: nested, data: x("02 01 0a 00"), setup: options(decode.Options{Each: "groups"}),
		want: `{"n":1,"values":[10]}
			{"n":0,"values":[]}`,
	}, {
		name: "each, through arrays and a repeating root", schema: nested, data: x("02 01 0a 02 0b 0c  01 01 0d"),
		setup: options(decode.Options{Each: "groups.values"}),
		want:  "10\n11\n12\n13",
	}, {
		name: "each, through a pointer", schema: `def T { 2 n8 "v" } def main { n8 ptr T "p" }`, data: x("02 00 05 06"),
		setup: options(decode.Options{Each: "p.v"}),
		want:  "5\n6",
	}, {
		name: "each, of a suppressed field", schema: `n8 "a" 2 expr "a+1" suppress "e"`, data: x("01"), setup: options(decode.Options{Each: "e"}),
		want: "2\n2",
	}, {
		name: "each, in unpacked bytes", schema: `def D { ... n8 "v" } def main { n32 suppress "n" D within n as deflate "d" n8 "z" }`,
		data: pack(t, "deflate", x("01 02")) + x("09"), setup: options(decode.Options{Each: "d.v", Header: true, Once: true}), cutsDiffer: true,
		want: `{"_header":{}}
			1
			2
			{"_trailer":{"z":9}}`,
	}, {
		name: "skip and limit", schema: `n8 "v"`, data: x("00 01 02 03"), setup: setup{skip: 1, limit: 2},
		want: `{"v":1}
			{"v":2}`,
	}, {
		name: "a limit hides a later fault", schema: `n16 "v"`, data: x("0100 02"), setup: setup{limit: 1},
		want: `{"v":1}`,
	}, {
		name: "skipped records still keep", schema: `n8 "t" n8 keep if "t" "v" expr "v" "last"`, data: x("01 07 00"), setup: setup{skip: 1},
		want: `{"t":0,"last":7}`,
	}, {
		name: "meta", schema: framed, data: x("07 01 02 00"), setup: setup{Options: decode.Options{Meta: true}, skip: 1, base: 100},
		want: `{"_file":"in","_record":1,"_offset":102,"v":2}`,
	}, {
		name: "meta wraps a bare value", schema: `... n8 "v"`, data: x("07"), setup: options(decode.Options{Meta: true}),
		want: `{"_file":"in","_record":0,"_offset":0,"v":7}`,
	}, {
		name: "at", schema: `n8 "v"`, data: x("01 02"), setup: setup{base: 16, at: 17},
		want: `{"v":2}`,
	}})
}

func TestRefusedOptions(t *testing.T) {
	ir := compile(t, `def I { buf n "b" } def main { n8 "n" 2 I "items" 2 n8 "v" expr "v[1]" "e" }`)
	for want, o := range map[string]decode.Options{
		`no definition "man"; did you mean "main"?`: {Root: "man"},
		`"n" is a field of main`:                    {Root: "I"},
		`no field "item"; did you mean "items"?`:    {Each: "item"},
		`"n" has no members`:                        {Each: "n.x"},
		`printed as records and not kept`:           {Each: "v"},
		`"n" is not a pointer`:                      {Walk: "n"},
	} {
		if _, err := decode.NewPlan(ir, options(o).options()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", o, err, want)
		}
	}
}

func TestRefusalNamesTheFirstOfSeveralFields(t *testing.T) {
	for _, c := range []struct {
		schema, want string
		o            decode.Options
	}{
		{`def main { n8 "n" 2 n8 "n" }`, "is not a pointer", decode.Options{Walk: "n"}},
		{`def A { 2 n8 "v" expr "v[0]" "a" }
		def B { 2 n8 "v" expr "v[0]" "b" } def main { A "x" B "x" }`, "t.ini:1:", decode.Options{Each: "x.v"}},
	} {
		ir := compile(t, c.schema)
		for range 100 { // the route is a map, whose order varies
			if _, err := decode.NewPlan(ir, options(c.o).options()); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: got %v, want %s", c.schema, err, c.want)
				break
			}
		}
	}
}

func TestThreadsShareKeptValues(t *testing.T) {
	var data []byte
	var want strings.Builder
	for i := range 100_000 {
		size := i / 1000 % 7
		if i%1000 == 0 {
			data = append(data, 1, byte(size))
		} else {
			data = append(data, 0)
		}
		data = append(data, "abcdef"[:size]...)
		want.WriteString(`{"s":"` + "abcdef"[:size] + `"}` + "\n")
	}
	got := setup{}.sameInEveryWay(t, compile(t, `n8 suppress "t" n8 if "t" keep suppress "size" buf size asc "s"`), data)
	if d := difference(got.out, want.String()); d != "" || got.encoders < 2 {
		t.Errorf("with %d encoders, the records differ at %s", got.encoders, d)
	}
}
