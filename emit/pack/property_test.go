package pack_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"bdec/decode"
	"bdec/decode/input"
	"bdec/emit"
	"bdec/emit/pack"
	"bdec/emit/query"
	"bdec/internal/decodetest"
	"bdec/internal/randschema"
	"bdec/schema"
)

var seeds = flag.Uint64("seeds", 600, "how many random schemas to try")

const limit = 1 << 20

func encode(t testing.TB, plan *decode.Plan, records string) (data []byte, messages string) {
	t.Helper()
	e, err := pack.NewEncoding(plan)
	if err != nil {
		return nil, "refused: " + err.Error()
	}
	var out bytes.Buffer
	report := func(n decode.Note) { messages += n.Text + "\n" }
	if err := e.Encode(iotest.HalfReader(strings.NewReader(records)), &out, pack.Options{MaxRecord: limit, Report: report}); err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), messages
}

func edit(t testing.TB, text, update string, data []byte) (edited []byte, messages string) {
	t.Helper()
	edited, messages, _ = editBy(t, decodetest.Plan(t, text, decode.Options{Revisable: true, Untraced: true}), update, data)
	return edited, messages
}

// editWhole gives the warnings too.
func editWhole(t testing.TB, text, update string, data []byte) (edited []byte, messages string) {
	t.Helper()
	edited, messages, warnings := editBy(t, decodetest.Plan(t, text, decode.Options{Revisable: true, Untraced: true, Once: true}), update, data)
	return edited, messages + warnings
}

func planOnce(t testing.TB, text, each string) *decode.Plan {
	t.Helper()
	return decodetest.Plan(t, text, decode.Options{Once: true, Each: each})
}

func editBy(t testing.TB, plan *decode.Plan, update string, data []byte) (edited []byte, messages, warnings string) {
	t.Helper()
	var d schema.Diagnostics
	q := query.Parse(&schema.Source{Text: update}, query.Options{}, &d)
	in, err := input.Open(iotest.HalfReader(bytes.NewReader(data)), input.Options{Decompress: "none"})
	if d.Failed() || err != nil {
		t.Fatal(d.String(), err)
	}
	var out bytes.Buffer
	g := pack.Editing{Plan: plan, Query: q.Analyse(plan, false, &d), Options: pack.Options{MaxRecord: 256 << 20, Report: func(n decode.Note) {
		if n.Kind > decode.Skipped {
			messages += n.Text + "\n"
		} else {
			warnings += n.Text + "\n"
		}
	}}}
	if result, _ := g.Edit(decode.Job{Input: in, Limit: math.MaxUint64, Writer: &out}); result.Err != nil {
		t.Fatal(result.Err)
	}
	return out.Bytes(), messages, warnings
}

// printed returns the records, and whether the data conforms.
func printed(t testing.TB, plan *decode.Plan, data []byte) (string, bool) {
	var b strings.Builder
	notes := decodetest.Decode(t, plan, data, emit.NDJSON{}, &b, 1)
	return b.String(), !slices.ContainsFunc(notes, func(n decode.Note) bool { return n.Kind != decode.Skipped })
}

// storedOnly drops the computed members, which may depend on addresses and on bytes that nothing describes.
func storedOnly(t testing.TB, plan *decode.Plan, records string) string {
	computed := map[string]bool{}
	for _, d := range plan.Defs() {
		for _, f := range d.Fields {
			computed[schema.UTF8Name(f.Name)] = computed[schema.UTF8Name(f.Name)] || f.Kind == schema.Computed
		}
	}
	var prune func(v any)
	prune = func(v any) {
		switch v := v.(type) {
		case []any:
			for _, element := range v {
				prune(element)
			}
		case map[string]any:
			for key, member := range v {
				if prune(member); computed[key] || computed[repeatNumber.ReplaceAllString(key, "")] {
					delete(v, key)
				}
			}
		}
	}
	var b strings.Builder
	for _, v := range decodetest.Values(t, records) {
		prune(v)
		fmt.Fprintln(&b, v)
	}
	return b.String()
}

var repeatNumber = regexp.MustCompile(`_\d+$`)

// Some random schemas sum or peek at bytes that no member has, or give the size of
// compressed data. Encode must then say so.
func TestDecodingWhatWasEncoded(t *testing.T) {
	var tried, written int
	for seed := range *seeds {
		s := randschema.New(seed, randschema.Shape(seed%2))
		plan := decodetest.Plan(t, s.Text, decode.Options{All: true, Header: true, Numeric: seed%8 < 2})
		records, conforms := printed(t, plan, s.Data(seed, 100))
		data, messages := encode(t, plan, records)
		if !conforms || strings.HasPrefix(messages, "refused") {
			continue
		}
		if tried++; messages != "" {
			t.Logf("seed %d: %.200s", seed, strings.SplitAfter(messages, "\n")[0])
			continue
		}
		written++
		again, conforms := printed(t, plan, data)
		if got, want := storedOnly(t, plan, again), storedOnly(t, plan, records); got != want || !conforms {
			t.Errorf("seed %d:\n%s\n got %.600s\nwant %.600s", seed, s.Text, again, records)
		}
	}
	if t.Logf("%d of %d written", written, tried); written < tried*4/5 || tried < int(*seeds)/4 {
		t.Errorf("only %d of %d inputs were written", written, tried)
	}
}

func TestEditingNothingIsTheIdentity(t *testing.T) {
	for seed := range *seeds {
		s := randschema.New(seed, randschema.Shape(seed%uint64(randschema.Shapes)))
		for _, data := range [][]byte{s.Data(seed, 200), randschema.Damage(seed, s.Data(seed, 200))} {
			if edited, _ := edit(t, s.Text, ".", data); !bytes.Equal(edited, data) {
				t.Fatalf("seed %d:\n%s\n got %x\nwant %x", seed, s.Text, edited, data)
			}
		}
	}
}

// numbers returns the jq path and the value of each number in the first record.
func numbers(t testing.TB, records string) map[string]float64 {
	all := map[string]float64{}
	var add func(path string, v any)
	add = func(path string, v any) {
		switch v := v.(type) {
		case json.Number:
			all[path], _ = v.Float64()
		case []any:
			for i, element := range v {
				add(fmt.Sprintf("%s[%d]", path, i), element)
			}
		case map[string]any:
			for key, member := range v {
				add(path+"["+string(emit.AppendJSONString(nil, []byte(key)))+"]", member)
			}
		}
	}
	if values := decodetest.Values(t, records); values != nil {
		add(".", values[0])
	}
	return all
}

// An edit is refused and changes nothing, or else it is what a reader then finds.
func TestAnEditIsReadBack(t *testing.T) {
	var made uint64
	for seed := range *seeds {
		s, r := randschema.New(seed, randschema.Shape(seed%uint64(randschema.Shapes))), rand.New(rand.NewPCG(seed, 1))
		plan, data := decodetest.Plan(t, s.Text, decode.Options{}), s.Data(seed, 1)
		before, conforms := printed(t, plan, data)
		paths := slices.Sorted(maps.Keys(numbers(t, before)))
		if !conforms || paths == nil || strings.Count(before, "\n") > 1 {
			continue
		}
		path := paths[r.IntN(len(paths))]
		edited, messages := edit(t, s.Text, path+" = 1", data)
		after, conforms := printed(t, plan, edited)
		if v, shown := numbers(t, after)[path]; messages != "" && !bytes.Equal(edited, data) || messages == "" && (!conforms || shown && v != 1) {
			t.Errorf("seed %d, %s: %s\n%s\n got %s\n was %s", seed, path, messages, s.Text, after, before)
		}
		made += schema.Truth(!bytes.Equal(edited, data))
	}
	if made < *seeds/10 {
		t.Errorf("only %d edits were made", made)
	}
}
