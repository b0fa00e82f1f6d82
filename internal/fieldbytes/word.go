package fieldbytes

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"bdec/internal/codec"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

// Word returns a field of a line of text. The result lasts as long as v.
func Word(f *schema.Field, v jsonscan.Value) ([]byte, error) {
	t := f.Word
	isNumber := v.Kind() == jsonscan.Number && t.Syntax.IsNumber()
	if v.Kind() != jsonscan.String && !isNumber {
		return nil, WrongType(v, t.Name)
	}
	text := v.Text()
	switch {
	case t.Syntax == schema.Verbatim && string(text) == t.Literal:
		return text, nil
	case t.Syntax == schema.Verbatim || len(text) > 0 && !t.Syntax.Accepts(text):
		return nil, WrongType(v, t.Name)
	case len(text) == 0 || bytes.ContainsAny(text, " \t\v\f\x1a\r\n") || bytes.HasPrefix(text, []byte("\ufeff")):
		return nil, fmt.Errorf("%v is not one word: a field cannot be empty, or hold a blank", v)
	}
	return text, nil
}

// wordLike returns a field of a line of text, in the form of old.
func wordLike(f *schema.Field, v jsonscan.Value, old []byte) ([]byte, error) {
	text, err := Word(f, v)
	switch {
	case err != nil:
		return nil, err
	case v.Kind() == jsonscan.Number:
		return numberWordLike(text, old), nil
	}
	return codec.WordLike(text, old)
}

// cutExponent parts a number in a line of text.
func cutExponent(word []byte) (mantissa, exponent []byte, power int) {
	i := bytes.IndexAny(word, "eE")
	if i < 0 {
		return word, nil, 0
	}
	power, _ = strconv.Atoi(string(word[i+1:]))
	return word[:i], word[i:], power
}

// numberWordLike returns a number for a line of text in the form of old, or else as it is given.
func numberWordLike(given, old []byte) []byte {
	mantissa, exponent, power := cutExponent(old)
	x, ok := parseExact(given, -power)
	if !ok {
		return given
	}
	if text, fits := codec.MantissaLike(x, mantissa); fits {
		return slices.Concat([]byte(text), exponent)
	}
	return given
}
