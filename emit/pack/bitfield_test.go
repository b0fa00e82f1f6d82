package pack_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/internal/decodetest"
)

func TestEncodingBitFields(t *testing.T) {
	for _, c := range []struct{ fields, record, want string }{
		{`be b3 "a" b9 "b" b4 "c"`, `{"a":5,"b":83,"c":12}`, "a53c"},
		{`le b3 "a" b9 "b" b4 "c"`, `{"a":5,"b":404,"c":3}`, "a53c"},
		{`be b4 "a" b64 "b" b4 "c"`, `{"a":1,"b":18446744073709551614,"c":3}`, "1fffffffffffffffe3"},
		{`le b4 "a" b64 signed "b" b4 "c"`, `{"a":1,"b":-2,"c":3}`, "e1ffffffffffffff3f"},
		{`be b1 "a" b3 "n" n b12 "v" n8 "z"`, `{"a":1,"v":[2,3],"z":9}`, "a002003009"},
		{`be b2 "a" b2 hidden "gap" b2 "b" n8 "z"`, `{"a":3,"b":3,"z":9}`, "cc09"},
		{`be union { n8 "all" struct { b4 "a" b4 "b" } }`, `{"a":1,"b":2}`, "12"},
	} {
		plan := decodetest.Plan(t, "def main { "+c.fields+" }", decode.Options{})
		got, messages := encode(t, plan, strings.Repeat(c.record+"\n", 3))
		if hex.EncodeToString(got) != strings.Repeat(c.want, 3) {
			t.Errorf("%s: got %x, want %s thrice; %s", c.fields, got, c.want, messages)
		}
	}
}

func TestEditingBitFields(t *testing.T) {
	for _, c := range []struct{ fields, old, update, want string }{
		{`be b3 "a" b9 "b" b2 "c"`, "ffff", ".b = 0", "e00f"},
		{`le b3 "a" b9 "b" b2 "c"`, "ffff", ".b = 0 | .a = 1", "01f0"},
		{`be b4 "a" b64 "b"`, "ffffffffffffffffff", ".b = 1", "f0000000000000001f"},
		{`be 3 b4 "v"`, "1234", ".v[1] = 9", "1934"},
		{`be n8 "a" b4 "b" b4 assert "check==xor(n8,.-2,1)" "check"`, "0171", ".a = 3", "0373"},
		{`be b4 "a" b4 assert "sum==15-a" "sum"`, "1e", ".a = 3", "1e"},
		{`be b4 "a" b4 assert "sum==15-a" "sum"`, "1e", ".a = 3 | .sum = 12", "3c"},
		{`be b4 "a" b4 "b"`, "12", ".b = 16", "12"},
	} {
		old, _ := hex.DecodeString(c.old)
		got, messages := edit(t, "def main { "+c.fields+" }", c.update, old)
		if hex.EncodeToString(got) != c.want || (messages != "") != (c.want == c.old) {
			t.Errorf("%s, %s: got %x, want %s; %s", c.fields, c.update, got, c.want, messages)
		}
	}
}
