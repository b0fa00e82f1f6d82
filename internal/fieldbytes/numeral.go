package fieldbytes

import (
	"errors"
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
	out, err := codec.OfNumeral(n.Format.Numeral).Append(dst, x, record.CodecField(n), r)
	if err != nil {
		return out, err
	}
	return out, checkNotNull(n, out[len(dst):])
}

func isNull(n leaf, v jsonscan.Value) bool { return v.Kind() == jsonscan.Null && n.Field.Nullable }

// ErrReadsAsNull refuses a number whose bytes are blank.
var ErrReadsAsNull = errors.New("the field is nullable, and this number's bytes would be read as null")

func checkNotNull(n leaf, data []byte) error {
	if n.Field.Nullable && record.IsBlankNumeral(n, data, new([]byte)) {
		return ErrReadsAsNull
	}
	return nil
}

// nullLike returns the bytes of a null in the place of old.
func nullLike(n leaf, old []byte) ([]byte, error) {
	if record.IsBlankNumeral(n, old, new([]byte)) {
		return old, nil
	}
	row := codec.OfNumeral(n.Format.Numeral)
	r := Room{Size: len(old), Fixed: true}
	if row.Length != nil && n.Field.Length == nil {
		r = Room{}
	}
	return row.AppendNull(nil, row.InCharsetOf(old, record.CodecField(n)), r)
}

func numeralLike(n leaf, x codec.Exact, old []byte) (now []byte, err error) {
	row, f := codec.OfNumeral(n.Format.Numeral), record.CodecField(n)
	if n.Field.Nullable && !isNumeral(n, old) {
		now, err = row.Append(nil, x, row.InCharsetOf(old, f), Room{Size: len(old), Fixed: true})
	} else {
		now, err = row.Like(x, old, f)
	}
	if err == nil {
		err = checkNotNull(n, now)
	}
	if err != nil {
		return nil, err
	}
	return now, nil
}

func isNumeral(n leaf, data []byte) bool {
	_, bad := record.ParseNumeral(n, data, new([]byte))
	return bad.Format == "" && !record.IsBlankNumeral(n, data, new([]byte))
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
