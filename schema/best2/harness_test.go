package best2_test

import (
	"cmp"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/decode/ecu"
	"bdec/emit"
	"bdec/internal/decodetest"
	"bdec/schema"
	"bdec/schema/best2"
)

const simulation = `[POWERSUPPLY]
UBatt = 13800
[KEYBYTES]
k = 01,8A
[REQUEST]
a = 12,05,0B,03
[RESPONSE]
a = 12,06,A0,0B,B8,07
`

const prelude = `ecu : Test unit, v2 (rear); origin : first; revision : 1.07; author : "last; really"; comment : one; comment : two;
int WORDS[] = {6, -1, 0x1234};
long LONGS[] = {0x10F, -2};
char ASK[] = {0x12, 0x05, 0x0B, 0x03};
long ANSWER = 6 * 7;
table Gear [2] [] = {{"CODE", "TEXT"}, {"0x01", "park"}, {"0x0A", "Drive"}, {"2", "rückwärts"}, {"0xXY", "unknown"}};
`

// inJob returns a description whose job J has these statements.
func inJob(statements string) string {
	return prelude + `job(name : J;
	argument : COUNT; type : int; argument : WORD; type : string; argument : SCALE; type : real; defrslt : 2,5;
	result : N; type : long; result : U; type : unsigned long; result : I; type : int; result : C; type : char;
	result : R; type : real; result : S; type : string; result : D; type : data;)
{ char c; unsigned char uc; int i; unsigned int ui; long l, m; unsigned long ul; real r; real q; unsigned char a[], b[];
` + statements + "\n}\n"
}

func compile(text string) (*schema.Schema, *schema.Loader) {
	l := &schema.Loader{}
	return best2.Compile(l, &schema.Source{Name: "unit.b2v", Text: text}, nil), l
}

// run returns the members of each set after _job and _set, and then the messages.
func run(t *testing.T, text string, o ecu.Options) string {
	t.Helper()
	s, l := compile(text)
	if l.Failed() {
		t.Fatalf("%s\n%s", text[max(len(text)-200, 0):], l)
	}
	o.Job = cmp.Or(o.Job, "j")
	plan, err := decode.NewPlan(s, decode.Options{Jobs: o, MaxRecord: 1 << 20, MaxSteps: 100_000})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	notes := decodetest.Decode(t, plan, []byte(simulation), emit.NDJSON{}, &out, 1)
	var parts []string
	for line := range strings.Lines(out.String()) {
		parts = append(parts, strings.NewReplacer(`"`, "", "}\n", "").Replace(strings.SplitN(line, ",", 3)[2]))
	}
	for _, n := range notes {
		parts = append(parts, n.Text)
	}
	return strings.Join(parts, " | ")
}

// check runs statements. What is wanted may end in "..." to stand for more.
func check(t *testing.T, cases [][2]string, o ecu.Options) {
	t.Helper()
	for _, c := range cases {
		got := run(t, inJob(c[0]), o)
		if start, open := strings.CutSuffix(c[1], "..."); got != c[1] && (!open || !strings.HasPrefix(got, start)) {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}
