package query

import (
	"slices"
	"testing"

	"bdec/decode"
	"bdec/internal/decodetest"
	"bdec/schema"
)

// An output with typed columns relies on Always, so a query may keep it only where it changes nothing.
func TestMembersThatAQuerySetsMayBeNull(t *testing.T) {
	plan := decodetest.Plan(t, `n8 "a"  n8 "b"  n8 if "a" "c"`, decode.Options{})
	for text, want := range map[string][]string{
		`.`:              {"a", "b"},
		`select(.a > 1)`: {"a", "b"},
		`del(.a)`:        {"b"},
		`.a = null`:      {"b"},
		`.b = .c`:        {"a"},
		`{a: .c}`:        nil,
	} {
		var d schema.Diagnostics
		q := Parse(&schema.Source{Name: "query", Text: text + "\n"}, Options{}, &d)
		var always []string
		for _, m := range q.Analyse(plan, false, &d).Results.Members() {
			if m.Always {
				always = append(always, m.Key)
			}
		}
		if !slices.Equal(always, want) {
			t.Errorf("after %s, %q are always there; want %q", text, always, want)
		}
	}
}
