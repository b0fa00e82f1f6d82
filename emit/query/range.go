package query

import (
	"encoding/binary"

	"github.com/itchyny/gojq"

	"bdec/emit"
	"bdec/internal/record"
)

// A number's value rises with its rank, which is its bits, reordered. So its
// comparison with a constant holds for a range of ranks, or outside one. gojq
// itself finds the ends of that range, whatever the scale or the rounding.

// An interval is the count numbers from low on, modulo 2^64; or all but those.
type interval struct {
	low, count uint64
	outside    bool
}

func (i interval) has(v uint64) bool { return (v-i.low < i.count) != i.outside }

// A ranking orders the bits of a leaf.
type ranking struct {
	sign, all   uint64 // the top bit, and all bits
	float       bool
	first, last uint64 // the ranks of the numbers; the rest are NaN or infinite
}

func (k *ranking) rank(v uint64) uint64 {
	if k.float && v&k.sign != 0 {
		return ^v & k.all
	}
	return (v ^ k.sign) & k.all
}

func (k *ranking) bits(rank uint64) uint64 {
	if k.float && rank&k.sign == 0 {
		return ^rank & k.all
	}
	if k.float {
		return rank ^ k.sign
	}
	return rank - k.sign
}

// search returns the first rank that passes, or the one after the last.
func (k *ranking) search(passes func(rank uint64) bool) uint64 {
	low, high := k.first, k.last
	if !passes(high) {
		return high + 1
	}
	for low < high {
		if middle := low + (high-low)/2; passes(middle) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

var infinities = map[uint]uint64{16: 0x7c00, 32: 0x7f80 << 16, 64: 0x7ff0 << 48}

func (c *compiler) inRange(holds outcomes, n *record.Node, constant any) value {
	k := &ranking{all: ^uint64(0) >> (64 - n.Width), float: c.speller.Class(n) == emit.Float}
	k.last = k.all
	if n.Signed || k.float {
		k.sign = 1 << (n.Width - 1)
	}
	if k.float {
		k.last = k.rank(infinities[n.Width] - 1)
		k.first = k.all - k.last
	}
	probe := *n
	probe.Kind, probe.Value = record.Computed, 0
	order := func(rank uint64) int {
		return gojq.Compare(leafValue(c.speller, &probe, nil, []uint64{k.bits(rank)}), constant)
	}
	var ranks interval
	if lowest, highest := order(k.first), order(k.last); lowest == highest {
		ranks.outside = holds[lowest+1]
	} else {
		equal := k.search(func(rank uint64) bool { return order(rank) >= 0 })
		above := k.search(func(rank uint64) bool { return order(rank) > 0 })
		ranks = holds.interval(k.first, equal, above, k.last+1)
	}
	if !k.float {
		// Ranks differ from sign-extended numbers by a constant.
		ranks.low -= k.sign
		return value{truth: func(r *row) bool { return ranks.has(n.Int(r.data, r.values)) }, sieve: newSieve(n, ranks)}
	}
	text := holds[2] // NaN and infinity are strings, which come after all numbers
	return value{truth: func(r *row) bool {
		if rank := k.rank(n.Int(r.data, r.values)); k.first <= rank && rank <= k.last {
			return ranks.has(rank)
		}
		return text
	}}
}

// interval returns the ranks that pass, given where those that are less, equal
// and greater start, and their end. At least two kinds are there.
func (holds outcomes) interval(less, equal, greater, end uint64) interval {
	switch {
	case holds[0] == holds[2]:
		return interval{equal, greater - equal, holds[0]}
	case holds[1] == holds[0]:
		return interval{greater, end - greater, holds[0]}
	}
	return interval{less, equal - less, holds[2]}
}

// A sieve tests a stored number in many records with no call for each, which
// halves the time for a selection. The number passes if word*scale-low < count.
type sieve struct {
	scale, low, count uint64
	offset            int
	big               bool
}

func newSieve(n *record.Node, numbers interval) *sieve {
	if n.Kind != record.Stored || n.Base > 0 {
		return nil
	}
	// With the bits at the top of a word, signed and unsigned numbers wrap alike.
	unused := 64 - n.Width
	s := &sieve{
		scale:  1 << (unused - n.Low),
		low:    numbers.low << unused,
		count:  numbers.count << unused,
		offset: n.Offset,
		big:    n.Big,
	}
	if n.Big {
		s.scale >>= 64 - 8*uint(n.Size)
	}
	if numbers.outside {
		s.low, s.count = s.low+s.count, -s.count
		if s.count == 0 {
			return nil
		}
	}
	return s
}

// seek returns the first record from i on that may pass the first step, or count.
func (c *compiled) seek(data []byte, size, i, count int) int {
	if c.sieve == nil {
		return i
	}
	s, data := *c.sieve, data[:cap(data)]
	rank := func(at int) uint64 { return binary.LittleEndian.Uint64(data[at:at+8])*s.scale - s.low }
	at := i*size + s.offset
	// Four at a time, the loads overlap and there is one branch to predict.
	for ; !s.big && i+4 <= count && min(rank(at), rank(at+size), rank(at+2*size), rank(at+3*size)) >= s.count; at += 4 * size {
		i += 4
	}
	for ; i < count; i, at = i+1, at+size {
		word := binary.LittleEndian.Uint64(data[at : at+8])
		if s.big {
			word = binary.BigEndian.Uint64(data[at : at+8])
		}
		if word*s.scale-s.low < s.count {
			break
		}
	}
	return i
}
