// Package reads evaluates the parts of expressions that read bytes by their address:
// fetches, sums, searches and checksums.
package reads

import (
	"bytes"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/reader"
	"bdec/internal/buffers"
	"bdec/internal/checksum"
	"bdec/internal/record"
	"bdec/schema"
)

// A Read is a schema.Read in its place. Threads can share it.
type Read struct {
	*schema.Read
	Big        bool
	Low, Width uint         // the selected bits of each number
	sum        checksum.Sum // nil for a general CRC, whose parameters are arguments
}

// Args holds a Read's evaluated arguments.
type Args [7]uint64

// New prepares a read.
func New(x *schema.Read, e analysis.Env) *Read {
	r := &Read{Read: x, Big: e.IsBig(x.Int.Order)}
	r.Low, r.Width = x.Int.Bits()
	switch x.Func {
	case schema.CRC32:
		r.sum = checksum.CRC32()
	case schema.CRC32C:
		r.sum = checksum.CRC32C()
	case schema.Adler32:
		r.sum = checksum.Adler32()
	case schema.Fletcher8:
		r.sum = checksum.Fletcher8()
	}
	return r
}

// IsTotal reports whether the read adds or xors numbers.
func (r *Read) IsTotal() bool { return r.Func == schema.Sum || r.Func == schema.Xor }

// IsChecksum reports whether the read makes one number of a range of bytes.
func (r *Read) IsChecksum() bool {
	return r.IsTotal() || schema.CRC32 <= r.Func && r.Func <= schema.CRC
}

// Apply evaluates the read. The result counts only if in has not failed.
func (r *Read) Apply(in *reader.Reader, a *Args) uint64 {
	switch r.Func {
	case schema.Fetch:
		if b := r.view(in, a[0], uint64(r.Int.Size)); b != nil {
			return r.number(b)
		}
		return 0
	case schema.Sum, schema.Xor:
		return r.total(in, a[0], a[1], a[2])
	case schema.Search:
		return r.search(in, a[0], a[1], a[2])
	case schema.Strlen:
		return r.strlen(in, a[0])
	case schema.EndAddr:
		return in.EndAddr()
	}
	return r.checksum(in, a)
}

func (r *Read) number(b []byte) uint64 {
	return record.SelectBits(record.LoadInt(b[:r.Int.Size], r.Big), r.Low, r.Width, r.Int.Signed)
}

// view returns at least n bytes at addr, and what else is at hand after them; or nil after a fault.
func (r *Read) view(in *reader.Reader, addr, n uint64) []byte {
	const cannot = "cannot read a length of %d at address %#x: "
	room := record.Nowhere - addr
	if r.Near {
		room = in.Limit - min(addr, in.Limit)
	}
	if n > room {
		r.failMissing(in, fault.BadData, cannot+"past the end of the window", n, addr)
		return nil
	}
	if in.IsSequential() {
		if addr < in.Floor() {
			r.failMissing(in, fault.BadData, cannot+"it is before this record", n, addr)
			return nil
		}
		if addr+n > in.Pos && !in.Affords(addr+n-in.Pos, &r.Pos) {
			return nil
		}
	}
	b := in.Load(addr, n)
	if uint64(len(b)) < n {
		r.failMissing(in, fault.CutShort, cannot+"there is no data", n, addr)
		return nil
	}
	return b[:min(uint64(len(b)), room)]
}

// failMissing fails for lack of bytes, which a default makes good.
func (r *Read) failMissing(in *reader.Reader, kind fault.Kind, format string, args ...uint64) {
	if in.Failed {
		return
	}
	// Inside a window, only a near read shows that the input was cut.
	if !r.Near && in.Windows > 0 {
		kind = fault.BadData
	}
	in.Fail(kind, &r.Pos, format, args...)
	in.Fault.Missing = true
}

func (r *Read) strlen(in *reader.Reader, start uint64) uint64 {
	for addr := start; ; {
		b := r.view(in, addr, 1)
		if b == nil {
			return 0
		}
		if i := bytes.IndexByte(b, 0); i >= 0 {
			return addr + uint64(i) - start
		}
		addr += uint64(len(b))
	}
}

func (r *Read) checksum(in *reader.Reader, a *Args) uint64 {
	addr, n := a[0], a[1]
	if int64(n) < 0 {
		in.Fail(fault.BadData, &r.Pos, "the length went below zero (it is -%d)", -n)
		return 0
	}
	sum := r.sum
	if sum == nil {
		p := checksum.Polynomial{Width: a[2], Terms: a[3], Reflected: a[5] != 0}
		if p.Width < 1 || p.Width > 64 {
			in.Fail(fault.BadData, &r.Pos, "a CRC has from 1 to 64 bits, not %d", p.Width)
			return 0
		}
		sum = in.CRCs.CRC(p, a[4], a[6])
	}
	state := sum.Start()
	for n > 0 {
		b := r.view(in, addr, min(n, buffers.ReadSize))
		if b == nil {
			return 0
		}
		b = b[:min(uint64(len(b)), n)]
		state = sum.Update(state, b)
		addr += uint64(len(b))
		n -= uint64(len(b))
	}
	return sum.Finish(state)
}
