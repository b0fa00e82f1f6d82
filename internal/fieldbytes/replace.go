package fieldbytes

import (
	"bytes"
	"slices"

	"bdec/decode"
	"bdec/internal/codec"
	"bdec/internal/jsonscan"
	"bdec/internal/record"
	"bdec/schema"
)

// Replace returns a field's bytes with a new value, in the form of the old ones. The caller checks their number.
func (c *Converter) Replace(n leaf, old []byte, v jsonscan.Value) ([]byte, error) {
	isText := n.Format.Show == schema.ShowText && v.Kind() == jsonscan.String && n.Format.Unpack == nil
	switch f := n.Field; {
	case f.Kind == schema.Number:
		number, err := c.Number(n, v)
		if err == nil && isText && int(n.Width) == 8*n.Size {
			return charactersLike(n, v.Text(), old)
		}
		return withNumber(n, old, number), err
	case f.Kind == schema.Word:
		return wordLike(f, v, old)
	case isNull(n, v) && n.Format.Unpack == nil:
		return nullLike(n, old)
	case n.Format.Numeral != schema.NoNumeral && n.Format.Unpack == nil:
		x, err := c.numeralValue(n, v)
		if err != nil {
			return nil, err
		}
		return numeralLike(n, x, old)
	}
	// A terminator that ends the field is not among its bytes.
	own := *n
	own.Zterm = n.Zterm && (n.Field.Length != nil || n.Field.Term != nil)
	r := Room{Size: len(old), Fixed: HasFixedSize(n.Field), Given: true}
	if !isText {
		return c.Buffer(nil, &own, v, r)
	}
	now, err := record.CodecText(&own).Like(v.Text(), old, r)
	if err == nil && EndsInNUL(n.Field) && decode.IndexNUL(now, n.Format.Charset.Unit()) >= 0 {
		return nil, codec.ErrNUL
	}
	return now, err
}

// ReplaceNumber is Replace for a number that an expression has given. It returns nil if the field cannot hold that.
func ReplaceNumber(n leaf, old []byte, number uint64) []byte {
	if CheckFit(n, number) != nil {
		return nil
	}
	var now []byte
	switch n.Field.Kind {
	case schema.Number:
		now = withNumber(n, old, number)
	case schema.Buffer:
		now, _ = numeralLike(n, numeralOf(n, number), old) // empty after an error
	}
	if len(now) != len(old) {
		return nil
	}
	return now
}

// charactersLike replaces the text of a number that is shown as its bytes, from the most significant on.
func charactersLike(n leaf, text, old []byte) ([]byte, error) {
	old = slices.Clone(old)
	if !n.Big {
		slices.Reverse(old)
	}
	now, err := record.CodecText(n).Like(text, old, Room{Size: len(old), Fixed: true})
	if !n.Big {
		slices.Reverse(now)
	}
	return now, err
}

// withNumber leaves the bits of the field's neighbours as they are.
func withNumber(n leaf, old []byte, number uint64) []byte {
	bits := NumberBytes(n, number, new([8]byte))
	mask := NumberMask(n, new([8]byte))
	now := bytes.Clone(old)
	for i := range now {
		now[i] = now[i]&^mask[i] | bits[i]
	}
	return now
}

// HasFixedSize reports whether the schema gives a buffer's size as a constant.
func HasFixedSize(f *schema.Field) bool {
	_, fixed := f.Length.(*schema.Const)
	return fixed
}

// EndsInNUL reports whether only a terminator gives a buffer its size.
func EndsInNUL(f *schema.Field) bool { return f.Length == nil && f.IsTerminated() }
