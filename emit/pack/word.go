package pack

import (
	"bytes"
	"fmt"
	"strconv"

	"bdec/schema"
)

// wordOf returns a field of a line of text.
func wordOf(f *schema.Field, v value) ([]byte, error) {
	t := f.Word
	if v.kind() != aString && (v.kind() != aNumber || !t.Syntax.IsNumber()) {
		return nil, wrongType(v, t.Name)
	}
	switch text := v.text(); {
	case t.Syntax == schema.Verbatim && string(text) == t.Literal:
		return text, nil
	case t.Syntax == schema.Verbatim || len(text) > 0 && !t.Syntax.Accepts(text):
		return nil, wrongType(v, t.Name)
	case len(text) == 0 || bytes.ContainsAny(text, " \t\v\f\x1a\r\n") || bytes.HasPrefix(text, []byte("\ufeff")):
		return nil, fmt.Errorf("%v is not one word: a field cannot be empty, or hold a blank", v)
	default:
		return text, nil
	}
}

func (w *writer) word(f *field, v value, b *binding) {
	text, err := wordOf(f.Field, v)
	if err != nil {
		w.failf("%v", err)
		text = []byte("0")
	}
	if w.putWord(text); f.read {
		b.data = text
		if b.value, err = strconv.ParseUint(string(text), 10, 63); err != nil {
			b.state = unfit
		}
	}
}

// putWord adds a blank, of which the line makes the last its end.
func (w *writer) putWord(text []byte) {
	w.put(text, nil, false)
	w.put([]byte{' '}, nil, false)
}
