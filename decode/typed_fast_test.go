package decode_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/emit"
	"bdec/internal/decodetest"
)

func TestLongArraysOfBitFields(t *testing.T) {
	const count = 1003
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ lead, width int }{{4, 12}, {1, 12}, {3, 1}, {7, 33}, {2, 61}} {
		var bits strings.Builder
		field := func(width int) string {
			v := r.Uint64() >> (64 - width)
			fmt.Fprintf(&bits, "%0*b", width, v)
			return fmt.Sprint(v)
		}
		lead, values := field(c.lead), make([]string, count)
		for i := range values {
			values[i] = field(c.width)
		}
		data := make([]byte, (bits.Len()+7)/8)
		for i, bit := range bits.String() {
			data[i/8] |= byte(bit-'0') << (7 - i%8)
		}
		schema := fmt.Sprintf(`be  b%d "lead"  %d b%d "v"`, c.lead, count, c.width)
		want := fmt.Sprintf(`{"lead":%s,"v":[%s]}`, lead, strings.Join(values, ","))
		checkFixtures(t, []fixture{{name: schema, schema: schema, data: string(data), want: want}})
	}
}

func TestComputedTextsOfAnyLength(t *testing.T) {
	var data, want strings.Builder
	for n := range 150 {
		text := strings.Repeat(`ab"`, n)[:n]
		fmt.Fprintf(&data, "%s\x00", text)
		fmt.Fprintf(&want, "{\"v\":%q}\n", text+"/"+text)
	}
	plan := decodetest.Plan(t, `typed  buf ... asc zterm suppress "s"  expr "s+'/'+s" "v"`, decode.Options{})
	decodetest.Same(t, "the texts", decodetest.Text(t, plan, []byte(data.String()), emit.NDJSON{}), want.String())
}

func TestTypedValuesAllocateNothingForARecord(t *testing.T) {
	const records = 20_000
	var data []byte
	for i := range records {
		data = fmt.Appendf(data, "%04d%02d\x12\x3c", i%9973, i%89)
	}
	for _, schema := range []string{
		`typed  buf 4 asc "a"  buf 2 asc "b"  buf 2 as packed nullable "n"  expr "a+'/'+b" "key"  expr "n*0.5" "half"`,
		`def PAIR { buf 4 asc "name"  2 n8 "digits" }
		def NEXT { typed  n16 "n"  expr "index()>0 ? last.name+'!' : ''" "name"  expr "index()>0 ? last.digits[1] : 0" "digit" }
		def KEEPER { PAIR keep "last" }
		def main { union { struct { at 6  NEXT "next" }  KEEPER "keeper" } }`,
	} {
		for _, untraced := range []bool{false, true} {
			plan := decodetest.Plan(t, schema, decode.Options{Untraced: untraced})
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			notes := decodetest.DecodeFrom(t, plan, bytes.NewReader(data), emit.NDJSON{}, io.Discard, 1)
			runtime.ReadMemStats(&after)
			if n := after.Mallocs - before.Mallocs; n > records/4 || notes != nil {
				t.Errorf("%s: %d allocations for %d records, and the notes %v", schema, n, records, notes)
			}
		}
	}
}
