package reads

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/reader"
	"bdec/decode/internal/state"
	"bdec/schema"
)

// A Peeker evaluates reads on bytes that are at hand, so that a writer sees them as the
// engine would. The zero value is ready to use.
type Peeker struct{ in *reader.Reader }

// A Peek is what has come of a read.
type Peek uint8

// The outcomes.
const (
	Found     Peek = iota
	Missing        // for good
	OffTheEnd      // it needs other bytes
)

// Read evaluates r on data at an address, in a window that ends at limit.
func (p *Peeker) Read(r *schema.Read, args []uint64, big bool, data []byte, addr, limit uint64) (uint64, Peek) {
	if p.in == nil {
		p.in = new(reader.Reader)
		p.in.State = state.New(&state.Job{}, &analysis.Analysis{Schema: &schema.Schema{}})
	}
	in := p.in
	in.In = reader.Buffer{Bytes: data, Base: addr, Sealed: true}
	in.Limit = limit
	in.Failed = false
	var a Args
	copy(a[:], args)
	v := New(r, analysis.Env{Big: big}).Apply(in, &a)
	searchedOutside := r.Func == schema.Search && (a[0] < addr || min(a[1], limit) > in.In.Top())
	switch {
	case !in.Failed:
		return v, Found
	case in.Fault.Kind == fault.CutShort || searchedOutside:
		return 0, OffTheEnd
	}
	return 0, Missing
}
