package fieldbytes

import (
	"bytes"
	"fmt"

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
