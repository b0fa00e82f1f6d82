package emit

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"bdec/decode"
)

// This, copy.go and their assembly are the only unsafe code in bdec. They check no bounds, which
// rests on:
//
//   - a line has room for each op's reserve and for the overshoot of a last
//     whole-word store, and an op that may need more calls makeRoom;
//   - every leaf lies inside its run, and overread bytes can be read past its end.
//
// builder.add, formatter.run and the engine see to these, and runCarefully is
// the safe twin that the tests compare it with. Words go through
// encoding/binary, so it is portable. The loops are bound by their number of
// instructions, which is why they step pointers and not indexes.

// The most that a store reaches past what it keeps, and a load past what it uses.
const (
	overshoot = 64
	overread  = 16
)

// A row is one run, and its line in formatter.lines.
type row struct {
	data, values   unsafe.Pointer
	size           int    // of data
	number         uint64 // of the current column
	start, at, end int
}

// A span is the rows from first up to end, which is in the same array.
type span struct{ first, end *row }

func (r *row) next() *row { return (*row)(unsafe.Add(unsafe.Pointer(r), unsafe.Sizeof(*r))) }

func address[T byte | uint64](s []T) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(s)) }

// gather adds n rows to a template that has the capacity, each with a line of room bytes.
func (f *formatter) gather(t *template, data []byte, values []uint64, n, size, room int) {
	start, have := len(f.lines), len(t.rows)
	f.lines, t.rows = slices.Grow(f.lines, n*room)[:start+n*room], t.rows[:have+n]
	added := t.from(have)
	f.order = append(f.order, added)
	d, v, stride := address(data), address(values), 8*t.values
	for r, i := added.first, 0; r != added.end; r, i = r.next(), i+1 {
		r.data, r.values, r.size = unsafe.Add(d, i*size), unsafe.Add(v, i*stride), size
		r.start, r.at, r.end = start, start, start+room
		start += room
	}
}

// join appends the lines to the output.
func (f *formatter) join() {
	f.out = slices.Grow(f.out, len(f.lines)+overshoot)
	out, lines, n := address(f.out), address(f.lines), len(f.out)
	for _, rows := range f.order {
		for r := rows.first; r != rows.end; r = r.next() {
			to, from, size := unsafe.Add(out, n), unsafe.Add(lines, r.start), r.at-r.start
			if n += size; size > 256 {
				copy(unsafe.Slice((*byte)(to), size), unsafe.Slice((*byte)(from), size))
				continue
			}
			for ; size > 0; to, from, size = unsafe.Add(to, 48), unsafe.Add(from, 48), size-48 {
				move16(to, from, 0)
				move16(to, from, 16)
				move16(to, from, 32)
			}
		}
	}
	f.out = f.out[:n]
}

func (r *row) slices(t *template) (data []byte, values []uint64) {
	return unsafe.Slice((*byte)(r.data), r.size), unsafe.Slice((*uint64)(r.values), t.values)
}

func (r *row) value(i int) uint64 { return *(*uint64)(unsafe.Add(r.values, 8*i)) }

// place returns the address of a leaf.
func (r *row) place(n *decode.Node) unsafe.Pointer {
	if n.Base > 0 {
		return unsafe.Add(r.data, n.Offset+int(r.value(n.Base-1)))
	}
	return unsafe.Add(r.data, n.Offset)
}

// length returns the size of a buffer.
func (r *row) length(n *decode.Node) int {
	switch {
	case n.Size != decode.Variable:
		return n.Size
	case n.Length > 0:
		return int(r.value(n.Length - 1))
	}
	return r.size
}

// begin writes an op's text to a line, and returns where the value goes.
func (r *row) begin(o *op, lines unsafe.Pointer) int {
	at := r.at
	move16(unsafe.Add(lines, at), unsafe.Pointer(&o.text), 0)
	return at + o.length
}

func load(p unsafe.Pointer, offset int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(p, offset))[:])
}

func store(p unsafe.Pointer, offset int, word uint64) {
	binary.LittleEndian.PutUint64((*[8]byte)(unsafe.Add(p, offset))[:], word)
}

func move4(to unsafe.Pointer, at int, from unsafe.Pointer, offset uint64) {
	*(*[4]byte)(unsafe.Add(to, at)) = *(*[4]byte)(unsafe.Add(from, offset))
}

func move16(to, from unsafe.Pointer, offset int) {
	*(*[16]byte)(unsafe.Add(to, offset)) = *(*[16]byte)(unsafe.Add(from, offset))
}

// load gives each row its number of a leaf, with no sign extended, and returns
// all their bits together.
func (rows span) load(n *decode.Node) (all uint64) {
	offset, mask, shift := n.Offset, ^uint64(0)>>(64-n.Width), n.Low
	switch {
	case n.Kind == decode.Computed:
		for r := rows.first; r != rows.end; r = r.next() {
			r.number = r.value(n.Value) & mask
			all |= r.number
		}
	case n.Big:
		shift += 64 - 8*uint(n.Size)
		for r := rows.first; r != rows.end; r = r.next() {
			r.number = bits.ReverseBytes64(load(r.place(n), 0)) >> (shift & 63) & mask
			all |= r.number
		}
	case n.Base > 0 || shift > 0:
		for r := rows.first; r != rows.end; r = r.next() {
			r.number = load(r.place(n), 0) >> (shift & 63) & mask
			all |= r.number
		}
	default:
		for r := rows.first; r != rows.end; r = r.next() {
			r.number = load(r.data, offset) & mask
			all |= r.number
		}
	}
	return all
}

func (rows span) literals(o *op, lines unsafe.Pointer) {
	for r := rows.first; r != rows.end; r = r.next() {
		move16(unsafe.Add(lines, r.at), unsafe.Pointer(&o.text), opText)
		r.at = r.begin(o, lines)
	}
}

// upTo4 writes a number below 10^4, read from the table past its zeros.
func (t *digitTable) upTo4(lines unsafe.Pointer, at int, v uint64) int {
	zeros := uint64(*(*uint8)(unsafe.Add(unsafe.Pointer(&t.zeros), v)))
	move4(lines, at, unsafe.Pointer(t), 4*v+zeros)
	return at + 4 - int(zeros)
}

// halves parts a number below 10^8 into its high and low four digits.
func halves(v uint64) (high, low uint64) {
	high = v * 109951163 >> 40
	return high, v - high*10000
}

// lead returns the first group of a number that has two, and the length of the
// rest. It has no branch, which would often be mispredicted.
func lead(high, low uint64) (first uint64, rest int) {
	short := uint64(int64(high-1) >> 63)
	return high | low&short, int(4 &^ short)
}

func (t *digitTable) exactly8(lines unsafe.Pointer, at int, v uint64) int {
	high, low := halves(v)
	move4(lines, at, unsafe.Pointer(t), 4*high)
	move4(lines, at+4, unsafe.Pointer(t), 4*low)
	return at + 8
}

// unsigneds writes the rows' numbers, of which none is above most.
func (rows span) unsigneds(o *op, lines unsafe.Pointer, most uint64) {
	switch t := digits; {
	case most < 1e4:
		for r := rows.first; r != rows.end; r = r.next() {
			r.at = t.upTo4(lines, r.begin(o, lines), r.number)
		}
	case most < 1e8:
		for r := rows.first; r != rows.end; r = r.next() {
			high, low := halves(r.number)
			first, rest := lead(high, low)
			at := t.upTo4(lines, r.begin(o, lines), first)
			move4(lines, at, unsafe.Pointer(t), 4*low)
			r.at = at + rest
		}
	default:
		rows.longs(o, lines, t)
	}
}

func (rows span) longs(o *op, lines unsafe.Pointer, t *digitTable) {
	for r := rows.first; r != rows.end; r = r.next() {
		at, v := r.begin(o, lines), r.number
		top := v / 1e8
		if v -= top * 1e8; top >= 1e8 {
			first := top / 1e8
			r.at = t.exactly8(lines, t.exactly8(lines, t.upTo4(lines, at, first), top-first*1e8), v)
			continue
		}
		last := 8
		if top == 0 {
			top, last = v, 0
		}
		high, low := halves(top)
		first, rest := lead(high, low)
		at = t.upTo4(lines, at, first)
		move4(lines, at, unsafe.Pointer(t), 4*low)
		t.exactly8(lines, at+rest, v)
		r.at = at + rest + last
	}
}

// noText is the op that goes on after a sign.
var noText op

// signeds writes the signs of the rows' numbers, and then their magnitudes.
func (rows span) signeds(o *op, lines unsafe.Pointer, all uint64) {
	sign := uint64(1) << ((o.leaf.Width - 1) & 63)
	if all&sign != 0 {
		all = 0
		for r := rows.first; r != rows.end; r = r.next() {
			v := (r.number ^ sign) - sign
			negative, at := uint64(int64(v)>>63), r.begin(o, lines)
			*(*byte)(unsafe.Add(lines, at)) = '-'
			r.at, r.number = at-int(negative), (v^negative)-negative
			all |= r.number
		}
		o = &noText
	}
	rows.unsigneds(o, lines, all)
}

// names writes the cached texts of the rows' numbers. It stops at the first row
// that it has no text for, after the op's own, and returns that row.
func (rows span) names(o *op, lines unsafe.Pointer) *row {
	cache := o.cache
	for r := rows.first; r != rows.end; r = r.next() {
		c, at := cache.at(r.number), r.begin(o, lines)
		if c.value != r.number || c.length == 0 {
			r.at = at
			return r
		}
		r.at = at + c.length
		move16(unsafe.Add(lines, at), unsafe.Pointer(&c.text), 0)
		move16(unsafe.Add(lines, at), unsafe.Pointer(&c.text), 16)
		move16(unsafe.Add(lines, at), unsafe.Pointer(&c.text), 32)
	}
	return rows.end
}

// strings writes texts. It stops at the first row whose text needs care or more
// room, after the op's own, and returns that row.
func (rows span) strings(o *op, lines unsafe.Pointer, d *dialect) *row {
	n := o.leaf
	for r := rows.first; r != rows.end; r = r.next() {
		at, size := r.begin(o, lines), r.length(n)
		if r.at = at; size == 0 || at+size+o.after >= r.end {
			return r
		}
		// Whether a short text fills its field is not predictable, so no branch asks.
		text, plain := r.place(n), 0
		for done := 8; ; done += 8 {
			w := load(text, plain)
			store(lines, at+plain, w)
			if plain += bits.TrailingZeros64(d.odd(w)) >> 3; done >= size || plain < done {
				break
			}
		}
		over := int64(plain - size)
		plain = size + int(over&(over>>63))
		if stop := *(*byte)(unsafe.Add(text, plain)) | o.keepsNUL; stop&byte(over>>63) != 0 || d.wary[*(*byte)(text)] {
			return r
		}
		*(*[2]byte)(unsafe.Add(lines, at+plain)) = [2]byte{'"', '"'}
		r.at = at + plain + len(d.quote)
	}
	return rows.end
}

// writtens copies numbers. It stops at the first row whose number is long or
// needs another spelling, after the op's own text, and returns that row.
func (rows span) writtens(o *op, lines unsafe.Pointer) *row {
	n, asWritten := o.leaf, o.dialect.asWritten
	for r := rows.first; r != rows.end; r = r.next() {
		at, text, size := r.begin(o, lines), r.place(n), r.length(n)
		if size > maxWritten || !asWritten && !isJSONNumber(unsafe.Slice((*byte)(text), size), load(text, 0), load(text, 8)) {
			r.at = at
			return r
		}
		move16(unsafe.Add(lines, at), text, 0)
		r.at = at + size
	}
	return rows.end
}

// isJSONNumber takes a number of up to 16 bytes, and those bytes as two words.
// It turns down any exponent.
func isJSONNumber(text []byte, first, second uint64) bool {
	const letters = 0x40 * lowBits
	size := uint(8 * len(text))
	if (first&(1<<size-1)|second&(1<<(max(size, 64)-64)-1))&letters != 0 || text[len(text)-1] == '.' {
		return false
	}
	if text[0] == '-' {
		text = text[1:]
	}
	return text[0] > '0' || text[0] == '0' && (len(text) == 1 || text[1] == '.')
}

func (f *formatter) hexes(o *op, rows span) {
	for r := rows.first; r != rows.end; r = r.next() {
		r.at = r.begin(o, address(f.lines))
		if size := r.length(o.leaf); size > 0 {
			f.makeRoom(o, r, 2*size)
			putHex(unsafe.Add(address(f.lines), r.at), r.place(o.leaf), size)
			r.at += 2 * size
		}
	}
}

func (rows span) ipv4s(o *op, lines unsafe.Pointer) {
	for r := rows.first; r != rows.end; r = r.next() {
		at, w := r.begin(o, lines), load(r.place(o.leaf), 0)
		for range 4 {
			octet := dottedOctets[byte(w)]
			store(lines, at, octet)
			at, w = at+int(octet>>56), w>>8
		}
		r.at = at - 1
	}
}

func (rows span) macs(o *op, lines unsafe.Pointer) {
	const colons = ':'<<16 | ':'<<40
	for r := rows.first; r != rows.end; r = r.next() {
		at, w := r.begin(o, lines), load(r.place(o.leaf), 0)
		store(lines, at, hexPair(w)|hexPair(w>>8)<<24|hexPair(w>>16)<<48|colons)
		*(*byte)(unsafe.Add(lines, at+8)) = ':'
		store(lines, at+9, hexPair(w>>24)|hexPair(w>>32)<<24|hexPair(w>>40)<<48|colons)
		r.at = at + len("00:00:00:00:00:00")
	}
}
