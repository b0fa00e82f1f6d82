package emit

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/internal/decodetest"
)

// This file tests the kernel on the words of a text, whose records go through its queue.

// A spelling is a number as a file has it, and as JSON must.
type spelling struct{ written, json string }

// floatSpellings has every combination of parts, at lengths on both sides of what the kernel copies.
func floatSpellings() (all []spelling) {
	signs := []spelling{{"", ""}, {"-", "-"}, {"+", ""}}
	wholes := []spelling{{"", "0"}, {"0", "0"}, {"00", "0"}, {"7", "7"}, {"10", "10"}, {"012", "12"}}
	fractions := []spelling{{"", ""}, {".", ""}, {".0", ".0"}, {".250", ".250"}}
	for _, n := range []int{13, 15, 16, 24, 26, 28, 29, 30, 31, 32, 33, 70} {
		digits := strings.Repeat("9876543210", 7)[:n]
		wholes = append(wholes, spelling{digits, digits})
		fractions = append(fractions, spelling{"." + digits, "." + digits})
	}
	exponents := []spelling{{"", ""}, {"e5", "e5"}, {"E-07", "E-07"}, {"e+0", "e+0"}, {"D+03", "e+03"}, {"d2", "e2"}, {"+100", "e+100"}, {"-100", "e-100"}}
	for _, sign := range signs {
		for _, whole := range wholes {
			for _, fraction := range fractions {
				for _, exponent := range exponents {
					hasDigits := whole.written != "" || len(fraction.written) > 1
					lacksLetter := strings.IndexAny(exponent.written, "+-") == 0
					if hasDigits && (!lacksLetter || fraction.written != "") {
						written := sign.written + whole.written + fraction.written + exponent.written
						all = append(all, spelling{written, sign.json + whole.json + fraction.json + exponent.json})
					}
				}
			}
		}
		for _, name := range []string{"NaN", "nan", "NAN"} {
			all = append(all, spelling{sign.written + name, `"NaN"`})
		}
		for _, name := range []string{"Inf", "inf", "INF", "Infinity", "infinity"} {
			all = append(all, spelling{sign.written + name, `"` + sign.json + `Infinity"`})
		}
	}
	return all
}

func TestOnlyJSONNumbersAreCopied(t *testing.T) {
	for _, s := range floatSpellings() {
		// The careful way may have a 0 with an exponent, which is rare.
		mayBeLeft := strings.HasPrefix(strings.ToLower(strings.TrimPrefix(s.written, "-")), "0e")
		if got := isJSONNumber([]byte(s.written)); got != (s.written == s.json) && (got || !mayBeLeft) {
			t.Errorf("%s, which is %s in JSON, is copied: %t", s.written, s.json, got)
		}
	}
}

// inEveryDialect returns the texts of a plan's records by the name of their format. All kernels must agree on them.
func inEveryDialect(t *testing.T, plan *decode.Plan, data string) map[string]string {
	t.Helper()
	texts := map[string]string{}
	for suffix, o := range map[string]Options{"": {}, ", raw": {Raw: true}, ", on a terminal": {Terminal: true, SafeInts: true}} {
		outputs := map[string]decode.Output{"ndjson": NDJSON{o}, "xml": XML{Options: o}}
		for name, tabs := range map[string]bool{"csv": false, "tsv": true} {
			table, err := NewTable(o, tabs, plan.Outline(false))
			if err != nil {
				t.Fatal(err)
			}
			outputs[name] = table
		}
		for name, output := range outputs {
			texts[name+suffix] = decodetest.Text(t, plan, []byte(data), output)
			withTwins(t, texts[name+suffix], plan, []byte(data), output)
		}
	}
	return texts
}

func recordsOf(t *testing.T, lines string) *decode.Plan {
	return decodetest.Plan(t, "p::Name\neach r until end\n"+lines+"\nchae\n", decode.Options{Each: "rs"})
}

func TestEverySpellingOfAFloatInEveryDialect(t *testing.T) {
	// What follows a number in the file must not count as a part of it.
	for _, after := range []string{"5", ".e"} {
		var data strings.Builder
		want := map[string]*strings.Builder{"ndjson": {}, "xml": {}, "csv": {}, "tsv": {}}
		for _, s := range floatSpellings() {
			fmt.Fprintln(&data, s.written)
			fmt.Fprintf(&data, "%160s%s\n", s.written, after)
			// A spreadsheet would take -Infinity for a formula.
			bare := strings.Replace(strings.Trim(s.json, `"`), "-Inf", "'-Inf", 1)
			fmt.Fprintf(want["ndjson"], `{"free":%[1]s,"tight":%[1]s}`+"\n", s.json)
			fmt.Fprintf(want["xml"], "  <record>\n    <free>%[1]s</free>\n    <tight>%[1]s</tight>\n  </record>\n", s.written)
			fmt.Fprintf(want["csv"], "%[1]s,%[1]s\r\n", bare)
			fmt.Fprintf(want["tsv"], "%[1]s\t%[1]s\n", bare)
		}
		got := inEveryDialect(t, recordsOf(t, "free::Float\ntight::Float@1-160"), data.String())
		for name, text := range want {
			decodetest.Same(t, name, got[name], text.String())
		}
	}
}

func TestWordsThatNeedCareAnywhereInEveryDialect(t *testing.T) {
	var data strings.Builder
	var want []any
	for _, length := range []int{0, 1, 7, 8, 15, 16, 30, 31, 32, 33, 63, 64, 65} {
		for at := range length + 1 {
			for _, odd := range []string{"", "x", `"`, `\`, "<", ">", "&", ",", "=", "-", "@", "\t", "\x01", "\x7f", "é", "\u0085", "\u2028", "😀"} {
				text := strings.Repeat("a", at) + odd + strings.Repeat("b", length-at)
				word := cmp.Or(strings.ReplaceAll(text, "\t", ""), "c")
				fmt.Fprintf(&data, "%d '%s' %s\n", at, text, word)
				want = append(want, map[string]any{"at": json.Number(fmt.Sprint(at)), "text": text, "word": word})
			}
		}
	}
	got := inEveryDialect(t, recordsOf(t, "at::Integer text::Quoted word"), data.String())
	if !reflect.DeepEqual(decodetest.Values(t, got["ndjson"]), want) {
		t.Errorf("the records are not those that were written:\n%.2000s", got["ndjson"])
	}
}

func TestQueueTakesRunsOfManyShapesAndSizes(t *testing.T) {
	var data, want strings.Builder
	for i := range 20 * queueSize {
		// The long words fill a queue's room, and every escape stops the kernel in the middle of one.
		word := strings.Repeat("w", 1+i%40)
		switch {
		case i%301 == 300:
			word = strings.Repeat("long", maxQueuedRoom/4)
		case i%200 > 180:
			word = strings.Repeat(`\`, maxQueuedRoom/20)
		case i%7 == 0:
			word += `\`
		}
		numbers := strings.Fields(strings.Repeat(fmt.Sprint(i, ".5 "), i%5))
		fmt.Fprintf(&data, "%s %s\n", word, strings.Join(numbers, " "))
		fmt.Fprintf(&want, `{"word":%q,"numbers":[%s]}`+"\n", word, strings.Join(numbers, ","))
	}
	plan := recordsOf(t, "word::Quoted numbers::Float[]")
	decodetest.Same(t, "ndjson", inEveryDialect(t, plan, data.String())["ndjson"], want.String())

	output := &watched{}
	decodetest.Text(t, plan, []byte(data.String()), output)
	if output.encoder.queue[queueSize-1].first == nil {
		t.Error("no queue was ever full, so this tests little")
	}
}
