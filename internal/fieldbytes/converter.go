// Package fieldbytes turns one value, as bdec prints it, into the bytes of its field.
// encode has it make them anew, and edit has it replace old ones, whose form they keep.
//
// It knows nothing of records, or of where a field lies. A field is described by
// its leaf, the decode.Node that would read it.
package fieldbytes

import (
	"encoding/binary"
	"fmt"
	"math/bits"

	"bdec/decode"
	"bdec/emit"
	"bdec/internal/codec"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

type leaf = *decode.Node

// A Converter reads values that were printed with certain options. It is for one thread.
type Converter struct {
	speller emit.Speller
	names   map[*schema.Map]nameIndex
}

// NewConverter returns one for values that were printed with those options.
func NewConverter(o emit.Options) *Converter {
	return &Converter{speller: emit.Speller{Options: o}, names: map[*schema.Map]nameIndex{}}
}

// WrongType returns the error for a value that is not what a field takes.
func WrongType(v jsonscan.Value, want string) error {
	return fmt.Errorf("expected %s, not %v", want, v)
}

// Plural returns a count with its unit, for messages.
func Plural(n uint64, unit string) string {
	if n != 1 {
		unit += "s"
	}
	return fmt.Sprint(n, " ", unit)
}

// Number returns a leaf's value as expressions see it, having checked that it fits.
func (c *Converter) Number(n leaf, v jsonscan.Value) (uint64, error) {
	show, kind := n.Format.Show, v.Kind()
	var i integer
	var err error
	switch {
	case show <= schema.ShowFixed, kind == jsonscan.Number && (show == schema.ShowMap || show == schema.ShowSymbol || show.IsTime()):
		i, err = scaled(n, v)
	case show == schema.ShowQ:
		i, err = inStepsOfQ(n, v)
	case show.IsTime() && kind == jsonscan.String:
		i, err = instant(show, v)
	default:
		raw, err := c.rawBits(n, v)
		return schema.Scalar{Bits: uint8(n.Width), Signed: n.Signed}.Wrap(raw), err
	}
	if err == nil && !i.fits(n.Width, n.Signed) {
		err = misfit(v, n)
	}
	return i.bits(), err
}

// rawBits reads a value that stands for a field's bits, and so has no sign of its own.
func (c *Converter) rawBits(n leaf, v jsonscan.Value) (uint64, error) {
	switch show := n.Format.Show; {
	case show == schema.ShowFloat:
		return floatBits(v, codec.OfFloat(n.Format.Float), n.Width)
	case show == schema.ShowBool && v.Kind() == jsonscan.Bool:
		return schema.Truth(v.Text()[0] == 't'), nil
	case show == schema.ShowBool:
		return 0, WrongType(v, jsonscan.Bool.String())
	case v.Kind() != jsonscan.String:
		return 0, WrongType(v, jsonscan.String.String())
	case show == schema.ShowMap:
		return c.named(n, v)
	case show == schema.ShowSymbol:
		return c.symbolic(n, v)
	}
	return c.characters(n, v)
}

// characters reads a number that is shown as its bytes, from the most significant on.
func (c *Converter) characters(n leaf, v jsonscan.Value) (bits uint64, err error) {
	size := int(n.Width+7) / 8
	b, err := c.content(nil, n, v, Room{Size: size, Fixed: true})
	for _, one := range b {
		bits = bits<<8 | uint64(one)
	}
	if err == nil && (len(b) > size || bits > lowBits(n.Width)) {
		err = fmt.Errorf("%v does not fit in %d bits", v, n.Width)
	}
	return bits, err
}

// stored returns the bits that a number has in its field.
func stored(n leaf, number uint64) uint64 {
	if n.Format.Zigzag {
		number = number<<1 ^ uint64(int64(number)>>63)
	}
	return number & lowBits(n.Width)
}

// NumberWord returns the bytes of a field that holds a number, from the least significant
// byte of a word on. Bits that are not the field's are 0.
func NumberWord(n leaf, number uint64) uint64 { return inFileOrder(n, stored(n, number)) }

// NumberBytes returns the same in scratch.
func NumberBytes(n leaf, number uint64, scratch *[8]byte) []byte {
	if n.SpansNine() {
		return nineBytes(n, stored(n, number))
	}
	binary.LittleEndian.PutUint64(scratch[:], NumberWord(n, number))
	return scratch[:n.Size]
}

// NumberMask returns, in scratch, the bits that such a field has in its bytes.
func NumberMask(n leaf, scratch *[8]byte) []byte {
	if n.SpansNine() {
		return nineBytes(n, lowBits(n.Width))
	}
	binary.LittleEndian.PutUint64(scratch[:], inFileOrder(n, lowBits(n.Width)))
	return scratch[:n.Size]
}

// nineBytes places the bits of a field that no word holds.
func nineBytes(n leaf, own uint64) []byte {
	high, low := byte(own>>(64-n.Low)), own<<n.Low
	b := make([]byte, 0, n.Size)
	if n.Big {
		return binary.BigEndian.AppendUint64(append(b, high), low)
	}
	return append(binary.LittleEndian.AppendUint64(b, low), high)
}

func inFileOrder(n leaf, own uint64) uint64 {
	word := own << n.Low
	if n.Big {
		return bits.ReverseBytes64(word << (64 - 8*n.Size))
	}
	return word
}

// HasManyForms reports whether other bytes than those from this package can give a field the same value.
func HasManyForms(n leaf) bool {
	switch n.Format.Show {
	case schema.ShowBool, schema.ShowFloat, schema.ShowText, schema.ShowMap:
		return true
	}
	return n.Format.Numeral != schema.NoNumeral || n.Format.Unpack != nil
}
