package decode

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"bdec/schema"
)

// A reader runs one schema.Read.
type reader struct {
	*schema.Read
	args       []expr
	big        bool
	low, width uint
	checksum   checksum
}

// readArgs holds a Read's evaluated arguments.
type readArgs [7]uint64

func newReader(r *schema.Read, e env) *reader {
	rd := &reader{Read: r, big: e.isBig(r.Int.Order), checksum: newChecksum(r)}
	rd.low, rd.width = r.Int.Bits()
	return rd
}

func (p *planner) read(r *schema.Read, e env) expr {
	rd := newReader(r, e)
	for _, a := range r.Args {
		rd.args = append(rd.args, p.expr(a, e))
	}
	value := rd.run
	if p.opts.Revisable && rd.isChecksum() {
		value = rd.announced
	}
	if isConstantRead(r) && !p.loading {
		value = p.readOnce(rd)
	}
	otherwise := p.expr(r.Default, e)
	if otherwise == nil {
		return value
	}
	return func(m *machine) uint64 {
		if m.failed {
			return 0
		}
		v := value(m)
		if !m.failed || !m.fault.missing {
			return v
		}
		m.failed = false
		return otherwise(m)
	}
}

// isConstantRead reports whether r gives the same wherever it is evaluated.
func isConstantRead(r *schema.Read) bool {
	for _, a := range r.Args {
		if _, ok := a.(*schema.Const); !ok {
			return false
		}
	}
	return r.Func != schema.EndAddr
}

// readOnce has a constant read made before the first record, so that a pipe
// need not be kept for it.
func (p *planner) readOnce(rd *reader) expr {
	index := len(p.constantReads)
	p.constantReads = append(p.constantReads, rd)
	if p.opts.Revisable && rd.isChecksum() {
		return rd.afresh
	}
	return func(m *machine) uint64 {
		if m.random || m.sealed {
			return rd.run(m)
		}
		c := &m.constants[index]
		if c.failed && !m.failed {
			m.fail(badData, c.fault.place, c.fault.format, c.fault.args...)
			m.fault.missing = c.fault.missing
		}
		return c.value
	}
}

// A constantRead is the outcome of a read at a constant address.
type constantRead struct {
	value  uint64
	failed bool
	fault  fault
}

func (r *reader) run(m *machine) uint64 {
	var a readArgs
	for i, arg := range r.args {
		a[i] = arg(m)
	}
	if m.failed {
		m.fault.missing = false // this read's default is not for its operands
		return 0
	}
	return r.apply(m, &a)
}

func (r *reader) apply(m *machine, a *readArgs) uint64 {
	switch r.Func {
	case schema.Fetch:
		if b := r.view(m, a[0], uint64(r.Int.Size)); b != nil {
			return r.number(b)
		}
		return 0
	case schema.Sum, schema.Xor:
		return r.fold(m, a[0], a[1], a[2])
	case schema.Search:
		return r.search(m, a[0], a[1], a[2])
	case schema.Strlen:
		return r.strlen(m, a[0])
	case schema.EndAddr:
		return m.endAddr()
	}
	return r.sumBytes(m, a)
}

func (r *reader) number(b []byte) uint64 {
	return selectBits(loadInt(b[:r.Int.Size], r.big), r.low, r.width, r.Int.Signed)
}

// view returns at least n bytes at addr, and what else is at hand after them;
// or nil after a fault.
func (r *reader) view(m *machine, addr, n uint64) []byte {
	room := Nowhere - addr
	if r.Near {
		room = m.limit - min(addr, m.limit)
	}
	if n > room {
		return r.missing(m, badData, "cannot read a length of %d at address %#x: past the end of the window", n, addr)
	}
	if !m.random && !m.sealed {
		if addr < m.floor() {
			return r.missing(m, badData, "cannot read a length of %d at address %#x: it is before this record", n, addr)
		}
		if addr+n > m.pos && !m.affords(addr+n-m.pos, &r.Pos) {
			return nil
		}
	}
	b := m.load(addr, n)
	if uint64(len(b)) < n {
		return r.missing(m, cutShort, "cannot read a length of %d at address %#x: there is no data", n, addr)
	}
	return b[:min(uint64(len(b)), room)]
}

// missing fails for lack of bytes, which a default makes good.
func (r *reader) missing(m *machine, kind faultKind, format string, args ...uint64) []byte {
	if !m.failed {
		// Inside a window, only a near read shows that the input was cut.
		if !r.Near && m.windows > 0 {
			kind = badData
		}
		m.fail(kind, &r.Pos, format, args...)
		m.fault.missing = true
	}
	return nil
}

func (r *reader) fold(m *machine, addr, count, step uint64) (total uint64) {
	size := uint64(r.Int.Size)
	if step == 0 && count > 0 {
		if b := r.view(m, addr, size); b != nil && r.Func == schema.Sum {
			return r.number(b) * count
		} else if b != nil {
			return r.number(b) * (count & 1)
		}
		return 0
	}
	for count > 0 {
		b := r.view(m, addr, size)
		if b == nil {
			return 0
		}
		n := uint64(1)
		if hi, span := bits.Mul64(count-1, step); hi == 0 && span <= uint64(len(b))-size {
			n = count // the usual case, with no division
		} else if int64(step) > 0 {
			n = min(count, (uint64(len(b))-size)/step+1)
		}
		total = r.accumulate(total, b, n, step)
		addr, count = addr+n*step, count-n
	}
	return total
}

// accumulate adds n numbers that are all in b.
func (r *reader) accumulate(total uint64, b []byte, n, step uint64) uint64 {
	plain := r.Func == schema.Sum && !r.Int.Signed && uint64(r.width) == 8*step && step == uint64(r.Int.Size)
	switch {
	case plain && step == 1:
		for _, v := range b[:n] {
			total += uint64(v)
		}
	case plain && step == 2 && r.big:
		const evenPairs = 0xffff<<32 | 0xffff
		for b = b[:2*n]; len(b) >= 8; b = b[8:] {
			w := binary.BigEndian.Uint64(b)
			w = w&evenPairs + w>>16&evenPairs
			total += w>>32 + w&0xffffffff
		}
		for ; len(b) >= 2; b = b[2:] {
			total += uint64(binary.BigEndian.Uint16(b))
		}
	case r.Func == schema.Sum:
		for i := range n {
			total += r.number(b[i*step:])
		}
	default:
		for i := range n {
			total ^= r.number(b[i*step:])
		}
	}
	return total
}

func (r *reader) strlen(m *machine, start uint64) uint64 {
	for addr := start; ; {
		b := r.view(m, addr, 1)
		if b == nil {
			return 0
		}
		if i := bytes.IndexByte(b, 0); i >= 0 {
			return addr + uint64(i) - start
		}
		addr += uint64(len(b))
	}
}

func (r *reader) sumBytes(m *machine, a *readArgs) uint64 {
	addr, n := a[0], a[1]
	if int64(n) < 0 {
		m.fail(badData, &r.Pos, "the length went below zero (it is -%d); arithmetic is unsigned, so that is huge", -n)
		return 0
	}
	sum := r.checksum
	if sum == nil {
		if sum = m.crcFor(a, &r.Pos); sum == nil {
			return 0
		}
	}
	state := sum.start()
	for n > 0 {
		b := r.view(m, addr, min(n, readSize))
		if b == nil {
			return 0
		}
		b = b[:min(uint64(len(b)), n)]
		state = sum.update(state, b)
		addr, n = addr+uint64(len(b)), n-uint64(len(b))
	}
	return sum.finish(state)
}

func (m *machine) endAddr() uint64 {
	switch {
	case m.limit != Nowhere:
		return m.limit
	case m.sealed:
		return m.top()
	case m.noWait:
		m.fail(starved, nil, "")
		return 0
	case !m.beforeRead():
		return 0
	}
	end, err := m.in.End()
	if err != nil {
		m.failRead(err)
	}
	return end
}
