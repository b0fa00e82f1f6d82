package fieldbytes

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"bdec/decode"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

// charsetOf settles a charset that lets the bytes decide. ASCII decides nothing.
func charsetOf(declared schema.Charset, old []byte) schema.Charset {
	switch {
	case declared != schema.UTF8OrLatin1 && declared != schema.UTF8OrCP1252, isASCII(old):
		return declared
	case utf8.Valid(old):
		return schema.UTF8
	case declared == schema.UTF8OrLatin1:
		return schema.Latin1
	}
	return schema.CP1252
}

// checkNarrow refuses text in a charset of single bytes that a reader would take for UTF-8.
func checkNarrow(declared, settled schema.Charset, now []byte) error {
	if settled != declared && settled != schema.UTF8 && !isASCII(now) && utf8.Valid(now) {
		return fmt.Errorf("in %v, which the old text is in, this would be read as other text in UTF-8", settled.Page())
	}
	return nil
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
	charset := charsetOf(schema.UTF8OrCP1252, old)
	now, err := appendIn(nil, text, charset, false)
	if err != nil {
		return nil, err
	}
	return now, checkNarrow(schema.UTF8OrCP1252, charset, now)
}

// textLike returns a text in the charset of old, and with its padding.
func textLike(n leaf, text, old []byte, r Room) ([]byte, error) {
	unit := n.Format.Charset.Unit()
	oldEnd := len(old)
	if nul := decode.IndexNUL(old, unit); n.Zterm && nul >= 0 {
		oldEnd = nul
	}
	own := *n
	own.Format.Charset = charsetOf(n.Format.Charset, old[:oldEnd])
	now, err := appendText(nil, &own, text, r)
	if err == nil {
		err = checkNarrow(n.Format.Charset, own.Format.Charset, now)
	}
	if err != nil || len(now) != len(old) {
		return now, err
	}
	if !n.Zterm || n.Format.Trim {
		repad(&own, now[:oldEnd], old[:oldEnd], text)
	}
	// What follows the old text's end stays, and so does what follows the new one's.
	if end := decode.IndexNUL(now, unit); n.Zterm && end >= 0 && oldEnd < len(old) {
		rest := max(end, oldEnd) + unit
		copy(now[rest:], old[rest:])
	}
	return now, nil
}

// repad gives now the blanks and NULs that old ends in, and extends them back to the end of its text.
func repad(n leaf, now, old, text []byte) {
	unit := n.Format.Charset.Unit()
	blank, _ := appendIn(nil, []byte(" "), n.Format.Charset, n.Big)
	start := len(old) - len(old)%unit
	for start > 0 && (bytes.HasSuffix(old[:start], blank) || decode.IndexNUL(old[start-unit:start], unit) == 0) {
		start -= unit
	}
	if start+unit > len(old) {
		return
	}
	bare, _ := appendIn(nil, text, n.Format.Charset, n.Big)
	for at := len(bare); at+unit <= len(now); at += unit {
		copy(now[at:], old[max(at, start):][:unit])
	}
}

// charactersLike is textLike for a number that is shown as its bytes, from the most significant on.
func charactersLike(n leaf, text, old []byte) ([]byte, error) {
	old = slices.Clone(old)
	if !n.Big {
		slices.Reverse(old)
	}
	now, err := textLike(n, text, old, Room{Size: len(old), Fixed: true})
	if !n.Big {
		slices.Reverse(now)
	}
	return now, err
}
