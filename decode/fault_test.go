package decode_test

import (
	"strings"
	"testing"

	"bdec/decode"
)

func TestFaultsThatEndTheInput(t *testing.T) {
	checkFixtures(t, []fixture{{
		name: "cut inside a record", schema: `def P { n8 "a" n16 "b" } def main { 2 P "parts" }`, data: x("010200 030400  050600 0708"),
		want:     `{"parts":[{"a":1,"b":2},{"a":3,"b":4}]}`,
		messages: `fatal 1@6 parts[1].b: need 2 bytes, 1 left`,
	}, {
		name: "assert", schema: `n8 assert "v<16" "v"`, data: x("01 10 02"),
		want:     `{"v":1}`,
		messages: `fatal 1@1 v: assertion failed: v<16, where it is 16 (0x10)`,
	}, {
		name: "assert looks ahead, and runs once on an array", schema: `2 n8 assert "v[1]==w" "v" n8 "w"`, data: x("01 02 02  01 02 03"),
		want:     `{"v":[1,2],"w":2}`,
		messages: `fatal 1@3 v: assertion failed: v[1]==w`,
	}, {
		name: "a size below zero", schema: `n8 "n" buf n-4 "b"`, data: x("01"),
		messages: `fatal 0@0 b: the size went below zero (it is -3)`,
	}, {
		name: "a document is closed", schema: `def P { n8 "a" 2 n16 "b" } def main { 2 P "p" n8 "z" }`, data: x("01 02000300  04 05"),
		setup:    options(decode.Options{Once: true}),
		want:     `{"p":[{"a":1,"b":[2,3]},{"a":4,"_error":"p[1].b[0]: need 2 bytes, 1 left (t.ini:1)"}]}`,
		messages: `fatal @6 p[1].b[0]: need 2 bytes, 1 left`,
	}, {
		name: "a record over the limit", schema: `n8 "n" buf n "b"`, data: x("02 0102  04 01020304"),
		setup:    options(decode.Options{MaxRecord: 4}),
		want:     `{"n":2,"b":"0102"}`,
		messages: `fatal 1@3 b: the record needs 5 bytes, over the limit of 4 (--max-record)`,
	}, {
		name: "a count past the end", schema: `n32 "n" n n16 "v"`, data: le32(1<<20) + "abc",
		messages: `fatal 0@0 v: need 2097152 bytes, 3 left`,
	}, {
		name: "a suppressed buffer is not held", schema: `n8 "n" buf n suppress "b"`, data: x("08 0102030405060708"),
		setup: options(decode.Options{MaxRecord: 4}),
		want:  `{"n":8}`,
	}})
}

func TestChecks(t *testing.T) {
	const text = `def P { n8 valid "v<5" "v" } def main { 2 P "p" }`
	data, message := x("0102 0109 0304"), `bad 1@2 p[1].v: check failed: v<5`
	checkFixtures(t, []fixture{{
		name: "mark", schema: text, data: data, messages: message,
		want: `{"p":[{"v":1},{"v":2}]}
			{"p":[{"v":1},{"v":9}],"_invalid":["p[1].v"]}
			{"p":[{"v":3},{"v":4}]}`,
	}, {
		name: "drop", schema: text, data: data, messages: message, setup: options(decode.Options{OnInvalid: decode.Drop}),
		want: `{"p":[{"v":1},{"v":2}]}
			{"p":[{"v":3},{"v":4}]}`,
	}, {
		name: "stop", schema: text, data: data, messages: message, setup: options(decode.Options{OnInvalid: decode.Stop}),
		want: `{"p":[{"v":1},{"v":2}]}`,
	}})
}

func TestWindows(t *testing.T) {
	checkFixtures(t, []fixture{{
		name: "unread bytes are fine", schema: `2 n8 within 2 "v" struct within 0 {} n8 "z"`, data: x("01ff 02ff 03"),
		want: `{"v":[1,2],"z":3}`,
	}, {
		name:   "a short snap length spoils one packet",
		schema: `def U { n16 be "port" n8 "len" buf len "body" } def main { n8 "caplen" U within caplen "udp" }`,
		data:   x("04 0035 01 aa  04 0035 09 bb  03 0050 00"),
		want: `{"caplen":4,"udp":{"port":53,"len":1,"body":"aa"}}
			{"caplen":4,"udp":{"port":53,"len":9,"_error":"udp.body: need 9 bytes, 1 left in the window (t.ini:1)"}}
			{"caplen":3,"udp":{"port":80,"len":0,"body":""}}`,
		messages: `bad 1@5 udp.body: need 9 bytes, 1 left in the window`,
	}, {
		name: "blocks share one _error", schema: `struct within 1 { n16 "a" } struct within 1 { n8 assert "0" "b" } n8 "z"`, data: x("01 02 03"),
		want: `{"b":2,"z":3,"_error":"a: need 2 bytes, 1 left in the window (t.ini:1); b: assertion failed: 0 (t.ini:1)"}`,
		messages: `bad 0@0 a: need 2 bytes, 1 left in the window
			bad 0@0 b: assertion failed: 0`,
	}, {
		name: "a spoiled number, and what is computed from it", schema: `n16 within 1 "a" expr "a+1" "e" n8 "z"`, data: x("01 02"),
		want: `{"a":{"_error":""},"e":{"_error":""},"z":2}`,
		messages: `bad 0@0 a: need 2 bytes, 1 left in the window
			bad 0@0 e: "a" is not a whole number of 64 bits`,
	}, {
		name: "an inner window too large for the outer", schema: `struct within 2 { n8 "n" struct within n { n8 "a" } } n8 "z"`, data: x("05 01 02"),
		want:     `{"n":5,"z":2,"_error":""}`,
		messages: `bad 0@0 need 5 bytes, 1 left in the window`,
	}, {
		name: "the end of the input is not contained", schema: `n8 "n" struct within n { n8 "a" }`, data: x("01 07  03 08"),
		want:     `{"n":1,"a":7}`,
		messages: `fatal 1@2 need 3 bytes, 1 left`,
	}, {
		name: "not even after a read that found nothing there", schema: `def T { n8 "v" } def main { n8 ptr T within 9 "p" }`, data: x("09 00"),
		want: `{"p":{"ptr":9,"_error":""},"_error":""}`,
		messages: `bad @9 p.to.v: no data at address 0x9
			fatal @0 p: need 9 bytes, 2 left`,
	}})
}

const frames = `def F { n8 assert "sync==0x7e" suppress "sync" n8 suppress "n" buf n asc "s" n8 assert "end==0x0d" suppress "end" } ` +
	`def main { ... F resync "frames" }`

func TestResync(t *testing.T) {
	checkFixtures(t, []fixture{{
		name: "noise before, between and after", schema: frames, data: "..~\x01a\r.~\x01b\r...",
		want: `{"s":"a"}
			{"s":"b"}`,
		messages: `noise @0 skipped 2 bytes: sync: assertion failed: sync==0x7e, where it is 46 (0x2e)
			noise @6 skipped 1 byte: sync: assertion failed: sync==0x7e, where it is 46 (0x2e)
			noise @11 skipped 3 bytes: sync: assertion failed: sync==0x7e, where it is 46 (0x2e)`,
	}, {
		name: "a false header covers good frames", schema: frames, data: "~\x08~\x01a\r~\x01b\r~\x01c\r",
		want: `{"s":"a"}
			{"s":"b"}
			{"s":"c"}`,
		messages: `noise @0 skipped 2 bytes: end: assertion failed: end==0x0d, where it is 126 (0x7e)`,
	}, {
		name: "a false header runs past the end", schema: frames, data: "~\xff~\x01a\r~\x01b\r",
		want: `{"s":"a"}
			{"s":"b"}`,
		messages: `noise @0 skipped 2 bytes: s: need 255 bytes, 8 left`,
	}, {
		name:     "a false frame keeps nothing",
		schema:   "def K { n8 keep \"k\" } def F { expr \"`k 0`\" \"last\" K \"new\" n8 assert \"ok==1\" \"ok\" } def main { ... F resync \"f\" }",
		data:     x("09 05 01"),
		want:     `{"last":0,"new":{"k":5},"ok":1}`,
		messages: `noise @0 skipped 1 byte: ok: assertion failed: ok==1, where it is 5 (0x5)`,
	}, {
		name:   "in a member that is left out, it reports nothing",
		schema: `def F { n8 valid "v==0" "v" } def R { ... F resync "f" } def main { n8 "t" R within 1 valid "t" "r" }`, data: x("00 07"),
		want: `{"t":0}`,
	}, {
		name: "inside a record", schema: `def F { n8 assert "v<9" "v" } def R { ... F resync "f" } def main { R within 3 "r" }`, data: x("01 09 02"),
		want:     `{"r":{"f":[{"v":1},{"v":2}]}}`,
		messages: `noise @1 skipped 1 byte: r.f[1].v: assertion failed: v<9, where it is 9 (0x9)`,
	}})
}

func TestEndlessNesting(t *testing.T) {
	for name, c := range map[string]struct{ schema, want string }{
		"taking bytes": {`def main { n8 "more" main if "more" "inner" }`, "definitions nest more than 1000 deep"},
		"taking none":  {`def main { main if "[n8;.]" "inner" }`, "definitions nest more than 1000 deep"},
		"branching":    {`def T { expr "d-1" "d" 2 T if "d" "t" } def main { n8 "n" expr "60" "d" T suppress "t" }`, "no progress"},
	} {
		t.Run(name, func(t *testing.T) {
			got := setup{}.run(t, compile(t, c.schema), []byte(strings.Repeat("\x01", 2000)))
			if got.out != "" || !got.verdict().ended || !strings.Contains(got.messages(), c.want) {
				t.Errorf("got %.100q and %s", got.out, got.messages())
			}
		})
	}
}
