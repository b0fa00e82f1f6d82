package record

import "bdec/schema"

// wordSize is the most bytes that a Stored number has.
const wordSize = 8

// PlaceBits makes the node that of a bit field in some place. Its order must be set.
func (n *Node) PlaceBits(place schema.Int) {
	n.Size = place.Size
	n.Low = place.LowestBit(n.Big)
	n.Begun = place.Skip > 0
	n.Kind = Stored
	if n.SpansNine() || n.Format.Zigzag {
		n.Kind = Computed
	}
}

// SpansNine reports whether a number is a bit field that lies in nine bytes.
func (n *Node) SpansNine() bool { return n.Size > wordSize }

// Added returns how many bytes the node takes that no earlier field has begun.
func (n *Node) Added() int {
	if n.Begun {
		return n.Size - 1
	}
	return n.Size
}

// NumberIn returns what a number's own bytes hold.
func (n *Node) NumberIn(data []byte) uint64 {
	if !n.SpansNine() {
		return n.Number(LoadInt(data, n.Big))
	}
	high, low := data[wordSize], data[:wordSize]
	if n.Big {
		high, low = data[0], data[1:n.Size]
	}
	bits := LoadInt(low, n.Big)>>n.Low | uint64(high)<<(64-n.Low)
	if !n.Format.Zigzag {
		return SelectBits(bits, 0, n.Width, n.Signed)
	}
	bits = SelectBits(bits, 0, n.Width, false)
	return bits>>1 ^ -(bits & 1)
}
