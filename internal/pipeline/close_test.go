package pipeline_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query"
	"bdec/internal/decodetest"
	"bdec/internal/pipeline"
)

// A sum is an output that gathers its records, and prints their total when it is closed.
type sum struct{ terms []int }

func (s *sum) format() pipeline.Format {
	return pipeline.Format{Open: func(pipeline.Setting) (pipeline.Output, error) {
		return pipeline.Output{Records: s}, nil
	}}
}

func (s *sum) NewEncoder(_ io.Writer, report func(decode.Note)) decode.Encoder {
	a := &adder{sum: s}
	a.Encoder = emit.NDJSON{}.NewEncoder(&a.lines, report)
	return a
}

func (s *sum) Close(w io.Writer) error {
	total := 0
	for _, term := range s.terms {
		total += term
	}
	_, err := fmt.Fprintf(w, "sum: %d\n", total)
	return err
}

// An adder holds one thread's numbers, as text, until they are committed.
type adder struct {
	decode.Encoder
	sum   *sum
	lines bytes.Buffer
}

func (a *adder) Commit() error {
	defer a.lines.Reset()
	for word := range bytes.FieldsSeq(a.lines.Bytes()) {
		term, err := strconv.Atoi(string(word))
		if err != nil {
			return err
		}
		a.sum.terms = append(a.sum.terms, term)
	}
	return nil
}

func TestCommitsFollowTheOrderOfTheInputs(t *testing.T) {
	var inputs []string
	var want []int
	for i := range 100 {
		values := []int{i, i + 1}
		if i == 50 { // large enough to be shared out
			values = nil
			for v := range 2 * pipeline.SmallFile {
				values = append(values, v%60000)
			}
		}
		inputs = append(inputs, numbers(values...))
		want = append(want, values...)
	}
	for _, text := range []string{"", ". + 0", "., input"} {
		run, _ := newRun(t, inputs...)
		if text != "" {
			run.Query = parseQuery(t, text, query.Options{})
		}
		got := new(sum)
		run.Format = got.format()
		run.Threads = 4
		run.Decode()
		if !slices.Equal(got.terms, want) {
			t.Errorf("with the query %q, %d records were committed, which are not the %d in order", text, len(got.terms), len(want))
		}
	}
}

func TestOutputIsClosedOnceHoweverTheRunEnds(t *testing.T) {
	for _, c := range []struct {
		query   string
		options query.Options
		want    string
	}{
		{want: "note: 1, record 1\nnote: 2, record 1\nsum: 10\n"},
		{query: "max", options: query.Options{Slurp: true}, want: "note: 1, record 1\nnote: 2, record 1\nsum: 4\n"},
		{query: "7", options: query.Options{NullInput: true}, want: "sum: 7\n"},
		{query: "if . == 2 then halt else . end", want: "sum: 1\n"},
	} {
		run, out := newRun(t, numbers(1, 2), numbers(3)+"x", numbers(4)+"x")
		if c.query != "" {
			run.Query = parseQuery(t, c.query, c.options)
		}
		run.Format = new(sum).format()
		run.Threads = 2
		run.Decode()
		decodetest.Same(t, "with the query "+c.query, out.String(), c.want)
	}
}

// Other threads have decoded past the record that ends the first input.
func TestRecordsAfterAFaultAreNeverCommitted(t *testing.T) {
	ones := strings.Repeat(numbers(1), 300_000)
	for _, text := range []string{".v", ".v | floor"} {
		run, out := newRun(t, ones+numbers(0)+ones, ones)
		run.Prepare = fixedPlan(t, `def R { n16 assert "v!=0" "v" }  def main { ... R "all" }`, decode.Options{})
		run.Query = parseQuery(t, text, query.Options{})
		run.Format = new(sum).format()
		run.Threads = 4
		run.Decode()
		decodetest.Same(t, "the output", out.String(), "note: 0, record 300000\nsum: 600000\n")
	}
}

// A query replaces its encoder after many headers, which must lose nothing.
func TestCommitsOutlastManyHeaders(t *testing.T) {
	run, out := newRun(t, slices.Repeat([]string{numbers(2, 3)}, 400)...)
	run.Prepare = fixedPlan(t, `def main { n16 "h"  ... n16 "v" }`, decode.Options{Header: true})
	run.Query = parseQuery(t, ". * $header.h", query.Options{})
	run.Format = new(sum).format()
	run.Decode()
	decodetest.Same(t, "the output", out.String(), "sum: 2400\n")
}
