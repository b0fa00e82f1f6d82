package decode_test

import (
	"strings"
	"testing"

	"bdec/decode"
)

const (
	jumpingAt      = `def main { n8 "n"  struct within n { expr "." suppress "start"  n8 signed "to"  at start+to;  n8 "v" } }`
	jumpingPointer = `def T { n8 "v" } def main { n8 "n"  struct within n { n8 signed ptr T rel "p" } }`
)

func TestLocalJumps(t *testing.T) {
	const leaves = "the jump leaves the window: it goes to offset "
	checkFixtures(t, []fixture{
		{
			name: "at", schema: "typed " + jumpingAt, data: x("03 02 07 08  02 ff 00  02 05 00  02 01 09"),
			want: `{"n":3,"to":2,"v":8}
				{"n":2,"to":-1,"_error":""}
				{"n":2,"to":5,"_error":""}
				{"n":2,"to":1,"v":9}`,
			messages: "bad 1@4 " + leaves + "-1 of it\nbad 2@7 " + leaves + "5 of 2",
		},
		{
			name: "pointer", schema: "typed " + jumpingPointer, data: x("03 02 07 08  01 ff  02 01 09"),
			want: `{"n":3,"p":{"ptr":2,"to":{"v":8}}}
				{"n":1,"p":{"ptr":-1,"_error":""}}
				{"n":2,"p":{"ptr":1,"to":{"v":9}}}`,
			messages: "bad 1@4 p: " + leaves + "-1 of it",
		},
		{
			name: "out of an inner window, and a text that is made of itself",
			schema: `typed
				def WORD { n8 "more"  buf 1 asc "c"  WORD if "more" "rest"  expr "more ? c+rest.text : c" "text" }
				def BACK { n8 "to"  at start+to;  WORD suppress "w"  expr "w.text" "word" }
				def main { struct within 5 { expr "." suppress "start"  buf 4 suppress "pool"  BACK within 1 "b" } }`,
			data: "\x01a\x00b\x00" + "\x01c\x00d\x02",
			want: `{"b":{"to":0,"word":"ab"}}
				{"b":{"to":2,"word":"d"}}`,
		},
	})
}

func TestWhichJumpsAreLocal(t *testing.T) {
	const pointer = `typed def T { n8 "v" } def main `
	for _, c := range []struct {
		name, schema, each string
		isStream, spools   bool
	}{
		{name: "typed at", schema: "typed " + jumpingAt, isStream: true},
		{name: "typed pointer", schema: "typed " + jumpingPointer, isStream: true},
		{name: "plain at", schema: jumpingAt, spools: true},
		{name: "plain pointer", schema: jumpingPointer, spools: true},
		{name: "no window", schema: pointer + `{ n8 ptr T rel "p" }`, spools: true},
		{name: "absolute", schema: pointer + `{ struct within 4 { n8 ptr T "p" } }`, spools: true},
		{name: "followed outside", schema: pointer + `{ struct within 4 { n8 ptr T rel "p" } expr "p->v" "v" }`, spools: true},
		{name: "also used outside", schema: `typed def R { n8 ptr R rel "p" } def main { R within 4 "a"  R "b" }`, spools: true},
		{
			name: "window around the records", isStream: true, spools: true,
			schema: `typed def R { n8 ptr R rel "p" } def main { struct within 4 { ... R "all" } }`,
		},
		{
			name: "--each from inside", each: "w.all", isStream: true, spools: true,
			schema: `typed def R { n8 ptr R rel "p" } def W { 4 R "all" } def main { W within 4 "w" }`,
		},
	} {
		plan, err := decode.NewPlan(compile(t, c.schema), options(decode.Options{Each: c.each}).options())
		if err != nil {
			t.Fatal(err)
		}
		isStream, spools := plan.Mode != decode.Document, plan.JumpReason != decode.Reason{}
		if isStream != c.isStream || spools != c.spools {
			t.Errorf("%s: a stream: %v; spooled: %v", c.name, isStream, spools)
		}
	}
}

func TestLocalJumpsUseThreads(t *testing.T) {
	const pairs = 40_000
	data := strings.Repeat(x("03 02 07 08  02 f0 09"), pairs)
	for _, text := range []string{jumpingAt, jumpingPointer} {
		got := setup{}.sameInEveryWay(t, compile(t, "typed "+text), []byte(data))
		good, bad := strings.Count(got.out, `"v":8`), strings.Count(got.out, "_error")
		if good != pairs || bad != pairs || got.encoders < 2 {
			t.Errorf("%d good and %d bad records from %d threads, for %s", good, bad, got.encoders, text)
		}
	}
}

func TestLoopOfJumpsIsContained(t *testing.T) {
	const main = ` def main { struct within 2 { expr "." suppress "start"  L suppress "l"  expr "l.v" "v" } }`
	for _, loop := range []string{
		`def L { n8 "to"  struct if "to<2" { at start+to;  L "l" }  expr "to" "v" }`,
		`def L { n8 "to"  struct if "to<2" { at start+to;  L within 1 "l"  at start+to;  L within 1 "m" }  expr "to" "v" }`,
		`def L { n8 null ptr L add start "to"  expr "to<2 ? to->v : to" "v" }`,
	} {
		got := options(decode.Options{MaxRecord: 1 << 20}).run(t, compile(t, "typed "+loop+main), []byte{0, 0, 7, 0})
		first, second, _ := strings.Cut(got.out, "\n")
		if !strings.Contains(first, "_error") || second != `{"v":7}`+"\n" || got.verdict().ended {
			t.Errorf("%s gives %.300s", loop, got.out)
		}
	}
}
