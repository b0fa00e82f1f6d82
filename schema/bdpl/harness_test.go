package bdpl_test

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/decode/input"
	"bdec/emit"
	"bdec/schema"
	"bdec/schema/bdpl"
)

func plan(t testing.TB, program string, o decode.Options) *decode.Plan {
	t.Helper()
	l := &schema.Loader{}
	s := bdpl.Compile(l, &schema.Source{Name: "t", Text: program}, bdpl.Options{Root: o.Root, Records: !o.Silent})
	if l.Failed() {
		t.Fatalf("%s\n%s", program, l.String())
	}
	o.MaxRecord, o.MaxSteps = cmp.Or(o.MaxRecord, 256<<20), cmp.Or(o.MaxSteps, 100_000)
	p, err := decode.NewPlan(s, o)
	if err != nil {
		t.Fatalf("%s\n%v", program, err)
	}
	return p
}

var noteMarks = map[decode.NoteKind]string{decode.Warning: "warning", decode.Nonconforming: "fault", decode.ReadFailure: "failure"}

// execute returns the output, and then what went to standard error and any exit status.
func execute(t testing.TB, p *decode.Plan, r io.Reader, silent bool, threads int) (out, rest string) {
	t.Helper()
	in, err := input.Open(r, input.Options{Decompress: "none"})
	if err != nil {
		t.Fatal(err)
	}
	var stdout, stderr strings.Builder
	result := p.Decode(decode.Job{
		Input: in, Skip: math.MaxUint64 * schema.Truth(silent), Limit: math.MaxUint64, Threads: threads, Output: emit.NDJSON{}, Writer: &stdout,
		Report: func(n decode.Note) {
			if n.Kind == decode.Message {
				stderr.WriteString(n.Text)
			} else {
				fmt.Fprintf(&stderr, "<%s %d@%d %s>", noteMarks[n.Kind], n.Record, n.Offset, n.Text)
			}
		},
	})
	if result.Status != 0 {
		fmt.Fprintf(&stderr, "<exit %d>", result.Status)
	}
	return stdout.String(), stderr.String()
}

func fromHex(t testing.TB, digits string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// An example is a program, its input in hex, and all that it must print. Records
// are written with blanks for line ends, and single quotes for double ones.
type example struct{ program, input, want string }

func checkRuns(t *testing.T, prelude string, examples []example) {
	t.Helper()
	for _, e := range examples {
		p := plan(t, prelude+e.program, decode.Options{Silent: true})
		if out, rest := execute(t, p, bytes.NewReader(fromHex(t, e.input)), true, 1); out+rest != e.want {
			t.Errorf("%s\n got %q\nwant %q", e.program, out+rest, e.want)
		}
	}
}

var asWritten = strings.NewReplacer(`"`, "'", "\n", " ")

// checkRecords decodes with and without the engine's fast ways.
func checkRecords(t *testing.T, o decode.Options, examples []example) {
	t.Helper()
	for _, e := range examples {
		for _, o.Untraced = range []bool{false, true} {
			out, rest := execute(t, plan(t, e.program, o), bytes.NewReader(fromHex(t, e.input)), false, 1)
			if got := strings.TrimSpace(asWritten.Replace(out + rest)); got != e.want {
				t.Errorf("%s (untraced: %v)\n got %s\nwant %s", e.program, o.Untraced, got, e.want)
			}
		}
	}
}
