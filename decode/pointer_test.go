package decode_test

import (
	"flag"
	"fmt"
	"runtime/debug"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/schema"
)

func TestPointerSteps(t *testing.T) {
	var fixtures []fixture
	for attributes, want := range map[string]int{
		"":                             3,
		"mul":                          6,
		"mult 5":                       15,
		"mul mult 5":                   30,
		"add 4":                        7,
		"add base":                     13,
		"add -.":                       2,
		"rel":                          4,
		"align 8":                      8,
		"mult 0x10001 seg":             51, // 3:3
		"align 4 rel add 1 mult 3 mul": 20,
	} {
		fixtures = append(fixtures, fixture{
			name:   attributes,
			schema: fmt.Sprintf(`def T { expr "." "at" at 2 } def main { n8 suppress "base" n8 ptr T %s "p" }`, attributes),
			data:   x("0a 03") + strings.Repeat(".", 60),
			want:   fmt.Sprintf(`{"p":{"ptr":3,"to":{"at":%d}}}`, want),
		})
	}
	checkFixtures(t, fixtures)
}

const (
	leaf = `def T { n8 "v" } `
	list = `def main { n8 "v" n8 ptr main "next" }`
)

func TestPointers(t *testing.T) {
	checkFixtures(t, []fixture{{
		name: "zero", schema: leaf + `def main { n8 ptr T "a" n8 ptr T null "b" n8 ptr void "c" }`, data: x("00 00 05"),
		want: `{"a":{"ptr":0},"b":{"ptr":0,"to":{"v":0}},"c":5}`,
	}, {
		name: "each element is relative to itself", schema: leaf + `def main { n8 "x" 2 n8 signed rel ptr T "p" }`, data: x("07 ff 01 08"),
		want: `{"x":7,"p":[{"ptr":-1,"to":{"v":7}},{"ptr":1,"to":{"v":8}}]}`,
	}, {
		name: "from an expr", schema: leaf + `def main { n8 "x" expr "x+1" ptr T "p" }`, data: x("01 00 09"),
		want: `{"x":1,"p":{"ptr":2,"to":{"v":9}}}`,
	}, {
		name: "a base address", schema: leaf + `def main { n16 be ptr T "p" }`, data: x("4002 09"), setup: setup{base: 0x4000},
		want: `{"p":{"ptr":16386,"to":{"v":9}}}`,
	}, {
		name: "outside the data", schema: `def T { n8 "a" n8 "b" } def main { n8 ptr T "far" n8 ptr T "cut" n8 "z" }`, data: x("63 02 07"),
		want: `{"far":{"ptr":99,"_error":""},"cut":{"ptr":2,"to":{"a":7},"_error":""},"z":7}`,
		messages: `bad @99 far.to.a: no data at address 0x63
			bad @3 cut.to.b: no data at address 0x3`,
	}, {
		name: "arrows", schema: leaf + `def M { n8 ptr T "t" } def main { n8 ptr M suppress "m" expr "m->t->v+1" "e" }`, data: x("01 02 07"),
		want: `{"e":8}`,
	}, {
		name: "an arrow through null", schema: leaf + `def main { n8 ptr T "p" expr "p->v" "e" n8 "z" }`, data: x("00 07"),
		want:     `{"p":{"ptr":0},"e":{"_error":""},"z":7}`,
		messages: `bad @1 e: "p" is a null pointer`,
	}, {
		name: "a failed check is not followed", schema: leaf + `def main { n8 ptr T valid "p>1" "p" }`, data: x("01 07"),
		want:     `{"p":{"ptr":1},"_invalid":["p"]}`,
		messages: `bad @0 p: check failed: p>1`,
	}, {
		name: "text needs only the bytes to its NUL", schema: `def S { buf 512 asc zterm "s" } def main { n8 ptr S "p" }`, data: "\x01hi\x00",
		want: `{"p":{"ptr":1,"to":{"s":"hi"}}}`,
	}, {
		name: "suppressed text too", schema: `def S { n8 "v" buf 512 asc zterm suppress "s" } def main { n8 ptr S "p" }`, data: "\x01\x07hi\x00",
		want: `{"p":{"ptr":1,"to":{"v":7}}}`,
	}, {
		name: "text with no NUL", schema: `def S { buf 512 asc zterm "s" } def main { n8 ptr S "p" }`, data: "\x01hi",
		want:     `{"p":{"ptr":1,"_error":""}}`,
		messages: `bad @1 p.to.s: need 512 bytes, 2 left`,
	}, {
		name: "a cycle", schema: `def main { n8 "v" n8 ptr main null "next" }`, data: x("01 02  02 00"),
		want: `{"v":1,"next":{"ptr":2,"to":{"v":2,"next":{"ptr":0,"seen":true}}}}`,
	}, {
		name:   "a shared target is printed again only if it holds no pointers",
		schema: leaf + `def N { n8 ptr T "t" } def main { 2 n8 ptr N "n" n8 ptr T "t" }`, data: x("03 03 04 04 09"),
		want: `{"n":[{"ptr":3,"to":{"t":{"ptr":4,"to":{"v":9}}}},{"ptr":3,"seen":true}],"t":{"ptr":4,"to":{"v":9}}}`,
	}, {
		name: "depth", schema: list, data: x("01 02  02 04  03 00"), setup: options(decode.Options{Depth: 1}),
		want: `{"v":1,"next":{"ptr":2,"to":{"v":2,"next":{"ptr":4}}}}`,
	}})
}

func TestWalk(t *testing.T) {
	walk := options(decode.Options{Walk: "next"})
	checkFixtures(t, []fixture{{
		name: "to a null", schema: list, data: x("01 04  03 00  02 02"), setup: walk,
		want: `{"v":1,"next":{"ptr":4}}
			{"v":2,"next":{"ptr":2}}
			{"v":3,"next":{"ptr":0}}`,
	}, {
		name: "to a cycle", schema: list, data: x("01 02  02 02"), setup: walk,
		want: `{"v":1,"next":{"ptr":2}}
			{"v":2,"next":{"ptr":2}}`,
		messages: `warning 1@2 the list has a cycle: this node leads back to address 0x2`,
	}, {
		name: "out of the data", schema: list, data: x("01 63"), setup: walk,
		want:     `{"v":1,"next":{"ptr":99}}`,
		messages: `fatal 1@99 v: no data at address 0x63`,
	}})
}

func TestSymbols(t *testing.T) {
	symbols := []schema.Symbol{{Name: "count", Addr: 0x101}, {Name: "gone", Addr: 0x900}}
	checkFixtures(t, []fixture{{
		name: "placed fields spoil only themselves", schema: `n8 at "gone" n8 at "count"`, data: x("00 07"), symbols: symbols, setup: setup{base: 0x100},
		want:     `{"gone":{"_error":""},"count":7}`,
		messages: `bad @2304 gone: no data at address 0x900`,
	}, {
		name: "addresses", schema: `3 n16 be sym "a" expr "sym_base(a[1])" "base" expr "sym_offset(a[1])" "offset"`, data: x("0101 011d 0005"), symbols: symbols,
		want: `{"a":["count","count+0x1c","0x5"],"base":257,"offset":28}`,
	}})
}

// A million nodes inside one another take 2 GB and ten seconds. Under the small
// limit that the test sets on a stack, a tenth of them prove as much.
var chainDepth = flag.Int("chain-depth", 100_000, "how many pointers deep the longest chain is printed")

func TestLongChainOverflowsNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(4 << 20))
	ir := compile(t, `def main { n32 ptr main "p" }`)
	for o, nodes := range map[decode.Options]int{{Walk: "p"}: 1_000_000, {Depth: *chainDepth}: *chainDepth} {
		var data []byte
		for i := 1; i <= nodes; i++ {
			data = append(data, le32(4*i%(4*nodes))...)
		}
		got := setup{Options: o, delivery: byFile}.run(t, ir, data)
		if n := strings.Count(got.out, `"ptr"`); n != nodes || got.notes != nil {
			t.Errorf("%+v: %d nodes, and %.200s", o, n, got.messages())
		}
	}
}

func TestSharedTargetsStayLinear(t *testing.T) {
	// Both pointers of each node lead to the next, so there are 2^60 paths.
	const nodes = 60
	var data []byte
	for i := 1; i <= nodes; i++ {
		data = append(data, byte(2*i%(2*nodes)), byte(2*i%(2*nodes)))
	}
	got := setup{}.run(t, compile(t, `def main { 2 n8 ptr main "p" }`), data)
	if to, seen := strings.Count(got.out, `"to"`), strings.Count(got.out, `"seen"`); to != nodes-1 || seen != nodes-1 {
		t.Errorf("%d targets and %d seen; want %d of each", to, seen, nodes-1)
	}
}
