package encode

import (
	"bdec/decode"
	"bdec/schema"
)

// cycleOf returns an array of bit fields as it is for each place in its cycle.
func cycleOf(array field) []field {
	cycle := make([]field, schema.BitCycle)
	for i := range cycle {
		placed := func(n decode.Node) *decode.Node {
			n.PlaceBits(array.Int.Element(uint64(i)))
			return &n
		}
		cycle[i] = array
		cycle[i].leaf = placed(*array.leaf)
		cycle[i].bigLeaf = placed(*array.bigLeaf)
	}
	return cycle
}

// at returns the field with the leaves of one of its elements.
func (f *field) at(index int) *field {
	if f.cycle == nil {
		return f
	}
	return &f.cycle[index%schema.BitCycle]
}

// reopenByte goes back to the byte that the bit field before has begun, and returns the bits that it has so far.
func (v *canvas) reopenByte() byte {
	if v.pos <= v.base || !v.extendToPos() {
		return 0
	}
	v.pos--
	return v.data[v.pos-v.base]
}
