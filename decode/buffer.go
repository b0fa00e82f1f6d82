package decode

import (
	"bdec/schema"
)

const (
	// longBuffer is the size from which a document writes a buffer in pieces.
	longBuffer = 1 << 20
	pieceSize  = 3 << 14
)

// A buffer decodes a buffer field whose size or content needs care.
type buffer struct {
	f      *schema.Field
	leaf   *Node
	run    *Node
	length expr // nil if it runs to an end
	// examined is set if the bytes matter even when they are not printed.
	examined   bool
	terminated bool
	mayBeBad   bool // as text
}

func declaredSize(f *schema.Field) int {
	if c, ok := f.Length.(*schema.Const); ok && c.Value <= maxRunSize && f.Format.Unpack == nil {
		return int(c.Value)
	}
	return Variable
}

func (p *planner) buffer(f *schema.Field, k key, e env) step {
	// The size tells how wide a numeral can be, but a short read may cut text.
	b := &buffer{f: f, leaf: p.leafNode(f, k, e, 0, declaredSize(f)), length: p.expr(f.Length, e)}
	b.leaf.Size = Variable
	b.run = p.runOf(b.leaf)
	b.examined = f.Format.Numeral != schema.NoNumeral ||
		p.showsAt(f, e) && (f.Format.Unpack != nil || f.Format.Show.FixedSize() > 0)
	b.terminated, b.mayBeBad = f.IsTerminated(), mayBeBadText(f)
	if p.opts.Inspecting && f.Suppress && !b.examined && f.Format.Show == schema.ShowBytes {
		return p.measured(Node{Field: f}, k, b.whole())
	}
	return b.whole()
}

// measured prints, as the leaf n, how many bytes s takes instead of what they hold.
func (p *planner) measured(n Node, k key, s step) step {
	n.Kind, n.Width, n.Format.Show = Computed, 64, schema.ShowBytes
	run := p.runOf(p.node(k.on(n)))
	return func(m *machine) bool {
		start := m.pos
		ok := m.inVoice(hidden, s)
		if ok {
			m.putValues(run, start, nil, m.pos-start)
		}
		return ok
	}
}

func (b *buffer) whole() step {
	switch f := b.f; {
	case b.length != nil:
		return b.sized
	case f.Format.Numeral.EndsItself() && f.Format.Unpack == nil:
		return b.varint
	case b.terminated:
		return b.throughTerminator
	}
	return b.toEnd
}

func (b *buffer) sized(m *machine) bool {
	n := b.length(m)
	return !m.failed && b.take(m, n)
}

func (b *buffer) take(m *machine, n uint64) bool {
	// What a pipe has skipped could not be searched for its terminator.
	if m.voice != loud && !b.examined && (m.random || !m.rec.scattered || !b.terminated) {
		return m.skip(n, &b.f.Pos) || b.upToNUL(m, n)
	}
	if n > longBuffer && b.canStream(m) {
		return m.fits(n, &b.f.Pos) && b.inPieces(m, n)
	}
	data, ok := m.need(n, &b.f.Pos)
	if !ok {
		return b.upToNUL(m, n)
	}
	return b.convert(m, data, n)
}

// upToNUL rescues text that ends before the data does. A type for "a string
// somewhere" is far longer than most of the strings that it is laid over.
func (b *buffer) upToNUL(m *machine, n uint64) bool {
	scattered := m.guards > 0 || m.rec.scattered
	if !scattered || !b.terminated || b.f.Format.Show != schema.ShowText || m.fault.kind != cutShort {
		return false
	}
	left := min(m.left(m.pos), n)
	m.failed = false
	data := m.load(m.pos, left)
	data = data[:min(uint64(len(data)), left)]
	if IndexNUL(data, b.f.Format.Charset.Unit()) < 0 {
		return m.failShort(cutShort, &b.f.Pos, n, left)
	}
	return b.convert(m, data, n)
}

func (b *buffer) toEnd(m *machine) bool {
	if m.limit != Nowhere {
		return b.take(m, m.room())
	}
	if m.voice != loud && !b.examined {
		for !m.atEnd() {
			if !m.skip(uint64(len(m.buffered(m.pos))), &b.f.Pos) {
				return false
			}
		}
		return !m.failed
	}
	for n := uint64(0); ; {
		data := m.load(m.pos, n+1)
		switch {
		case m.failed:
			return false
		case uint64(len(data)) <= n:
			return b.take(m, n)
		}
		if n = uint64(len(data)); n > longBuffer && b.canStream(m) {
			return b.inPieces(m, Nowhere)
		}
		if limit := m.plan.opts.MaxRecord; n > limit && (n > longBuffer || !b.canStream(m)) {
			return m.affords(limit+1, &b.f.Pos)
		}
	}
}

func (b *buffer) canStream(m *machine) bool {
	return m.rec.streaming && m.pins == 0 && m.voice == loud && b.f.Format.Show == schema.ShowBytes && !b.examined
}

// inPieces writes n bytes as they come, or all that there are for Nowhere.
func (b *buffer) inPieces(m *machine, n uint64) bool {
	start := m.pos
	m.put(Piece, b.run, start, nil, len(m.tape.Values), FirstPiece)
	for {
		want := min(n-(m.pos-start), pieceSize)
		data := m.load(m.pos, want)
		if m.failed {
			data = m.buffered(m.pos)
		}
		data = data[:min(uint64(len(data)), want)]
		last := len(data) < pieceSize || m.failed
		m.put(Piece, b.run, m.pos, data, len(m.tape.Values), MiddlePiece+int(schema.Truth(last)))
		m.pos += uint64(len(data))
		if !last {
			continue
		}
		if got := m.pos - start; got < n && n != Nowhere {
			m.pos = start
			return m.failShort(cutShort, &b.f.Pos, n, got)
		}
		return !m.failed
	}
}

func (b *buffer) varint(m *machine) bool {
	for n := uint64(1); ; n++ {
		data, ok := m.need(n, &b.f.Pos)
		if !ok {
			return false
		}
		if data[n-1] < 0x80 || n == maxVarint {
			return b.convert(m, data, n)
		}
	}
}

// A searchedRange is known to hold no terminator, which keeps resync linear.
type searchedRange struct{ from, to uint64 }

func (b *buffer) throughTerminator(m *machine) bool {
	size := uint64(b.f.Format.Charset.Unit())
	memo := &m.noNUL[size-1+(size-1)*(m.pos&1)]
	if m.pos < memo.from || m.pos > memo.to {
		*memo = searchedRange{m.pos, m.pos}
	}
	for {
		searched := min(memo.to-m.pos, m.room()/size*size)
		if !m.affords(searched+size, &b.f.Pos) {
			return false
		}
		data := m.load(m.pos, min(searched+size, m.room()))
		if data = data[:min(uint64(len(data)), m.room())]; uint64(len(data)) < searched+size {
			kind := cutShort
			if searched+size > m.room() {
				kind = badData
			}
			return m.fail(kind, &b.f.Pos, "no terminator in the %d bytes that are left", uint64(len(data)))
		}
		if i := IndexNUL(data[searched:], int(size)); i >= 0 {
			n := searched + uint64(i)
			memo.to = m.pos + n
			// A dump shows the terminator as the field's.
			shown := n + size*schema.Truth(m.plan.opts.Inspecting)
			return m.affords(n, &b.f.Pos) && b.convert(m, data[:shown], n+size)
		}
		memo.to = m.pos + uint64(len(data))/size*size
	}
}

// convert applies the codecs to data, which took n bytes here, and moves on.
func (b *buffer) convert(m *machine, data []byte, n uint64) bool {
	m.last = slot{0, m.pos, unfit}
	if !b.put(m, data) {
		// What is not the chosen alternative need not make sense.
		if m.voice != inert || m.fault.kind != badData {
			return false
		}
		m.failed = false
	}
	m.pos += n
	return true
}

func (b *buffer) put(m *machine, stored []byte) bool {
	data, packed := stored, b.f.Format.Unpack != nil
	if packed {
		var ok bool
		if data, ok = m.unpacked(stored, b.f); !ok {
			return false
		}
	}
	if b.leaf.Kind != Bytes {
		values, ok := m.numeral(b.leaf, data, m.pos)
		if ok {
			m.putValues(b.run, m.pos, stored, values[:b.run.Value]...)
		}
		return ok
	}
	if need := b.f.Format.Show.FixedSize(); need > 0 && len(data) != need {
		return m.fail(badData, &b.f.Pos, "this kind of address has %d bytes, not %d", uint64(need), uint64(len(data)))
	}
	if b.mayBeBad && m.voice == loud && !b.leaf.isValidText(data, &m.scratch) {
		m.here = m.pos
		m.remark(Warning, &b.f.Pos, "bytes that are not valid text became U+FFFD")
	}
	switch {
	case !packed:
		m.putValues(b.run, m.pos, data)
	case len(data) > largeBuffer: // such a buffer is not used again
		m.putOwned(b.run, m.pos, data)
	default:
		m.putCopy(b.run, m.pos, data)
	}
	return true
}

// numeral converts a buffer. It leaves the number in m.last, and returns the
// node's values.
func (m *machine) numeral(n *Node, raw []byte, addr uint64) (values [decimalValues]uint64, ok bool) {
	m.last = slot{0, addr, unfit}
	if n.Format.Numeral <= schema.HexText && (n.Zterm || n.Format.Charset > schema.CP1252) {
		raw, _ = n.Text(raw, &m.scratch)
	}
	d, bad := parseNumeral(n, raw)
	if bad.format != "" {
		return values, m.fail(badData, &n.Field.Pos, bad.format, bad.b, bad.index)
	}
	v, whole := d.int()
	if whole {
		m.last = slot{n.Number(v), addr, ready}
	}
	if n.Kind == Numeral {
		return d.values(), true
	}
	if !whole || n.Signed && !n.Format.Zigzag && d.Negative != (int64(v) < 0) {
		return values, m.fail(badData, &n.Field.Pos, "the number is not a whole one of 64 bits")
	}
	values[0] = m.last.v
	return values, true
}
