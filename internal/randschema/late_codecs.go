package randschema

import (
	"bytes"
	"fmt"
	"strings"
)

// lateDisplay is display for the codecs that the first release lacks.
func (g *generator) lateDisplay(width int) string {
	if (width == 32 || width == 64) && g.oneIn(2) {
		return " as ibm_float"
	}
	return fmt.Sprintf(" as q(%d)", g.IntN(min(width, 40)+2))
}

func (g *generator) namedCharset() string {
	name := pick(g.Rand, "cp273", "cp875", "KOI8-R", "windows-1251", "Shift_JIS", "GB18030")
	return fmt.Sprintf(" as charset(%q)%s", name, pick(g.Rand, "", " as trim"))
}

// nullable has a numeral of so many bytes be blank at times.
func nullable(numeral value, size int) value {
	v := numeral
	v.text += " nullable"
	v.write = func(w *writer) uint64 {
		if !oneIn(w.Rand, 4) {
			return numeral.write(w)
		}
		w.insist(bytes.Repeat([]byte{blank(w, numeral)}, size))
		return 0
	}
	return v
}

// blank returns a byte that makes a numeral null when it is filled with it.
func blank(w *writer, numeral value) byte {
	if strings.Contains(numeral.text, "packed") || strings.Contains(numeral.text, "zoned") || strings.Contains(numeral.text, "bcd") {
		return pick[byte](w.Rand, 0, 0xff, ' ', 0x40)
	}
	return pick[byte](w.Rand, 0, 0xff, ' ')
}

// withBadDigits has one byte of a numeral be noise at times.
func withBadDigits(numeral value, size int) value {
	v := numeral
	v.write = func(w *writer) uint64 {
		isFresh := len(w.data) <= w.pos
		numeral.write(w)
		if isFresh && oneIn(w.Rand, 16) {
			w.data[w.pos-1-w.IntN(size)] = byte(w.Uint32())
		}
		return 0
	}
	return v
}

// nullableRow makes many numerals, each of which is blank whatever the others are.
func (g *generator) nullableRow(at place) part {
	hasBadDigits := g.oneIn(3)
	parts := make([]part, pick(g.Rand, 3+g.IntN(8), 3+g.IntN(8), 12+g.IntN(60)))
	for i := range parts {
		v, size := g.sizedNumeral()
		v = nullable(v, size)
		if hasBadDigits {
			v = withBadDigits(v, size)
			v.text += pick(g.Rand, "", " lenient")
		}
		v.as.unsure = true // so it is read with a default
		f := field{value: v, name: g.name("f")}
		switch g.IntN(12) {
		case 0:
			f.attributes = " suppress"
		case 1:
			f.count = new(literal(1 + g.Uint64N(4)))
		}
		parts[i] = g.place(at, f)
	}
	return join(parts...)
}

var stuffings = []string{"slip", "cobs", "hdlc"}

func stuffed(name string, data []byte) (frame []byte) {
	switch name {
	case "slip":
		return []byte(strings.NewReplacer("\xc0", "\xdb\xdc", "\xdb", "\xdb\xdd").Replace(string(data)))
	case "hdlc":
		return []byte(strings.NewReplacer("\x7e", "\x7d\x5e", "\x7d", "\x7d\x5d").Replace(string(data)))
	}
	const longest = 254
	for block := range bytes.SplitSeq(data, []byte{0}) {
		for ; len(block) >= longest; block = block[longest:] {
			frame = append(append(frame, longest+1), block[:longest]...)
		}
		frame = append(append(frame, byte(len(block)+1)), block...)
	}
	return frame
}

// stuffedBuffer returns a frame with delimiters after it, to a fixed size.
func (g *generator) stuffedBuffer() value {
	const size = 12
	name := pick(g.Rand, stuffings...)
	delimiter := map[string]byte{"slip": 0xc0, "cobs": 0, "hdlc": 0x7e}[name]
	return value{text: fmt.Sprintf("buf %d as %s", size, name), write: func(w *writer) uint64 {
		data := make([]byte, w.IntN(size/2))
		for i := range data {
			data[i] = pick[byte](w.Rand, 0, 'a', 0x7d, 0x7e, 0xc0, 0xdb, 0xdc)
		}
		frame := stuffed(name, data)
		w.insist(append(frame, bytes.Repeat([]byte{delimiter}, size-len(frame))...))
		return 0
	}}
}
