package fieldbytes

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"bdec/internal/codec"
	"bdec/internal/jsonscan"
	"bdec/internal/textenc"
	"bdec/internal/words"
	"bdec/schema"
)

// Word returns a field of a line of text, without any quotes. It is empty for null, and lasts as long as v.
func Word(f *schema.Field, v jsonscan.Value) ([]byte, error) {
	t := &f.Word
	isNumber := v.Kind() == jsonscan.Number && t.Syntax.IsNumber()
	switch {
	case v.Kind() == jsonscan.Null && t.MayBeNull():
		return nil, nil
	case v.Kind() != jsonscan.String && !isNumber:
		return nil, WrongType(v, t.Name)
	}
	text := v.Text()
	switch {
	case t.Syntax == schema.Verbatim && string(text) == t.Literal:
		return text, nil
	case t.Syntax == schema.Verbatim || len(text) > 0 && !t.Accepts(text) || len(text) == 0 && t.MayBeNull():
		return nil, WrongType(v, t.Name)
	}
	if why := whyNotWord(t, text); why != "" {
		return nil, fmt.Errorf("%v %s", v, why)
	}
	return text, nil
}

// whyNotWord says why a reader would not find a text in a field, or returns "".
func whyNotWord(t *schema.WordType, text []byte) string {
	var separators string
	if t.Rules != nil {
		separators = t.Rules.Separators
	}
	startsWithMark := bytes.HasPrefix(text, []byte(textenc.Mark))
	switch {
	case t.Cut == schema.AtBlanks && (len(text) == 0 || bytes.ContainsAny(text, words.Blanks+"\r\n") || startsWithMark):
		return "is not one word: a field cannot be empty, or hold a blank"
	case t.Cut == schema.AtBlanks && bytes.ContainsAny(text, separators):
		return "holds a separator, which would part it"
	case bytes.ContainsAny(text, "\r\n"):
		return "holds a line end"
	case (t.From > 0 || t.To > 0) && bytes.IndexByte(text, '\t') >= 0:
		return "holds a tab, after which a reader cannot count columns"
	case t.Cut == schema.InQuotes:
	case len(bytes.Trim(text, words.Blanks)) < len(text) || startsWithMark:
		return "has a blank at one end, which a reader would trim"
	case t.Cut == schema.RestOfLine && len(bytes.TrimLeft(text, separators)) < len(text):
		return "starts with a separator, which a reader would pass over"
	}
	return ""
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
	n, ok := schema.SplitFloat(word)
	if !ok {
		return word, nil, 0
	}
	power, _ = strconv.Atoi(string(n.Power()))
	return word[:len(word)-len(n.Exponent)], n.Exponent, power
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
