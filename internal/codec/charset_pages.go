package codec

import (
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

var (
	latin1Row = withPage(charmap.ISO8859_1, CharsetRow{Name: "latin1", KeepsASCII: true})
	cp1252Row = withPage(charmap.Windows1252, CharsetRow{Name: "cp1252", KeepsASCII: true, MayBeInvalid: true})
	cp437Row  = withPage(charmap.CodePage437, CharsetRow{Name: "cp437"})
	cp037Row  = withPage(charmap.CodePage037, CharsetRow{}) // the display `ebc`
	cp1047Row = withPage(charmap.CodePage1047, CharsetRow{Name: "cp1047"})
	cp1140Row = withPage(charmap.CodePage1140, CharsetRow{Name: "cp1140"})
)

// withPage completes the row of a charset of single bytes.
func withPage(page *charmap.Charmap, row CharsetRow) CharsetRow {
	row.Unit = 1
	row.page = page
	row.Read = func(dst, raw []byte, _ bool) ([]byte, bool) { return readPage(dst, raw, page) }
	row.write = func(dst, text []byte, _ bool) ([]byte, error) { return writePage(dst, text, page) }
	return row
}

func readPage(dst, raw []byte, page *charmap.Charmap) (out []byte, valid bool) {
	valid = true
	for _, b := range raw {
		r := page.DecodeByte(b)
		dst = utf8.AppendRune(dst, r)
		valid = valid && r != utf8.RuneError
	}
	return dst, valid
}

func writePage(dst, text []byte, page *charmap.Charmap) ([]byte, error) {
	for _, r := range string(text) {
		b, ok := page.EncodeRune(r)
		if !ok {
			return dst, fmt.Errorf("%v has no %q", page, r)
		}
		dst = append(dst, b)
	}
	return dst, nil
}
