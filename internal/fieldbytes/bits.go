package fieldbytes

import (
	"bytes"
	"fmt"
	"math/big"

	"bdec/decode"
	"bdec/internal/bitlayout"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

// This file is for the fields of a bit layout, whose width is not in the schema alone.

// SlotLeaf describes a number that lies in a slot.
func SlotLeaf(f *schema.Field, slot bitlayout.Slot) *decode.Node {
	n := &decode.Node{Field: f, Format: f.Format, Width: uint(slot.Bits), Signed: f.Int.Signed}
	if f.Kind == schema.Number && f.Codecs == nil {
		// A slot that is narrower than the type has no room for its sign.
		natural := uint(f.OneBits.Most)
		n.Signed = n.Signed && n.Width >= natural
		n.Width = min(n.Width, natural)
	}
	const safeBits = 53
	n.Wide = n.Width > safeBits
	return n
}

// BitString returns an array of bytes or of bits, from the most significant bit on.
// If it is shown as a number, it has that many bits.
func (c *Converter) BitString(f *schema.Field, v jsonscan.Value, bits uint64) ([]byte, error) {
	n := &decode.Node{Field: f, Format: f.Format, Wide: true}
	if f.Format.Show == schema.ShowBytes {
		return c.content(nil, n, v, Room{})
	}
	x, err := decimal(n, v)
	if err != nil {
		return nil, err
	}
	if !x.MakeWhole() || x.Negative || uint64(x.Magnitude().BitLen()) > bits {
		return nil, fmt.Errorf("%v does not fit in %s", v, Plural(bits, "bit"))
	}
	size := bitlayout.Bytes(bits)
	return new(big.Int).Lsh(x.Magnitude(), uint(8*size-bits)).FillBytes(make([]byte, size)), nil
}

// CheckBitString returns an error if the last byte that BitString has made of v has more than the field's bits.
func CheckBitString(data []byte, v jsonscan.Value, bits uint64) error {
	if bitlayout.HasBitsAfter(data, bits) {
		return fmt.Errorf("%v has bits set after its %d", v, bits)
	}
	return nil
}

// A BitSpan is where a value lies in its bytes.
type BitSpan struct {
	First uint64 // its first bit, from 0 to 7
	Bits  uint64
	Big   bool
}

// ReplaceBits is Replace for a field of a bit layout.
func (c *Converter) ReplaceBits(f *schema.Field, at BitSpan, old []byte, v jsonscan.Value) ([]byte, error) {
	now := bytes.Clone(old)
	if f.Kind == schema.Number || bitlayout.IsOneNumber(f) {
		slot, _ := bitlayout.NumberOf(f).Slot(at.Bits, at.Big) // it has been read with that size
		number, err := c.Number(SlotLeaf(f, slot), v)
		slot.Put(now, at.First, number)
		return now, err
	}
	data, err := c.BitString(f, v, at.Bits)
	if err != nil {
		return nil, err
	}
	if excess := len(data) - int(bitlayout.Bytes(at.Bits)); excess != 0 {
		return make([]byte, len(old)+excess), nil // for the caller to refuse by its size
	}
	bitlayout.Copy(now, at.First, data, 0, at.Bits)
	return now, CheckBitString(data, v, at.Bits)
}
