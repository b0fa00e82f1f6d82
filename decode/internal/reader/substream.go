package reader

import (
	"bdec/decode/internal/state"
	"bdec/internal/record"
)

// Outside is what EnterSubstream puts away.
type Outside struct {
	in         Buffer
	place      state.Place
	withoutNUL searched
}

// EnterSubstream makes some bytes, which need buffers.Slack after them, the whole address
// space and the window. It goes to their start, whose address is base.
func (r *Reader) EnterSubstream(data []byte, base uint64) Outside {
	outside := Outside{r.In, r.Place, r.withoutNUL}
	r.In = Buffer{Bytes: data, Base: base, Sealed: true}
	r.Place = state.Place{Pos: base, High: base, Limit: base + uint64(len(data)), Hold: record.Nowhere}
	r.Own = state.OwnWindow{From: base, To: r.Limit, IsOpen: true}
	r.ForgetSearches()
	return outside
}

// LeaveSubstream comes back.
func (r *Reader) LeaveSubstream(o Outside) {
	r.In = o.in
	r.Place = o.place
	r.withoutNUL = o.withoutNUL
}
