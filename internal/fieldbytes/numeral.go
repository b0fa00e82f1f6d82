package fieldbytes

import (
	"fmt"

	"bdec/internal/codec"
	"bdec/internal/jsonscan"
	"bdec/internal/record"
	"bdec/schema"
)

// numeralValue returns what a numeral is to hold.
func (c *Converter) numeralValue(n leaf, v jsonscan.Value) (codec.Exact, error) {
	if n.Format.Show > schema.ShowFixed || n.Format.Zigzag {
		number, err := c.Number(n, v)
		return numeralOf(n, number), err
	}
	x, err := decimal(n, v)
	// Text keeps the places that it is given.
	if err == nil && codec.OfNumeral(n.Format.Numeral).Places == nil && !x.MakeWhole() {
		err = fmt.Errorf("%v %w", v, errFraction)
	}
	return x, err
}

func numeralOf(n leaf, number uint64) codec.Exact {
	if n.Format.Zigzag {
		return integer{magnitude: stored(n, number)}.exact()
	}
	return integerOf(number, n.Signed).exact()
}

func appendNumeral(dst []byte, n leaf, x codec.Exact, r Room) ([]byte, error) {
	return codec.OfNumeral(n.Format.Numeral).Append(dst, x, record.CodecField(n), r)
}

func numeralLike(n leaf, x codec.Exact, old []byte) ([]byte, error) {
	return codec.OfNumeral(n.Format.Numeral).Like(x, old, record.CodecField(n))
}

// Places returns the decimal places of the value that a field's bytes have now.
func Places(n leaf, data []byte) int {
	if n.Field.Kind == schema.Word {
		mantissa, _, power := cutExponent(data)
		return codec.OfNumeral(schema.DecimalText).Places(mantissa, codec.Field{}) - power
	}
	if places := codec.OfNumeral(n.Format.Numeral).Places; places != nil {
		return n.Format.Places + places(data, record.CodecField(n))
	}
	return n.Format.Places
}
