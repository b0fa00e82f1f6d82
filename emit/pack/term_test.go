package pack_test

import (
	"strings"
	"testing"

	"bdec/decode"
	"bdec/internal/decodetest"
)

func TestEncodingTerminators(t *testing.T) {
	const pair = `def P { n8 "a" buf ... "b" } `
	for _, c := range []struct{ schema, records, want, message string }{
		{`def main { buf ... asc zterm term @0d0a "t" n8 "n" }`, `{"t":"ab","n":1}`, "ab\r\n\x01", ""},
		{`def main { buf ... asc term "aa" "t" }`, `{"t":"ba"}`, "", "has its terminator"},
		{pair + `def main { ... P term @ff "p" }`, `{"a":1,"b":"02"} {"a":255,"b":""} {"a":3,"b":""}`, "\x01\x02\xff\x03\xff", "has its terminator"},
		{`def main { ... buf ... term @ff resync "p" }`, `"" "01"`, "\x01\xff", "empty frames"},
		{`def P { n8 "a" buf end_addr()-.-1 "b" n8 "c" } def main { P term @ff "p" }`, `{"p":{"a":1,"b":"0203","c":4}}`, "\x01\x02\x03\x04\xff", ""},
	} {
		got, messages := encode(t, decodetest.Plan(t, c.schema, decode.Options{}), c.records)
		if string(got) != c.want || !strings.Contains(messages, c.message) || c.message == "" && messages != "" {
			t.Errorf("%s: got %q and %q, want %q and %q", c.schema, got, messages, c.want, c.message)
		}
	}
}

func TestAnEditMakesNoTerminator(t *testing.T) {
	const text = `def P { n8 "a" } def main { buf ... asc term "," "t" P term "\n" "p" }`
	const data = "ab,12\n"
	for update, want := range map[string]string{`.t = "xy"`: "xy,12\n", `.p.a = 65`: "ab,A2\n", `.t = "x,"`: data, `.p.a = 10`: data} {
		got, messages := edit(t, text, update, []byte(data))
		if string(got) != want || (messages != "") != (want == data) {
			t.Errorf("%s: got %q and %q, want %q", update, got, messages, want)
		}
	}
}
