package decode_test

import (
	"fmt"
	"strings"
	"testing"

	"bdec/decode"
)

func TestIndex(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:       "of an element, and of the record around it",
		schema:     `n8 "n"  n n8 "sizes"  n buf sizes[index()] asc "texts"  expr "index()" "record"`,
		data:       "\x02\x01\x02abc\x01\x03xyz",
		want:       `{"n":2,"sizes":[1,2],"texts":["a","bc"],"record":0}` + "\n" + `{"n":1,"sizes":[3],"texts":["xyz"],"record":1}`,
		cutsDiffer: true,
	}, {
		name:   "through a definition that is no element, and from outside later",
		schema: `def I { expr "index()*10+late" "v"  n8 suppress "late" } def E { I "i" } def main { 2 E "e"  expr "e[1].i.v" "second" }`,
		data:   x("01 02"),
		want:   `{"e":[{"i":{"v":1}},{"i":{"v":12}}],"second":12}`,
	}, {
		name:   "of computed elements that wait",
		schema: `expr "v[2]" "third"  3 expr "index()*step" "v"  n8 "step"`,
		data:   x("05"),
		want:   `{"third":10,"v":[0,5,10],"step":5}`,
	}, {
		name:       "in while and until",
		schema:     `def R { ... n8 while "index()<2" "a"  ... n8 until "index()==2" "b" } def main { R "r" }`,
		data:       x("0102 030405"),
		want:       `{"r":{"a":[1,2],"b":[3,4,5]}}`,
		cutsDiffer: true,
	}, {
		name:   "counts the records that are skipped",
		schema: `n8 "a"  expr "index()" "i"`,
		data:   x("07 08 09"),
		setup:  setup{skip: 2},
		want:   `{"a":9,"i":2}`,
	}, {
		name:   "behind a pointer",
		schema: `def T { expr "index()" "i" } def main { 2 n8 ptr T "p"  expr "p[1]->i" "there" }`,
		data:   x("01 01"),
		setup:  options(decode.Options{Once: true}),
		want:   `{"p":[{"ptr":1,"to":{"i":0}},{"ptr":1,"to":{"i":0}}],"there":0}`,
	}})
}

func TestIndexIsTheSameOnEveryThread(t *testing.T) {
	const count = 200_000
	var want strings.Builder
	for i := range count {
		fmt.Fprintf(&want, `{"i":%d}`+"\n", i)
	}
	got := setup{}.sameInEveryWay(t, compile(t, `buf 1+index()%2 suppress "b"  expr "index()" "i"`), make([]byte, count/2*3))
	if d := difference(got.out, want.String()); d != "" || got.traced == 0 || got.encoders < 2 {
		t.Errorf("with %d traced entries and %d threads, the records differ at %s", got.traced, got.encoders, d)
	}
}
