package emit

import (
	"io"
	"slices"

	"bdec/decode"
	"bdec/schema"
)

// Runs are formatted a column at a time. Up to maxRows of them are gathered,
// each with a line of its own in a scratch buffer; each op then makes one tight
// pass over the rows of its template; and the lines are joined in order. So
// choosing what to do costs once a column, not once a value. Against a row at a
// time, that took a quarter off the time for ticks.
const (
	maxRows  = 64
	maxLines = 128 << 10 // bytes of gathered lines, and the most data for one
)

// A formatter compiles and runs templates for one thread.
type formatter struct {
	*sink
	Speller
	caches  map[cacheKey]*nameCache
	careful bool // never use the kernel

	lines   []byte
	order   []span
	touched []*template // those that have rows
	spelt   []byte
}

func newFormatter(w io.Writer, o Options) formatter {
	return formatter{sink: &sink{w: w}, Speller: Speller{Options: o}}
}

// done ends an Encode.
func (f *formatter) done() error {
	f.settle()
	f.relieve()
	return f.err
}

// after returns the index of the last entry that is done, given that the one at
// i has been run with t. Those that follow a run of words are mostly the same.
func (f *formatter) after(i int, t *template, tape *decode.Tape, known *templates, depth int, d *dialect) int {
	if rest := tape.Entries[i+1:]; t.copy != nil && !f.careful && len(rest) > 0 && rest[0].Kind == tape.Entries[i].Kind {
		f.settle()
		i += f.copies(rest, tape.Values, known, depth, d)
		f.relieve()
	}
	return i
}

// run formats count runs that lie one after another in data and values, which
// must stay as they are until settle is called.
func (f *formatter) run(t *template, data []byte, values []uint64, count int) {
	size, room := t.size, t.reserve
	if size == decode.Variable {
		size, room = len(data), room+2*len(data)
	}
	// Only the engine's own buffers are sure to allow a word's load at their end.
	if f.careful || t.ops == nil || size > maxLines || cap(data)-len(data) < overread && len(data) > 0 {
		f.settle()
		for i := range count {
			f.runCarefully(t, data[i*size:][:size], values[i*t.values:])
		}
		return
	}
	if count == 1 && len(t.rows) > 0 && len(t.rows)+1 < cap(t.rows) && len(f.lines) <= maxLines {
		f.gather(t, data, values, 1, size, room) // the usual case for records of varying size
		return
	}
	for {
		if len(t.rows)+1 >= cap(t.rows) || len(f.lines) > maxLines {
			f.settle()
			if have := cap(t.rows); have <= maxRows {
				t.rows = make([]row, 0, min(max(2*have, count), maxRows)+1)
			}
		}
		if len(t.rows) == 0 {
			f.touched = append(f.touched, t)
		}
		n := min(count, cap(t.rows)-len(t.rows)-1, maxLines/room+1)
		f.gather(t, data[:n*size], values[:n*t.values], n, size, room)
		if count -= n; count == 0 {
			return
		}
		data, values = data[n*size:], values[n*t.values:]
	}
}

// settle formats what has been gathered. It must precede any other output.
func (f *formatter) settle() {
	if len(f.order) == 0 {
		return
	}
	for _, t := range f.touched {
		rows := t.from(0)
		for i := range t.ops {
			f.column(&t.ops[i], t, rows)
		}
	}
	f.join()
	for _, t := range f.touched {
		t.rows = t.rows[:0]
	}
	f.lines, f.order, f.touched = f.lines[:0], f.order[:0], f.touched[:0]
	if cap(f.lines) > 4*flushSize {
		f.lines = nil
	}
	f.relieve()
}

// column adds one op to the line of each row.
func (f *formatter) column(o *op, t *template, rows span) {
	switch lines := address(f.lines); o.kind {
	case opLiteral:
		rows.literals(o, lines)
	case opUnsigned:
		rows.unsigneds(o, lines, rows.load(o.leaf))
	case opSigned:
		rows.signeds(o, lines, rows.load(o.leaf))
	case opName:
		rows.load(o.leaf)
		for r := rows.names(o, lines); r != rows.end; r = (span{r.next(), rows.end}).names(o, address(f.lines)) {
			if c, text := o.cache.at(r.number), f.spell(o, t, r); len(text) <= len(c.text) {
				c.value, c.length = r.number, copy(c.text[:], text)
			}
		}
	case opString:
		d := o.dialect
		for r := rows.strings(o, lines, d); r != rows.end; r = (span{r.next(), rows.end}).strings(o, address(f.lines), d) {
			r.at -= len(d.lead) + len(d.quote)
			f.spell(o, t, r)
		}
	case opWritten:
		for r := rows.writtens(o, lines); r != rows.end; r = (span{r.next(), rows.end}).writtens(o, address(f.lines)) {
			f.spell(o, t, r)
		}
	case opHex:
		f.hexes(o, rows)
	case opIPv4:
		rows.ipv4s(o, lines)
	case opMAC:
		rows.macs(o, lines)
	case opOther:
		rows.literals(o, lines)
		for i := range t.rows {
			f.spell(o, t, &t.rows[i])
		}
	}
}

// spell adds to a line the value that the kernel has left, and returns its text.
func (f *formatter) spell(o *op, t *template, r *row) []byte {
	data, values := r.slices(t)
	f.spelt = f.appendValue(o.dialect, f.spelt[:0], o.leaf, data, values)
	f.makeRoom(o, r, len(f.spelt))
	r.at += copy(f.lines[r.at:], f.spelt)
	return f.spelt
}

// makeRoom sees that a line can take n bytes for an op, and then all the rest.
func (f *formatter) makeRoom(o *op, r *row, n int) {
	if n += o.after; n > r.end-r.at {
		f.moveLine(r, n)
	}
}

func (f *formatter) moveLine(r *row, room int) {
	start := len(f.lines)
	f.lines = append(f.lines, f.lines[r.start:r.at]...)
	r.start, r.at = start, len(f.lines)
	// Doubling keeps a line of many long values linear.
	room += r.at - r.start
	f.lines = slices.Grow(f.lines, room)[:len(f.lines)+room]
	r.end = len(f.lines)
}

// runCarefully is the safe twin of the kernel.
func (f *formatter) runCarefully(t *template, data []byte, values []uint64) {
	f.out = append(f.out, t.text...)
	for i := range t.ops {
		o := &t.ops[i]
		f.out = append(f.out, o.text[:o.length]...)
		switch {
		case o.kind == opLiteral:
		case o.leaf.Format.Show == schema.ShowBytes && f.classIn(o.dialect, o.leaf) == Plain:
			f.bytes(o.leaf.Bytes(data, values))
		case o.kind == opString:
			f.out = f.out[:len(f.out)-len(o.dialect.lead)-len(o.dialect.quote)]
			fallthrough
		default:
			f.out = f.appendValue(o.dialect, f.out, o.leaf, data, values)
		}
	}
	f.relieve()
}

// classIn is Class, but base64 can start like a formula.
func (f *formatter) classIn(d *dialect, n *decode.Node) Class {
	if n.Format.Show == schema.ShowBytes && f.Base64 && d.formula['+'] {
		return AnyText
	}
	return f.Class(n)
}

// appendValue appends what builder.value leaves to a leaf's op.
func (f *formatter) appendValue(d *dialect, dst []byte, n *decode.Node, data []byte, values []uint64) []byte {
	switch class := f.classIn(d, n); {
	case class == AnyText:
		return d.appendText(d, dst, f.Text(n, data, values))
	case n.Format.Show == schema.ShowWritten && d.asWritten:
		return append(dst, n.Bytes(data, values)...)
	case class == Float && !IsFinite(n, data, values):
		text := f.Text(n, data, values)
		return append(append(d.disarm(append(dst, d.quote...), text), text...), d.quote...)
	}
	return f.Append(dst, n, data, values)
}

// bytes appends a buffer, which may be far longer than the output's.
func (f *formatter) bytes(b []byte) {
	const part = 3 << 15 // base64 can be cut only at a multiple of 3
	for len(b) > part {
		f.out, b = f.appendBytes(f.out, b[:part]), b[part:]
		f.relieve()
	}
	f.out = f.appendBytes(f.out, b)
}
