package codec

import (
	"math/rand/v2"
	"testing"
)

func TestQuickAgreesWithParse(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	taken := 0
	for range 100_000 {
		row := []*NumeralRow{&packedRow, &zonedRow}[r.IntN(2)]
		f := Field{Text: Text{Charset: []Charset{UTF8OrLatin1, CP037}[r.IntN(2)]}}
		size, zone := 1+r.IntN(19), []byte{0x30, 0xf0}[r.IntN(2)]
		data := make([]byte, size+8)
		for i := range data {
			data[i] = zone | byte(r.IntN(10))
			if row == &packedRow {
				data[i] = byte(r.IntN(10)<<4 | r.IntN(10))
			}
		}
		data = data[:size]
		switch sign := byte(9 + r.IntN(7)); {
		case row == &packedRow:
			data[size-1] = data[size-1]&0xf0 | sign
		case r.IntN(2) == 0:
			data[size-1] = data[size-1]&0x0f | sign<<4
		}
		if r.IntN(3) == 0 {
			data[r.IntN(size)] = byte(r.Uint32())
		}
		quick := row.Quick(f, size)
		if quick == nil {
			continue
		}
		got, ok := quick(data)
		if !ok {
			continue
		}
		taken++
		d, bad := row.Parse(data, f)
		want := int64(d.Low)
		if d.Negative {
			want = -want
		}
		if bad.Format != "" || d.High != 0 || got != want || row.IsNull(data) {
			t.Fatalf("%s %x: got %d, and Parse gives %+v, %+v", row.Name, data, got, d, bad)
		}
	}
	if taken < 20_000 {
		t.Errorf("only %d were taken", taken)
	}
}
