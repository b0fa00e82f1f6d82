package fuzz

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/pack"
	"bdec/internal/decodetest"
)

// A textSeed is a Bellows program, and some records that it matches.
type textSeed struct{ program, records string }

// file is long enough for the fast ways, which leave a text's last bytes alone.
func (s textSeed) file() []byte { return []byte(strings.Repeat(s.records, 4)) }

var textSeeds = []textSeed{
	{"p::Name\neach r until end\nb::NumBool x::Float\nif b == 1\nv::Integer[]\nfi\nchae\n", "0 1.0D+03\n1 -.5e7\n1 +2 03\n0 NaN\n1 1.0+100\n7\n"},
	{"p::Name comments '#' '// ' separators ',;'\neach r until end\nq::Quoted n::Integer r::Rest\nchae\n", "# c\n\"a, \"\"b\"\"\",1,x, y\r\n'';2\n// d\nw 3 z\n"},
	{"p::Name comments '§' separators '·'\neach r until end\na b::Quoted[]\nchae\n", "é·'ü ·'·x\n§ c\n\xe9\xb7b\n"},
	{"p::Name\neach r until end\n'AT'@1-2 a@3-6 x::Float@7-12 o@5-8 n::Integer@13\nw i::Integer@6-8 r::Rest\nchae\n", "ATé b -1.5-27\nab    12 x y\nAT\nc\n"},
	{"p::Name\neach r until end\nn::Integer m::Integer v::Float[n*(n-1)/2] w\neach s as all times -(m-n)\nk[m]\nchae\nchae\n", "3 1 1.5\n2 Inf e\na\nb\n0 0 z\n"},
	{"p::Name comments '$'\neach r until end\n'$N'\neach e until '$E' '-1'\ni::Integer\nchae\nt::Rest\nif next 'T 1'\nu::Rest\nfi\n'Z'\nv::Rest\nchae\n", "$N\n1\n$ c\n-10\n$E x\nT 1 y\nZ\n\n$N\n-1\nZ\n$ v\n"},
	{"p::Name\neach r until end\nn::Integer\nv::Integer[n*35]\nchae\n", "2\n" + strings.Repeat("1 22 333 4 5 6 7 8 9 10\n", 7)},
}

// decodedText returns the records of a text, and the messages about it.
func decodedText(t *testing.T, plan *decode.Plan, data []byte) (records, messages string) {
	var out, said strings.Builder
	for _, n := range decodetest.Decode(t, plan, data, emit.NDJSON{}, &out, 1) {
		fmt.Fprintln(&said, n.Record, n.Text, n.Quote)
	}
	return out.String(), said.String()
}

func TestTextSeedsMatchTheirPrograms(t *testing.T) {
	for _, seed := range textSeeds {
		if _, messages := decodedText(t, decodetest.Plan(t, seed.program, decode.Options{}), seed.file()); messages != "" {
			t.Errorf("%s%s", seed.program, messages)
		}
	}
}

// FuzzBellowsFiles holds the fast ways to the careful one, and `encode` to the records that it is given.
func FuzzBellowsFiles(f *testing.F) {
	var traced, untraced []*decode.Plan
	for i, seed := range textSeeds {
		f.Add(uint8(i), seed.file())
		traced = append(traced, decodetest.Plan(f, seed.program, decode.Options{MaxRecord: limits.MaxRecord}))
		untraced = append(untraced, decodetest.Plan(f, seed.program, decode.Options{MaxRecord: limits.MaxRecord, Untraced: true}))
	}
	f.Fuzz(func(t *testing.T, program uint8, data []byte) {
		i := int(program) % len(textSeeds)
		records, messages := decodedText(t, untraced[i], data)
		fastRecords, fastMessages := decodedText(t, traced[i], data)
		decodetest.Same(t, "traced and untraced", fastMessages+fastRecords, messages+records)
		if messages != "" {
			return
		}
		writer, err := pack.NewEncoding(traced[i])
		if err != nil {
			t.Fatal(err)
		}
		var text bytes.Buffer
		isRefused := false
		options := pack.Options{MaxRecord: limits.MaxRecord, Report: func(decode.Note) { isRefused = true }}
		if err := writer.Encode(strings.NewReader(records), &text, options); err != nil {
			t.Fatal(err)
		}
		if !isRefused {
			again, messages := decodedText(t, traced[i], text.Bytes())
			decodetest.Same(t, fmt.Sprintf("encoded as %q", &text), messages+again, records)
		}
	})
}
