package decode_test

import (
	"cmp"
	"encoding/hex"
	"encoding/json"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/schema"
)

// A fixture is an input with its right output. Each is also run in every other
// way that must give the same, and cut at every offset.
type fixture struct {
	name, schema string
	data         string
	// want has the records, a line each. An empty _error stands for any text.
	want string
	// messages are as outcome.messages has them, without "(t.ini:1)".
	messages string
	setup    setup
	symbols  []schema.Symbol
	// cutsDiffer is set if the records depend on what follows them.
	cutsDiffer bool
}

// x reads hex digits, with any spaces.
func x(digits string) string {
	b, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if err != nil {
		panic(err)
	}
	return string(b)
}

// lines joins the lines of a fixture's text, without their indentation.
func lines(text string) (out string) {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			out += line + "\n"
		}
	}
	return out
}

func options(o decode.Options) setup { return setup{Options: o} }

func checkFixtures(t *testing.T, fixtures []fixture) {
	t.Helper()
	for _, f := range fixtures {
		t.Run(f.name, f.check)
	}
}

func (f fixture) check(t *testing.T) {
	ir := compile(t, f.schema, f.symbols...)
	got := f.setup.sameInEveryWay(t, ir, []byte(f.data))
	out := got.out
	if strings.Contains(f.want, `"_error":""`) {
		out = withoutCauses(out)
	}
	if d := difference(out, lines(f.want)); d != "" {
		t.Errorf("the records differ at %s", d)
	}
	if d := difference(strings.ReplaceAll(got.messages(), " (t.ini:1)", ""), lines(f.messages)); d != "" {
		t.Errorf("the messages differ at %s", d)
	}
	f.checkCuts(t, ir, got.out)
	if got.verdict() == (verdict{}) && f.repeats(t, ir) {
		f.checkRepeated(t, ir, got.out)
	}
}

func (f fixture) mode(t *testing.T, ir *schema.Schema) decode.Mode {
	plan, err := decode.NewPlan(ir, f.setup.options())
	if err != nil {
		t.Fatal(err)
	}
	return plan.Mode
}

func (f fixture) checkCuts(t *testing.T, ir *schema.Schema, whole string) {
	mode := f.mode(t, ir)
	givesPrefix := !f.cutsDiffer && (mode == decode.Repeated || mode == decode.Elements)
	for n := range len(f.data) {
		got := f.setup.run(t, ir, []byte(f.data[:n]))
		if givesPrefix && !strings.HasPrefix(whole, got.out) {
			t.Fatalf("cut at %d, it prints what the whole does not, at %s", n, difference(got.out, whole))
		}
		for line := range strings.Lines(got.out) {
			if !json.Valid([]byte(line)) || !strings.HasSuffix(line, "\n") {
				t.Fatalf("cut at %d, it prints %q", n, line)
			}
		}
	}
}

// repeats reports whether copies of the input should give copies of the records.
func (f fixture) repeats(t *testing.T, ir *schema.Schema) bool {
	return f.setup == setup{} && !f.cutsDiffer && f.messages == "" && f.data != "" && f.mode(t, ir) == decode.Repeated &&
		!strings.Contains(f.schema, "keep") && !strings.Contains(f.schema, `"."`)
}

// checkRepeated makes the input long enough for the threads to start.
func (f fixture) checkRepeated(t *testing.T, ir *schema.Schema, once string) {
	copies := 200<<10/len(f.data) + 1
	got := setup{threads: 3}.run(t, ir, []byte(strings.Repeat(f.data, copies)))
	if d := cmp.Or(difference(got.out, strings.Repeat(once, copies)), got.messages()); d != "" {
		t.Errorf("%d copies on 3 threads differ at %s", copies, d)
	}
}
