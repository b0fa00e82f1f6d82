package emit

import (
	"math/bits"
	"slices"
	"unsafe"

	"bdec/decode"
)

// This is a part of the kernel, whose rules it follows. A run that is all short
// words has nothing to convert, so it is copied straight to the output, a row
// at a time. Against columns, that takes two fifths off the time for text.

// A copyOp is some literal text and then a word, which may be of no length.
type copyOp struct {
	text     [2 * opText]byte
	length   int
	at, size int      // of the values that place the word, in bytes; a trace's first value is 0
	check    *dialect // if the word may need care
	number   bool
}

// copyOps returns a template as copyOps, or nil if it is not all words.
func copyOps(ops []op) (all []copyOp) {
	var text []byte
	add := func(c copyOp) {
		for ; len(text) > len(c.text); text = text[len(c.text):] {
			all = append(all, copyOp{text: [len(c.text)]byte(text), length: len(c.text)})
		}
		c.length = copy(c.text[:], text)
		all, text = append(all, c), nil
	}
	for _, o := range ops {
		text = append(text, o.text[:o.length]...)
		switch n := o.leaf; {
		case o.kind == opLiteral:
		case o.kind != opString && o.kind != opWritten || n.Base == 0 || n.Length == 0 || n.Offset != 0 || n.Zterm:
			return nil
		default:
			c := copyOp{at: 8 * (n.Base - 1), size: 8 * (n.Length - 1), number: o.kind == opWritten}
			if !c.number || !o.dialect.asWritten {
				c.check = o.dialect
			}
			if add(c); !c.number {
				text = append(text, o.dialect.quote...)
			}
		}
	}
	if all != nil {
		add(copyOp{})
	}
	return all
}

// copies formats the first of some entries, as long as each is one run of words
// with a template in known, and returns how many that was.
func (f *formatter) copies(entries []decode.Entry, values []uint64, known *templates, depth int, d *dialect) (done int) {
	kind, latest, out := entries[0].Kind, known.latest, f.out
	for ; done < len(entries) && len(out) < flushSize; done++ {
		e := &entries[done]
		if e.Kind != kind || uint(e.Node.ID) >= uint(len(latest)) {
			break
		}
		p := &latest[e.Node.ID]
		if p.run != e.Node || p.depth != depth || p.copy == nil || cap(e.Data)-len(e.Data) < overread {
			break
		}
		if room := len(p.copy)*(2*opText+maxWritten) + overshoot; cap(out)-len(out) < room {
			out = slices.Grow(out, room+len(out))
		}
		var end int
		if own := unsafe.Pointer(&values[e.Values]); d.asWritten {
			end = copyPlainRow(p.copy, address(out), len(out), address(e.Data), own, &d.special)
		} else {
			end = copyRow(p.copy, address(out), len(out), address(e.Data), own)
		}
		if end < 0 {
			break
		}
		out = out[:end]
	}
	f.out = out
	return done
}

// copyRow returns the new end of the output, or -1 if a word is long or needs care.
func copyRow(ops []copyOp, out unsafe.Pointer, at int, data, values unsafe.Pointer) int {
	for i := range ops {
		c := &ops[i]
		word, size := unsafe.Add(data, *(*uint64)(unsafe.Add(values, c.at))), *(*uint64)(unsafe.Add(values, c.size))
		to := unsafe.Add(out, at)
		move16(to, unsafe.Pointer(&c.text), 0)
		move16(to, unsafe.Pointer(&c.text), 16)
		move16(unsafe.Add(to, c.length), word, 0)
		if at += c.length + int(size); size > maxWritten {
			return -1
		}
		d := c.check
		switch {
		case d == nil:
		case size-1 < 8 && !c.number:
			if w := load(word, 0); d.odd(w)<<((64-8*size)&63) != 0 || d.wary[byte(w)] {
				return -1
			}
		case size == 0 || d.wary[*(*byte)(word)] && !c.number:
			return -1
		case c.number:
			if !isJSONNumber(unsafe.Slice((*byte)(word), size), load(word, 0), load(word, 8)) {
				return -1
			}
		case d.odd(load(word, 0)) != 0 || uint64(bits.TrailingZeros64(d.odd(load(word, 8)))) < 8*(size-8):
			return -1
		}
	}
	return at
}
