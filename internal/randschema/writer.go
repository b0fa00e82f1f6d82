package randschema

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
)

// A writer makes data. A byte never changes once it is there, so a field that
// lies over an earlier one, or over a peek, takes the value that it finds.
type writer struct {
	*rand.Rand
	data    []byte
	pos     int
	size    int // how much a stream should have
	frame   *frame
	kept    map[string]uint64
	big     bool // the byte order of the innermost be_if
	clashed bool // bytes were in the way of ones that had to be exact
	targets []func()
}

// A frame holds one definition's numbers, by the text that refers to them.
type frame struct {
	start  int
	values map[string]uint64
	outer  *frame
}

func newWriter(seed uint64, size int) *writer {
	return &writer{Rand: rand.New(rand.NewPCG(seed, 2)), size: size, kept: map[string]uint64{}}
}

func (w *writer) lookUp(name string) (v uint64, found bool) {
	for f := w.frame; f != nil; f = f.outer {
		v, found = f.values[name]
		if found {
			return v, true
		}
	}
	v, found = w.kept[name]
	return v, found
}

// reach fills the data up to an address.
func (w *writer) reach(addr int) {
	for len(w.data) < addr {
		w.data = append(w.data, byte(w.Uint32()))
	}
}

func (w *writer) seek(addr int) {
	w.reach(addr)
	w.pos = addr
}

// offer writes what it can of b, and returns the bytes that are there then.
func (w *writer) offer(b []byte) []byte {
	if have := len(w.data) - w.pos; have < len(b) {
		w.data = append(w.data, b[have:]...)
	}
	w.pos += len(b)
	return w.data[w.pos-len(b) : w.pos]
}

func (w *writer) insist(b []byte) {
	if !bytes.Equal(w.offer(b), b) {
		w.clashed = true
	}
}

func (w *writer) noise(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(w.Uint32())
	}
	return b
}

// records writes until the data is long enough. A record that clashed would
// end the input, so it is tried again.
func (w *writer) records(record func()) {
	for w.pos < w.size {
		start, kept := w.pos, maps.Clone(w.kept)
		ahead := slices.Clone(w.data[start:])
		for try := 0; ; try++ {
			w.clashed = false
			record()
			if !w.clashed || try == 8 {
				break
			}
			w.data, w.pos, w.kept = append(w.data[:start], ahead...), start, maps.Clone(kept)
		}
	}
}

// writeTargets writes what pointers lead to, which may hold more pointers.
func (w *writer) writeTargets() {
	const most = 40
	for done := 0; done < len(w.targets) && done < most; done++ {
		w.targets[done]()
	}
}

func encode(v uint64, size int, big bool) []byte {
	b := make([]byte, size)
	for i := range b {
		b[i] = byte(v >> (8 * i))
	}
	if big {
		slices.Reverse(b)
	}
	return b
}

func decode(b []byte, big bool) (v uint64) {
	for i, c := range b {
		if big {
			i = len(b) - 1 - i
		}
		v |= uint64(c) << (8 * i)
	}
	return v
}

// interesting returns a number of any magnitude, often one at an edge.
func (w *writer) interesting() uint64 {
	switch w.IntN(6) {
	case 0:
		return w.Uint64N(4)
	case 1:
		return -w.Uint64N(4)
	case 2:
		return 1<<w.UintN(64) - w.Uint64N(2)
	case 3:
		return w.Uint64()
	}
	return w.Uint64() >> w.UintN(64)
}
